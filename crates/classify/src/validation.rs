//! What a method predicted for known nodes while their labels were hidden.

use nodekin_graph::{ClassId, Node};

use crate::Estimate;
use crate::estimate::{EFFECTIVE_SAMPLE_SIZE, Trial, wilson};

#[derive(Clone, Debug, PartialEq)]
pub struct Validation {
    pub estimate: Estimate,
    /// A node of a small class may come more than once.
    pub held_out: Vec<HeldOut>,
    /// The estimate over the held-out accuracy, at most 1: the part of the hits that is not put down to luck.
    pub discount: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct HeldOut {
    pub node: Node,
    /// How many of the unlabelled nodes it stands for, in any unit.
    pub weight: f64,
    pub labels: Vec<ClassId>,
    /// Each with its probability, or its share of the vote.
    pub predicted: Vec<(ClassId, f64)>,
    /// Whether only one of `predicted` would be drawn. If not, the node gets them all.
    pub is_tie: bool,
}

impl Validation {
    /// With one label a node. Each trial comes with its node, and the probability of what was predicted.
    pub(crate) fn of_trials(
        estimate: Estimate,
        trials: &[Trial],
        nodes: impl Iterator<Item = (Node, f64)>,
    ) -> Self {
        let held_out = |(trial, (node, p)): (&Trial, (Node, f64))| HeldOut {
            node,
            weight: trial.weight,
            labels: vec![trial.class],
            predicted: trial.predicted.iter().map(|&class| (class, p)).collect(),
            is_tie: trial.predicted.len() > 1,
        };
        Self {
            estimate,
            held_out: trials.iter().zip(nodes).map(held_out).collect(),
            discount: estimate.discount(trials),
        }
    }

    /// The 95% interval about a share of hits among `trials` held-out nodes, as wide as the estimate's would be.
    pub fn interval(share: f64, trials: f64) -> [f64; 2] {
        wilson(share, EFFECTIVE_SAMPLE_SIZE * trials, 0).into()
    }
}
