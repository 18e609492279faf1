//! The page that `report=` asks for.

use std::path::PathBuf;

use nodekin_experiment::{Result, check_outputs};
use pyo3::prelude::*;

/// The fields of `nodekin._show.Report`.
#[derive(FromPyObject)]
pub struct Report {
    path: PathBuf,
    pub title: String,
    pub command: String,
    inputs: Vec<PathBuf>,
}

impl Report {
    /// Refuses, before the work is done, a path that cannot or must not be written.
    pub fn check(&self) -> Result<()> {
        let inputs: Vec<PathBuf> =
            self.inputs.iter().map(|path| nodekin_load::stored_file(path).into()).collect();
        check_outputs(&[("report", &self.path)], &inputs)?;
        Ok(nodekin_report::check_writable(&self.path)?)
    }

    pub fn write(&self, page: &str) -> Result<()> {
        Ok(nodekin_report::write_atomically(&self.path, |out| out.write_all(page.as_bytes()))?)
    }
}
