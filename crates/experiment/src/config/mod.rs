//! An experiment as it is written. The doc comments here are the help in the JSON schema.

mod source;
mod sweep;

use std::collections::BTreeMap;
use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
pub(crate) use source::{Key, Source};
pub(crate) use sweep::{Scalar, Sweep, combinations};

/// The config's JSON schema, for editors.
pub fn schema() -> String {
    let settings = schemars::generate::SchemaSettings::draft07().with_transform(
        schemars::transform::RecursiveTransform(
            // Serde cannot refuse unknown keys beside flattened ones; `Source` does, and so should an editor.
            |schema: &mut schemars::Schema| {
                if schema.get("properties").is_some() && schema.get("additionalProperties").is_none() {
                    schema.insert("additionalProperties".to_owned(), false.into());
                }
            },
        ),
    );
    format!("{:#}\n", settings.into_generator().into_root_schema_for::<Config>().as_value())
}

/// A nodekin experiment. Paths are relative to this file, and a list of values is a sweep.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
pub(crate) struct Config {
    /// The networks.
    pub graph: Vec<Graph>,
    /// The indices and methods to compare.
    pub similarity: Vec<Similarity>,
    /// The rules that count the votes; each is tried with each index. The default is the paper's vote.
    #[serde(default)]
    pub classifier: Vec<Classifier>,
    /// How the labelled nodes are split into training and test nodes.
    #[serde(default)]
    pub evaluation: Evaluation,
    /// Where the results go.
    #[serde(default, skip_serializing)]
    pub report: Report,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
pub(crate) struct Graph {
    /// Its name in the results; by default the file's.
    pub name: Option<String>,
    /// The graph file. Give this or `model`.
    pub path: Option<PathBuf>,
    /// Classes that each make a task "CLASS-vs-rest", beside the task "all".
    #[serde(default)]
    pub one_vs_rest: Sweep<Scalar>,
    /// A table of node and train or test: one fixed split, instead of those under [evaluation].
    pub split: Option<PathBuf>,
    /// Sets of nodes, in any form that `nodekin rank --seeds` reads. The methods then rank: they are given
    /// some members of each set, and must find the others.
    pub seeds: Option<PathBuf>,
    #[serde(flatten)]
    pub options: nodekin_load::Options,
    /// A model network, instead of a file.
    pub model: Option<Model>,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
pub(crate) struct Model {
    /// The count of nodes; 1000 by default.
    pub nodes: Option<Sweep<usize>>,
    /// Twice the edges a node; 10 by default.
    pub mean_degree: Option<Sweep<f64>>,
    /// 0 gives Poisson degrees, 2 or more gives hubs; 0.5 by default.
    pub degree_spread: Option<Sweep<f64>>,
    /// The share of edges inside a class; 0.8 by default.
    pub consistency: Option<Sweep<f64>>,
    /// The classes' relative sizes; [1, 1] by default. A list of such lists is a sweep.
    pub proportions: Option<Sweep<Vec<f64>>>,
    /// The share of nodes that have a label at all; 1 by default.
    pub label_density: Option<Sweep<f64>>,
    /// How many numeric attributes each node has; none by default.
    pub attributes: Option<Sweep<usize>>,
    /// How far apart the classes' attributes lie, in standard deviations: 0 is pure noise; 2 by default.
    pub attribute_strength: Option<Sweep<f64>>,
    /// The seed of the network; 0 by default.
    pub seed: Option<Sweep<u64>>,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
pub(crate) struct Similarity {
    /// An index or a method, as `nodekin indices` lists them. Its parameters stand beside it.
    pub index: Sweep<String>,
    /// The plugin library that offers the index.
    pub plugin: Option<PathBuf>,
    #[serde(flatten)]
    pub parameters: BTreeMap<String, Sweep<Scalar>>,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
pub(crate) struct Classifier {
    /// A rule, as `nodekin indices` lists them. Its parameters stand beside it.
    pub rule: Sweep<String>,
    #[serde(flatten)]
    pub parameters: BTreeMap<String, Sweep<Scalar>>,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
pub(crate) struct Evaluation {
    /// The shares of the labelled nodes that train, each between 0 and 1.
    pub label_fractions: Option<Sweep<f64>>,
    /// Draw each fraction from every class in proportion.
    #[serde(default)]
    pub stratified: bool,
    /// Instead of fractions: this many training nodes from each class.
    pub labels_per_class: Option<Sweep<usize>>,
    /// Instead of fractions: cross-validation with this many folds.
    pub folds: Option<Sweep<usize>>,
    /// How often to repeat: 100 by default, or once for folds. A fixed split is not repeated.
    pub trials: Option<usize>,
    /// Compare rankings, by recall at this K; 100 by default. Of several, methods are compared by the first.
    /// A graph without `seeds` has its classes for sets.
    pub top: Option<Sweep<usize>>,
    /// The seed of the splits.
    #[serde(default)]
    pub seed: u64,
    /// The memory for trials in progress, in megabytes; 1024 by default. One trial may need more.
    pub memory_mb: Option<usize>,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
pub(crate) struct Report {
    /// The folder for the results; -o overrides it.
    pub dir: Option<PathBuf>,
}
