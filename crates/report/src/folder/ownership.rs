//! Telling the files of an earlier report from a user's own, which are never replaced.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::{PAGE, TABLES, seal};
use crate::Error;

/// Refuses a folder in which a table or the page of an experiment would replace something else.
pub fn check_replaceable(dir: &Path) -> Result<(), Error> {
    for name in TABLES {
        check(&dir.join(name), seal::is_intact)?;
    }
    check_page(dir)
}

pub(super) fn check_page(dir: &Path) -> Result<(), Error> {
    let marks = [r#"<h2 id="repeat">"#, r#"<h2 id="ranking">"#, r#"<footer class="note">Made by nodekin "#];
    check(&dir.join(PAGE), |page| {
        marks.iter().all(|mark| memchr::memmem::find(page, mark.as_bytes()).is_some())
    })
}

pub(super) fn check_figure(path: &Path) -> Result<(), Error> {
    check(path, |_| is_figure(path))
}

/// An empty file holds nothing to lose.
fn check(path: &Path, is_ours: impl Fn(&[u8]) -> bool) -> Result<(), Error> {
    if !path.is_file() || fs::read(path).is_ok_and(|bytes| bytes.is_empty() || is_ours(&bytes)) {
        return Ok(());
    }
    Err(Error::not_ours(path))
}

/// A figure's first line. It holds the file's own name, so a copy that a user keeps is not taken for ours.
pub(super) fn signature(stem: &str) -> String {
    format!("<!-- nodekin report: {stem}.svg -->\n")
}

pub(super) fn earlier_figures(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let files = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()));
    files.map(|entry| entry.path()).filter(|path| is_figure(path)).collect()
}

fn is_figure(path: &Path) -> bool {
    let is_signed = || {
        let signature = signature(path.file_name()?.to_str()?.strip_suffix(".svg")?);
        let mut start = vec![0; signature.len()];
        File::open(path).ok()?.read_exact(&mut start).ok()?;
        Some(start == signature.as_bytes())
    };
    is_signed() == Some(true)
}
