//! Similarity indices: the built-in ones, their solvers, and the loader of plugins.
//!
//! A [`Registry`] turns a [`Spec`] such as `rwr:c=0.5` into a [`Choice`], and a choice is prepared for a
//! graph as a [`Similarity`]. Built-in indices go through the same C descriptors as plugins, so there
//! is one path to keep right and fast.

pub mod contract;
mod error;
mod host;
mod indices;
mod registry;
mod similarity;
pub mod solve;
mod spec;

pub use error::{Error, Misuse, Result};
pub use host::{Definition, Plugin};
pub use registry::{Choice, Registry};
pub use similarity::{Column, Similarity};
pub use spec::{Parameter, Spec, Values};
