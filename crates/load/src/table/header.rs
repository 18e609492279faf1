//! Telling a table's title, header and data apart by its first rows.

use std::collections::HashMap;

use super::cells::{Delimiter, filled, is_dictionary};
use super::comments::{Comments, Start};
use super::given::{Content, Given, IsNode};
use super::head::SAMPLE_ROWS;
use super::names::{Role, is_noun, names_ends};
use super::sample::{Row, usual_width};
use crate::limits;
use crate::value::{is_entry, is_gap, is_number, is_time};

/// A title has at most this many rows.
const TITLE_ROWS: usize = 12;

/// What the first row is. The user is told of one that is only likely.
#[derive(Clone, Copy)]
pub enum Verdict {
    Header,
    LikelyHeader,
    LikelyData,
    Data,
}

impl Given<'_> {
    pub fn has_known_names(&self, row: &[String]) -> bool {
        let asked = |name: &str| {
            !is_number(name) && row.iter().any(|cell| cell.to_lowercase() == name.to_lowercase())
        };
        let row = &row[..row.len().min(1000)];
        let has = |role: Role| role.column(row).is_some();
        self.columns.into_iter().flatten().any(asked)
            || match self.content {
                Content::Edges => names_ends(row),
                Content::Sets(is_node) => {
                    let is_name = |cell: &String| {
                        is_noun(cell) || [Role::Node, Role::Set].iter().any(|role| role.rank(cell).is_some())
                    };
                    row.iter().any(is_name) && !row.iter().any(|cell| is_node(cell) || is_number(cell))
                }
                Content::Nodes(_) if row.len() == 1 => has(Role::Label),
                Content::Nodes(is_node) => match Role::Node.column(row) {
                    Some(node) => !is_node(&row[node]) || has(Role::Label),
                    None => has(Role::Label) && !row.iter().any(|cell| is_node(cell) || is_number(cell)),
                },
            }
    }

    /// Whether ids begin with `#` or `%`, as hashtags do.
    pub fn has_marked_ids(&self, rows: &[Row]) -> bool {
        let marked = |id: &str| Start::of(id, Comments::Usual { marked_is_data: false }) == Start::Marked;
        let count = |start| rows.iter().filter(|row| row.start == start).count();
        let shaped = |row: &&Row| row.start != Start::Comment;
        count(Start::Marked) > 0 && count(Start::Plain) == 0
            || match self.content {
                Content::Edges => {
                    rows.iter().filter(shaped).any(|row| marked(row.cell(1)))
                        || count(Start::Plain) == 1
                            && rows.last().is_some_and(|row| row.start == Start::Marked)
                            && count(Start::Marked) > 1
                }
                Content::Nodes(is_node) | Content::Sets(is_node) => {
                    rows.iter().any(|row| row.start == Start::Marked && is_node(row.cell(0)))
                }
            }
    }

    /// Whether a row's first cells are ids that the graph or the other `rows` have.
    fn has_ids(&self, row: &Row, rows: &[Row]) -> bool {
        let ids = || row.cells.iter().filter(|cell| !cell.is_empty()).take(2);
        match self.content {
            Content::Edges => {
                let others = rows.iter().filter(|other| other.cells != row.cells);
                others.flat_map(|other| other.cells.iter().take(3)).any(|cell| ids().any(|id| id == cell))
            }
            Content::Nodes(is_node) => is_node(row.cell(0)),
            Content::Sets(is_node) => row.cells.iter().any(|cell| is_node(cell)),
        }
    }

    pub fn title_rows(&self, rows: &[Row]) -> usize {
        let width = usual_width(rows);
        let is_header = |&at: &usize| {
            let (cells, below) = (&rows[at].cells, &rows[at + 1..]);
            let fits = |width| cells.len() == width || filled(cells) == width || cells.len() + 1 == width;
            self.has_known_names(cells)
                && !below.is_empty()
                && fits(usual_width(below))
                && (at == 0 || !self.has_ids(&rows[at], below))
        };
        if let Some(header) = (0..rows.len().min(TITLE_ROWS + 1)).find(is_header) {
            let is_data = |row: &Row| {
                row.cells.len() == width && filled(&row.cells) > 1 && self.has_ids(row, &rows[header + 1..])
            };
            if !rows[..header].iter().any(is_data) {
                return header;
            }
        }
        if rows.first().is_some_and(|row| {
            self.has_known_names(&row.cells) && !(self.ragged && is_prose(row, &rows[1..]))
        }) {
            return 0;
        }
        let is_title = |&(at, row): &(usize, &Row)| {
            let (lone, below) = (filled(&row.cells) == 1 && !row.cell(0).is_empty(), &rows[at + 1..]);
            let odd = match self.content {
                Content::Edges => lone || row.cells.len() != width && !could_be_edge(row, below),
                _ if self.ragged => lone && row.cell(0).contains(' ') || is_prose(row, below),
                _ => row.cells.len() != width || lone && row.cell(0).contains(' '),
            };
            // A number alone above an edge list counts its nodes or edges.
            let is_count =
                matches!(self.content, Content::Edges) && row.cells.len() == 1 && is_number(row.cell(0));
            odd && (is_count && at < 2 || !self.has_ids(row, below)) && !names_the_rows(row, below)
        };
        let title = rows.iter().enumerate().take(TITLE_ROWS + 1).take_while(is_title).count();
        if title <= TITLE_ROWS && title < rows.len() && (width > 1 || self.ragged) { title } else { 0 }
    }

    /// `named_above` says that a comment above the rows names the columns.
    pub fn first_row(&self, rows: &[Row], named_above: bool, delimiter: Delimiter) -> Verdict {
        let (first, below) = (&rows[0], &rows[1..]);
        let numeric = |column| {
            let mut cells = below
                .iter()
                .filter(|row| row.cells != first.cells)
                .map(|row| row.cell(column))
                .filter(|cell| !cell.is_empty())
                .peekable();
            cells.peek().is_some() && cells.all(|cell| is_number(cell) || is_time(cell))
        };
        let words = first.cells.iter().all(|cell| !is_number(cell) && !is_time(cell) && !is_dictionary(cell));
        let above_numbers =
            words && (0..first.cells.len().min(100)).any(|at| !first.cell(at).is_empty() && numeric(at));
        // pandas numbers the columns of a frame that has no names.
        let counts =
            |cells: &[String]| cells.iter().zip(0u32..).all(|(cell, number)| *cell == number.to_string());
        let has_ids = self.has_ids(first, below);
        // The header of a matrix is full of ids.
        let names_entries = || {
            let is_name = |cell: &String| !is_entry(cell);
            first.cells.len() > 3
                && first.cells.iter().all(is_name)
                && (1..first.cells.len().min(100)).all(numeric)
        };
        if self.has_known_names(&first.cells) {
            let is_plain = |cell: &String| {
                ["source", "from", "weight"].iter().any(|name| cell.eq_ignore_ascii_case(name))
            };
            // `node1,node2` is an edge above `node3,node4`.
            let stem = |cell: &str| cell.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
            let is_numbered_alike = |row: &Row| {
                !stem(first.cell(0)).is_empty()
                    && row.cell(0) != first.cell(0)
                    && stem(row.cell(0)) == stem(first.cell(0))
            };
            let among_ids = (has_ids || below.iter().any(is_numbered_alike))
                && matches!(self.content, Content::Edges)
                && !above_numbers;
            return match (among_ids, first.cells.iter().any(is_plain)) {
                (false, _) => Verdict::Header,
                (true, true) => Verdict::LikelyHeader,
                (true, false) => Verdict::LikelyData,
            };
        } else if first.cell(0).is_empty()
            && below.iter().all(|row| !row.cell(0).is_empty())
            && !below.is_empty()
            || matches!(self.content, Content::Edges)
                && (names_the_rows(first, below) || has_ids && names_entries())
        {
            return Verdict::Header;
        } else if named_above {
            return Verdict::Data;
        } else if counts(&first.cells)
            && delimiter != Delimiter::Blanks
            && first.cells.len() > 1
            && !below.is_empty()
            && !matches!(self.content, Content::Sets(_))
        {
            let is_word = |at| below.iter().all(|row| !is_number(row.cell(at)));
            let is_listed_again =
                below.iter().any(|row| row.cell(0) == first.cell(0) && row.cells != first.cells);
            let unlike_labels = matches!(self.content, Content::Nodes(_)) && (is_word(1) || is_listed_again);
            let is_measure = |row: &Row| row.cell(0).parse::<f64>().is_ok_and(|number| number.fract() != 0.0);
            let above_features = matches!(self.content, Content::Nodes(_))
                && (below.iter().any(is_measure) || first.cells.len() > 5 && !self.ragged);
            return if is_word(0) || unlike_labels || above_features {
                Verdict::LikelyHeader
            } else {
                Verdict::LikelyData
            };
        }
        match self.content {
            // Classes without ids may look like ids, and a class with one member like a header.
            Content::Nodes(is_node) if first.cells.len() == 1 && usual_width(below) == 1 => {
                let recurs = below.iter().any(|row| row.cells == first.cells);
                let has = |id: usize| is_node(&id.to_string());
                let is_needed = rows.len() < SAMPLE_ROWS / 2 && has(below.len() + usize::from(!has(0)));
                let is_name = words && !is_needed || first.cell(0) == "0" && !numeric(0);
                if is_name && !recurs && !below.is_empty() || above_numbers && !is_gap(first.cell(0)) {
                    Verdict::LikelyHeader
                } else {
                    Verdict::Data
                }
            }
            _ if has_ids => Verdict::Data,
            _ if above_numbers => Verdict::LikelyHeader,
            Content::Edges if words && stands_apart(first, below) => Verdict::LikelyHeader,
            Content::Edges if words => Verdict::LikelyData,
            Content::Edges => Verdict::Data,
            Content::Sets(_) if first.cells.len() == 1 => Verdict::Data,
            Content::Nodes(is_node) | Content::Sets(is_node) if words => among_nodes(first, below, is_node),
            Content::Nodes(_) | Content::Sets(_) => Verdict::Data,
        }
    }

    /// Whether the row below a header gives the columns' units or types, as `-,-,kg` and `string,string,double` do.
    pub fn is_units(&self, row: &Row, below: &[Row]) -> bool {
        const TYPES: [&str; 10] =
            ["string", "str", "text", "character", "int", "integer", "long", "float", "double", "numeric"];
        let is_mark = |cell: &str| {
            let is_bracketed =
                cell.starts_with(['(', '[']) && cell.ends_with([')', ']']) && !cell.contains(',');
            ["", "-"].contains(&cell) || is_bracketed || TYPES.contains(&cell.to_lowercase().as_str())
        };
        let is_above_numbers = |at: usize| {
            !row.cell(at).is_empty()
                && !is_number(row.cell(at))
                && below.iter().all(|other| is_number(other.cell(at)))
        };
        let columns = || 0..row.cells.len();
        row.cells.len() > 1
            && below.len() > 1
            && is_mark(row.cell(0))
            && columns().all(|at| is_mark(row.cell(at)) || is_above_numbers(at) && !is_gap(row.cell(at)))
            && columns().any(is_above_numbers)
            && !self.has_ids(row, below)
    }

    /// The most filled cells and the fewest cells that a row may have.
    pub fn shape(&self, names: &[String], rows: &[Vec<String>], delimiter: Delimiter) -> (usize, usize) {
        if self.ragged && names.is_empty() {
            return (limits::COLUMNS, 1);
        }
        let is_column = !matches!(self.content, Content::Edges) && rows.iter().all(|row| row.len() == 1);
        let mut width = match names.len() {
            0 if is_column => 1,
            0 => usual_width(rows).max(2),
            named => named,
        };
        let is_attribute = |cell: &String| is_number(cell) || is_dictionary(cell);
        let attributes = || rows.iter().all(|row| row.iter().skip(2).all(is_attribute));
        let optional_weights =
            matches!(self.content, Content::Edges) && names.is_empty() && width <= 3 && attributes();
        if optional_weights && rows.iter().any(|row| row.len() == 3) {
            width = 3;
        }
        // Where spaces split the rows, a cell too few means that the others are in the wrong columns.
        let exact = delimiter == Delimiter::Blanks && width > 2 && !optional_weights;
        (width, if exact { width } else { 1 })
    }
}

