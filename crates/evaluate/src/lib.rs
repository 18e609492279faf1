//! Measuring methods and networks: splits, metrics, their statistics, consistency, and model networks
//! in which the consistency is chosen. This crate knows nothing of files.

mod consistency;
mod metrics;
mod model;
mod splits;
mod statistics;

pub use consistency::{ClassConsistency, Consistency};
pub use metrics::{Metrics, measure};
pub use model::Model;
pub use splits::{Scheme, Split};
pub use statistics::Sample;
