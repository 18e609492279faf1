//! The result folder while a run is under way: its lock, its checkpoint and its shards.
//!
//! Each finished unit is appended to a hidden journal, whose name holds the plan's fingerprint. The same
//! command finds it again and goes on. At the end a whole run turns it into results, and a shard renames
//! it to `shard-I-of-N.nks` for `merge`.

mod journal;
mod lock;
mod merge;
mod shard;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use journal::{Header, Journal};
pub use lock::refuse_to_overwrite;
pub use merge::merge;
use nodekin_report::Results;
use nodekin_support::text::counted;
pub use shard::Shard;

use crate::manifest::{self, Manifest};
use crate::plan::Layout;
use crate::{Error, Plan, Result, Rows, results};
use nodekin_support::text::shown;

const CHECKPOINT: &str = ".checkpoint-";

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
                *finished += rows.len();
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
        let own = format!("{CHECKPOINT}{}", &plan.fingerprint()[..16]);
        log_changes(dir, &plan.layout.manifest, &own);

        let header = Header { shard, layout: plan.layout.clone() };
        let name = shard.map_or_else(|| own.clone(), |shard| format!("{own}-{}", shard.stem()));
        let (journal, done) = Journal::open(&dir.join(name), &header)?;
        let mut folder = Self { dir: dir.to_owned(), header, journal, done, _lock: lock };
        if let Some(earlier) = shard.and_then(|shard| journal::read(&dir.join(shard.file())).ok()) {
            if earlier.header.layout.manifest.fingerprint == plan.fingerprint() {
                earlier.done.into_iter().try_for_each(|(unit, rows)| folder.record(unit, rows))?;
            } else {
                let change = plan.layout.manifest.change_from(&earlier.header.layout.manifest);
                tracing::info!(
                    "the earlier shard in {} comes from {change}, and will be replaced",
                    shown(dir)
                );
            }
        }
        if !folder.done.is_empty() {
            let trials = counted(folder.done.values().map(Vec::len).sum(), "finished trial");
            tracing::info!("resuming after {trials} in {}", shown(dir));
        }
        Ok(folder)
    }

    /// The units that are left, in order.
    pub fn pending(&self) -> Vec<usize> {
        let own = |unit: &usize| self.header.shard.is_none_or(|shard| shard.owns(*unit));
        (0..self.header.layout.units.len()).filter(own).filter(|unit| !self.done.contains_key(unit)).collect()
    }

    /// A unit that was recorded before counts once.
    pub fn record(&mut self, unit: usize, rows: Rows) -> Result<()> {
        if self.header.layout.units.get(unit).is_none_or(|planned| planned.rows() != rows.len()) {
            return Err(Error::Failed(format!("the plan has no unit {unit} of {} rows", rows.len())));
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
            return publish(&self.dir, &self.header.layout, self.done).map(Some);
        };
        let file = self.dir.join(shard.file());
        self.journal.seal(&file)?;
        tracing::info!(
            "wrote {}; when all shards are there, run `nodekin merge {}`",
            shown(&file),
            shown(&self.dir)
        );
        Ok(None)
    }
}

/// Writes the results, and then removes the checkpoints. The caller has the folder to itself.
fn publish(dir: &Path, layout: &Layout, done: BTreeMap<usize, Rows>) -> Result<Results> {
    let _span = tracing::info_span!("report").entered();
    let results = results::assemble(layout, done);
    nodekin_report::write_results(dir, &results, &layout.manifest.provenance(), &layout.manifest.text())?;
    for name in checkpoints(dir) {
        _ = fs::remove_file(dir.join(name));
    }
    tracing::info!("wrote the results to {}; open {}", shown(dir), shown(&dir.join("report.html")));
    Ok(results)
}

fn checkpoints(dir: &Path) -> impl Iterator<Item = String> {
    let names = fs::read_dir(dir)
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(|entry| entry.file_name().into_string().ok());
    names.filter(|name| name.starts_with(CHECKPOINT))
}

fn log_changes(dir: &Path, manifest: &Manifest, own: &str) {
    if let Some(earlier) =
        Manifest::read(dir).ok().filter(|earlier| earlier.fingerprint != manifest.fingerprint)
    {
        let change = manifest.change_from(&earlier);
        tracing::info!(
            "the results in {} come from {change}; since that has changed, they are replaced once the new ones are complete",
            shown(dir)
        );
    }
    if checkpoints(dir).any(|name| !name.starts_with(own)) {
        tracing::info!(
            "the config, an input or a plugin has changed since the unfinished run in {}; its work is not used",
            shown(dir)
        );
    }
}