/// What a first row of words is, in a table of nodes.
fn among_nodes(first: &Row, below: &[Row], is_node: IsNode) -> Verdict {
    let recurs = |at| below.iter().any(|row| row.cell(at) == first.cell(at));
    let alone = (1..first.cells.len().min(100)).all(|at| !first.cell(at).is_empty() && !recurs(at));
    let is_listed = |row: &&Row| row.cells.iter().take(100).any(|cell| is_node(cell));
    if !alone || is_listed(&first) {
        Verdict::Data
    } else if 2 * below.iter().filter(is_listed).count() > below.len() {
        Verdict::LikelyHeader
    } else {
        Verdict::LikelyData
    }
}

/// Whether a row lists the first cells of the rows below it, as the header of a matrix does.
fn names_the_rows(first: &Row, below: &[Row]) -> bool {
    let Some(size) = below.first().map(|row| row.cells.len() - 1) else { return false };
    let Some(corner @ (0 | 1)) = first.cells.len().checked_sub(size) else { return false };
    let names = &first.cells[corner..];
    size >= 3
        && (3..=size).contains(&below.len())
        && (corner == 0 || !names.iter().all(|name| is_number(name)))
        && below.iter().all(|row| row.cells.len() == size + 1 && names.contains(&row.cells[0]))
        && below[0].cells[2..].iter().all(|cell| is_entry(cell))
}

