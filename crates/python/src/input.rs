//! A graph, its labels and the options, as the package hands them over.

use std::path::PathBuf;

use nodekin_experiment::{Result, single};
use nodekin_graph::{EdgeChunk, Network};
use nodekin_load::{GraphInput, LabelInput, Labelled, Options};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use rayon::prelude::*;
use serde_json::{Map, Value};

use crate::arrow::{numbers, optional_numbers};
use crate::matrix::Matrix;

/// Edges in a chunk: few enough to share among threads.
pub const CHUNK: usize = 1 << 19;

/// The fields of `nodekin._input.Payload`.
#[derive(FromPyObject)]
pub struct Input {
    #[pyo3(from_py_with = graph)]
    graph: Graph,
    labels: Option<Vec<(String, Option<String>)>>,
    labels_file: Option<PathBuf>,
    #[pyo3(attribute("options"))]
    options_json: String,
}

/// An input whose options have been checked.
pub struct Checked {
    graph: Graph,
    labels: Option<Vec<(String, Option<String>)>>,
    options: Options,
}

enum Graph {
    File(PathBuf),
    Edges(Edges),
    Matrix(Matrix),
}

/// The fields of `nodekin._graph.Edges`.
#[derive(FromPyObject)]
struct Edges {
    nodes: usize,
    ids: Option<Vec<String>>,
    #[pyo3(from_py_with = numbers)]
    sources: Vec<u32>,
    #[pyo3(from_py_with = numbers)]
    targets: Vec<u32>,
    #[pyo3(from_py_with = optional_numbers)]
    weights: Vec<f64>,
    has_weights: bool,
    directed: bool,
}

impl Input {
    pub fn check(self) -> PyResult<Checked> {
        let options = Options { labels: self.labels_file, ..options(&self.options_json)? };
        Ok(Checked { graph: self.graph, labels: self.labels, options })
    }
}

impl Checked {
    pub fn names_labels(&self) -> bool {
        self.labels.is_some() || self.options.labels.is_some() || self.options.label.is_some()
    }

    pub fn load(self, labelled: Labelled) -> Result<Network> {
        let graph = match self.graph {
            Graph::File(path) => GraphInput::File(path),
            Graph::Edges(edges) => edges.into_input(),
            Graph::Matrix(matrix) => matrix.into_input()?,
        };
        Ok(single::log_notes(nodekin_load::load_input(
            graph,
            self.labels.map(LabelInput::Pairs),
            &self.options,
            labelled,
        )?))
    }
}

impl Edges {
    fn into_input(self) -> GraphInput {
        let Self { nodes, ids, sources, targets, weights, has_weights, directed } = self;
        let parts = sources.par_chunks(CHUNK).zip(targets.par_chunks(CHUNK)).enumerate();
        let chunks = parts.map(|(at, (sources, targets))| EdgeChunk {
            ends: sources.iter().zip(targets).map(|(&from, &to)| [from, to]).collect(),
            weights: weights.chunks(CHUNK).nth(at).unwrap_or_default().to_vec(),
        });
        GraphInput::Memory { nodes, ids, chunks: chunks.collect(), has_weights, directed }
    }
}

fn graph(graph: &Bound<PyAny>) -> PyResult<Graph> {
    Ok(if graph.hasattr("sources")? {
        Graph::Edges(graph.extract()?)
    } else if graph.hasattr("offsets")? {
        Graph::Matrix(graph.extract()?)
    } else {
        Graph::File(graph.extract()?)
    })
}

/// Each keyword is tried alone first, since serde's errors do not name the field.
fn options(json: &str) -> PyResult<Options> {
    let invalid = |error: serde_json::Error| PyValueError::new_err(error.to_string());
    let keywords: Map<String, Value> = serde_json::from_str(json).map_err(invalid)?;
    for (name, value) in &keywords {
        match serde_json::from_value::<Options>(Value::from_iter([(name, value.clone())]))
            .map_err(|error| error.to_string())
        {
            Err(fault) if fault.starts_with("unknown field") => {
                return Err(PyTypeError::new_err(fault.replacen(
                    "unknown field",
                    "unexpected keyword argument",
                    1,
                )));
            }
            Err(fault) => return Err(PyValueError::new_err(format!("{name}: {fault}"))),
            Ok(_) => {}
        }
    }
    serde_json::from_value(keywords.into()).map_err(invalid)
}
