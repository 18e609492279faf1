//! Learners on rows of features. This crate knows nothing of edges, folds or files.
//!
//! Every learner takes a matrix of targets with a row for each example and a column for each class: +1 if
//! the example is in the class, and −1 if not. So one label a node and several are learned alike. Numbers
//! are kept in single precision, and no result depends on the number of threads.

pub mod boosting;
mod features;
pub mod least_squares;
mod matrix;
pub mod sparse;
pub mod subspace;
pub mod svm;

pub use features::Features;
pub use matrix::{Matrix, add_scaled};
