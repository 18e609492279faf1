//! What a user is told about the seeds, and about how well they are found again.

use std::collections::BTreeSet;

use nodekin_classify::rank::Recall;
use nodekin_graph::Network;
use nodekin_load::SeedSet;
use nodekin_report::RankedSet;
use nodekin_support::text::{counted, quoted};

use crate::{Error, Result};

const MAX_EXAMPLES: usize = 5;
/// With more sets than this, only the mean recall is logged.
const MAX_SETS: usize = 10;
/// Above this recall by chance, hardly any ranking can be shown to do better.
const MAX_CHANCE: f64 = 0.8;

/// Warns of seeds that the graph lacks, and refuses if no set has any left.
pub fn missing_seeds(network: &Network, sets: &[SeedSet]) -> Result<()> {
    // Those with a near match come first, since they show what went wrong.
    let missing = sets.iter().flat_map(|set| &set.missing);
    let missing: BTreeSet<_> = missing.map(|seed| (seed.near.is_none(), &seed.id, &seed.near)).collect();
    let shown = examples(missing.iter().map(|(_, id, near)| match near {
        Some(near) => format!("{} (it has {})", quoted(id), quoted(near)),
        None => quoted(id),
    }));
    let skipped: Vec<_> = sets.iter().filter(|set| set.nodes.is_empty()).collect();
    if skipped.len() == sets.len() {
        let own = examples(network.ids.iter().take(3).map(|id| id.with(quoted)));
        return Err(Error::Input(match missing.len() {
            0 => "there are no seeds; give at least one node's id".to_owned(),
            _ => format!(
                "no seed is a node of the graph, which lacks {shown}; give its own ids, such as {own}"
            ),
        }));
    }
    if !missing.is_empty() {
        tracing::warn!("left out {} that the graph lacks: {shown}", counted(missing.len(), "seed"));
    }
    if !skipped.is_empty() {
        let names = examples(skipped.iter().map(|set| quoted(&set.name)));
        tracing::warn!("skipped {} with no seed in the graph: {names}", counted(skipped.len(), "set"));
    }
    Ok(())
}

pub fn outcome(sets: &[RankedSet], top: usize) {
    let describe = |recall: Recall| {
        let [method, degree, chance] = [recall.method, recall.degree, recall.chance].map(|part| 100.0 * part);
        format!(
            "recall at {top} of hidden seeds {method:.1}% (by degree {degree:.1}%, by chance {chance:.1}%)"
        )
    };
    let recalls = sets.iter().filter_map(|set| set.ranking.recall);
    let mean = Recall::mean(recalls.clone());
    if let Some(mean) = mean.filter(|_| sets.len() > MAX_SETS) {
        let (count, convincing) = (recalls.clone().count(), recalls.filter(Recall::beats_baselines).count());
        tracing::info!(
            "mean {}; {convincing} of {} clearly beat both; --summary FILE lists each",
            describe(mean),
            counted(count, "set")
        );
    }
    for set in sets.iter().filter(|_| sets.len() <= MAX_SETS) {
        if let Some(recall) = set.ranking.recall {
            let verdict = if recall.beats_baselines() { "" } else { ", which is not clearly better" };
            tracing::info!(
                "{}, {}: {}{verdict}",
                quoted(&set.name),
                counted(set.seeds, "seed"),
                describe(recall)
            );
        }
    }
    if mean.is_some_and(|mean| mean.chance > MAX_CHANCE) {
        tracing::info!("the first {top} nodes are most of the graph, so the recall says little; lower --top");
    }
    let lone = sets.iter().filter(|set| set.seeds == 1).count();
    if lone > 0 {
        tracing::info!("no recall is estimated for {} with a single seed", counted(lone, "set"));
    }
}

fn examples(all: impl ExactSizeIterator<Item = String>) -> String {
    let more = all.len().saturating_sub(MAX_EXAMPLES);
    let shown = all.take(MAX_EXAMPLES).collect::<Vec<_>>().join(", ");
    if more == 0 { shown } else { format!("{shown} and {more} more") }
}
