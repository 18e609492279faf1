//! Where one node's class scores come from.

use nodekin_graph::{ClassId, Node};

use crate::{Contribution, TrainingSet};

/// A node's scores as a sum: of voters where the method is a vote, and otherwise of its parts.
#[derive(Clone, Debug)]
pub struct Explanation {
    pub scores: Vec<f64>,
    /// The known nodes whose vote is not zero, the largest first.
    pub voters: Vec<Voter>,
    pub parts: Vec<Contribution>,
}

#[derive(Clone, Copy, Debug)]
pub struct Voter {
    pub node: Node,
    pub class: ClassId,
    pub similarity: f64,
    /// What it adds to its class's score: the similarity, as the rule weighs it.
    pub vote: f64,
}

pub(crate) fn from_voters(training: &TrainingSet, similarities: &[f64], weights: &[f64]) -> Explanation {
    let all = training.known.iter().zip(similarities).zip(weights);
    let all = all.map(|(((node, class), &similarity), weight)| Voter {
        node,
        class,
        similarity,
        vote: similarity * weight,
    });
    let mut voters: Vec<_> = all.filter(|voter| voter.vote != 0.0).collect();
    voters.sort_by(|a, b| b.vote.abs().total_cmp(&a.vote.abs()));
    let mut scores = vec![0.0; training.known.classes()];
    for voter in voters.iter() {
        scores[voter.class.index()] += voter.vote;
    }
    Explanation { scores, voters, parts: Vec::new() }
}

pub(crate) fn from_parts(training: &TrainingSet, parts: Vec<Contribution>) -> Explanation {
    let total = |class: usize| parts.iter().fold(0.0, |sum, part| sum + part.scores[class]);
    Explanation { scores: (0..training.known.classes()).map(total).collect(), voters: Vec::new(), parts }
}
