//! A table's names and first rows: the evidence for every guess about its columns.

use nodekin_support::text::quoted;

use crate::error::{Result, listed, refuse};
use crate::value::clean;

/// How many rows the guesses are made from.
pub const SAMPLE_ROWS: usize = 1000;
/// A wide table gives fewer rows, so that it gives about this many cells.
pub const SAMPLE_CELLS: usize = 200_000;

#[derive(Default)]
pub struct Head {
    /// Empty without a header.
    pub names: Vec<String>,
    pub width: usize,
    pub rows: Vec<Vec<String>>,
    /// These are all the rows.
    pub is_whole: bool,
    /// Spaces split the rows, so a value with a space in it has become two cells.
    pub is_split_at_spaces: bool,
}

impl Head {
    pub fn new(names: Vec<String>, rows: Vec<Vec<String>>) -> Self {
        let width = rows.iter().map(Vec::len).fold(names.len(), usize::max);
        Self { names, width, rows, ..Self::default() }
    }

    pub fn has_header(&self) -> bool {
        !self.names.is_empty()
    }

    /// A column's name, which is empty if it has none.
    pub fn title(&self, at: usize) -> &str {
        self.names.get(at).map_or("", String::as_str)
    }

    /// A column's name, or else its number from 1.
    pub fn name(&self, at: usize) -> String {
        if self.title(at).is_empty() { (at + 1).to_string() } else { self.names[at].clone() }
    }

    /// The sample's cells in a column, but for the empty ones.
    pub fn cells(&self, at: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows
            .iter()
            .filter_map(move |row| row.get(at))
            .map(String::as_str)
            .filter(|cell| !cell.is_empty())
    }

    /// The columns that have a name or a value.
    pub fn used(&self) -> Vec<usize> {
        (0..self.width).filter(|&at| !self.title(at).is_empty() || self.cells(at).next().is_some()).collect()
    }

    /// The column of this name, or of this number from 1.
    pub fn position(&self, wanted: &str) -> Option<usize> {
        let wanted = clean(wanted);
        let lower = wanted.to_lowercase();
        let exact = self.names.iter().position(|name| *name == wanted);
        exact
            .or_else(|| self.names.iter().position(|name| name.to_lowercase() == lower))
            .or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < self.width))
    }

    /// The column that `flag` asks for.
    pub fn find(&self, wanted: &str, flag: &str) -> Result<usize> {
        match self.position(wanted) {
            Some(at) => Ok(at),
            None => refuse!(
                "there is no column {} for {flag}; the columns are {}",
                quoted(&clean(wanted)),
                self.listed(0..self.width)
            ),
        }
    }

    pub fn listed(&self, columns: impl IntoIterator<Item = usize>) -> String {
        listed(columns.into_iter().map(|at| self.name(at)))
    }
}
