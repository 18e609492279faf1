//! What can go wrong, sorted by whose fault it is.

use std::io::{self, ErrorKind};
use std::path::Path;

use nodekin_support::text::{printable, shown};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A wrong call, or result files that are missing, damaged or too new.
    #[error("{0}")]
    Input(String),
    /// Something could not be written, for example to a full disk.
    #[error("{0}")]
    Output(String),
}

impl Error {
    pub(crate) fn writing(path: &Path, cause: &io::Error) -> Self {
        let remedy = match cause.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "free some space, or write to another disk",
            ErrorKind::FileTooLarge => "raise the limit on a file's size, or write to another disk",
            ErrorKind::PermissionDenied => "change the permissions, or write somewhere else",
            ErrorKind::NotFound => "make its folder first, or write somewhere else",
            _ => "write somewhere else",
        };
        Self::Output(format!("cannot write {}: {cause}; {remedy}", shown(path)))
    }

    pub fn not_ours(path: &Path) -> Self {
        Self::Input(format!(
            "{} exists, and is not as nodekin wrote it, so it will not be overwritten; \
             move it away, or choose another folder",
            shown(path)
        ))
    }

    /// A library refused to make something in memory, which no input should cause.
    pub(crate) fn making(what: &str, cause: impl std::fmt::Display) -> Self {
        Self::Output(format!("cannot make {what}: {}", printable(&cause.to_string())))
    }
}
