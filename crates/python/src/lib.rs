//! `nodekin._core`: the stages of the binary, for the Python package in `python/nodekin`.
//!
//! The package turns users' objects into text, arrays of numbers and Arrow columns, and this crate does the
//! rest. `_core.pyi` describes it from Python's side.

mod allocator;
mod arrow;
mod command;
mod experiment;
mod input;
mod job;
mod matrix;
mod network;
mod notes;
mod rank;
mod report;
mod single;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(command::command, module)?)?;
    module.add_function(wrap_pyfunction!(arrow::texts, module)?)?;
    module.add_function(wrap_pyfunction!(input::load, module)?)?;
    module.add_function(wrap_pyfunction!(single::classify, module)?)?;
    module.add_function(wrap_pyfunction!(single::explain, module)?)?;
    module.add_function(wrap_pyfunction!(single::similar, module)?)?;
    module.add_function(wrap_pyfunction!(single::stats, module)?)?;
    module.add_function(wrap_pyfunction!(rank::rank, module)?)?;
    module.add_class::<arrow::Frame>()?;
    module.add_class::<network::Network>()?;
    module.add_class::<single::Request>()?;
    module.add_class::<rank::RankRequest>()?;
    module.add_class::<experiment::Plan>()?;
    module.add_class::<experiment::Prepared>()?;
    module.add_class::<experiment::Folder>()
}
