//! The numbers that an experiment hands over.

use nodekin_evaluate::{Cell, Comparison};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Results {
    /// Those of one setting stand together.
    pub cells: Vec<Cell>,
    pub comparisons: Vec<Comparison>,
    pub consistency: Vec<ClassConsistency>,
}

impl Results {
    /// The names of the measures that each cell has.
    pub fn measures(&self) -> Vec<&str> {
        self.cells.iter().take(1).flat_map(|cell| &cell.measures).map(|measure| &*measure.name).collect()
    }
}

/// One class of one task, and beside it the consistency of the whole task.
#[derive(Clone, Debug, PartialEq)]
pub struct ClassConsistency {
    pub graph: String,
    pub task: String,
    pub class: String,
    pub nodes: u64,
    pub edges_touching: u64,
    pub edges_within: u64,
    pub class_consistency: Option<f64>,
    pub consistency: Option<f64>,
    pub two_step_consistency: Option<f64>,
}

/// Where results came from.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Provenance {
    pub title: String,
    pub version: String,
    /// The command that repeats the run.
    pub command: String,
    /// The resolved config, as TOML.
    pub config: String,
    /// Each input file and its SHA-256.
    pub inputs: Vec<(String, String)>,
}
