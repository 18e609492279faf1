//! The host's side of the plugin ABI. All of this crate's `unsafe` is here.

mod calls;
mod definition;
mod loader;
mod view;

pub(crate) use calls::{Prepared, Scratch, check};
pub use definition::{Definition, Plugin};
pub(crate) use loader::load;
pub(crate) use view::adjacency;
