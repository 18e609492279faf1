//! The result folder while a run is under way: its lock, its checkpoint and its shards.
//!
//! Each finished unit is appended to a hidden journal, whose name holds the plan's fingerprint. The same
//! command finds it again and goes on. At the end a whole run turns it into results, and a shard renames
//! it to `shard-I-of-N.nks` for `merge`.

mod checkpoints;
mod journal;
mod lock;
mod merge;
mod shard;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use journal::{Fault, Header, Journal};
pub use lock::{check_outputs, refuse_to_overwrite};
pub use merge::merge;
use nodekin_report::Results;
use nodekin_support::text::{counted, printable, shown};
pub use shard::Shard;

use crate::manifest::{self, Manifest};
use crate::plan::Layout;
use crate::{Error, Plan, Result, Rows, results};

/// Does a plan, or one shard of it, in this process. A shard has no results until it is merged.
pub fn run(plan: &Plan, dir: &Path, shard: Option<Shard>) -> Result<Option<Results>> {
    let folder = Folder::open(plan, dir, shard)?;
    let pending = folder.pending();
    let total = pending.iter().map(|&unit| plan.rows(unit)).sum();
    let folder = Mutex::new((folder, 0));
    for units in pending.chunk_by(|&a, &b| plan.group(a).0 == plan.group(b).0) {
        let network = plan.network(plan.group(units[0]).0)?;
        for units in units.chunk_by(|&a, &b| plan.group(a) == plan.group(b)) {
            let (graph, method) = (plan.group(units[0]).0, plan.layout.units[units[0]].methods.start);
            let _span = tracing::info_span!(
                "trials",
                graph = plan.layout.graphs[graph].name,
                index = plan.layout.methods[method][0]
            )
            .entered();
            plan.execute(&plan.prepare(plan.group(units[0]), network.clone())?, units, |unit, rows| {
                let (folder, finished) = &mut *folder.lock().unwrap_or_else(PoisonError::into_inner);
                *finished += plan.rows(unit);
                folder.record(unit, rows).inspect(|()| nodekin_support::progress("trials", *finished, total))
            })?;
        }
    }
    folder.into_inner().unwrap_or_else(PoisonError::into_inner).0.finish()
}

/// Draws the figures and the page again, from the Parquet files.
pub fn report(dir: &Path) -> Result<()> {
    Manifest::read(dir)?;
    let _lock = lock::folder(dir, true)?;
    let results = nodekin_report::read_results(dir)?;
    Ok(nodekin_report::write_report(dir, &results, &Manifest::read(dir)?.provenance())?)
}

/// A folder that one run, or one shard, is writing to.
pub struct Folder {
    dir: PathBuf,
    header: Header,
    journal: Journal,
    /// The checkpoints of earlier releases whose work was taken over.
    superseded: Vec<PathBuf>,
    done: BTreeMap<usize, Rows>,
    _lock: File,
}

impl Folder {
    pub fn open(plan: &Plan, dir: &Path, shard: Option<Shard>) -> Result<Self> {
        let outputs = [
            manifest::FILE,
            "report.html",
            "trials.parquet",
            "summary.parquet",
            "comparisons.parquet",
            "consistency.parquet",
        ];
        outputs.iter().try_for_each(|name| refuse_to_overwrite(&dir.join(name), &plan.inputs()))?;
        fs::create_dir_all(dir).map_err(|error| Error::cannot_write(dir, &error))?;
        let lock = lock::folder(dir, shard.is_none())?;
        check_replaceable(dir)?;
        let manifest = &plan.layout.manifest;
        let results = Manifest::read(dir).ok();
        log_changes(dir, manifest, results.as_ref());

        let replaces = results.map(|results| results.fingerprint);
        let header = Header { shard, layout: plan.layout.clone(), replaces };
        let own = dir.join(checkpoints::name(plan, shard));
        let mut superseded = checkpoints::of_shard(dir, manifest, shard);
        superseded.retain(|path| *path != own);
        let (journal, done) = Journal::open(&own, &header)?;
        let mut folder = Self { dir: dir.to_owned(), header, journal, superseded, done, _lock: lock };
        let finished = shard.map(|shard| dir.join(shard.file())).filter(|path| path.exists());
        for path in folder.superseded.clone().iter().chain(&finished) {
            folder.take_over(plan, path)?;
        }
        if !folder.done.is_empty() {
            let trials = counted(folder.done.keys().map(|&unit| plan.rows(unit)).sum(), "finished trial");
            tracing::info!("resuming after {trials} in {}", shown(dir));
        }
        Ok(folder)
    }

