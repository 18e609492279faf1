//! The stages' notes and progress, on their way to `nodekin._notes`.
//!
//! A job's threads never take the GIL. They send what they have to say to the thread that waits for them.

use std::cell::RefCell;
use std::fmt::{self, Write};
use std::sync::Once;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use tracing::field::{Field, Visit};
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

/// The least time between two reports of progress from one thread.
const PAUSE: Duration = Duration::from_secs(1);

pub struct Note {
    is_progress: bool,
    text: String,
}

impl Note {
    pub fn log(self, py: Python) -> PyResult<()> {
        let notes = py.import("nodekin._notes")?;
        let log = if self.is_progress {
            notes.getattr("logger")?.getattr("debug")?
        } else {
            notes.getattr("note")?
        };
        log.call1((self.text,)).map(drop)
    }
}

thread_local! {
    /// Where this thread's notes go, and when it last told its progress.
    static OUTLET: RefCell<Option<(Sender<Note>, Instant)>> = const { RefCell::new(None) };
}

/// This waits for the first job, because the command has a subscriber of its own.
pub fn start() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        _ = tracing::subscriber::set_global_default(tracing_subscriber::registry().with(Forward))
    });
}

/// Sends this thread's notes to `sender` from now on.
pub fn send_to(sender: Sender<Note>) {
    OUTLET.set(Some((sender, Instant::now())));
}

struct Forward;

impl<S: Subscriber> Layer<S> for Forward {
    fn enabled(&self, metadata: &Metadata, _: Context<S>) -> bool {
        let is_note = metadata.target().starts_with("nodekin") && *metadata.level() <= Level::INFO;
        metadata.is_event() && (is_note || metadata.target() == "progress")
    }

    fn on_event(&self, event: &Event, _: Context<S>) {
        OUTLET.with_borrow_mut(|outlet| {
            let Some((sender, last_progress)) = outlet else { return };
            let mut note = Note { is_progress: false, text: String::new() };
            if event.metadata().target() == "progress" {
                if last_progress.elapsed() < PAUSE {
                    return;
                }
                (note.is_progress, *last_progress) = (true, Instant::now());
            }
            event.record(&mut note);
            _ = sender.send(note);
        });
    }
}

impl Visit for Note {
    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        let before = match field.name() {
            "done" => ": ",
            "total" => " of ",
            _ => "",
        };
        _ = write!(self.text, "{before}{value:?}");
    }

    fn record_str(&mut self, field: &Field, value: &str) {
        self.record_debug(field, &format_args!("{value}"));
    }
}
