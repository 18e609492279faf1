//! Experiments: whole, or in the pieces that the Dask driver and its workers put together.
//!
//! A worker's calls take one thread each, because Dask runs as many at once as the worker has threads.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nodekin_experiment::{self as experiment, Error, Result, Rows};
use nodekin_report::Results;
use pyo3::prelude::*;

use crate::arrow::Frame;
use crate::job;
use crate::network::Network;

#[pyclass(frozen, module = "nodekin._core")]
pub struct Plan {
    plan: Arc<experiment::Plan>,
    /// Ends a worker's calls.
    stop: Arc<AtomicBool>,
}

#[pyclass(frozen, module = "nodekin._core")]
pub struct Prepared(Arc<experiment::Prepared>);

/// A result folder, locked until it is finished or closed.
#[pyclass(frozen, module = "nodekin._core")]
pub struct Folder {
    open: Mutex<Option<experiment::Folder>>,
}

#[pymethods]
impl Plan {
    #[staticmethod]
    fn read(py: Python, path: PathBuf, threads: Option<i64>) -> PyResult<Self> {
        job::run(py, threads, move || experiment::Plan::read(&path).map(Self::new))
    }

    /// A plan whose files are not beside its config, as on a worker, or whose graphs are loaded already.
    #[staticmethod]
    fn from_copies(
        py: Python,
        path: PathBuf,
        text: String,
        moved: BTreeMap<PathBuf, PathBuf>,
        networks: BTreeMap<PathBuf, PyRef<Network>>,
        threads: Option<i64>,
    ) -> PyResult<Self> {
        let networks = networks.into_iter().map(|(path, loaded)| (path, loaded.network.clone())).collect();
        job::run(py, threads, move || {
            experiment::Plan::with_networks(&path, text, moved, &networks).map(Self::new)
        })
    }

    #[getter]
    fn text(&self) -> &str {
        self.plan.text()
    }

    #[getter]
    fn fingerprint(&self) -> &str {
        self.plan.fingerprint()
    }

    #[getter]
    fn default_dir(&self) -> PathBuf {
        self.plan.default_dir()
    }

    /// The paths as written are text, which a worker on any system reads alike.
    #[getter]
    fn files(&self) -> BTreeMap<String, PathBuf> {
        self.plan.files().map(|(written, found)| (written.to_string_lossy().into_owned(), found)).collect()
    }

    fn group(&self, unit: usize) -> (usize, usize) {
        self.plan.group(unit)
    }

    fn rows(&self, unit: usize) -> usize {
        self.plan.rows(unit)
    }

    /// Does all of it here, and returns the summary.
    fn run(&self, py: Python, dir: PathBuf, threads: Option<i64>) -> PyResult<Frame> {
        let plan = self.plan.clone();
        job::run(py, threads, move || summary(experiment::run(&plan, &dir, None)?))
    }

    fn open(&self, py: Python, dir: PathBuf) -> PyResult<Folder> {
        let plan = self.plan.clone();
        job::run(py, Some(1), move || {
            Ok(Folder { open: Mutex::new(Some(experiment::Folder::open(&plan, &dir, None)?)) })
        })
    }

    fn network(&self, py: Python, graph: usize) -> PyResult<Network> {
        self.on_worker(py, move |plan| plan.network(graph).map(Network::from))
    }

    fn prepare(&self, py: Python, group: (usize, usize), network: &Network) -> PyResult<Prepared> {
        let network = network.network.clone();
        self.on_worker(py, move |plan| Ok(Prepared(Arc::new(plan.prepare(group, network)?))))
    }

    /// The units' rows one after another in bytes.
    fn execute(&self, py: Python, prepared: &Prepared, units: Vec<usize>) -> PyResult<Vec<u8>> {
        let prepared = prepared.0.clone();
        self.on_worker(py, move |plan| {
            let done = Mutex::new(BTreeMap::new());
            plan.execute(&prepared, &units, |unit, rows| {
                locked(&done).insert(unit, rows);
                Ok(())
            })?;
            let (done, mut bytes) = (locked(&done), Vec::new());
            for unit in &units {
                done[unit].encode(&mut bytes);
            }
            Ok(bytes)
        })
    }

    fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

impl Plan {
    fn new(plan: experiment::Plan) -> Self {
        Self { plan: Arc::new(plan), stop: Arc::default() }
    }

    fn on_worker<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&experiment::Plan) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let plan = self.plan.clone();
        job::run_until(py, Some(1), self.stop.clone(), move || work(&plan))
    }
}

#[pymethods]
impl Folder {
    fn pending(&self) -> Vec<usize> {
        locked(&self.open).as_ref().map(experiment::Folder::pending).unwrap_or_default()
    }

    /// Takes what [`Plan::execute`] gave for these units.
    fn record(&self, py: Python, units: Vec<usize>, bytes: &[u8]) -> PyResult<()> {
        let record = || {
            let (mut open, mut bytes) = (locked(&self.open), bytes);
            let folder = open.as_mut().ok_or_else(closed)?;
            let cut_short =
                || Error::Failed("a worker's rows are cut short; run the experiment again".to_owned());
            units
                .iter()
                .try_for_each(|&unit| folder.record(unit, Rows::decode(&mut bytes).ok_or_else(cut_short)?))
        };
        py.detach(record).map_err(job::exception)
    }

    /// Writes the results, and returns the summary.
    fn finish(&self, py: Python, threads: Option<i64>) -> PyResult<Frame> {
        let folder = locked(&self.open).take();
        job::run(py, threads, move || summary(folder.ok_or_else(closed)?.finish()?))
    }

    /// A traceback may keep this object alive for long, so the lock cannot wait for it to be dropped.
    fn close(&self) {
        locked(&self.open).take();
    }
}

fn summary(results: Option<Results>) -> Result<Frame> {
    let results = results.ok_or_else(|| Error::Failed("a shard has no summary".to_owned()))?;
    nodekin_report::summary_frame(&results)?.try_into()
}

fn closed() -> Error {
    Error::Failed("the result folder is closed".to_owned())
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