    /// Records what still holds of an earlier checkpoint or shard. One from a later release is refused.
    fn take_over(&mut self, plan: &Plan, path: &Path) -> Result<()> {
        let refuse = |reason| Err(Error::Input(reason).at(&shown(path)));
        let earlier = match journal::read(path) {
            Ok(earlier) => earlier,
            Err(Fault::Damaged) => return Ok(()),
            Err(Fault::Unreadable(reason)) => return refuse(reason),
        };
        let (own, theirs) = (&plan.layout.manifest, &earlier.header.layout.manifest);
        if own.fingerprint != theirs.fingerprint {
            tracing::info!("{} comes from {}, and will be replaced", shown(path), own.change_from(theirs));
            return Ok(());
        }
        if let Some(method) = theirs.ahead_of(own) {
            let method = printable(method);
            return refuse(format!(
                "it has a later revision of {method}; upgrade nodekin, or choose another folder with -o"
            ));
        }
        if !plan.layout.merges_with(&earlier.header.layout) {
            let change = own.change_from(theirs);
            tracing::info!(
                "{} comes from {change}; the trials that this affects are done again",
                shown(path)
            );
        }
        let reusable = plan.reusable(&earlier.header.layout, earlier.done, &self.pending())?;
        reusable.into_iter().try_for_each(|(unit, rows)| self.record(unit, rows))
    }

    /// The units that are left, in order.
    pub fn pending(&self) -> Vec<usize> {
        let own = |unit: &usize| self.header.shard.is_none_or(|shard| shard.owns(*unit));
        (0..self.header.layout.units.len()).filter(own).filter(|unit| !self.done.contains_key(unit)).collect()
    }

    /// A unit that was recorded before counts once.
    pub fn record(&mut self, unit: usize, rows: Rows) -> Result<()> {
        if !self.header.layout.fits(unit, &rows) {
            return Err(Error::Failed(format!(
                "the plan has no unit {unit} of {} values",
                rows.values.len()
            )));
        }
        if !self.done.contains_key(&unit) {
            self.journal.append(unit, &rows)?;
            self.done.insert(unit, rows);
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Option<Results>> {
        if let Some(unit) = self.pending().first() {
            return Err(Error::Failed(format!(
                "unit {unit} of the plan is not done; run the same command again"
            )));
        }
        let Some(shard) = self.header.shard else {
            drop(self.journal);
            return publish(&self.dir, &self.header.layout, self.done).map(Some);
        };
        self.journal.seal(&self.dir, &shard.file())?;
        for path in self.superseded {
            _ = fs::remove_file(path);
        }
        tracing::info!(
            "wrote {}; when all shards are there, run `nodekin merge {}`",
            shown(&self.dir.join(shard.file())),
            shown(&self.dir)
        );
        Ok(None)
    }
}

/// Writes the results, and once they are on the disk removes their checkpoints. The caller has the folder to itself.
fn publish(dir: &Path, layout: &Layout, done: BTreeMap<usize, Rows>) -> Result<Results> {
    let _span = tracing::info_span!("report").entered();
    let results = results::assemble(layout, done);
    nodekin_report::write_results(dir, &results, &layout.manifest.provenance(), &layout.manifest.text())?;
    checkpoints::remove_superseded(dir, &layout.manifest);
    tracing::info!("wrote the results to {}; open {}", shown(dir), shown(&dir.join("report.html")));
    Ok(results)
}

/// Refuses a folder in which the results would replace a file that is not an earlier result.
fn check_replaceable(dir: &Path) -> Result<()> {
    Manifest::check_replaceable(dir)?;
    Ok(nodekin_report::check_replaceable(dir)?)
}

fn log_changes(dir: &Path, manifest: &Manifest, results: Option<&Manifest>) {
    if let Some(results) = results.filter(|results| results.fingerprint != manifest.fingerprint) {
        let change = manifest.change_from(results);
        tracing::info!(
            "the results in {} come from {change}; since that has changed, they are replaced once the new ones are complete",
            shown(dir)
        );
    }
    if checkpoints::any_foreign(dir, manifest) {
        tracing::info!(
            "the config, an input or a plugin has changed since the unfinished run in {}; its work is kept, but not used",
            shown(dir)
        );
    }
}
