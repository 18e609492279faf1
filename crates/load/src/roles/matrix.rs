//! Tables that are no lists of edges: adjacency matrices, and two long rows of ends.

use std::collections::HashSet;
use std::ops::Range;

use nodekin_support::text::quoted;

use super::profile::{Kind, Profile};
use crate::error::{Result, refuse};
use crate::options::Options;
use crate::table::{Head, names};
use crate::value::{is_entry, is_gap, is_number};

/// How a matrix lies in its table.
pub struct Matrix {
    /// The column that names the rows: the first, or the last, where Parquet has pandas' index.
    pub row_names: Option<usize>,
    /// The columns of the entries.
    pub entries: Range<usize>,
    /// The first row of data only numbers the columns, as pandas does.
    pub skips_first_row: bool,
    /// The names of the columns; empty if they are those of the rows, or if there are none.
    pub columns: Vec<String>,
    /// The rows and the columns are the same nodes.
    pub is_square: bool,
    /// They are nodes of one kind, but only the sources have a row and only the targets a column.
    pub is_crosstab: bool,
    /// The name of a last column of sums, which is not among the entries.
    pub total_column: Option<String>,
}

pub fn matrix(head: &Head, options: &Options) -> Result<Option<Matrix>> {
    if options.source_column.is_some() || options.target_column.is_some() || head.width < 3 {
        return Ok(None);
    }
    let Some(inner) = without_totals(head) else { return shape(head, options) };
    let total_column = (inner.width < head.width).then(|| head.name(inner.width));
    Ok(shape(&inner, options)?.map(|matrix| Matrix { total_column, ..matrix }))
}

/// The table without its last column and its last row, where they are named as sums. The column has to add up,
/// and the row is checked when it is read.
fn without_totals(head: &Head) -> Option<Head> {
    let last = *head.used().last()?;
    let number = |cell: &String| {
        cell.replace(',', ".").parse::<f64>().unwrap_or(f64::from(cell.eq_ignore_ascii_case("x")))
    };
    let adds_up = |row: &Vec<String>| {
        row.len() > last && is_sum(number(&row[last]), row[1..last].iter().map(number).sum())
    };
    let has_column = last > 3 && names::is_total(head.title(last)) && head.rows.iter().all(adds_up);
    let width = if has_column { last } else { head.width };
    let titles = &head.names[..width.min(head.names.len())];
    let is_total =
        |row: &Vec<String>| row.first().is_some_and(|name| names::is_total(name) && !titles.contains(name));
    let has_row = head.has_header() && head.is_whole && head.rows.last().is_some_and(is_total);
    (has_column || has_row).then(|| {
        let rows = &head.rows[..head.rows.len() - usize::from(has_row)];
        let rows = rows.iter().map(|row| row[..width.min(row.len())].to_vec()).collect();
        Head { names: titles.to_vec(), width, rows, ..*head }
    })
}

/// Whether `total` is `sum`, but for the rounding of the entries.
pub fn is_sum(total: f64, sum: f64) -> bool {
    (total - sum).abs() <= 0.01 * sum.abs()
}

fn shape(head: &Head, options: &Options) -> Result<Option<Matrix>> {
    let width = if head.has_header() { head.used().last().map_or(0, |last| last + 1) } else { head.width };
    let titles: HashSet<String> = head.names.iter().map(|name| name.to_lowercase()).collect();
    let among_titles = |profile: &Profile| profile.count(|id| titles.contains(&id.to_lowercase()));
    let names_rows =
        |profile: &Profile| profile.is_unique() && 2 * among_titles(profile) > profile.cells.len();
    let last = Profile::new(head, width.saturating_sub(1));
    let is_last = width > 3 && (names_rows(&last) || last.name == "__index_level_0__");
    let first = if is_last { last } else { Profile::new(head, 0) };
    let has_worded_rows = first.is_unique() && first.kind == Kind::Text;
    let has_row_names = has_worded_rows || names_rows(&first) || first.is_unique() && first.is_index(head);
    let (start, size) = (usize::from(has_row_names && !is_last), width.saturating_sub(has_row_names.into()));
    let skips_first_row = !head.has_header()
        && options.header.is_none()
        && head.rows.first().is_some_and(|row| row.len() > 3 && counts_from_zero(row));
    let entries = Entries { rows: &head.rows[usize::from(skips_first_row)..], start, size };
    let rows = entries.rows;
    if size < 3 || rows.len() < 3 {
        return Ok(None);
    }
    let mut columns = head.names.get(start..start + size).unwrap_or_default().to_vec();
    let stranger = first.cells.iter().find(|id| !columns.iter().any(|name| name == *id));
    let is_renamed = stranger.is_some() && rows.len() <= columns.len() && are_made_up(&columns, &first);
    let names_match =
        names_rows(&first) && (has_worded_rows || size > 3 && among_titles(&first) == first.cells.len());
    // A slip in a name, or a lost row, leaves the other names in their places.
    let is_shifted =
        |(row, id): (usize, &&str)| columns.iter().position(|name| name == id).is_some_and(|at| at != row);
    let is_crosstab = has_worded_rows
        && !options.bipartite
        && !is_renamed
        && (stranger.is_some() || head.is_whole && rows.len() != size)
        && first.cells.iter().enumerate().filter(|&cell| is_shifted(cell)).nth(1).is_some()
        && entries.all().all(is_entry);
    let row_names = has_row_names.then_some(if is_last { size } else { 0 });
    let layout = |columns, is_square| {
        let entries = start..start + size;
        Matrix { row_names, entries, skips_first_row, columns, is_square, is_crosstab, total_column: None }
    };
    if is_crosstab {
        return Ok(Some(layout(columns, false)));
    } else if let Some(id) = stranger.filter(|_| names_match && !is_renamed && !options.bipartite) {
        refuse!(
            "this looks like an adjacency matrix, but the row {} has no column; name them alike, or give \
             --bipartite if they are two kinds of node",
            quoted(id)
        );
    } else if !names_match && !entries.all().all(is_entry) {
        return Ok(None);
    }
    if !names_match && names::names_ends(&columns) && !are_numbered(&columns) {
        return Ok(None);
    }
    let has_own_names =
        has_row_names && !names_match && !columns.is_empty() && !are_made_up(&columns, &first);
    let may_be_square = if head.is_whole { rows.len() == size } else { rows.len() <= size };
    let looks_square = may_be_square
        && (entries.has_empty_diagonal()
            || (size > 3 || has_worded_rows || entries.are_binary()) && entries.are_symmetric()
            || size > 5 && entries.are_sparse());
    let is_incidence = entries.are_binary() && (size > 3 || has_row_names)
        || entries.are_sparse() && (has_own_names && has_worded_rows || size > 8);
    let is_square = !options.bipartite && !has_own_names && (names_match || looks_square);
    if !(names_match || looks_square || is_incidence) {
        return Ok(None);
    } else if !(is_square || options.bipartite || has_worded_rows) {
        refuse!(
            "this looks like a matrix that is not square; give --bipartite if its rows and columns are two kinds \
             of node, or --source-column and --target-column if it is an edge list"
        );
    }
    if is_square && has_row_names && (is_renamed || !names_match) {
        columns.clear();
    }
    Ok(Some(layout(columns, is_square)))
}

