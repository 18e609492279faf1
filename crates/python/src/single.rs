//! Questions about one network. Answers that are no table cross as the JSON that the binary prints.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use nodekin_experiment::{Error, single};
use pyo3::prelude::*;

use crate::arrow::Frame;
use crate::job;
use crate::network::Network;
use crate::report::Report;

/// The fields of `nodekin._single.Method`.
#[derive(FromPyObject)]
pub struct Method {
    pub index: Option<String>,
    rule: Option<String>,
    pub plugins: Vec<PathBuf>,
    pub seed: u64,
    fall_back_on_majority: bool,
}

/// A checked method. It is made first, so that a mistyped name does not cost the loading of a graph.
#[pyclass(frozen, module = "nodekin._core")]
pub struct Request(single::Request);

#[pymethods]
impl Request {
    #[new]
    fn new(py: Python, method: Method, top: Option<NonZeroUsize>) -> PyResult<Self> {
        let Method { index, rule, plugins, seed, fall_back_on_majority } = method;
        job::run(py, Some(1), move || {
            let request = single::Request::new(index.as_deref(), rule.as_deref(), &plugins)?;
            Ok(Self(single::Request { seed, fall_back_on_majority, top, ..request }))
        })
    }
}

#[pyfunction]
pub fn classify(
    py: Python,
    network: &Network,
    request: &Request,
    scores: bool,
    report: Option<Report>,
    threads: Option<i64>,
) -> PyResult<Frame> {
    let (network, request) = (network.network.clone(), request.0.clone());
    job::run(py, threads, move || {
        report.iter().try_for_each(Report::check)?;
        let mut classified =
            single::classify(&network, &request, scores || report.is_some(), report.is_some())?;
        if let Some(report) = report {
            report.write(&classified.page(&network, &request.method, &report.title, &report.command)?)?;
        }
        if !scores {
            classified.predictions.drop_scores();
        }
        nodekin_report::predictions_frame(&network, &classified.into_table())?.try_into()
    })
}

#[pyfunction]
pub fn explain(
    py: Python,
    network: &Network,
    request: &Request,
    node: String,
    threads: Option<i64>,
) -> PyResult<String> {
    let (network, request) = (network.network.clone(), request.0.clone());
    job::run(py, threads, move || {
        serde_json::to_string(&single::explain(&network, &request, &node)?).map_err(failed)
    })
}

#[pyfunction]
pub fn similar(
    py: Python,
    network: &Network,
    request: &Request,
    node: String,
    top: usize,
    threads: Option<i64>,
) -> PyResult<String> {
    let (network, request) = (network.network.clone(), request.0.clone());
    job::run(py, threads, move || {
        serde_json::to_string(&single::similar(&network, &request, &node, top)?).map_err(failed)
    })
}

#[pyfunction]
pub fn stats(py: Python, network: &Network, threads: Option<i64>) -> PyResult<String> {
    let network = network.network.clone();
    job::run(py, threads, move || serde_json::to_string(&single::stats(&network)).map_err(failed))
}

fn failed(error: serde_json::Error) -> Error {
    Error::Failed(error.to_string())
}
