//! The shards in a folder become the results of one run.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use nodekin_report::Results;
use nodekin_support::text::{printable, shown};

use super::journal::{self, Contents, Fault};
use super::{Shard, check_replaceable, lock, publish, shard};
use crate::manifest::Manifest;
use crate::plan::Layout;
use crate::{Error, Result, Rows};

/// A finished shard's file.
struct Part {
    name: String,
    shard: Shard,
    contents: Contents,
}

pub fn merge(dir: &Path) -> Result<Results> {
    let refuse = |reason: String| Error::Input(format!("cannot merge {}: {reason}", shown(dir)));
    let files = shard_files(dir).map_err(refuse)?;
    let _lock = lock::folder(dir, true)?;
    check_replaceable(dir)?;

    let (mut parts, mut faults) = (Vec::new(), Vec::new());
    for path in files {
        match Part::read(&path) {
            Ok(part) => parts.push(part),
            Err(fault) => faults.push(fault),
        }
    }
    let parts = of_one_plan(parts, &mut faults);
    let Some(first) = parts.first() else { return Err(refuse(faults.join("\n  "))) };
    let mut layout = first.layout().clone();
    faults.extend(missing(&parts));
    faults.extend(mixed_approximations(&parts));
    if let Ok(results) = Manifest::read(dir) {
        faults.extend(keeps_results(&results, &parts));
        if faults.is_empty() && results.fingerprint != layout.manifest.fingerprint {
            let change = results.change_from(&layout.manifest);
            tracing::info!("the results in {} come from {change}, and are replaced", shown(dir));
        }
    }
    if !faults.is_empty() {
        return Err(refuse(faults.join("\n  ")));
    }

    // A later release may measure more than an earlier one that computes alike.
    layout.measures.retain(|name| parts.iter().all(|part| part.layout().measures.contains(name)));
    let mut done = BTreeMap::new();
    for Contents { header, done: units, .. } in parts.into_iter().map(|part| part.contents) {
        let select = |rows: Rows| rows.select(&header.layout.measures, &layout.measures);
        done.extend(units.into_iter().filter_map(|(unit, rows)| Some((unit, select(rows)?))));
    }
    publish(dir, &layout, done)
}

fn shard_files(dir: &Path) -> Result<Vec<PathBuf>, String> {
    let listed = fs::read_dir(dir)
        .map_err(|error| format!("{error}; name the folder that the shards were written to"))?;
    let is_shard = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        !name.starts_with('.') && path.extension().is_some_and(|ending| ending == shard::ENDING)
    };
    let mut files: Vec<_> = listed.flatten().map(|entry| entry.path()).filter(is_shard).collect();
    if files.is_empty() {
        return Err(
            "it holds no finished shard; make them with `nodekin run CONFIG --shard I/N -o DIR`".to_owned()
        );
    }
    files.sort();
    Ok(files)
}

/// The plan that most shards agree on is taken for the one that was meant. Each other shard is a fault.
fn of_one_plan(parts: Vec<Part>, faults: &mut Vec<String>) -> Vec<Part> {
    let mut plans: Vec<Vec<Part>> = Vec::new();
    for part in parts {
        match plans.iter_mut().find(|plan| plan[0].layout().merges_with(part.layout())) {
            Some(plan) => plan.push(part),
            None => plans.push(vec![part]),
        }
    }
    plans.sort_by_key(|plan| std::cmp::Reverse(plan.len()));
    let mut plans = plans.into_iter();
    let meant = plans.next().unwrap_or_default();
    for part in plans.flatten() {
        let change = part.layout().manifest.change_from(&meant[0].layout().manifest);
        faults.push(format!(
            "{} is foreign: it comes from {change} than {}; remove the shards that you did not mean, or run them again",
            part.name, meant[0].name
        ));
    }
    meant
}

/// Shards of two divisions may still cover all the work; a lone division must be complete.
fn missing(parts: &[Part]) -> Option<String> {
    const MAX_LISTED: usize = 20;
    let division: Vec<Shard> = parts[0].shard.siblings().collect();
    let absent = division.iter().filter(|&&shard| parts.iter().all(|part| part.shard != shard));
    let missing: Vec<String> = absent.map(Shard::to_string).collect();
    let one_division = parts.iter().all(|part| division.contains(&part.shard));
    let is_covered = |unit| parts.iter().any(|part| part.shard.owns(unit));
    if missing.is_empty() || (!one_division && (0..parts[0].layout().units.len()).all(is_covered)) {
        return None;
    }
    let (listed, more) = missing.split_at(missing.len().min(MAX_LISTED));
    let more = if more.is_empty() { String::new() } else { format!(" and {} more", more.len()) };
    Some(format!("missing: shard {}{more}; run each as with --shard {}", listed.join(", "), missing[0]))
}

/// One method on one graph must have been exact in every shard, or approximate in the same way.
fn mixed_approximations(parts: &[Part]) -> Option<String> {
    let layout = parts[0].layout();
    let mut seen = BTreeMap::new();
    for part in parts {
        for (&unit, rows) in &part.contents.done {
            let unit = &layout.units[unit];
            let (other, theirs) =
                *seen.entry((unit.graph, unit.family)).or_insert((&part.name, &rows.approximation));
            if *theirs != rows.approximation {
                return Some(format!(
                    "{} and {other} did not approximate {} on {} in the same way; run both again with one nodekin",
                    part.name,
                    printable(&layout.method(unit.methods.start).index),
                    printable(&layout.graphs[unit.graph].name)
                ));
            }
        }
    }
    None
}

/// Why the results that are already in the folder must stay, if they must.
///
/// A copy changes a file's time, so times cannot tell which is newer. But a shard that ran in this folder
/// has noted which results it found there.
fn keeps_results(results: &Manifest, parts: &[Part]) -> Option<String> {
    let shards = &parts[0].layout().manifest;
    let may_replace = match results.fingerprint == shards.fingerprint {
        true => results.ahead_of(shards).is_none(),
        false => {
            parts.iter().any(|part| part.contents.header.replaces.as_ref() == Some(&results.fingerprint))
        }
    };
    (!may_replace).then(|| {
        format!(
            "its results come from {}, and may be newer than its shards; \
             merge the shards in another folder, or remove manifest.toml to let them replace the results",
            results.change_from(shards)
        )
    })
}

impl Part {
    /// The error names the file and the remedy.
    fn read(path: &Path) -> Result<Self, String> {
        let name = shown(Path::new(path.file_name().unwrap_or_default()));
        let refuse = |fault| match fault {
            Fault::Damaged => {
                format!("{name}: it is damaged or cut short; run that shard again, or remove the file")
            }
            Fault::Unreadable(reason) => format!("{name}: {reason}"),
        };
        let contents = journal::read(path).map_err(refuse)?;
        let is_whole = |shard: &Shard| {
            let mut units = 0..contents.header.layout.units.len();
            contents.torn == 0 && units.all(|unit| shard.owns(unit) == contents.done.contains_key(&unit))
        };
        let shard = contents.header.shard.filter(is_whole).ok_or_else(|| refuse(Fault::Damaged))?;
        Ok(Self { name, shard, contents })
    }

    fn layout(&self) -> &Layout {
        &self.contents.header.layout
    }
}
