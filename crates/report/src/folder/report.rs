//! `report.html` and the files in `figures/`.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::figure::galleries;
use crate::overview::Overview;
use crate::page::experiment_page;
use crate::{Error, Provenance, Results, Staging};

const FIGURES: &str = "figures";
const PAGE: &str = "report.html";

/// Stages the figures and the page, and returns the figures of an earlier report that they do not replace.
pub(super) fn stage_report(
    staging: &mut Staging,
    dir: &Path,
    results: &Results,
    provenance: &Provenance,
) -> Result<Vec<PathBuf>, Error> {
    let _span = tracing::info_span!("report").entered();
    let overview = Overview::new(results);
    let galleries = galleries(&overview);
    let folder = dir.join(FIGURES);
    fs::create_dir_all(&folder).map_err(|cause| Error::writing(&folder, &cause))?;

    let mut stale = earlier_figures(&folder);
    for figure in galleries.iter().flat_map(|gallery| &gallery.figures) {
        let path = folder.join(format!("{}.svg", figure.stem));
        staging.add_text(&path, &(signature(&figure.stem) + &figure.svg))?;
        stale.retain(|earlier| *earlier != path);
    }
    staging.add_text(&dir.join(PAGE), &experiment_page(results, &overview, &galleries, provenance)?)?;
    Ok(stale)
}

/// A figure's first line. It holds the file's own name, so a copy that a user keeps is not taken for ours.
fn signature(stem: &str) -> String {
    format!("<!-- nodekin report: {stem}.svg -->\n")
}

fn earlier_figures(folder: &Path) -> Vec<PathBuf> {
    let is_ours = |path: &Path| {
        let signature = signature(path.file_name()?.to_str()?.strip_suffix(".svg")?);
        let mut start = vec![0; signature.len()];
        File::open(path).ok()?.read_exact(&mut start).ok()?;
        Some(start == signature.as_bytes())
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let files = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()));
    files.map(|entry| entry.path()).filter(|path| is_ours(path) == Some(true)).collect()
}
