//! Similarity indices: the built-in ones, their solvers, and the loader of plugins.
//!
//! A [`Registry`] turns a [`Spec`] such as `rwr:c=0.5` into a [`Choice`], and a choice is prepared for a
//! graph as a [`Similarity`]. Built-in indices go through the same C descriptors as plugins, so there
//! is one path to keep right and fast.

pub mod contract;
mod host;
mod indices;
mod registry;
mod similarity;
pub mod solve;
mod spec;

pub use host::{Definition, Plugin};
pub use registry::{Choice, Registry};
pub use similarity::{Column, Similarity};
pub use spec::{Parameter, Spec, Values};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// The call or the input is wrong, and the text says how to mend it.
    Refused(String),
    Failed(String),
}

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (Self::Refused(text) | Self::Failed(text)) = self;
        f.write_str(text)
    }
}

impl std::error::Error for Error {}

impl From<Error> for nodekin_plugin::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Refused(text) => Self::Refused(text),
            Error::Failed(text) => Self::Failed(text),
        }
    }
}
