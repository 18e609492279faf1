//! `report.html` and the files in `figures/`.

use std::fs;
use std::path::{Path, PathBuf};

use super::PAGE;
use super::ownership::{check_figure, check_page, earlier_figures, signature};
use crate::figure::galleries;
use crate::overview::Overview;
use crate::page::experiment_page;
use crate::{Error, Provenance, Results, Staging};

const FIGURES: &str = "figures";

/// Stages the figures and the page, and returns the figures of an earlier report that they do not replace.
pub(super) fn stage_report(
    staging: &mut Staging,
    dir: &Path,
    results: &Results,
    provenance: &Provenance,
) -> Result<Vec<PathBuf>, Error> {
    let _span = tracing::info_span!("report").entered();
    check_page(dir)?;
    let overview = Overview::new(results);
    let galleries = galleries(&overview);
    let folder = dir.join(FIGURES);
    fs::create_dir_all(&folder).map_err(|cause| Error::writing(&folder, &cause))?;

    let mut stale = earlier_figures(&folder);
    for figure in galleries.iter().flat_map(|gallery| &gallery.figures) {
        let path = folder.join(format!("{}.svg", figure.stem));
        check_figure(&path)?;
        staging.add_text(&path, &(signature(&figure.stem) + &figure.svg))?;
        stale.retain(|earlier| *earlier != path);
    }
    staging.add_text(&dir.join(PAGE), &experiment_page(results, &overview, &galleries, provenance)?)?;
    Ok(stale)
}
