//! The shards in a folder become the results of one run.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use nodekin_report::Results;
use nodekin_support::text::shown;

use super::journal::{self, Contents};
use super::{Shard, lock, publish, shard};
use crate::manifest::{self, Manifest};
use crate::{Error, Result};

pub fn merge(dir: &Path) -> Result<Results> {
    let refuse = |reason: String| Error::Input(format!("cannot merge {}: {reason}", shown(dir)));
    let listed = fs::read_dir(dir)
        .map_err(|error| refuse(format!("{error}; name the folder that the shards were written to")))?;
    let is_shard = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        !name.starts_with('.') && path.extension().is_some_and(|ending| ending == shard::ENDING)
    };
    let mut files: Vec<_> = listed.flatten().map(|entry| entry.path()).filter(is_shard).collect();
    if files.is_empty() {
        return Err(refuse(
            "it holds no finished shard; make them with `nodekin run CONFIG --shard I/N -o DIR`".to_owned(),
        ));
    }
    files.sort();
    let _lock = lock::folder(dir, true)?;

    let written = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
    let newest = files.iter().filter_map(|path| written(path)).max();
    let (mut shards, mut faults) = (Vec::new(), Vec::new());
    for path in files {
        let name = shown(Path::new(path.file_name().unwrap_or_default()));
        match read_whole(&path) {
            Ok((shard, contents)) => shards.push((name, shard, contents)),
            Err(fault) => faults.push(format!("{name}: {fault}; run that shard again, or remove the file")),
        }
    }
    // The plan that most shards agree on is taken for the one that was meant.
    let plan_of = |contents: &Contents| contents.header.layout.manifest.fingerprint.clone();
    let mut votes = BTreeMap::new();
    for shard in shards.iter() {
        *votes.entry(plan_of(&shard.2)).or_insert(0) += 1;
    }
    let Some((meant, division, first)) = shards.iter().rev().max_by_key(|shard| votes[&plan_of(&shard.2)])
    else {
        return Err(refuse(faults.join("\n  ")));
    };
    let (meant, division, layout) = (meant.clone(), *division, first.header.layout.clone());

    let (mut done, mut present) = (BTreeMap::new(), Vec::new());
    for (name, shard, contents) in shards {
        if plan_of(&contents) == layout.manifest.fingerprint {
            done.extend(contents.done);
            present.push(shard);
        } else {
            let change = contents.header.layout.manifest.change_from(&layout.manifest);
            faults.push(format!(
                "{name} is foreign: it comes from {change} than {meant}; remove the shards that you did not mean"
            ));
        }
    }
    let missing: Vec<String> =
        division.siblings().filter(|shard| !present.contains(shard)).map(|shard| shard.to_string()).collect();
    // Shards of two divisions may still cover all the work; a lone division must be complete.
    let one_division = present.iter().all(|&shard| division.siblings().any(|sibling| sibling == shard));
    if !missing.is_empty() && (one_division || done.len() < layout.units.len()) {
        let more =
            if missing.len() > 20 { format!(" and {} more", missing.len() - 20) } else { String::new() };
        let listed = missing[..missing.len().min(20)].join(", ");
        faults.push(format!("missing: shard {listed}{more}; run each as with --shard {}", missing[0]));
    }
    if let Some(results) =
        Manifest::read(dir).ok().filter(|results| results.fingerprint != layout.manifest.fingerprint)
    {
        let change = results.change_from(&layout.manifest);
        if written(&dir.join(manifest::FILE)) > newest {
            faults.push(format!("its results are newer than its shards, and come from {change}; merge the shards in another folder"));
        } else if faults.is_empty() {
            tracing::info!("the results in {} come from {change}, and are replaced", shown(dir));
        }
    }
    if faults.is_empty() { publish(dir, &layout, done) } else { Err(refuse(faults.join("\n  "))) }
}

fn read_whole(path: &Path) -> Result<(Shard, Contents), String> {
    let contents = journal::read(path)?;
    let is_whole = |shard: &Shard| {
        (0..contents.header.layout.units.len())
            .all(|unit| shard.owns(unit) == contents.done.contains_key(&unit))
    };
    match contents.header.shard.filter(is_whole) {
        Some(shard) if contents.torn == 0 => Ok((shard, contents)),
        _ => Err("it is damaged or cut short".to_owned()),
    }
}
