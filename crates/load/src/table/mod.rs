//! From bytes to rows: delimited text, workbooks, Parquet and frames in memory, all as one [`Table`].
//!
//! This is the first of three steps. `roles` then tells the columns apart by a table's [`Head`], and
//! `formats::edge_list` and `node_table` read the rows into a network.

#[cfg(feature = "parquet")]
mod arrow;
mod cells;
mod comments;
mod frame;
mod given;
mod head;
mod header;
mod layout;
pub mod names;
#[cfg(feature = "parquet")]
mod parquet;
mod rows;
mod sample;
mod workbook;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use nodekin_graph::TextList;
use nodekin_support::text::quoted;

pub use self::cells::{Cells, Delimiter, Splitter, Words, first_line, is_dictionary};
pub use self::comments::has_rule;
pub use self::frame::{Frame, Part, Values};
pub use self::given::{Content, Given, IsNode};
pub use self::head::Head;
pub use self::layout::Layout;
pub use self::names::Role;
pub use self::rows::{Anomalies, Rows};
use crate::error::{Error, Result};
use crate::limits;
use crate::source::{self, Charset, Source, Text};

/// A table to read.
#[derive(Clone)]
pub enum TableInput {
    /// The path `-` is standard input.
    File(PathBuf),
    Frame(Frame),
}

/// A table whose first rows have been seen.
pub struct Table {
    pub head: Head,
    pub body: Body,
    pub notes: Vec<String>,
    /// Says that the first row may or may not be a header. It is kept apart since the roles may settle that.
    pub header_note: Option<String>,
}

pub enum Body {
    /// The text stands at the first row of data.
    Text(Box<Text>, Layout),
    Frame(Frame),
}

/// A file that is a table for certain, or a text that may be one.
pub enum Opened {
    Table(Box<Table>),
    /// With a note on which file of an archive it is.
    Text(Box<Text>, Option<String>),
}

/// One row of a table.
pub struct Row<'a> {
    /// A row of text may lack its last cells.
    pub cells: &'a [Cow<'a, str>],
    pub line: Option<u64>,
}

pub fn open(path: &Path, given: &Given) -> Result<Opened> {
    if path.is_dir() && !source::is_standard_input(path) {
        return Ok(Opened::Table(Box::new(Table::of_frame(parquet::folder(path)?))));
    }
    let is_graph = matches!(given.content, Content::Edges);
    open_source(if is_graph { Source::open_graph(path)? } else { Source::open(path)? }, given)
}

pub fn open_source(source: Source, given: &Given) -> Result<Opened> {
    let member = source.note();
    let mut table = if source.is_parquet() {
        Table::of_frame(parquet::file(source)?)
    } else if source.is_workbook() {
        Table::of_workbook(source, given)?
    } else {
        return Ok(Opened::Text(Box::new(Text::new(source, given.charset)?), member));
    };
    table.notes.splice(0..0, member);
    Ok(Opened::Table(Box::new(table)))
}

impl Table {
    pub fn of_text(mut text: Box<Text>, given: &Given) -> Result<Self> {
        let mut notes = Vec::new();
        let (layout, head, header_note) = Layout::read(&mut text, given, &mut notes)?;
        Ok(Self { head, body: Body::Text(text, layout), notes, header_note })
    }

    pub fn of_frame(frame: Frame) -> Self {
        Self { head: frame.head(), body: Body::Frame(frame), notes: Vec::new(), header_note: None }
    }

    /// A sheet has titles and headers as delimited text has, so it is read as such.
    fn of_workbook(source: Source, given: &Given) -> Result<Self> {
        let (csv, note) = workbook::sheet_as_csv(&source.into_bytes()?, given)?;
        let charset = Charset { given: Some("utf-8"), ..Charset::default() };
        let text = Text::new(Source::of_bytes(csv.into_bytes())?, charset)?;
        let mut table = Self::of_text(Box::new(text), &Given { delimiter: Some(","), ..*given })?;
        table.notes.splice(0..0, note);
        Ok(table)
    }

    /// Calls `visit` on every row of data. An error of `visit` is given the row's line.
    pub fn for_each_row(&mut self, mut visit: impl FnMut(Row) -> Result<()>) -> Result<()> {
        match &mut self.body {
            Body::Text(text, layout) => {
                let (mut anomalies, mut bytes) = (Anomalies::default(), 0);
                while let Some(block) = text.block(layout.whole_rows())? {
                    let (mut rows, mut cells) = (Rows::new(&block, layout), Cells::new());
                    while rows.next(&mut cells)? {
                        let line = rows.line();
                        visit(Row { cells: &cells, line: Some(line) }).map_err(|error| error.at(line))?;
                    }
                    anomalies += rows.anomalies;
                    bytes += block.text.len();
                    limits::room(bytes, "reading this table")?;
                }
                self.notes.extend(anomalies.notes(layout).chain(text.note()));
            }
            Body::Frame(frame) => {
                for part in frame.parts() {
                    let texts = |at| part.read(at).map(Values::into_texts);
                    let columns: Vec<TextList> = (0..self.head.width).map(texts).collect::<Result<_>>()?;
                    for row in 0..part.rows() {
                        let cells: Cells = columns.iter().map(|column| column.get(row).into()).collect();
                        visit(Row { cells: &cells, line: None })?;
                    }
                }
            }
        }
        Ok(())
    }

    /// All that the user is to be told.
    pub fn into_notes(self) -> impl Iterator<Item = String> {
        self.notes.into_iter().chain(self.header_note)
    }
}

impl Body {
    /// The code page, if it had to be guessed.
    pub fn code_page(&self) -> Option<&'static Encoding> {
        if let Self::Text(text, _) = self { text.code_page() } else { None }
    }
}

impl TableInput {
    /// What messages call the table's file, if it has one.
    pub(crate) fn file(&self) -> Option<String> {
        match self {
            Self::File(path) => Some(source::name(path)),
            Self::Frame(_) => None,
        }
    }
}

impl Row<'_> {
    pub fn cell(&self, at: usize) -> &str {
        self.cells.get(at).map_or("", |cell| cell)
    }

    /// An error that shows the row.
    pub fn fault(&self, fault: &str) -> Error {
        Error::new(format!("the row {} {fault}", quoted(&self.cells.join(", "))))
    }
}

/// In a build without Polars, Parquet files are recognised and refused.
#[cfg(not(feature = "parquet"))]
mod parquet {
    use super::{Frame, Path, Result, Source};
    use crate::error::refuse;

    pub fn file(_: Source) -> Result<Frame> {
        refuse!("this build does not read Parquet; save the table as CSV")
    }

    pub fn folder(_: &Path) -> Result<Frame> {
        refuse!("this is a folder; name a file in it")
    }
}
