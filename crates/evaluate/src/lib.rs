//! Measuring methods and networks: splits, measures, intervals and verdicts, consistency, and model networks
//! in which the consistency is chosen. This crate knows nothing of files, and chooses no wording.

mod consistency;
mod diagnosis;
pub mod measures;
mod model;
mod ranking;
mod results;
mod splits;
mod standings;
mod statistics;

pub use consistency::{ClassConsistency, Consistency};
pub use diagnosis::{Accuracy, ClassDiagnosis, Diagnosis, Suspect};
pub use measures::Question;
pub use model::Model;
pub use ranking::{Entry, Ranking, Significance};
pub use results::{Cell, Comparison, Measure, Method, Setting, compare};
pub use splits::{Scheme, Split, SplitSizes};
pub use standings::{Standing, standings};
pub use statistics::{Resampling, mean};
