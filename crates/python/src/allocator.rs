//! Running out of memory without ending the interpreter.
//!
//! Rust aborts when an allocation fails, and an allocator must not unwind. So a job's thread raises a flag and
//! then sleeps for good, and the thread that waits for the job raises `MemoryError`. What the job held is lost
//! until the process ends, but the user's own data is not.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use nodekin_support::allocator::HugePages;

use crate::command;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages { exhausted };

thread_local! {
    static OUT_OF_MEMORY: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// Makes this thread raise `flag` if it runs out of memory; meant for a thread pool's start handler.
pub fn report_to(flag: Arc<AtomicBool>) {
    OUT_OF_MEMORY.with(|own| _ = own.set(flag));
}

fn exhausted() {
    if command::is_running() {
        nodekin_cli::exhausted();
    }
    let raise = |own: &OnceCell<Arc<AtomicBool>>| own.get().map(|flag| flag.store(true, Ordering::Relaxed));
    if let Ok(Some(())) = OUT_OF_MEMORY.try_with(raise) {
        loop {
            thread::sleep(Duration::from_secs(3600));
        }
    }
}
