//! The host's side of the plugin ABI. All of this crate's `unsafe` is here.

mod calls;
mod definition;
mod loader;

pub(crate) use calls::{Prepared, Scratch, adjacency, check};
pub use definition::{Definition, Plugin};
pub(crate) use loader::load;
