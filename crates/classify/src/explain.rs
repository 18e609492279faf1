//! Where one node's class scores come from.

use nodekin_graph::{ClassId, Node};

use crate::{AttributeEffect, Contribution, Estimate, TrainingSet};

/// A node's scores as a sum: of voters where the method is a vote, and otherwise of its parts.
#[derive(Clone, Debug, Default)]
pub struct Explanation {
    pub scores: Vec<f64>,
    /// The known nodes whose vote is not zero, the largest first.
    pub voters: Vec<Voter>,
    pub parts: Vec<Contribution>,
    /// Of a blend: the known nodes that count most, the strongest first.
    pub influences: Vec<Influence>,
    /// For each class, the node's own attributes that speak most for it or against it, strongest first.
    pub attributes: Vec<AttributeEffect>,
    /// How well the method does on the whole network, if it made an estimate.
    pub estimate: Option<Estimate>,
}

#[derive(Clone, Copy, Debug)]
pub struct Voter {
    pub node: Node,
    pub class: ClassId,
    pub similarity: f64,
    /// What it adds to its class's score: the similarity, as the rule weighs it.
    pub vote: f64,
}

/// What one known node's label adds to the log-odds of `class`, the likeliest at the explained node.
#[derive(Clone, Copy, Debug)]
pub struct Influence {
    pub node: Node,
    pub class: ClassId,
    pub effect: f64,
}

impl Explanation {
    pub(crate) fn from_voters(training: &TrainingSet, similarities: &[f64], weights: &[f64]) -> Self {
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
        for voter in &voters {
            scores[voter.class.index()] += voter.vote;
        }
        Self { scores, voters, ..Self::default() }
    }

    pub(crate) fn from_parts(classes: usize, parts: Vec<Contribution>) -> Self {
        let total = |class: usize| parts.iter().fold(0.0, |sum, part| sum + part.scores[class]);
        Self { scores: (0..classes).map(total).collect(), parts, ..Self::default() }
    }
}