/// The first rows of what may be a matrix, without their names.
#[derive(Clone, Copy)]
struct Entries<'a> {
    rows: &'a [Vec<String>],
    start: usize,
    size: usize,
}

impl<'a> Entries<'a> {
    fn all(self) -> impl Iterator<Item = &'a str> {
        self.rows.iter().flat_map(move |row| row.iter().skip(self.start).take(self.size)).map(String::as_str)
    }

    fn at(self, row: usize, column: usize) -> &'a str {
        self.rows[row].get(self.start + column).map_or("", String::as_str)
    }

    fn has_empty_diagonal(self) -> bool {
        (0..self.rows.len()).all(|at| is_zero(self.at(at, at)))
    }

    fn are_symmetric(self) -> bool {
        (0..self.rows.len()).all(|row| (0..row).all(|column| self.at(row, column) == self.at(column, row)))
    }

    fn are_binary(self) -> bool {
        self.all().all(|cell| is_zero(cell) || cell.parse() == Ok(1.0) || !is_number(cell))
    }

    /// Edges with many attributes may be mostly zeros too, but their targets are not.
    fn are_sparse(self) -> bool {
        let targets = (0..self.rows.len()).filter(|&row| !is_zero(self.at(row, 1 - self.start))).count();
        let filled = self.all().filter(|cell| !is_zero(cell)).count();
        3 * filled <= 2 * self.size * self.rows.len() && 5 * targets < 4 * self.rows.len()
    }
}

fn is_zero(cell: &str) -> bool {
    is_gap(cell) || cell.parse() == Ok(0.0) || cell.eq_ignore_ascii_case("false")
}

fn counts_from_zero(row: &[String]) -> bool {
    row.iter().filter(|cell| !cell.is_empty()).zip(0u32..).all(|(cell, number)| cell.parse() == Ok(number))
}

/// Whether the names differ only in a number, as `gene1`, `gene2` and `gene3` do.
fn are_numbered(names: &[String]) -> bool {
    names.iter().map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit())).collect::<HashSet<_>>().len()
        == 1
}

/// Whether R or pandas made up the names of the columns, as `V1`, `0`, or `X7` and `a.b` for the rows `7` and `a b`.
fn are_made_up(columns: &[String], rows: &Profile) -> bool {
    let letters =
        |name: &str| name.to_lowercase().trim_start_matches('x').replace(|c: char| !c.is_alphanumeric(), "");
    let counts = |first: u32| {
        columns.iter().zip(first..).all(|(name, n)| name.trim_start_matches('V').parse() == Ok(n))
    };
    counts(0)
        || counts(1)
        || columns.iter().zip(&rows.cells).all(|(column, row)| letters(column) == letters(row))
}

/// Whether the table is PyG's `edge_index`: the sources in one row and the targets in the next, perhaps below
/// the numbers that pandas gives the columns.
pub fn is_edge_index(head: &Head, options: &Options) -> bool {
    let (numbers, sources, targets) = match &head.rows[..] {
        [sources, targets] => (&head.names, sources, targets),
        [numbers, sources, targets] if !head.has_header() => (numbers, sources, targets),
        _ => return false,
    };
    let ids: HashSet<&String> = sources.iter().collect();
    options.source_column.is_none()
        && head.is_whole
        && counts_from_zero(numbers)
        && sources.len() > 5
        && sources.len() == targets.len()
        && sources.iter().chain(targets).all(|id| id.parse::<u64>().is_ok())
        && targets.iter().any(|id| ids.contains(id))
}
