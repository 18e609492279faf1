//! What a method makes of sets of labels.

use nodekin_graph::{Block, ClassId, LabelSets, Node};
use rayon::prelude::*;

use super::decision::Decision;
use crate::{AttributeEffect, Estimate, MultiLabelling, Status, Validation};

pub struct SetFit {
    /// A column for each class. A node without evidence has the classes' rates among the known nodes.
    pub probabilities: Block,
    /// The method's own class scores; of a blend, the log-odds.
    pub scores: Block,
    /// The kinds of evidence that were blended, with weights that sum to 1, largest first.
    pub parts: Vec<(String, f64)>,
    /// For each class, the features of the attributes that speak most for it or against it, strongest first.
    pub attributes: Vec<AttributeEffect>,
    /// Its estimate is of micro F1, against giving every node the commonest classes. `None` if the labels are too few.
    pub validation: Option<Validation>,
    pub(super) decision: Decision,
    pub(super) has_evidence: Vec<bool>,
}

impl SetFit {
    pub fn estimate(&self) -> Option<Estimate> {
        self.validation.as_ref().map(|validation| validation.estimate)
    }

    /// The probability from which a class is one of a node's labels.
    pub fn threshold(&self) -> f64 {
        self.decision.threshold
    }

    pub fn has_evidence(&self, node: Node) -> bool {
        self.has_evidence[node as usize]
    }

    /// The classes that a node gets, rising. Without evidence, they are the commonest class and any other
    /// whose rate reaches the threshold.
    pub fn decide(&self, node: Node) -> Vec<ClassId> {
        let at_least_one = self.decision.at_least_one || !self.has_evidence(node);
        Decision { at_least_one, ..self.decision }.labels(self.probabilities.row(node))
    }

    /// A node's labels in the output. Without evidence it has none, unless `fall_back` is set.
    pub fn outcome(&self, known: &LabelSets, node: Node, fall_back: bool) -> (Status, Vec<ClassId>) {
        match known.classes_of(node) {
            Some(set) => (Status::Known, set.to_vec()),
            None if self.has_evidence(node) => (Status::Predicted, self.decide(node)),
            None => (Status::NoEvidence, if fall_back { self.decide(node) } else { Vec::new() }),
        }
    }

    pub fn label_all(self, known: &LabelSets, fall_back: bool, keep_scores: bool) -> MultiLabelling {
        let _span = tracing::info_span!("decide").entered();
        let nodes = (0..self.probabilities.rows() as Node).into_par_iter().with_min_len(1 << 12);
        let (statuses, sets): (_, Vec<_>) = nodes.map(|node| self.outcome(known, node, fall_back)).unzip();
        let (threshold, mut probabilities) = (self.threshold(), self.probabilities);
        for (node, set) in known.iter() {
            let row = probabilities.row_mut(node);
            row.fill(0.0);
            for class in set {
                row[class.index()] = 1.0;
            }
        }
        let labels = LabelSets::new(known.classes(), (0..).zip(sets));
        MultiLabelling {
            statuses,
            labels,
            probabilities,
            threshold,
            scores: keep_scores.then_some(self.scores),
        }
    }
}
