//! What a classifier made of a network.

use nodekin_graph::{Block, ClassId};

/// An outcome and class shares for every node.
#[derive(Clone, Debug)]
pub struct Labelling {
    pub outcomes: Vec<Outcome>,
    /// A column for each class; each row lies in [0, 1] and sums to 1.
    pub shares: Block,
    /// The raw class scores, if they were asked for.
    pub scores: Option<Block>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Known(ClassId),
    Predicted(ClassId),
    /// Drawn from the classes that tied for first place.
    Tie(ClassId),
    /// Every score was zero. There is a class only if a fallback was asked for.
    NoEvidence(Option<ClassId>),
}

impl Outcome {
    pub fn class(self) -> Option<ClassId> {
        match self {
            Self::Known(class) | Self::Predicted(class) | Self::Tie(class) => Some(class),
            Self::NoEvidence(fallback) => fallback,
        }
    }

    /// The word in the `status` column.
    pub fn status(self) -> &'static str {
        match self {
            Self::Known(_) => "known",
            Self::Predicted(_) => "predicted",
            Self::Tie(_) => "tie",
            Self::NoEvidence(_) => "no_evidence",
        }
    }
}
