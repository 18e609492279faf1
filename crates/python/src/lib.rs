//! `nodekin._core`: the stages of the binary, for the Python package in `python/nodekin`.
//!
//! The package turns users' objects into text and arrays of numbers, and this crate does the rest.
//! `_core.pyi` describes it from Python's side.

mod arrow;
mod experiment;
mod input;
mod job;
mod matrix;
mod notes;
mod single;

use nodekin_support::allocator::HugePages;
use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages { exhausted: || () };

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    notes::start();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(single::classify, module)?)?;
    module.add_function(wrap_pyfunction!(single::explain, module)?)?;
    module.add_function(wrap_pyfunction!(single::similar, module)?)?;
    module.add_function(wrap_pyfunction!(single::stats, module)?)?;
    module.add_class::<arrow::Frame>()?;
    module.add_class::<experiment::Plan>()?;
    module.add_class::<experiment::Prepared>()?;
    module.add_class::<experiment::Network>()?;
    module.add_class::<experiment::Folder>()
}
