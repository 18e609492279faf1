//! What a classifier made of a network.

use nodekin_graph::{Block, ClassId, LabelSets};

/// An outcome and class shares for every node.
#[derive(Clone, Debug)]
pub struct Labelling {
    pub outcomes: Vec<Outcome>,
    /// A column for each class; each row lies in [0, 1] and sums to 1.
    pub shares: Block,
    /// The raw class scores, if they were asked for.
    pub scores: Option<Block>,
}

/// A set of labels and class probabilities for every node.
#[derive(Clone, Debug)]
pub struct MultiLabelling {
    pub statuses: Vec<Status>,
    /// It lists every node.
    pub labels: LabelSets,
    /// A column for each class. A known node has ones and zeros.
    pub probabilities: Block,
    /// The probability from which a class is one of a node's labels.
    pub threshold: f64,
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
        Status::from(self).word()
    }
}

/// How a node came by its labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Known,
    Predicted,
    Tie,
    NoEvidence,
}

impl Status {
    /// In the order of their discriminants.
    pub const ALL: [Self; 4] = [Self::Known, Self::Predicted, Self::Tie, Self::NoEvidence];

    pub fn word(self) -> &'static str {
        match self {
            Self::Known => "known",
            Self::Predicted => "predicted",
            Self::Tie => "tie",
            Self::NoEvidence => "no_evidence",
        }
    }
}

impl From<Outcome> for Status {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Known(_) => Self::Known,
            Outcome::Predicted(_) => Self::Predicted,
            Outcome::Tie(_) => Self::Tie,
            Outcome::NoEvidence(_) => Self::NoEvidence,
        }
    }
}
