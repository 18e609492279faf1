//! Wires the stages together, for the command line and for Python alike.
//!
//! [`single`] answers questions about one network. An experiment goes from TOML to a checked [`Plan`], whose
//! units of work are recorded in a [`Folder`] until they make up the results.
//!
//! Nothing here prints: notes for the user are `tracing` events at the info level.

mod config;
mod error;
mod folder;
mod generate;
mod manifest;
mod plan;
mod results;
pub mod single;

pub use config::schema;
pub use error::{Error, Result};
pub use folder::{Folder, Shard, check_outputs, merge, refuse_to_overwrite, report, run};
pub use generate::generate;
pub use plan::{Plan, Prepared, Rows};
