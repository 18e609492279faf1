//! Ranking from sets of seeds.

use nodekin_experiment::single::{self, Rankings};
use nodekin_experiment::{Error, Result};
use nodekin_load::{SeedSet, TableInput};
use nodekin_report::{RankingPage, RankingTable};
use nodekin_support::memory;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::arrow::{Frame, table};
use crate::job;
use crate::network::Network;
use crate::report::Report;
use crate::single::Method;

/// A row of the frame, and its copy while the batches are joined.
const ROW_BYTES: f64 = 200.0;

#[pyclass(frozen, module = "nodekin._core")]
pub struct RankRequest(single::RankRequest);

#[pymethods]
impl RankRequest {
    #[new]
    fn new(py: Python, method: Method, top: Option<usize>, explain: usize) -> PyResult<Self> {
        job::run(py, Some(1), move || {
            let request = single::RankRequest::new(method.index.as_deref(), &method.plugins)?;
            Ok(Self(single::RankRequest { top, explain, seed: method.seed, ..request }))
        })
    }
}

enum Seeds {
    Table(TableInput),
    Named(Vec<(String, Vec<String>)>),
}

impl Seeds {
    fn extract(seeds: &Bound<PyAny>) -> PyResult<Self> {
        Ok(match table(seeds)? {
            Some(frame) => Self::Table(TableInput::Frame(frame)),
            None if seeds.is_instance_of::<PyList>() => Self::Named(seeds.extract()?),
            None => Self::Table(TableInput::File(seeds.extract()?)),
        })
    }

    fn find(self, network: &nodekin_graph::Network) -> Result<Vec<SeedSet>> {
        match self {
            Self::Table(input) => single::read_seeds(&input, network),
            Self::Named(sets) => Ok(nodekin_load::match_seeds(sets, network)),
        }
    }
}

/// The ranking and its summary.
#[pyfunction]
pub fn rank(
    py: Python,
    network: &Network,
    request: &RankRequest,
    seeds: &Bound<PyAny>,
    report: Option<Report>,
    threads: Option<i64>,
) -> PyResult<(Frame, Frame)> {
    let (network, request, seeds) = (network.network.clone(), request.0.clone(), Seeds::extract(seeds)?);
    job::run(py, threads, move || {
        report.iter().try_for_each(Report::check)?;
        let sets = seeds.find(&network)?;
        let rows = sets.len() as f64 * request.top.unwrap_or(usize::MAX).min(network.ids.len()) as f64;
        memory::require(ROW_BYTES * rows, "a frame of all these rankings").map_err(Error::Input)?;

        let table =
            RankingTable { network: &network, with_seeds: request.explain > 0, guard_formulas: false };
        let (mut rankings, mut frame) = (Rankings::new(&network, &request, sets)?, table.frame(&[])?);
        for batch in rankings.by_ref().map_while(|batch| batch.ok()) {
            frame.vstack_mut_owned(table.frame(&batch)?).map_err(|error| Error::Failed(error.to_string()))?;
        }
        let sets = rankings.finish()?;
        if let Some(report) = report {
            let page = RankingPage {
                title: &report.title,
                network: &network,
                sets: &sets,
                method: &request.method.to_string(),
                recall_at: request.recall_at(),
                command: &report.command,
            };
            report.write(&page.html()?)?;
        }
        Ok((frame.try_into()?, nodekin_report::ranking_summary_frame(&sets)?.try_into()?))
    })
}
