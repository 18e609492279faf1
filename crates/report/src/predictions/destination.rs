//! The file that predictions go to.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use nodekin_classify::Predictions;
use nodekin_graph::Network;
use nodekin_support::text::shown;

use super::{write_predictions_csv, write_predictions_parquet};
use crate::atomic::{Target, create_beside, write_atomically};
use crate::error::Error;

/// A path with a known ending that could be written when it was checked.
#[derive(Clone, Debug)]
pub struct Destination {
    pub(crate) path: PathBuf,
    pub(crate) format: Format,
}

#[derive(Clone, Copy, Debug)]
pub enum Format {
    Csv,
    Parquet,
}

impl Destination {
    /// Checks the path before any work is done. A device or a pipe needs no ending, and gets CSV.
    pub fn new(path: &Path) -> Result<Self, Error> {
        let ending = path.extension().map(|ending| ending.to_string_lossy().to_lowercase());
        let format = match ending.as_deref() {
            Some("csv") => Format::Csv,
            Some("parquet") => Format::Parquet,
            _ if matches!(Target::of(path), Ok(Target::Stream)) => Format::Csv,
            _ => {
                let problem = "the name does not say which format to write; end it in .csv or .parquet";
                return Err(Error::Input(format!("{}: {problem}", shown(path))));
            }
        };
        check_writable(path)?;
        Ok(Self { path: path.to_owned(), format })
    }

    /// Writes the predictions atomically. Parquet holds ids and labels as they are, whatever the flag.
    pub fn write(
        &self,
        network: &Network,
        predictions: &Predictions,
        guard_formulas: bool,
    ) -> Result<(), Error> {
        write_atomically(&self.path, |out| match self.format {
            Format::Csv => write_predictions_csv(network, predictions, guard_formulas, out),
            Format::Parquet => write_predictions_parquet(network, predictions, out),
        })
    }
}

/// Finds out, without changing anything, whether [`write_atomically`] could write this path.
pub fn check_writable(path: &Path) -> Result<(), Error> {
    let tried = Target::of(path).and_then(|target| match target {
        Target::File(target) => create_beside(&target).map(drop),
        Target::Stream => Ok(()),
    });
    tried.map_err(|cause| match cause.kind() {
        ErrorKind::IsADirectory => Error::Input(format!("{} is a folder; name a file in it", shown(path))),
        ErrorKind::NotFound | ErrorKind::NotADirectory => {
            Error::Input(format!("cannot write {}: its folder does not exist; make it first", shown(path)))
        }
        _ => Error::writing(path, &cause),
    })
}
