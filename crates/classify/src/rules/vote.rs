//! The paper's vote: a class's score is the sum of the similarities to its known nodes, `F = S·Y`.

use nodekin_graph::Block;
use nodekin_similarity::Values;

use super::Rule;
use crate::votes::Votes;
use crate::{Result, TrainingSet};

pub(super) const RULE: Rule = Rule {
    name: "vote",
    summary: "every known node votes with its similarity, as in the paper",
    parameters: &[],
    scores,
    weights: Some(|_, known, _| vec![1.0; known.len()]),
    reads_columns: false,
    columns: |_, _, classes| classes,
};

pub(super) fn scores(votes: &Votes, _: &Values, training_sets: &[TrainingSet]) -> Result<Block> {
    votes.sums(&training_sets.iter().map(|training| training.known.clone()).collect::<Vec<_>>())
}
