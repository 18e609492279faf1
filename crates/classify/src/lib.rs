//! From known labels to class scores, and from class scores to decisions.
//!
//! A [`Method`] is an index with a rule, or one of the methods that stand alone. Prepared for a graph it
//! is a [`Classifier`], which is only ever shown a [`TrainingSet`]: the training labels, and nothing else.

mod auto;
mod classifier;
mod cross_validation;
mod decide;
mod estimate;
mod explain;
mod fit;
mod folds;
mod labelling;
mod logistic;
mod method;
mod methods;
mod nearest;
mod newton;
mod predictions;
pub mod rank;
mod reasons;
mod revision;
mod rules;
mod sets;
mod side_by_side;
mod sources;
mod top;
mod training;
mod validation;
mod vectors;
mod votes;

pub use classifier::Classifier;
pub use decide::{Decisions, has_evidence, winners};
pub use estimate::Estimate;
pub use explain::{Explanation, Influence, Voter};
pub use fit::{AttributeEffect, Contribution, Fit};
pub use labelling::{Labelling, MultiLabelling, Outcome, Status};
pub use method::Method;
pub use methods::{STANDALONE, Standalone};
pub use nodekin_similarity::{Error, Result};
pub use predictions::Predictions;
pub use reasons::Reason;
pub use rules::{RULES, Rule};
pub use sets::SetFit;
pub use top::{Entry, Shortlisted, Shortlister, Shortlists};
pub use training::TrainingSet;
pub use validation::{HeldOut, Validation};
