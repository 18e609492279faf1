//! Nodes and their attributes: a label table, or the node part of a graph file.

use std::collections::HashMap;

use nodekin_graph::TextList;
use nodekin_support::text::counted;

use crate::error::{Error, Result, refuse};
use crate::{limits, value};

/// The columns that name a node apart from its id.
pub const NAMES: [&str; 5] = ["label", "name", "shared name", "title", "caption"];

#[derive(Default)]
pub struct NodeTable {
    pub ids: TextList,
    /// Each row's line; empty where the source has no lines.
    lines: Vec<u64>,
    pub columns: Vec<Column>,
    /// The place and the name of a table's column of ids.
    pub id_column: Option<(usize, String)>,
    pub has_header: bool,
    places: HashMap<String, usize>,
}

/// The values of one attribute. Only the rows that have one are stored, so that many attributes on few
/// nodes each take no more room than they do in the file.
#[derive(Default)]
pub struct Column {
    pub name: String,
    /// Its place in the table that it was read from.
    pub place: Option<usize>,
    /// The row of each value; empty as long as every row has had one. A row with a list may repeat.
    rows: Vec<usize>,
    values: TextList,
    /// Typed numbers that were kept as such, one for each row and NaN where it has none.
    pub numbers: Option<Vec<f64>>,
    /// Why the values could not be read, which matters only if they are used.
    pub fault: Option<Error>,
    /// The value of the rows that give none.
    pub default: Option<String>,
    /// A row that holds a list, where one value was expected.
    pub list_at: Option<usize>,
}

impl NodeTable {
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// Adds a row, and returns its number.
    pub fn push(&mut self, id: &str, line: Option<u64>) -> usize {
        self.ids.push(id);
        self.lines.extend(line);
        self.len() - 1
    }

    /// Adds a row for a node of a graph file.
    pub fn declare(&mut self, id: Option<&str>, line: u64) -> Result<usize> {
        match id.map(value::clean) {
            Some(id) if !id.is_empty() => Ok(self.push(&id, Some(line))),
            _ => refuse!(at line, "this node has no id; give it one"),
        }
    }

    pub fn line(&self, row: usize) -> Option<u64> {
        self.lines.get(row).copied()
    }

    /// The column of this name, which is made if it is new.
    pub fn column(&mut self, name: &str) -> Result<&mut Column> {
        if let Some(&place) = self.places.get(name) {
            return Ok(&mut self.columns[place]);
        }
        if self.columns.len() == limits::COLUMNS {
            refuse!("the nodes have more than the limit of {}", counted(limits::COLUMNS, "attribute"));
        }
        self.places.insert(name.into(), self.columns.len());
        Ok(self.columns.push_mut(Column::named(name)))
    }
}

impl Column {
    pub fn named(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Stores a value from a file. An empty one says that the row has none, not even the default.
    pub fn set(&mut self, row: usize, value: &str) {
        self.set_exactly(row, &value::clean(value));
    }

    pub fn set_exactly(&mut self, row: usize, value: &str) {
        if self.height() == row + 1 {
            if self.values.get(self.values.len() - 1) == value {
                return;
            }
            self.set_list(row);
        }
        if !self.rows.is_empty() || row != self.values.len() {
            self.rows.extend(self.rows.len()..self.values.len());
            self.rows.push(row);
        }
        self.values.push(value);
    }

    /// How many rows there are up to the last one that gives a value.
    pub fn height(&self) -> usize {
        let texts = self.rows.last().map_or(self.values.len(), |row| row + 1);
        self.numbers.as_ref().map_or(texts, Vec::len)
    }

    pub fn set_list(&mut self, row: usize) {
        self.list_at.get_or_insert(row);
    }

    /// The rows that give a value, which may be empty.
    pub fn given(&self) -> impl ExactSizeIterator<Item = (usize, &str)> {
        self.values.iter().enumerate().map(|(at, value)| (self.rows.get(at).copied().unwrap_or(at), value))
    }

    /// The values that are not empty, with the default filled in, for a table of so many `rows`.
    pub fn values(&self, rows: usize) -> impl Iterator<Item = (usize, &str)> {
        let mut missing = vec![true; if self.default.is_some() { rows } else { 0 }];
        for (row, _) in self.given().filter(|_| self.default.is_some()) {
            _ = missing.get_mut(row).map(|missing| *missing = false);
        }
        let default = self.default.as_deref().unwrap_or("");
        let defaults =
            missing.into_iter().enumerate().filter(|row| row.1).map(move |(row, _)| (row, default));
        self.given().chain(defaults).filter(|(_, value)| !value.is_empty())
    }
}
