//! The sets of a ranking experiment.

use std::path::Path;

use nodekin_evaluate::Scheme;
use nodekin_graph::{LabelSets, Labels, Network};
use nodekin_load::{SeedSet, TableInput};
use nodekin_support::text::{counted, quoted};

use crate::single::log;
use crate::{Error, Result};

pub(super) fn read_sets(file: &Path, network: &Network) -> Result<Vec<SeedSet>> {
    let (sets, notes) = nodekin_load::read_seeds(&TableInput::File(file.to_owned()), network)?;
    log(&notes);
    let mut missing = sets.iter().flat_map(|set| &set.missing);
    if let Some(first) = missing.next() {
        let members = counted(1 + missing.count(), "member");
        tracing::warn!("left out {members} that the graph lacks, such as {}", quoted(&first.id));
    }
    Ok(sets)
}

pub(super) fn classes_as_sets(labels: &Labels) -> Vec<SeedSet> {
    let empty = |name: &String| SeedSet { name: name.clone(), nodes: Vec::new(), missing: Vec::new() };
    let mut sets: Vec<_> = labels.classes.iter().map(empty).collect();
    let known = labels.sets.clone().unwrap_or_else(|| LabelSets::from(&labels.known));
    for (node, classes) in known.iter() {
        for class in classes {
            sets[class.index()].nodes.push(node);
        }
    }
    sets
}

/// The sets that every scheme can split.
pub(super) fn splittable(mut sets: Vec<SeedSet>, schemes: &[Scheme]) -> Result<Vec<SeedSet>> {
    let folds = schemes.iter().map(|scheme| if let &Scheme::Folds(folds) = scheme { folds } else { 2 });
    let (needed, listed) = (folds.fold(2, usize::max), sets.len());
    sets.retain(|set| set.nodes.len() >= needed);
    if sets.is_empty() {
        return Err(Error::Input(format!(
            "no set has the {needed} members in the graph that its splits need; give larger sets, by the graph's own ids"
        )));
    }
    if sets.len() < listed {
        tracing::warn!(
            "left out {} with fewer than {needed} members in the graph",
            counted(listed - sets.len(), "set")
        );
    }
    Ok(sets)
}
