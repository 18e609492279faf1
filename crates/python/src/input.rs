//! A graph, its labels and attributes, and the options, as the package hands them over.

use std::path::PathBuf;
use std::sync::Arc;

use nodekin_experiment::{Result, single};
use nodekin_graph::{EdgeChunk, SparseRows};
use nodekin_load::{AttributeInput, Frame, GraphInput, LabelInput, Labelled, Options};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyList;
use rayon::prelude::*;
use serde_json::{Map, Value};

use crate::arrow::{numbers, optional_numbers, table};
use crate::job;
use crate::matrix::Matrix;
use crate::network::Network;

/// Edges in a chunk: few enough to share among threads.
pub const CHUNK: usize = 1 << 19;

/// Loads a `nodekin._input.Payload`.
#[pyfunction]
pub fn load(py: Python, payload: &Bound<PyAny>, threads: Option<i64>) -> PyResult<Network> {
    let mut options = options(&payload.getattr("options")?.extract::<String>()?)?;
    let graph = Graph::extract(&payload.getattr("graph")?)?;
    let labels = labels(&payload.getattr("labels")?, &mut options)?;
    let attributes = attributes(&payload.getattr("attributes")?, &mut options)?;
    let labelled = match payload.getattr("labelled")?.extract::<String>()?.as_str() {
        "required" => Labelled::Required,
        "no" => Labelled::No,
        _ => Labelled::IfClear,
    };
    job::run(py, threads, move || {
        let loaded =
            nodekin_load::load_with_attributes(graph.into_input()?, labels, attributes, &options, labelled)?;
        Ok(Network { columns: loaded.columns, network: Arc::new(single::log_notes(loaded)) })
    })
}

enum Graph {
    File(PathBuf),
    Table(Frame),
    Edges(Edges),
    Matrix(Matrix),
}

/// The fields of `nodekin._arrays.Edges`.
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

impl Graph {
    fn extract(graph: &Bound<PyAny>) -> PyResult<Self> {
        // A derived extraction wraps any error, even a `MemoryError`, in a `TypeError`.
        let unwrap = |error: PyErr| error.cause(graph.py()).unwrap_or(error);
        Ok(if graph.hasattr("sources")? {
            Self::Edges(graph.extract::<Edges>().map_err(unwrap)?)
        } else if graph.hasattr("offsets")? {
            Self::Matrix(graph.extract::<Matrix>().map_err(unwrap)?)
        } else if let Some(table) = table(graph)? {
            Self::Table(table)
        } else {
            Self::File(graph.extract()?)
        })
    }

    fn into_input(self) -> Result<GraphInput> {
        Ok(match self {
            Self::File(path) => GraphInput::File(path),
            Self::Table(frame) => GraphInput::Frame(frame),
            Self::Edges(edges) => edges.into_input(),
            Self::Matrix(matrix) => matrix.into_input()?,
        })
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

/// The labels in memory. A file goes into the options.
fn labels(labels: &Bound<PyAny>, options: &mut Options) -> PyResult<Option<LabelInput>> {
    if labels.is_instance_of::<PyList>() {
        return Ok(Some(LabelInput::Pairs(labels.extract()?)));
    }
    let frame = table(labels)?;
    if frame.is_none() {
        options.labels = labels.extract()?;
    }
    Ok(frame.map(LabelInput::Frame))
}

/// The attributes in memory, as `nodekin._attributes` has them. Files go into the options.
fn attributes(all: &Bound<PyAny>, options: &mut Options) -> PyResult<Vec<AttributeInput>> {
    let mut inputs = Vec::new();
    for one in all.try_iter()? {
        let one = one?;
        let count = |name: &str| one.getattr(name)?.extract::<usize>();
        if let Some(frame) = table(&one)? {
            inputs.push(AttributeInput::Frame(frame));
        } else if one.hasattr("offsets")? {
            inputs.push(AttributeInput::Sparse(SparseRows {
                width: count("width")?,
                offsets: numbers(&one.getattr("offsets")?)?,
                indices: numbers(&one.getattr("indices")?)?,
                values: numbers(&one.getattr("values")?)?,
            }));
        } else if let Some(values) = one.getattr_opt("values")? {
            let values = numbers(&values)?;
            inputs.push(AttributeInput::Dense { rows: count("rows")?, width: count("width")?, values });
        } else {
            options.attributes.push(one.extract()?);
        }
    }
    Ok(inputs)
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
