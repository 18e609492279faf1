//! Stopping long work from outside, as on Ctrl-C in Python.
//!
//! The threads of a job share a flag, and long loops call [`check`]. Once the flag is raised, `check`
//! unwinds to whoever started the job, so no signature in between has to mention interruption.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static FLAG: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// Makes this thread obey `flag` for the rest of its life; meant for a thread pool's start handler.
pub fn obey(flag: Arc<AtomicBool>) {
    FLAG.with(|own| _ = own.set(flag));
}

/// Unwinds, without a panic message, if this thread's flag is raised.
pub fn check() {
    if FLAG.with(|own| own.get().is_some_and(|flag| flag.load(Ordering::Relaxed))) {
        std::panic::resume_unwind(Box::new("interrupted"));
    }
}
