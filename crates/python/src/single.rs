//! Questions about one network. Answers that are no table cross as the JSON that the binary prints.

use std::path::PathBuf;

use nodekin_experiment::single::{self, Request};
use nodekin_experiment::{Error, Result};
use nodekin_load::Labelled;
use pyo3::prelude::*;

use crate::arrow::Frame;
use crate::input::Input;
use crate::job;

/// The fields of `nodekin._single.Method`.
#[derive(FromPyObject)]
pub struct Method {
    index: Option<String>,
    rule: Option<String>,
    plugins: Vec<PathBuf>,
    seed: u64,
    fall_back_on_majority: bool,
}

impl Method {
    fn request(&self) -> Result<Request> {
        let request = Request::new(self.index.as_deref(), self.rule.as_deref(), &self.plugins)?;
        Ok(Request { seed: self.seed, fall_back_on_majority: self.fall_back_on_majority, ..request })
    }
}

#[pyfunction]
pub fn classify(
    py: Python,
    input: Input,
    method: Method,
    scores: bool,
    threads: Option<i64>,
) -> PyResult<Frame> {
    let input = input.check()?;
    job::run(py, threads, move || {
        let request = method.request()?;
        let network = input.load(Labelled::Required)?;
        let classified = single::classify(&network, &request, scores, false)?;
        Ok(nodekin_report::predictions_frame(&network, &classified.into_table())?.into())
    })
}

#[pyfunction]
pub fn explain(
    py: Python,
    input: Input,
    method: Method,
    node: String,
    threads: Option<i64>,
) -> PyResult<String> {
    let input = input.check()?;
    job::run(py, threads, move || {
        let request = method.request()?;
        serde_json::to_string(&single::explain(&input.load(Labelled::Required)?, &request, &node)?)
            .map_err(failed)
    })
}

#[pyfunction]
pub fn similar(
    py: Python,
    input: Input,
    method: Method,
    node: String,
    top: usize,
    threads: Option<i64>,
) -> PyResult<String> {
    let input = input.check()?;
    job::run(py, threads, move || {
        let request = method.request()?;
        let labelled = if input.names_labels() { Labelled::Required } else { Labelled::No };
        serde_json::to_string(&single::similar(&input.load(labelled)?, &request, &node, top)?).map_err(failed)
    })
}

#[pyfunction]
pub fn stats(py: Python, input: Input, threads: Option<i64>) -> PyResult<String> {
    let input = input.check()?;
    job::run(py, threads, move || {
        serde_json::to_string(&single::stats(&input.load(Labelled::IfClear)?)).map_err(failed)
    })
}

fn failed(error: serde_json::Error) -> Error {
    Error::Failed(error.to_string())
}
