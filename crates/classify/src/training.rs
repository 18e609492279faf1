//! All that a classifier is shown.

use nodekin_graph::Known;

/// One set of training labels, and the seed for whatever a method draws at random.
#[derive(Clone, Debug)]
pub struct TrainingSet {
    pub known: Known,
    pub seed: u64,
}
