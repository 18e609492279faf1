//! A table or a matrix of attributes, read and matched to the nodes.

use std::path::Path;

use super::input::{AttributeInput, HeldColumn};
use super::matrix::Matrix;
use super::placement::Roster;
use super::{market, npy, npz};
use crate::error::{Result, refuse};
use crate::formats::matrix_market;
use crate::keys::Key;
use crate::node_table;
use crate::nodes::NodeTable;
use crate::options::Options;
use crate::source::{self, Charset, Form, Source, Text};
use crate::table::Table;
use crate::value::clean;

pub struct Given {
    /// What messages call it.
    pub file: Option<String>,
    pub content: Content,
    /// The key of each row.
    pub keys: Vec<Key>,
    /// It is the label table or the graph's file over again.
    pub holds_labels: bool,
    pub notes: Vec<String>,
}

pub enum Content {
    /// With the columns that came from memory.
    Table(NodeTable, Vec<HeldColumn>),
    /// With its name.
    Matrix(String, Matrix),
}

impl Given {
    pub fn read(path: &Path, roster: &mut Roster, options: &Options) -> Result<Self> {
        let (source, mut notes) = ((!path.is_dir()).then(|| Source::open(path)).transpose()?, Vec::new());
        let check_rows = |rows| roster.first_id(rows).map(drop);
        let name = path.file_prefix().map_or("attributes".into(), |name| name.to_string_lossy().into_owned());
        let content = match source {
            Some(source) if source.form() == Form::Npy => {
                Content::Matrix(name, npy::Array::open(source.into_reader())?.into_matrix()?)
            }
            Some(source) if source.form() == Form::Npz => {
                Content::Matrix(name, npz::read(source.into_zip()?, check_rows)?)
            }
            Some(source) if source.form() == Form::Text && is_matrix_market(source.start()) => {
                Content::Matrix(name, market::read(&mut Text::new(source, Charset::default())?, check_rows)?)
            }
            source => {
                let rows =
                    node_table::read_attributes(path, source, options, &|id| roster.has(id), &mut notes)?;
                Content::Table(rows, Vec::new())
            }
        };
        let keys = match &content {
            Content::Table(rows, _) => roster.place_table(rows, &mut notes)?,
            Content::Matrix(_, matrix) => roster.place_rows(matrix.rows(), &mut notes)?,
        };
        let is_same = |other: &Path| {
            other == path
                || other.canonicalize().is_ok_and(|other| path.canonicalize().is_ok_and(|path| path == other))
        };
        let holds_labels = options.labels.as_deref().is_some_and(is_same);
        Ok(Self { file: Some(source::name(path)), content, keys, holds_labels, notes })
    }

    pub fn hold(input: AttributeInput, roster: &mut Roster, options: &Options) -> Result<Self> {
        let mut notes = Vec::new();
        let mut of_matrix = |matrix: Matrix| {
            Ok((roster.place_rows(matrix.rows(), &mut notes)?, Content::Matrix("attributes".into(), matrix)))
        };
        let (keys, content) = match input {
            AttributeInput::Dense { rows, width, values } => of_matrix(Matrix::dense(rows, width, values)?)?,
            AttributeInput::Frame(frame) => {
                let rows = node_table::attributes_in(
                    Table::of_frame(frame),
                    options,
                    &|id| roster.has(id),
                    &mut notes,
                )?;
                (roster.place_table(&rows, &mut notes)?, Content::Table(rows, Vec::new()))
            }
            AttributeInput::Sparse(matrix) => of_matrix(Matrix::sparse(matrix)?)?,
            AttributeInput::Table { ids, columns } => {
                let mut rows = NodeTable::default();
                for id in ids.iter().flatten() {
                    // The ids of a graph in memory are kept as they are, and those of a file are cleaned.
                    rows.push(&if roster.has(id) { id.into() } else { clean(id) }, None);
                }
                if rows.ids.iter().any(str::is_empty) {
                    refuse!("a row of attributes has an empty id; give it one");
                }
                let keys = match ids {
                    Some(_) => roster.place_table(&rows, &mut notes)?,
                    None => {
                        roster.place_rows(columns.first().map_or(0, |column| column.1.len()), &mut notes)?
                    }
                };
                let columns =
                    columns.into_iter().map(|(name, values)| HeldColumn::new(name, values, keys.len()));
                let columns = columns.collect::<Result<_>>()?;
                (keys, Content::Table(rows, columns))
            }
        };
        Ok(Self { file: None, content, keys, holds_labels: false, notes })
    }
}

/// The banner is ASCII, so it shows in any encoding once the rest is dropped.
fn is_matrix_market(start: &[u8]) -> bool {
    let letters: String = start.iter().copied().filter(u8::is_ascii_graphic).map(char::from).collect();
    matrix_market::begins(&letters)
}
