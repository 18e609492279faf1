//! The file that predictions go to.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use nodekin_classify::Predictions;
use nodekin_graph::Network;
use nodekin_support::text::shown;

use super::graph::{self, GraphFile, Syntax};
use super::{write_predictions_csv, write_predictions_parquet};
use crate::atomic::{Target, create_beside, write_atomically};
use crate::error::Error;

/// A path with a known ending that could be written when it was checked.
#[derive(Clone, Debug)]
pub struct Destination {
    pub(crate) path: PathBuf,
    /// Of a table.
    pub(crate) format: Format,
    /// Set if the file is to hold the whole graph in place of a table.
    graph: Option<&'static dyn Syntax>,
    is_reversed: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Format {
    Csv,
    Parquet,
}

impl Destination {
    /// Checks the path for predictions before any work is done. A device or a pipe needs no ending, and
    /// gets CSV.
    pub fn new(path: &Path) -> Result<Self, Error> {
        let graph = graph::syntax(&ending(path));
        let format = table_format(path).or(graph.map(|_| Format::Csv));
        let problem =
            "the name does not say which format to write; end it in .csv, .parquet, .graphml or .gexf";
        Ok(Self { graph, ..Self::checked(path, format.ok_or(problem))? })
    }

    /// The same for a result that can only be a table.
    pub fn for_table(path: &Path) -> Result<Self, Error> {
        let problem = if Self::names_a_graph(path) {
            "only `nodekin classify` writes a graph file; end the name in .csv or .parquet"
        } else {
            "the name does not say which format to write; end it in .csv or .parquet"
        };
        Self::checked(path, table_format(path).ok_or(problem))
    }

    /// Whether the path ends as a GraphML or GEXF file does.
    fn names_a_graph(path: &Path) -> bool {
        graph::syntax(&ending(path)).is_some()
    }

    /// Says that the network was read against its arrows, so that a graph file turns them back.
    #[must_use]
    pub fn reversed(self, is_reversed: bool) -> Self {
        Self { is_reversed, ..self }
    }

    /// Writes the predictions atomically. The flag is for CSV alone.
    pub fn write(
        &self,
        network: &Network,
        predictions: &Predictions,
        guard_formulas: bool,
    ) -> Result<(), Error> {
        if let Some(syntax) = self.graph {
            graph::check_text(network)?;
            let file = GraphFile { syntax, network, is_reversed: self.is_reversed };
            return write_atomically(&self.path, |out| file.write(predictions, out));
        }
        write_atomically(&self.path, |out| match self.format {
            Format::Csv => write_predictions_csv(network, predictions, guard_formulas, out),
            Format::Parquet => write_predictions_parquet(network, predictions, out),
        })
    }

    fn checked(path: &Path, format: Result<Format, &str>) -> Result<Self, Error> {
        let format = format.map_err(|problem| Error::Input(format!("{}: {problem}", shown(path))))?;
        check_writable(path)?;
        Ok(Self { path: path.to_owned(), format, graph: None, is_reversed: false })
    }
}

fn table_format(path: &Path) -> Option<Format> {
    match ending(path).as_str() {
        "csv" => Some(Format::Csv),
        "parquet" => Some(Format::Parquet),
        _ => matches!(Target::of(path), Ok(Target::Stream)).then_some(Format::Csv),
    }
}

fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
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
