//! The balanced vote: a class's score is the *mean* similarity to its known nodes, so that a large class
//! does not win by numbers alone.

use nodekin_graph::{Block, Known};
use nodekin_similarity::Values;

use super::{Rule, vote};
use crate::votes::Votes;
use crate::{Result, TrainingSet};

pub(super) const RULE: Rule = Rule {
    name: "balanced",
    summary: "each class's votes are divided by its count of known nodes",
    scores,
    weights: Some(weights),
    ..vote::RULE
};

fn scores(votes: &Votes, values: &Values, training_sets: &[TrainingSet]) -> Result<Block> {
    let counts: Vec<usize> = training_sets.iter().flat_map(|training| training.known.counts()).collect();
    let mut scores = vote::scores(votes, values, training_sets)?;
    scores.update_rows(|_, row| {
        for (score, &count) in row.iter_mut().zip(&counts) {
            *score /= count.max(1) as f64;
        }
    });
    Ok(scores)
}

fn weights(_: &Values, known: &Known, _: &[f64]) -> Vec<f64> {
    let counts = known.counts();
    known.iter().map(|(_, class)| 1.0 / counts[class.index()] as f64).collect()
}
