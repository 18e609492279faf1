//! The folder that an experiment leaves.

mod ownership;
mod read;
mod report;
mod seal;
mod tables;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use nodekin_support::text::shown;
use polars_parquet::write::CompressionOptions;

pub use self::ownership::check_replaceable;
pub use self::read::read_results;
use self::report::stage_report;
pub use self::tables::summary_frame;
use crate::parquet::write_parquet;
use crate::table::Table;
use crate::{Cell, Error, Provenance, Results, Staging};

const TRIALS: &str = "trials.parquet";
const SUMMARY: &str = "summary.parquet";
const COMPARISONS: &str = "comparisons.parquet";
const CONSISTENCY: &str = "consistency.parquet";
const TABLES: [&str; 4] = [TRIALS, SUMMARY, COMPARISONS, CONSISTENCY];
const PAGE: &str = "report.html";
const MANIFEST: &str = "manifest.toml";

/// About how many rows a row group has.
const GROUP_ROWS: usize = 1 << 17;

/// Writes the four tables, the figures, the page, and last the manifest with the given text.
///
/// Nothing is replaced until everything is written. The figures of an earlier report go; other files stay.
pub fn write_results(
    dir: &Path,
    results: &Results,
    provenance: &Provenance,
    manifest: &str,
) -> Result<(), Error> {
    check_replaceable(dir)?;
    fs::create_dir_all(dir).map_err(|cause| Error::writing(dir, &cause))?;
    let mut staging = Staging::default();
    stage_tables(&mut staging, dir, results)?;
    let stale = stage_report(&mut staging, dir, results, provenance)?;
    staging.add_text(&dir.join(MANIFEST), manifest)?;
    replace(staging, &stale)
}

/// Writes only the figures and the page, to the byte as [`write_results`] does.
pub fn write_report(dir: &Path, results: &Results, provenance: &Provenance) -> Result<(), Error> {
    let mut staging = Staging::default();
    let stale = stage_report(&mut staging, dir, results, provenance)?;
    replace(staging, &stale)
}

fn replace(staging: Staging, stale: &[PathBuf]) -> Result<(), Error> {
    staging.commit()?;
    stale.iter().try_for_each(|path| match fs::remove_file(path) {
        Err(cause) if cause.kind() != ErrorKind::NotFound => Err(Error::Output(format!(
            "cannot remove the old figure {}: {cause}; remove it by hand",
            shown(path)
        ))),
        _ => Ok(()),
    })
}

fn stage_tables(staging: &mut Staging, dir: &Path, results: &Results) -> Result<(), Error> {
    let _span = tracing::info_span!("tables").entered();
    let most_trials = results.cells.iter().map(Cell::trials).fold(1, usize::max);
    let measures = results.measures();
    stage_table(staging, &dir.join(TRIALS), &results.cells, most_trials, |cells| {
        tables::trials(cells, &measures)
    })?;
    stage_table(staging, &dir.join(SUMMARY), &results.cells, 1, |cells| tables::summary(cells, &measures))?;
    stage_table(staging, &dir.join(COMPARISONS), &results.comparisons, 1, tables::comparisons)?;
    stage_table(staging, &dir.join(CONSISTENCY), &results.consistency, 1, tables::consistency)
}

fn stage_table<T: Sync>(
    staging: &mut Staging,
    path: &Path,
    items: &[T],
    rows_for_each: usize,
    table: impl Fn(&[T]) -> Table + Sync,
) -> Result<(), Error> {
    let group_items = GROUP_ROWS.div_ceil(rows_for_each);
    staging.add(path, |out| {
        let mut file = Vec::new();
        let group = |range| table(&items[range]);
        write_parquet(
            items.len(),
            group_items,
            CompressionOptions::Snappy,
            seal::footer(),
            group,
            &mut file,
        )?;
        seal::seal(&mut file);
        out.write_all(&file)
    })
}
