//! Tables that are no lists of edges: adjacency matrices, and two long rows of ends.

use std::collections::HashSet;

use super::profile::{Kind, Profile, is_gap};
use crate::error::{Result, refuse};
use crate::options::Options;
use crate::table::{Head, names};
use crate::value::is_number;

/// How a matrix lies in its table.
pub struct Matrix {
    /// The first column names the rows.
    pub has_row_names: bool,
    /// The first row of data only numbers the columns, as pandas does.
    pub skips_first_row: bool,
    /// The names of the columns; empty if they are those of the rows, or if there are none.
    pub columns: Vec<String>,
    /// The rows and the columns are the same nodes.
    pub is_square: bool,
}

pub fn matrix(head: &Head, options: &Options) -> Result<Option<Matrix>> {
    if options.source_column.is_some() || options.target_column.is_some() || head.width < 3 {
        return Ok(None);
    }
    let first = Profile::new(head, 0);
    let has_row_names = first.is_unique()
        && (first.kind == Kind::Text
            || head.has_header()
                && (names::is_index(head.title(0))
                    || first.all(|id| head.names[1..].iter().any(|name| name == id))));
    let start = usize::from(has_row_names);
    let size = head.width - start;
    let counts = |row: &[String]| row.iter().zip(0u32..).all(|(cell, n)| cell.parse() == Ok(n));
    let skips_first_row = !head.has_header()
        && options.header.is_none()
        && size > 3
        && head.rows.len() > 1
        && counts(&head.rows[0]);
    let rows = &head.rows[usize::from(skips_first_row)..];
    let entries = || rows.iter().flat_map(|row| row.iter().skip(start));
    let is_entry =
        |cell: &String| is_gap(cell) || is_number(cell) || is_boolean(cell) || cell == "x" || cell == "X";
    if size < 3 || rows.len() < 3 || !entries().all(is_entry) {
        return Ok(None);
    }
    let is_zero = |cell: &str| is_gap(cell) || cell.parse() == Ok(0.0) || cell.eq_ignore_ascii_case("false");
    let entry = |row: usize, column: usize| rows[row].get(start + column).map_or("", String::as_str);
    let is_sparse = 3 * entries().filter(|cell| !is_zero(cell)).count() <= 2 * size * rows.len();
    let is_binary = entries().all(|cell| is_zero(cell) || cell.parse() == Ok(1.0) || !is_number(cell));
    let may_be_square = if head.is_whole { rows.len() == size } else { rows.len() <= size };
    let looks_square = may_be_square
        && ((0..rows.len()).all(|at| is_zero(entry(at, at)))
            || (0..rows.len()).all(|row| (0..row).all(|column| entry(row, column) == entry(column, row)))
            || size > 5 && is_sparse);

    let mut columns = head.names.get(start..).unwrap_or_default().to_vec();
    let titles: HashSet<&str> = columns.iter().map(String::as_str).collect();
    let names_match =
        has_row_names && first.all(|id| titles.contains(id)) && (first.kind == Kind::Text || size > 3);
    let has_own_names =
        has_row_names && !names_match && !columns.is_empty() && !are_made_up(&columns, &first);
    let is_square = !options.bipartite && !has_own_names && (names_match || looks_square);
    if !names_match && names::names_ends(&head.names) && titles.len() < 8 {
        return Ok(None);
    }
    let is_incidence = is_binary && (size > 3 || has_row_names)
        || is_sparse && (has_own_names && first.kind == Kind::Text || size > 8);
    let is_matrix = is_square || is_incidence || has_own_names && looks_square || names_match;
    let has_worded_rows = has_row_names && first.kind == Kind::Text;
    if !is_matrix {
        return Ok(None);
    } else if !is_square && !options.bipartite && !has_worded_rows {
        refuse!(
            "this looks like a matrix that is not square; give --bipartite if its rows and columns are two kinds \
             of node, or --source-column and --target-column if it is an edge list"
        );
    }
    if is_square && has_row_names && !names_match {
        columns.clear();
    }
    Ok(Some(Matrix { has_row_names, skips_first_row, columns, is_square }))
}

/// Whether R or pandas made up the names of the columns, as `V1`, `0`, or `X7` and `a.b` for the rows `7` and `a b`.
fn are_made_up(columns: &[String], rows: &Profile) -> bool {
    let letters = |name: &str| name.trim_start_matches('X').replace(|c: char| !c.is_alphanumeric(), "");
    let counts = |first: u32| {
        columns.iter().zip(first..).all(|(name, n)| name.trim_start_matches('V').parse() == Ok(n))
    };
    counts(0)
        || counts(1)
        || columns.iter().zip(&rows.cells).all(|(column, row)| letters(column) == letters(row))
}

fn is_boolean(cell: &str) -> bool {
    cell.eq_ignore_ascii_case("true") || cell.eq_ignore_ascii_case("false")
}

/// Whether the table is PyG's `edge_index`: the sources in one row and the targets in the next, perhaps below
/// the numbers that pandas gives the columns.
pub fn is_edge_index(head: &Head, options: &Options) -> bool {
    let counts = |row: &[String]| {
        row.iter().filter(|cell| !cell.is_empty()).zip(0u32..).all(|(cell, n)| cell.parse() == Ok(n))
    };
    let (numbers, sources, targets) = match &head.rows[..] {
        [sources, targets] => (&head.names, sources, targets),
        [numbers, sources, targets] if !head.has_header() => (numbers, sources, targets),
        _ => return false,
    };
    let ids: HashSet<&String> = sources.iter().collect();
    options.source_column.is_none()
        && head.is_whole
        && counts(numbers)
        && sources.len() > 5
        && sources.len() == targets.len()
        && sources.iter().chain(targets).all(|id| id.parse::<u64>().is_ok())
        && targets.iter().any(|id| ids.contains(id))
}
