//! A loaded network, and what Python needs of it to answer in the user's own terms.

use std::sync::Arc;

use nodekin_experiment::Error;
use nodekin_load::ColumnsRead;
use polars::prelude::{Column, DataFrame};
use pyo3::prelude::*;

use crate::arrow::Frame;
use crate::job;

#[pyclass(frozen, module = "nodekin._core")]
pub struct Network {
    pub network: Arc<nodekin_graph::Network>,
    pub columns: ColumnsRead,
}

impl From<Arc<nodekin_graph::Network>> for Network {
    fn from(network: Arc<nodekin_graph::Network>) -> Self {
        Self { network, columns: ColumnsRead::default() }
    }
}

#[pymethods]
impl Network {
    #[getter]
    fn nodes(&self) -> usize {
        self.network.ids.len()
    }

    #[getter]
    fn classes(&self) -> Vec<String> {
        self.network.labels.classes.clone()
    }

    #[getter]
    fn end_columns(&self) -> Vec<usize> {
        self.columns.ends.into_iter().flatten().collect()
    }

    #[getter]
    fn node_column(&self) -> Option<usize> {
        self.columns.node
    }

    #[getter]
    fn label_column(&self) -> Option<usize> {
        self.columns.label
    }

    fn ids(&self, py: Python) -> PyResult<Frame> {
        let network = self.network.clone();
        job::run(py, Some(1), move || {
            let ids: Vec<String> = network.ids.iter().map(|id| id.to_string()).collect();
            let frame = DataFrame::new_infer_height(vec![Column::new("node".into(), ids)]);
            frame.map_err(|error| Error::Failed(error.to_string()))?.try_into()
        })
    }
}
