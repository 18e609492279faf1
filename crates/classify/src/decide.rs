//! From class scores to labels.

use nodekin_graph::{Block, ClassId, Known, Node, NodeIds};
use rayon::prelude::*;

use crate::{Labelling, Outcome, TrainingSet};

/// Scores this close to the largest, against the row's largest magnitude, tie with it. The test is
/// relative because a node far from every label has tiny scores that still decide it.
pub(crate) const TIE: f64 = 1e-9;

/// The classes with the largest score. Without evidence, that is all of them.
///
/// The scores are not divided by their sum first: where they are signed, that could flip their order.
pub fn winners(scores: &[f64]) -> impl Iterator<Item = ClassId> + Clone {
    let (largest, size) =
        scores.iter().fold((f64::MIN, 0.0_f64), |(top, size), &s| (top.max(s), size.max(s.abs())));
    (0..)
        .zip(scores)
        .filter(move |&(_, &score)| largest - score <= TIE * size)
        .map(|(class, _)| ClassId(class))
}

pub fn has_evidence(scores: &[f64]) -> bool {
    scores.iter().any(|&score| score != 0.0)
}

/// How scores become outcomes. A tie is drawn from the seed and the node's id.
pub struct Decisions<'a> {
    ids: &'a NodeIds,
    known: &'a Known,
    seed: u64,
    /// The classes from which a node without evidence gets its label, if any.
    fallback: Vec<ClassId>,
}

impl<'a> Decisions<'a> {
    pub fn new(ids: &'a NodeIds, known: &'a Known, seed: u64, fall_back_on_majority: bool) -> Self {
        let counts: Vec<f64> = known.counts().into_iter().map(|count| count as f64).collect();
        Self { ids, known, seed, fallback: winners(&counts).filter(|_| fall_back_on_majority).collect() }
    }

    pub fn outcome(&self, node: Node, scores: &[f64]) -> Outcome {
        self.known.class_of(node).map_or_else(|| self.predict(node, scores), Outcome::Known)
    }

    pub fn label_all(&self, scores: Block, keep_scores: bool) -> Labelling {
        let _span = tracing::info_span!("decide").entered();
        let nodes = (0..scores.rows() as Node).into_par_iter().with_min_len(1 << 12);
        let mut outcomes: Vec<_> = nodes.map(|node| self.predict(node, scores.row(node))).collect();
        let kept = keep_scores.then(|| scores.clone());
        let mut shares = scores;
        shares.update_rows(|_, row| Self::to_shares(row));
        for (node, class) in self.known.iter() {
            outcomes[node as usize] = Outcome::Known(class);
            shares.row_mut(node).fill(0.0);
            shares.row_mut(node)[class.index()] = 1.0;
        }
        Labelling { outcomes, shares, scores: kept }
    }

    /// `F/ΣF`. Where some scores are negative, all are first raised by twice the depth of the lowest.
    /// Raising them only to 0 would give two all but equal scores the shares 0 and 1.
    pub fn to_shares(scores: &mut [f64]) {
        let floor = 2.0 * scores.iter().copied().fold(0.0, f64::min);
        let total: f64 = scores.iter().map(|score| score - floor).sum();
        let even = 1.0 / scores.len() as f64;
        for score in scores.iter_mut() {
            *score = if total > 0.0 { (*score - floor) / total } else { even };
        }
    }

    pub(crate) fn known(&self) -> &Known {
        self.known
    }

    pub(crate) fn training(&self) -> TrainingSet {
        TrainingSet { known: self.known.clone(), seed: self.seed }
    }

    /// The same draws with other labels, and no fallback.
    pub(crate) fn given<'b>(&'b self, known: &'b Known) -> Decisions<'b> {
        Decisions::new(self.ids, known, self.seed, false)
    }

    /// The place, by rising class, of the winner among `count` classes that tie at a node.
    pub(crate) fn draw(&self, node: Node, count: usize) -> usize {
        if count > 1 { self.ids.get(node).random(self.seed).below(count) } else { 0 }
    }

    fn without_evidence(&self, node: Node) -> Outcome {
        Outcome::NoEvidence(self.fallback.get(self.draw(node, self.fallback.len())).copied())
    }

    fn predict(&self, node: Node, scores: &[f64]) -> Outcome {
        if !has_evidence(scores) {
            return self.without_evidence(node);
        }
        let mut winners = winners(scores);
        let count = winners.clone().count();
        winners
            .nth(self.draw(node, count))
            .map_or(Outcome::NoEvidence(None), if count > 1 { Outcome::Tie } else { Outcome::Predicted })
    }
}
