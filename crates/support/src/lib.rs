//! What every stage needs and none owns: the memory guard, the allocator, interrupts, progress, and helpers
//! for messages. This crate knows no mathematics.

pub mod allocator;
mod cgroup;
pub mod interrupt;
pub mod memory;
pub mod text;

/// Says how far some long work has come, for whoever draws progress bars, and gives it a chance to stop.
pub fn progress(work: &str, done: usize, total: usize) {
    interrupt::check();
    tracing::trace!(target: "progress", work, done, total);
}
