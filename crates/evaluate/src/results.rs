//! An experiment's numbers: a cell for each method in each setting, and the differences between methods.

use crate::measures::BASELINE;
use crate::statistics::{differences, standard_error};
use crate::{Resampling, SplitSizes, mean};

/// With more methods than this, each is compared with the best alone.
const MAX_PAIRED: usize = 40;

/// One method in one setting.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    pub setting: Setting,
    pub method: Method,
    pub sizes: SplitSizes,
    /// Never empty, and the same names in every cell of an experiment.
    pub measures: Vec<Measure>,
    /// What the method approximated on this graph, if anything.
    pub approximation: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Measure {
    pub name: String,
    /// From trial 0 on.
    pub trials: Vec<f64>,
    pub mean: f64,
    /// Of the mean over splits; none with one trial.
    pub standard_error: Option<f64>,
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
    /// The fraction of the labelled nodes whose labels the methods are given.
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

/// Two methods on the same splits.
#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    pub setting: Setting,
    pub method: Method,
    pub other: Method,
    /// The mean first measure of `method` minus that of `other`.
    pub difference: f64,
    /// The 95% interval of the difference; none with one trial.
    pub interval: Option<[f64; 2]>,
}

/// The cells of one setting, pair by pair.
pub fn compare(cells: &[Cell]) -> Vec<Comparison> {
    let by_mean = |a: &&Cell, b: &&Cell| a.headline().mean.total_cmp(&b.headline().mean);
    let Some(best) = cells.iter().rev().max_by(by_mean) else { return Vec::new() };
    let resampling = best.resampling();
    let mut comparisons = Vec::new();
    for own in cells {
        let meets_all = cells.len() <= MAX_PAIRED || own.method == best.method;
        let others = if meets_all { cells } else { std::slice::from_ref(best) };
        comparisons.extend(others.iter().filter(|other| other.method != own.method).map(|other| {
            Comparison {
                setting: own.setting.clone(),
                method: own.method.clone(),
                other: other.method.clone(),
                difference: mean(differences(own.headline(), other.headline())),
                interval: resampling.interval(own.headline(), other.headline()),
            }
        }));
    }
    comparisons
}

impl Cell {
    /// The measure by which methods are compared.
    pub fn headline(&self) -> &Measure {
        &self.measures[0]
    }

    pub fn measure(&self, name: &str) -> Option<&Measure> {
        self.measures.iter().find(|measure| measure.name == name)
    }

    /// The baseline's headline measure on the same test nodes. Results of format 1 lack it.
    pub fn baseline(&self) -> Option<&Measure> {
        self.measures.iter().find(|measure| measure.name.starts_with(BASELINE))
    }

    pub fn trials(&self) -> usize {
        self.headline().trials.len()
    }

    pub fn resampling(&self) -> Resampling {
        Resampling::new(self.sizes, self.trials())
    }
}

impl Measure {
    pub fn new(name: &str, trials: Vec<f64>) -> Self {
        let mean = mean(trials.iter().copied());
        Self { name: name.to_owned(), mean, standard_error: standard_error(&trials, mean), trials }
    }
}

impl Setting {
    /// `per-class` for `per-class:count=5`.
    pub fn split_kind(&self) -> &str {
        self.split.split_once(':').map_or(&self.split, |(kind, _)| kind)
    }

    /// 5 for `per-class:count=5`.
    pub fn labels_per_class(&self) -> Option<usize> {
        self.split.strip_prefix("per-class:count=")?.parse().ok()
    }

    /// The graph's name without its model's parameters.
    pub fn graph_name(&self) -> &str {
        let name = self.graph.strip_suffix(&self.model).and_then(|rest| rest.strip_suffix(':'));
        name.filter(|_| !self.model.is_empty()).unwrap_or(&self.graph)
    }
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
