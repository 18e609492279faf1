//! A table or a matrix of attributes, read and matched to the nodes.

use std::path::Path;

use nodekin_graph::SparseRows;

use super::matrix::Matrix;
use super::placement::Roster;
use super::{market, npy, npz};
use crate::error::Result;
use crate::formats::matrix_market;
use crate::keys::Key;
use crate::node_table;
use crate::nodes::NodeTable;
use crate::options::Options;
use crate::source::{self, Charset, Form, Source, Text};
use crate::table::{Frame, Table};

/// Attributes that are in memory already. Each is read as a file of its kind is.
///
/// A matrix's row i is the node `i` or, where the ids are not such numbers, the i-th node that the graph lists.
pub enum AttributeInput {
    Frame(Frame),
    /// Row after row. NaN is a missing value.
    Dense {
        rows: usize,
        width: usize,
        values: Vec<f32>,
    },
    /// A row may be unsorted, and hold repeats and zeros.
    Sparse(SparseRows),
}

pub struct Given {
    /// What messages call it.
    pub file: Option<String>,
    pub content: Content,
    /// The key of each row.
    pub keys: Vec<Key>,
    /// It is the label table over again.
    pub holds_labels: bool,
    pub notes: Vec<String>,
}

pub enum Content {
    Table(NodeTable),
    /// With its name.
    Matrix(String, Matrix),
}

impl Given {
    pub fn read(path: &Path, roster: &mut Roster, options: &Options) -> Result<Self> {
        let (source, mut notes) = ((!path.is_dir()).then(|| Source::open(path)).transpose()?, Vec::new());
        let content = match source {
            Some(source) if is_matrix(&source) => {
                let name = path.file_prefix().unwrap_or_default().to_string_lossy().into_owned();
                Content::Matrix(name, read_matrix(source, roster)?)
            }
            source => {
                let is_node = |id: &str| roster.has(id);
                Content::Table(node_table::read_attributes(path, source, options, &is_node, &mut notes)?)
            }
        };
        let place = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.into());
        let holds_labels = options.labels.as_deref().is_some_and(|labels| place(labels) == place(path));
        Ok(Self { file: Some(source::name(path)), holds_labels, ..Self::place(content, roster, notes)? })
    }

    pub fn hold(input: AttributeInput, roster: &mut Roster, options: &Options) -> Result<Self> {
        let mut notes = Vec::new();
        let unnamed = |matrix| Content::Matrix("attributes".into(), matrix);
        let content = match input {
            AttributeInput::Dense { rows, width, values } => unnamed(Matrix::dense(rows, width, values)?),
            AttributeInput::Sparse(matrix) => unnamed(Matrix::sparse(matrix)?),
            AttributeInput::Frame(frame) => {
                let is_node = |id: &str| roster.has(id);
                Content::Table(node_table::attributes_in(
                    Table::of_frame(frame),
                    options,
                    &is_node,
                    &mut notes,
                )?)
            }
        };
        Self::place(content, roster, notes)
    }

    fn place(content: Content, roster: &mut Roster, mut notes: Vec<String>) -> Result<Self> {
        let keys = match &content {
            Content::Table(rows) => roster.place_table(rows, &mut notes)?,
            Content::Matrix(_, matrix) => roster.place_rows(matrix.rows(), &mut notes)?,
        };
        Ok(Self { file: None, content, keys, holds_labels: false, notes })
    }
}

fn is_matrix(source: &Source) -> bool {
    // Matrix Market's banner is ASCII, so it shows in any encoding once the other bytes are dropped.
    let letters: String =
        source.start().iter().copied().filter(u8::is_ascii_graphic).map(char::from).collect();
    matches!(source.form(), Form::Npy | Form::Npz)
        || source.form() == Form::Text && matrix_market::begins(&letters)
}

fn read_matrix(source: Source, roster: &Roster) -> Result<Matrix> {
    let check_rows = |rows| roster.first_id(rows).map(drop);
    match source.form() {
        Form::Npy => npy::Array::open(source.into_reader())?.into_matrix(),
        Form::Npz => npz::read(source.into_zip()?, check_rows),
        _ => market::read(&mut Text::new(source, Charset::default())?, check_rows),
    }
}
