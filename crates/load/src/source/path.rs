//! What a path stands for, before anything is read from it.

use std::fs::{self, File};
use std::path::Path;

use nodekin_support::text::printable;

use super::cannot_read;
use crate::error::Result;

/// Fails as [`super::Source::open`] would on a missing or unreadable file, but takes nothing from a pipe and does
/// not wait for its writer.
pub fn check(path: &Path) -> Result<()> {
    let path = stored_file(path);
    if !is_standard_input(path) && fs::metadata(path).map_err(cannot_read)?.is_file() {
        File::open(path).map_err(cannot_read)?;
    }
    Ok(())
}

/// The file on disk that holds an input: the archive, for a path that goes on into one.
pub fn stored_file(path: &Path) -> &Path {
    path.ancestors().skip(1).find(|folder| folder.is_file()).unwrap_or(path)
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the file.
pub fn name(path: &Path) -> String {
    if is_standard_input(path) { "standard input".into() } else { printable(&path.to_string_lossy()).into() }
}

/// The last extension that is not a compressor's, in lower case.
pub fn extension(path: &str) -> String {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase();
    let extensions = name.split('.').skip(1);
    extensions.filter(|part| !["gz", "zst", "bz2", "xz"].contains(part)).last().unwrap_or("").to_owned()
}
