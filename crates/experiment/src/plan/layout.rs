//! The shape of an experiment's results. Each shard stores it, so that `merge` needs no config and no graph.

use std::ops::Range;

use nodekin_classify::Method;
use serde::{Deserialize, Serialize};

use super::{Dataset, Family};
use crate::manifest::Manifest;
use crate::single::ClassStats;

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Layout {
    pub manifest: Manifest,
    /// `index`, `params`, `rule` and `family`, as in the results.
    pub methods: Vec<[String; 4]>,
    pub graphs: Vec<Graph>,
    pub units: Vec<Unit>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Graph {
    pub name: String,
    pub model: String,
    pub tasks: Vec<Task>,
    pub settings: Vec<Setting>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Task {
    pub name: String,
    pub classes: Vec<ClassStats>,
    pub consistency: Option<f64>,
    pub two_step_consistency: Option<f64>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Setting {
    pub split: String,
    pub fraction: f64,
    pub trials: usize,
}

/// Some trials of one family of methods, whose labels are multiplied side by side.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Unit {
    pub graph: usize,
    pub family: usize,
    pub methods: Range<usize>,
    pub task: usize,
    pub setting: usize,
    pub trials: Range<usize>,
}

impl Unit {
    /// It gives a row for each trial of each method, method by method.
    pub fn rows(&self) -> usize {
        self.methods.len() * self.trials.len()
    }
}

impl Layout {
    pub(super) fn new(manifest: Manifest, families: &[Family]) -> Self {
        let methods = families
            .iter()
            .flat_map(|family| family.methods.iter().map(|method| columns(&family.index, method)));
        Self { manifest, methods: methods.collect(), graphs: Vec::new(), units: Vec::new() }
    }

    pub(super) fn add(&mut self, dataset: &Dataset, families: &[Family], budget: f64) {
        let (graph, mut methods) = (self.graphs.len(), 0..0);
        for (number, family) in families.iter().enumerate() {
            methods = methods.end..methods.end + family.methods.len();
            for (task, classes) in dataset.tasks.iter().map(|task| task.classes.len()).enumerate() {
                for (setting, &Setting { trials, .. }) in dataset.settings.iter().enumerate() {
                    // Wide enough to fill the vector lanes, and cut finely enough to share among shards.
                    let wanted = trials.div_ceil(8).clamp((16 / classes).max(1), (256 / classes).max(1));
                    let batch = wanted.min((budget / 2.0 / dataset.memory(family, classes)) as usize).max(1);
                    self.units.extend((0..trials).step_by(batch).map(|first| {
                        let trials = first..trials.min(first + batch);
                        Unit { graph, family: number, methods: methods.clone(), task, setting, trials }
                    }));
                }
            }
        }
        let (tasks, settings) = (dataset.tasks.clone(), dataset.settings.clone());
        self.graphs.push(Graph { name: dataset.name.clone(), model: dataset.swept.clone(), tasks, settings });
    }
}

fn columns(name: &str, method: &Method) -> [String; 4] {
    match method {
        Method::Vote { index, rule, values } => {
            let family = match index.definition.is_global() {
                true => "global",
                false if name == "rn" => "baseline",
                false => "local",
            };
            [name.to_owned(), index.values.to_string(), values.spec(rule.name), family.to_owned()]
        }
        Method::Standalone(method) => [name, "", "own", method.family].map(str::to_owned),
    }
}
