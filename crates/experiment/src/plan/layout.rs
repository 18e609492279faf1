//! The shape of an experiment's results. Each shard stores it, so that `merge` needs no config and no graph.

use std::ops::Range;

use nodekin_evaluate::{Question, SplitSizes};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Dataset, Family, Rows};
use crate::manifest::Manifest;
use crate::single::ClassStats;

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Layout {
    pub manifest: Manifest,
    /// `index`, `params`, `rule` and `family`, as in the results.
    pub methods: Vec<[String; 4]>,
    /// The names of the values in a row.
    #[serde(default = "measures_of_format_1")]
    pub measures: Vec<String>,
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

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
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
    /// The nodes that the splits draw on, and those that a trial tests. Format 1 lacks them.
    pub nodes: Option<[usize; 2]>,
}

/// Some trials of one family of methods, whose labels are multiplied side by side.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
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

impl Setting {
    pub fn sizes(&self, task: &Task) -> SplitSizes {
        match self.nodes {
            Some([nodes, test]) => SplitSizes { nodes, test },
            None => SplitSizes::of_fraction(
                task.classes.iter().map(|class| class.nodes as usize).sum(),
                self.fraction,
            ),
        }
    }
}

impl Layout {
    pub(super) fn new(manifest: Manifest, question: &Question, families: &[Family]) -> Self {
        let measures = question.measures();
        let mut layout =
            Self { manifest, methods: Vec::new(), measures, graphs: Vec::new(), units: Vec::new() };
        for (method, revision) in families.iter().flat_map(Family::listed) {
            if revision > 1 {
                layout.manifest.revisions.insert(method.label(), revision);
            }
            layout.methods.push([method.index, method.params, method.rule, method.family]);
        }
        layout
    }

    pub fn method(&self, number: usize) -> nodekin_evaluate::Method {
        let [index, params, rule, family] = self.methods[number].clone();
        nodekin_evaluate::Method { index, params, rule, family }
    }

    /// Whether there is such a unit, and these rows have its shape.
    pub fn fits(&self, unit: usize, rows: &Rows) -> bool {
        self.units.get(unit).is_some_and(|unit| unit.rows() * self.measures.len() == rows.values.len())
    }

    /// A checksum of all that the rows depend on, and of how they are numbered.
    pub fn checksum(&self) -> String {
        let Self { manifest, measures, graphs, units, .. } = self;
        let parts = (&manifest.fingerprint, &manifest.revisions, measures, graphs, units);
        format!("{:x}", Sha256::digest(serde_json::to_vec(&parts).unwrap_or_default()))
    }

    /// Whether the shards of both give the same numbers, unit by unit.
    pub fn merges_with(&self, other: &Self) -> bool {
        self.manifest.revisions == other.manifest.revisions
            && self.units == other.units
            && self.measures.first() == other.measures.first()
            && (0..self.graphs.len()).all(|graph| self.reads_alike(other, graph))
    }

    /// Whether both made the same network of the same files. A release may correct how a file is read.
    pub fn reads_alike(&self, other: &Self, graph: usize) -> bool {
        self.manifest.fingerprint == other.manifest.fingerprint
            && other.graphs.get(graph).is_some_and(|other| other.tasks == self.graphs[graph].tasks)
    }

    /// Whether a unit's methods have the same revisions in both.
    pub fn computes_alike(&self, other: &Self, unit: &Unit) -> bool {
        let mut labels = unit.methods.clone().map(|method| self.method(method).label());
        labels.all(|label| self.manifest.revision(&label) == other.manifest.revision(&label))
    }

    pub(super) fn add(&mut self, dataset: &Dataset, families: &[Family], budget: f64) {
        let (graph, mut methods) = (self.graphs.len(), 0..0);
        for (number, family) in families.iter().enumerate() {
            methods = methods.end..methods.end + family.len();
            for (task, classes) in dataset.tasks.iter().map(|task| task.classes.len()).enumerate() {
                for (setting, &Setting { trials, .. }) in dataset.settings.iter().enumerate() {
                    // Wide enough to fill the vector lanes, and cut finely enough to share among shards.
                    let wanted = trials.div_ceil(8).clamp((16 / classes).max(1), (256 / classes).max(1));
                    let batch =
                        wanted.min((budget / 2.0 / dataset.trial_bytes[number][task]) as usize).max(1);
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

fn measures_of_format_1() -> Vec<String> {
    ["accuracy", "balanced_accuracy", "macro_f1", "no_evidence"].map(String::from).into()
}
