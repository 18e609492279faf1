//! What a method makes of one training set.

use nodekin_graph::{Block, ClassId};

use crate::{Estimate, Validation};

pub struct Fit {
    /// Each node's score for each class; all zeros where there is no evidence.
    pub scores: Block,
    /// The kinds of evidence that a method blended, with weights that sum to 1, largest first. Empty if the
    /// method blends nothing.
    pub parts: Vec<(String, f64)>,
    /// For each class, the features of the attributes that speak most for it or against it, strongest first.
    pub attributes: Vec<AttributeEffect>,
    /// `None` if the method makes none of itself, or the labels are too few.
    pub validation: Option<Validation>,
}

impl Fit {
    pub fn estimate(&self) -> Option<Estimate> {
        self.validation.as_ref().map(|validation| validation.estimate)
    }
}

impl From<Block> for Fit {
    fn from(scores: Block) -> Self {
        Self { scores, parts: Vec::new(), attributes: Vec::new(), validation: None }
    }
}

/// How far a feature of the graph's attributes moves a class's logit: in a [`Fit`], by a typical change of
/// its value; in an explanation, by its value at that node. A high value speaks against the class if this is
/// negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AttributeEffect {
    pub feature: usize,
    pub class: ClassId,
    pub effect: f64,
}

/// What one kind of evidence adds to a node's class scores.
#[derive(Clone, Debug, PartialEq)]
pub struct Contribution {
    pub part: String,
    pub scores: Vec<f64>,
}
