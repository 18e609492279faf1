//! Delimited text: what edge lists, label tables and splits have in common.

mod cells;
mod columns;
mod guess;
mod layout;
mod names;
mod rows;
mod sample;

use std::path::Path;

use encoding_rs::Encoding;

pub use self::cells::{Cells, Delimiter, Words, first_line, is_dictionary};
pub use self::columns::{Columns, EdgeColumns};
pub use self::layout::{Content, Given, Layout};
pub use self::names::{Role, id_space};
pub use self::rows::{Anomalies, Rows};
use crate::error::{Result, refuse};
use crate::formats;
use crate::limits;
use crate::nodes::{Column, NodeTable};
use crate::options::{Format, Options};
use crate::source::{Charset, Source, Text};

/// A table with a row for each node, and what the user says of it.
pub struct TableFile<'a> {
    pub path: &'a Path,
    charset: Charset<'a>,
    given: Given<'a>,
    node_column: Option<&'a str>,
}

impl<'a> TableFile<'a> {
    pub fn plain(path: &'a Path) -> Self {
        Self { path, charset: Charset::default(), given: Given::default(), node_column: None }
    }

    /// `code_page` is the one that was guessed for the graph.
    pub fn of_labels(path: &'a Path, options: &'a Options, code_page: Option<&'static Encoding>) -> Self {
        let node_column = options.node_column.as_deref();
        let charset = Charset {
            given: options.labels_encoding.as_deref(),
            flag: Some("--labels-encoding"),
            likely: code_page,
        };
        let given = Given {
            delimiter: options.labels_delimiter.as_deref(),
            header: options.labels_header,
            skip_rows: options.labels_skip_rows,
            comment: options.comment.as_deref(),
            columns: [node_column, options.label.as_deref()],
        };
        Self { path, charset, given, node_column }
    }
}

/// Reads a table of nodes. `is_node` tells the graph's ids, and `wanted` is the column of the labels if it is known.
pub fn read_nodes(
    file: &TableFile,
    is_node: &dyn Fn(&str) -> bool,
    wanted: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<NodeTable> {
    nodes_in(Source::open(file.path)?, file, is_node, wanted, notes)
}

/// As [`read_nodes`], for a file that is open already.
pub fn nodes_in(
    source: Source,
    file: &TableFile,
    is_node: &dyn Fn(&str) -> bool,
    wanted: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<NodeTable> {
    if source.is_parquet() {
        return formats::parquet::read_nodes(source, |columns| {
            columns.of_nodes(file.node_column, is_node, notes)
        });
    }
    let mut text = Text::new(source, file.charset)?;
    if formats::recognise(text.head())? != Format::EdgeList {
        refuse!("this is not a table; save it as CSV, with a column of nodes and one beside it");
    }
    let layout = Layout::read(&mut text, file.given, Content::Nodes(is_node), notes)?;
    if layout.sample.iter().all(|row| row.len() < 2) && layout.names.len() < 2 {
        refuse!(
            "a table of nodes needs two columns, and this has one; if a mark separates them, give it with --labels-delimiter"
        );
    }
    let columns = layout.columns();
    let node = columns.of_nodes(file.node_column, is_node, notes)?;
    let mut kept = columns.beside(node);
    let label = wanted.and_then(|name| columns.find(name, "").ok()).filter(|at| kept.contains(at));
    if let Some(label) = label {
        let is_like = |at: usize, name: &str| columns.name(at).eq_ignore_ascii_case(name);
        kept.retain(|&at| is_like(at, &columns.name(label)) || is_like(at, "name") || is_like(at, "label"));
    }
    let mut table = NodeTable::default();
    // A column that is asked for by its number goes by that.
    let number = |at| wanted.filter(|name| Some(at) == label && name.parse() == Ok(at + 1)).map(String::from);
    table.columns =
        kept.iter().map(|&at| Column::named(&number(at).unwrap_or_else(|| columns.name(at)))).collect();
    let (mut anomalies, mut bytes) = (Anomalies::default(), 0);
    while let Some(block) = text.block(layout.whole_rows())? {
        let (mut rows, mut cells) = (Rows::new(&block, &layout), Cells::new());
        while rows.next(&mut cells)? {
            let Some(id) = cells.get(node).filter(|id| !id.is_empty()) else {
                return Err(rows.fault("has no node; fill it in, or delete the row"));
            };
            // An editor may have trimmed the tab from an unlabelled node's row, but a stranger is a fault.
            if cells.len() == 1 && layout.delimiter != Delimiter::Blanks && !is_node(id) {
                let delimiter = layout.delimiter.name();
                return Err(rows.fault(&format!("is not split at {delimiter} as the others are; correct it")));
            }
            let row = table.push(id, Some(rows.line()));
            for (column, cell) in table.columns.iter_mut().zip(kept.iter().map_while(|&at| cells.get(at))) {
                if !cell.is_empty() {
                    column.set_exactly(row, cell);
                }
            }
        }
        anomalies += rows.anomalies;
        bytes += block.text.len();
        limits::room(bytes, "reading this table")?;
    }
    notes.extend(anomalies.notes(&layout).chain(text.note()));
    Ok(table)
}

impl Layout {
    pub fn columns(&self) -> Columns<'_> {
        Columns { names: &self.names, width: self.width, rows: &self.sample }
    }
}
