//! Loading files by name, for the tests in which names or further files matter.

use std::fs;
use std::io::{Cursor, Write};

use nodekin_load::{Labelled, Loaded, load};
use tempfile::TempDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// Writes the files, and loads a command line of the graph's path and flags.
pub fn load_from(files: &[(&str, &[u8])], command: &str) -> Result<Loaded, String> {
    let folder = TempDir::new().unwrap();
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let (graph, flags) = command.split_once(' ').unwrap_or((command, ""));
    let mut options = crate::options(flags);
    for path in options.labels.iter_mut().chain(&mut options.attributes) {
        *path = folder.path().join(&path);
    }
    load(&folder.path().join(graph), &options, Labelled::IfClear).map_err(|error| error.to_string())
}

/// Checks that the error has each of the parts that `…` separates.
#[track_caller]
pub fn assert_error(outcome: Result<Loaded, String>, parts: &str) {
    let error = outcome.map(|loaded| loaded.notes).expect_err(parts);
    assert!(parts.split('…').all(|part| error.contains(part)), "{error}\nlacks {parts}");
}

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