/// Whether a row is a sentence above a list with one cell a row.
fn is_prose(row: &Row, below: &[Row]) -> bool {
    row.cells.len() > 1 && !below.is_empty() && below.iter().all(|row| row.cells.len() == 1)
}

/// Whether a row of the wrong width is an edge all the same, such as one with a space in an id.
fn could_be_edge(row: &Row, below: &[Row]) -> bool {
    let ends_in_weight =
        |row: &Row| row.cells.len() > 2 && row.cells.last().is_some_and(|cell| is_number(cell));
    let is_id = |cell: &String| {
        !is_number(cell) && below.iter().any(|other| other.cells.iter().take(2).any(|id| id == cell))
    };
    row.cells.iter().take(2).all(|cell| is_number(cell))
        || row.cells.iter().take(8).any(|cell| is_dictionary(cell) || !cell.is_empty() && is_id(cell))
        || row.cells.len() <= 6
            && ends_in_weight(row)
            && below.iter().all(|other| ends_in_weight(other) && !is_number(other.cell(0)))
}

/// Whether a first row of words, none of which comes again, is unlike the edges below it.
fn stands_apart(first: &Row, below: &[Row]) -> bool {
    let ends = |row| [0, 1].map(|at| Row::cell(row, at));
    let has_digit = |id: &str| id.bytes().any(|byte| byte.is_ascii_digit());
    let mut counts = HashMap::new();
    for id in below.iter().flat_map(ends) {
        *counts.entry(id).or_insert(0) += 1;
    }
    // An edge that touches no other is rare, but only a sample that is the whole file can show it.
    let connected = below.iter().all(|row| ends(row).iter().any(|id| counts[id] > 1));
    Role::Weight.column(&first.cells).is_some()
        || ends(first).into_iter().all(is_noun)
        || below.len() >= 5
            && !ends(first).into_iter().any(has_digit)
            && below.iter().flat_map(ends).all(has_digit)
        || (10..SAMPLE_ROWS / 2).contains(&below.len()) && connected
}
