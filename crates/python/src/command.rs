//! The `nodekin` command, for the script that the wheel installs.

use std::ffi::OsString;
use std::sync::atomic::{AtomicBool, Ordering};

use pyo3::prelude::*;

static IS_RUNNING: AtomicBool = AtomicBool::new(false);

/// Runs the command and returns its exit code. It takes over the process, as a binary's `main` would.
#[pyfunction]
pub fn command(py: Python, words: Vec<OsString>) -> u8 {
    IS_RUNNING.store(true, Ordering::Relaxed);
    py.detach(|| nodekin_cli::run(words))
}

pub fn is_running() -> bool {
    IS_RUNNING.load(Ordering::Relaxed)
}
