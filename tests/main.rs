//! The real binary, end to end.

mod browser;
mod classify;
mod disks;
mod experiments;
mod guide;
mod measures;
mod multi_label;
mod plugins;
mod questions;
mod rank;
mod refusals;
mod safety;
mod shards;
mod stored;
mod support;
