//! From known labels to class scores, and from class scores to decisions.
//!
//! A [`Method`] is an index with a rule, or one of the methods that stand alone. Prepared for a graph it
//! is a [`Classifier`], which is only ever shown a [`TrainingSet`]: the training labels, and nothing else.

mod auto;
mod classifier;
mod decide;
mod explain;
mod folds;
mod labelling;
mod logistic;
mod method;
mod methods;
mod predictions;
pub mod rank;
mod revision;
mod rules;
mod top;
mod votes;

pub use auto::{Contribution, Estimate, Fit};
pub use classifier::Classifier;
pub use decide::{Decisions, has_evidence, winners};
pub use explain::{Explanation, Voter};
pub use labelling::{Labelling, MultiLabelling, Outcome, Status};
pub use method::Method;
pub use methods::{STANDALONE, Standalone};
use nodekin_graph::Known;
pub use nodekin_similarity::{Error, Result};
pub use predictions::Predictions;
pub use rules::{RULES, Rule};
pub use top::{Entry, Shortlister, Shortlists};

/// One set of training labels, and the seed for whatever a method draws at random.
#[derive(Clone, Debug)]
pub struct TrainingSet {
    pub known: Known,
    pub seed: u64,
}
