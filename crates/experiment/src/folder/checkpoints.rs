//! The unfinished runs in a folder, which may be of several experiments and of several releases.
//!
//! A checkpoint is named `.checkpoint-CONFIG.PLAN`, followed by a shard's `-shard-I-of-N`. CONFIG is from the
//! manifest's fingerprint, and PLAN from the plan's, which also covers the revisions. Format 1 has no `.PLAN`.

use std::fs;
use std::path::{Path, PathBuf};

use super::{Shard, journal};
use crate::Plan;
use crate::manifest::Manifest;

const PREFIX: &str = ".checkpoint-";

pub(super) fn name(plan: &Plan, shard: Option<Shard>) -> String {
    format!("{}.{}{}", stem(&plan.layout.manifest), &plan.fingerprint()[..8], ending(shard))
}

/// Those of this experiment and this shard, from any release.
pub(super) fn of_shard(dir: &Path, manifest: &Manifest, shard: Option<Shard>) -> Vec<PathBuf> {
    let is_same_shard = |name: &String| name.find("-shard-").map_or("", |at| &name[at..]) == ending(shard);
    of_experiment(dir, manifest).filter(is_same_shard).map(|name| dir.join(name)).collect()
}

/// Whether another experiment has been stopped here.
pub(super) fn any_foreign(dir: &Path, manifest: &Manifest) -> bool {
    all(dir).any(|name| !name.starts_with(&stem(manifest)))
}

/// Removes those that finished results leave no use for. Another experiment's and a later release's stay.
pub(super) fn remove_superseded(dir: &Path, manifest: &Manifest) {
    for path in of_experiment(dir, manifest).map(|name| dir.join(name)) {
        let is_superseded = match journal::read(&path) {
            Ok(contents) => contents.header.layout.manifest.ahead_of(manifest).is_none(),
            Err(fault) => matches!(fault, journal::Fault::Damaged),
        };
        if is_superseded {
            _ = fs::remove_file(path);
        }
    }
}

fn of_experiment(dir: &Path, manifest: &Manifest) -> impl Iterator<Item = String> {
    let stem = stem(manifest);
    all(dir).filter(move |name| name.starts_with(&stem))
}

fn all(dir: &Path) -> impl Iterator<Item = String> {
    let entries = fs::read_dir(dir).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok()).filter(|name| name.starts_with(PREFIX))
}

fn stem(manifest: &Manifest) -> String {
    format!("{PREFIX}{:.16}", manifest.fingerprint)
}

fn ending(shard: Option<Shard>) -> String {
    shard.map(|shard| format!("-{}", shard.stem())).unwrap_or_default()
}
