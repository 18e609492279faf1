//! Standard error: the stages' notes, their times under `-v`, and progress bars on a terminal.

use std::fmt::{self, Write as _};
use std::io::{self, IsTerminal, Write as _};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use nodekin_support::text::printable;
use tracing::field::{Field, Visit};
use tracing::span::{Attributes, Id};
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::layer::{Context, SubscriberExt};
use tracing_subscriber::registry::LookupSpan;

/// Work that ends sooner than this gets no bar.
const PATIENCE: Duration = Duration::from_millis(300);

/// Work that holds other work, the outermost first.
const OUTER_WORK: [&str; 4] = ["trials", "ranking", "voting", "diag(L⁺)"];

static PROGRESS: Mutex<Option<Progress>> = Mutex::new(None);

struct Progress {
    work: String,
    since: Instant,
    bar: Option<ProgressBar>,
}

pub fn start(quiet: bool, verbose: bool) {
    if !quiet {
        let layer = Stderr { verbose, bars: io::stderr().is_terminal() };
        _ = tracing::subscriber::set_global_default(tracing_subscriber::registry().with(layer));
    }
}

/// Takes any bar off the screen.
pub fn finish() {
    if let Some(bar) = progress().take().and_then(|progress| progress.bar) {
        bar.finish_and_clear();
    }
}

pub fn error(text: &str) {
    say(&console::style("error:").for_stderr().red().bold(), text);
}

fn say(heading: &dyn fmt::Display, text: &str) {
    let lines: Vec<_> = text.split('\n').map(printable).collect();
    let print = || _ = writeln!(io::stderr(), "{heading} {}", lines.join("\n"));
    // A panic may come from under the lock, so this does not wait for it.
    match PROGRESS.try_lock().ok().and_then(|progress| progress.as_ref()?.bar.clone()) {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

fn progress() -> MutexGuard<'static, Option<Progress>> {
    PROGRESS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn advance(Fields { text: work, done, total }: Fields) {
    let mut progress = progress();
    // Work that holds other work keeps the bar: inside an experiment, only the trials are worth watching.
    let depth = |work: &str| OUTER_WORK.iter().take_while(|outer| **outer != work).count();
    if progress.as_ref().is_none_or(|shown| shown.work != work && depth(&work) <= depth(&shown.work)) {
        progress.iter().filter_map(|shown| shown.bar.as_ref()).for_each(ProgressBar::finish_and_clear);
        *progress = Some(Progress { work: work.clone(), since: Instant::now(), bar: None });
    }
    let Some(shown) =
        progress.as_mut().filter(|shown| shown.work == work && shown.since.elapsed() > PATIENCE)
    else {
        return;
    };
    let bar = shown.bar.get_or_insert_with(|| {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%, about {eta} left");
        ProgressBar::new(total)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_message(work)
    });
    bar.set_length(total);
    bar.set_position(done);
}

struct Stderr {
    verbose: bool,
    bars: bool,
}

impl<S: Subscriber + for<'a> LookupSpan<'a>> tracing_subscriber::Layer<S> for Stderr {
    fn enabled(&self, metadata: &Metadata, _: Context<S>) -> bool {
        match metadata.target() {
            "progress" => self.bars,
            target if !target.starts_with("nodekin") => false,
            _ => self.verbose || (metadata.is_event() && *metadata.level() <= Level::INFO),
        }
    }

    fn on_event(&self, event: &Event, _: Context<S>) {
        let mut fields = Fields::default();
        event.record(&mut fields);
        match event.metadata().target() {
            "progress" => advance(fields),
            _ => say(&console::style("note:").for_stderr().bold(), &fields.text),
        }
    }

    fn on_new_span(&self, attributes: &Attributes, id: &Id, context: Context<S>) {
        let mut fields = Fields::default();
        attributes.record(&mut fields);
        context.span(id).inspect(|span| span.extensions_mut().insert((Instant::now(), fields)));
    }

    fn on_close(&self, id: Id, context: Context<S>) {
        let Some(span) = context.span(&id) else { return };
        if let Some((start, fields)) = span.extensions().get::<(Instant, Fields)>() {
            let stages: Vec<_> = span.scope().from_root().map(|stage| stage.name()).collect();
            let line =
                format!("{:8.3} s  {} {}", start.elapsed().as_secs_f64(), stages.join(" > "), fields.text);
            say(&console::style("time:").for_stderr().dim(), line.trim_end());
        }
    }
}

#[derive(Default)]
struct Fields {
    text: String,
    done: u64,
    total: u64,
}

impl Visit for Fields {
    fn record_debug(&mut self, _: &Field, value: &dyn fmt::Debug) {
        let gap = if self.text.is_empty() { "" } else { " " };
        _ = write!(self.text, "{gap}{value:?}");
    }

    fn record_str(&mut self, field: &Field, value: &str) {
        self.record_debug(field, &format_args!("{value}"));
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        match field.name() {
            "done" => self.done = value,
            "total" => self.total = value,
            name => self.record_debug(field, &format_args!("{name}={value}")),
        }
    }
}
