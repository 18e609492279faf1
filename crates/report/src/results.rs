//! The numbers that an experiment hands over.

/// The names of the four measures, in the order of a [`Cell`]'s arrays.
pub const METRICS: [&str; 4] = ["accuracy", "balanced_accuracy", "macro_f1", "no_evidence"];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Results {
    pub cells: Vec<Cell>,
    /// In each setting, at least the most accurate method against every other, either way round.
    pub comparisons: Vec<Comparison>,
    pub consistency: Vec<ClassConsistency>,
}

/// The conditions under which methods are compared: they all see the same splits.
#[derive(Clone, Debug, PartialEq)]
pub struct Setting {
    /// For a model network with swept parameters, its name, a colon and `model`.
    pub graph: String,
    /// The swept parameters of a model network, as in `consistency=0.2,proportions=9/1`; empty for a file.
    pub model: String,
    pub task: String,
    /// `random`, `stratified`, `per-class:count=5`, `k-fold:k=10` or `fixed`.
    pub split: String,
    /// The share of the labelled nodes whose labels the methods are given.
    pub fraction: f64,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Method {
    pub index: String,
    /// As in `beta=0.01,signed=true`, or empty.
    pub params: String,
    /// As in `vote` or `top-k:k=5`; `own` for a method that takes no rule.
    pub rule: String,
    /// `baseline`, `local`, `global` or `learned`. Figures show the families apart.
    pub family: String,
}

impl Method {
    /// The name in tables and figures: `rwr:c=0.5`, `cn + top-k:k=5`.
    pub fn label(&self) -> String {
        let mut label = self.index.clone();
        if !self.params.is_empty() {
            label.extend([":", &self.params]);
        }
        if !matches!(self.rule.as_str(), "vote" | "own") {
            label.extend([" + ", &self.rule]);
        }
        label
    }
}

/// One method in one setting.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    pub setting: Setting,
    pub method: Method,
    /// The [`METRICS`] of each trial, from trial 0 on.
    pub trials: Vec<[f64; 4]>,
    pub mean: [f64; 4],
    /// The standard errors of the means; none with one trial.
    pub se: [Option<f64>; 4],
}

/// Two methods on the same splits.
#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    pub setting: Setting,
    pub method: Method,
    pub other: Method,
    /// The mean accuracy of `method` minus that of `other`.
    pub difference: f64,
    /// The paired 95% interval of the difference; none with one trial.
    pub interval: Option<[f64; 2]>,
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
