//! Doing work away from the interpreter.
//!
//! Each call gets its own threads. The calling thread waits without the GIL, and wakes to hand notes to
//! `logging` and to let Python see its signals.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use nodekin_experiment::{Error, Result};
use nodekin_support::interrupt;
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::allocator;
use crate::notes::{self, Note};

/// How long Ctrl-C may go unseen.
const POLL: Duration = Duration::from_millis(50);
const MAX_THREADS: i64 = 1024;

/// The work's result. `threads` is by default one for each core.
pub fn run<T: Send + 'static>(
    py: Python,
    threads: Option<i64>,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    run_until(py, threads, Arc::default(), work)
}

/// As [`run`], but another thread may also end the work, by raising `stop`.
pub fn run_until<T: Send + 'static>(
    py: Python,
    threads: Option<i64>,
    stop: Arc<AtomicBool>,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    notes::start();
    let (note_sender, notes) = mpsc::channel();
    let out_of_memory = Arc::new(AtomicBool::new(false));
    let (sender, mut outcomes) = mpsc::channel();
    let pool = pool(threads, stop.clone(), out_of_memory.clone(), note_sender).map_err(exception)?;
    pool.spawn(move || _ = sender.send(panic::catch_unwind(AssertUnwindSafe(work))));

    let mut interruption = None;
    loop {
        let outcomes = &mut outcomes;
        let outcome = py.detach(move || outcomes.recv_timeout(POLL).ok());
        if out_of_memory.load(Ordering::Relaxed) {
            stop.store(true, Ordering::Relaxed);
            return Err(PyMemoryError::new_err(
                "out of memory; use a larger machine or a smaller job, and restart Python to free what this one held",
            ));
        }
        // Signals come first: a pending one would strike inside `logging`, and cost a note.
        if let Err(error) = py.check_signals().and(notes.try_iter().try_for_each(|note| note.log(py))) {
            stop.store(true, Ordering::Relaxed);
            // The first Ctrl-C waits for the work to let go of its files. The second does not, since a
            // plugin or a pipe may never look at the flag.
            if let Some(first) = interruption.replace(error) {
                return Err(first);
            }
        }
        match (outcome, interruption.take()) {
            (None, waiting) => interruption = waiting,
            (Some(_), Some(error)) => return Err(error),
            (Some(Ok(result)), None) => return result.map_err(exception),
            (Some(Err(_)), None) if stop.load(Ordering::Relaxed) => {
                return Err(PyRuntimeError::new_err("the work was stopped"));
            }
            (Some(Err(payload)), None) => return Err(bug(&*payload)),
        }
    }
}

/// What is exit code 2 for the binary is a `ValueError`, and exit code 1 a `RuntimeError`.
pub fn exception(error: Error) -> PyErr {
    match error {
        Error::Input(text) => PyValueError::new_err(text),
        Error::Failed(text) => PyRuntimeError::new_err(text),
    }
}

fn pool(
    threads: Option<i64>,
    stop: Arc<AtomicBool>,
    out_of_memory: Arc<AtomicBool>,
    notes: mpsc::Sender<Note>,
) -> Result<rayon::ThreadPool> {
    if let Some(threads) = threads.filter(|threads| !(1..=MAX_THREADS).contains(threads)) {
        return Err(Error::Input(format!(
            "threads is {threads}; give 1 to {MAX_THREADS}, or None for all cores"
        )));
    }
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0) as usize);
    let builder = builder.thread_name(|_| "nodekin".to_owned()).start_handler(move |_| {
        interrupt::obey(stop.clone());
        allocator::report_to(out_of_memory.clone());
        notes::send_to(notes.clone());
    });
    builder
        .build()
        .map_err(|error| Error::Failed(format!("cannot start the threads: {error}; ask for fewer")))
}

fn bug(payload: &(dyn Any + Send)) -> PyErr {
    let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
    PyRuntimeError::new_err(format!("a bug in nodekin, please report it: {}", text.unwrap_or("a panic")))
}
