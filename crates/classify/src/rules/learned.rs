//! The rule `learned`: logistic regression on an index's class scores.
//!
//! The vote takes a high score for a class as a sign of that class. This rule learns what it is a sign of,
//! so it also serves where similar nodes differ. The regression is trained on the scores that known nodes
//! get while their own fold of labels is hidden. With `even-rwr` this is the learned form of ghost edges
//! (Gallagher et al. 2008). It costs eleven votes.

use nodekin_graph::{Block, Known, Random};

use crate::folds::Fold;
use crate::logistic::Logistic;
use crate::{Result, TrainingSet, cross_validation};

/// A class needs this many labels to teach anything. Unless most labels are in such classes, the vote stands.
const MIN_CLASS_SIZE: usize = 5;
const FOLDS: usize = 10;

/// Each node's probability of each class. `vote(sets)` is `S·Y` for each set of labels, side by side.
pub(crate) fn scores(training: &TrainingSet, vote: &dyn Fn(&[Known]) -> Result<Block>) -> Result<Block> {
    let (votes, counts) = (vote(std::slice::from_ref(&training.known))?, training.known.counts());
    if 2 * counts.iter().filter(|&&count| count >= MIN_CLASS_SIZE).sum::<usize>() <= training.known.len() {
        return Ok(votes);
    }
    // Hiding a node takes a voter from its own class. Unless that is made up for, a low score looks like a
    // sign of the class.
    let made_up = |sets: &[Known]| {
        let train = sets.iter().flat_map(Known::counts).zip(counts.iter().cycle());
        let factors: Vec<f64> = train.map(|(train, &all)| all as f64 / train.max(1) as f64).collect();
        let mut votes = vote(sets)?;
        votes.update_rows(|_, row| {
            for (vote, factor) in row.iter_mut().zip(&factors) {
                *vote *= factor;
            }
        });
        Ok(votes)
    };
    let mut examples = Vec::new();
    cross_validation::out_of_fold(&stratified_folds(training), &made_up, |_, class, row| {
        examples.push((features(row).collect(), class))
    })?;
    let model = Logistic::fit(&examples, training.known.classes());
    Ok(Block::from_rows(votes.rows(), votes.width(), |node, row| {
        let votes = votes.row(node as u32);
        if votes.iter().any(|&vote| vote != 0.0) {
            model.predict(features(votes), row);
        }
    }))
}

/// Deals each label into one fold, with every class spread evenly.
fn stratified_folds(training: &TrainingSet) -> Vec<Fold> {
    let (known, pairs) = (&training.known, training.known.pairs());
    let count = FOLDS.min(pairs.len());
    let random = Random::new(training.seed).with_text("folds");
    let mut order: Vec<_> = (0..pairs.len()).collect();
    order.sort_by_cached_key(|&at| (pairs[at].1, random.clone().with(pairs[at].0.into()).bits()));
    let mut fold_of = vec![0; pairs.len()];
    for (turn, &at) in order.iter().enumerate() {
        fold_of[at] = turn % count;
    }
    let fold = |fold| Fold {
        train: known.select(|at| fold_of[at] != fold),
        test: known.select(|at| fold_of[at] == fold),
    };
    (0..count).map(fold).collect()
}

/// The length of a row of features. Shares differ by tenths, and at their own scale the regression's penalty
/// would flatten all that a few dozen labels can teach.
const LENGTH: f64 = 4.0;

/// A node's scores as shares, which are alike for near and far nodes and for any scale of the index.
fn features(votes: &[f64]) -> impl Iterator<Item = (usize, f64)> {
    let total: f64 = votes.iter().map(|vote| vote.abs()).sum();
    votes
        .iter()
        .enumerate()
        .filter(|(_, vote)| **vote != 0.0)
        .map(move |(at, vote)| (at, vote / total * LENGTH))
}

#[cfg(test)]
mod tests {
    use nodekin_graph::{ClassId, Graph};

    use super::*;
    use crate::winners;

    /// On a ring of alternating classes the neighbours' vote is always wrong, and so tells the class.
    #[test]
    fn learns_that_neighbours_differ() {
        let graph = Graph::from_edges(61, (0..60).map(|u| (u, (u + 1) % 60)));
        let known = Known::new(2, (0..60).filter(|u| u % 3 != 0).map(|u| (u, ClassId(u % 2))));
        let vote = |sets: &[Known]| Ok(graph.forward().times(&Known::one_hot(sets, 61)));
        let scores = scores(&TrainingSet { known, seed: 0 }, &vote).unwrap();
        for node in (0..60).step_by(3) {
            assert_eq!(winners(scores.row(node)).collect::<Vec<_>>(), [ClassId(node % 2)]);
            assert!(scores.row(node)[node as usize % 2] > 0.9);
        }
        assert_eq!(scores.row(60), [0.0, 0.0]);
    }
}
