//! From a table's columns to their features, and the line that tells what each was taken for.

use nodekin_graph::Node;
use nodekin_support::text::{counted, quoted};
use rayon::prelude::*;

use super::column::{Encoder, Outcome, Rows};
use super::features::{self, Features};
use super::kind::RawColumn;
use super::numbers;
use crate::error::Result;
use crate::limits;
use crate::nodes::NodeTable;
use crate::options::{Decimal, Options};

pub struct Table<'a> {
    pub file: Option<&'a str>,
    pub rows: &'a NodeTable,
    /// The node of each row.
    pub nodes: &'a [Node],
    pub columns: Vec<RawColumn<'a>>,
    /// The columns that were set aside for holding the labels.
    pub labels: Vec<&'a str>,
    /// It is the graph file's or the label table's, and not one of attributes alone.
    pub is_own: bool,
}

/// A line names at most this many columns.
const SHOWN: usize = 12;

impl Table<'_> {
    pub fn encode(
        &self,
        graph_size: usize,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Features>> {
        if self.columns.is_empty() && self.labels.is_empty() {
            return Ok(Vec::new());
        }
        limits::room(4 * graph_size * self.columns.len(), "reading the attributes")?;
        let mut distinct = self.nodes.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        let rows = Rows {
            table: self.rows,
            nodes: self.nodes,
            graph_size,
            decimal: self.decimal_mark().or(options.decimal).unwrap_or(Decimal::Point),
            is_long: !self.is_own && self.columns.len() == 1 && self.is_long(distinct.len()),
        };
        let encode = |&column| {
            let mut encoder = Encoder { column, rows: &rows, notes: Vec::new() };
            (encoder.encode(), encoder.notes)
        };
        let outcomes: Vec<_> = self.columns.par_iter().map(encode).collect();
        let mut left_out: Vec<String> =
            self.labels.iter().map(|name| format!("{} (the labels)", quoted(name))).collect();
        let (mut used, mut remarks) = (Vec::new(), Vec::new());
        for (column, (outcome, notes)) in self.columns.iter().zip(outcomes) {
            match outcome? {
                Outcome::Used(features) => used.push(features),
                Outcome::LeftOut(reason) => left_out.push(format!("{} ({reason})", quoted(column.name))),
            }
            remarks.extend(notes);
        }
        notes.push(summary(&used, left_out));
        notes.extend(remarks.into_iter().take(SHOWN));
        if distinct.len() < graph_size && !used.is_empty() {
            notes.push(format!(
                "found no row of attributes for {}",
                counted(graph_size - distinct.len(), "node")
            ));
        }
        Ok(features::compress_wide(used, &distinct, graph_size))
    }

    /// The mark that the table's numbers show, all columns taken together.
    fn decimal_mark(&self) -> Option<Decimal> {
        let cells = self.columns.iter().flat_map(|column| column.values.given().take(1000));
        numbers::decimal_mark(cells.map(|cell| cell.1))
    }

    /// Whether so many nodes come again with another value that it is the table's layout, and no slip.
    fn is_long(&self, nodes: usize) -> bool {
        let column = self.columns[0].values;
        let mut pairs: Vec<(Node, String)> = match &column.numbers {
            _ if nodes == self.nodes.len() => return false,
            Some(numbers) => self.nodes.iter().copied().zip(numbers.iter().map(f64::to_string)).collect(),
            None => column.given().map(|(row, text)| (self.nodes[row], text.into())).collect(),
        };
        pairs.sort_unstable();
        pairs.dedup();
        let is_measured = |text: &str| text.parse::<f64>().is_ok_and(|number| number.fract() != 0.0);
        let repeated = pairs.chunk_by(|a, b| a.0 == b.0).filter(|rows| rows.len() > 1).count();
        repeated > 1 && 10 * repeated >= nodes && !pairs.iter().any(|pair| is_measured(&pair.1))
    }
}

fn summary(used: &[Features], left_out: Vec<String>) -> String {
    let mut line = match used {
        [] => "no column is an attribute".to_owned(),
        _ => format!("the attributes are {}", descriptions(used)),
    };
    if !left_out.is_empty() {
        line += &format!("; left out {}", abridged(left_out));
    }
    line + "; --attribute-kind COLUMN=KIND decides"
}

/// Numbers, of which a table may have thousands, give way to the columns whose kind is less plain.
fn descriptions(used: &[Features]) -> String {
    let (numbers, others): (Vec<_>, Vec<_>) =
        used.iter().partition(|column| column.kind == nodekin_graph::AttributeKind::Number);
    match numbers[..] {
        [first, .., last] if used.len() > SHOWN => {
            let (count, first, last) =
                (counted(numbers.len(), "number"), quoted(&first.name), quoted(&last.name));
            let numbers = format!("{first} to {last} ({count})");
            abridged([numbers].into_iter().chain(others.into_iter().map(Features::description)).collect())
        }
        _ => abridged(used.iter().map(Features::description).collect()),
    }
}

fn abridged(mut parts: Vec<String>) -> String {
    let more = parts.len().saturating_sub(SHOWN);
    parts.truncate(SHOWN);
    parts.join(", ") + &if more > 0 { format!(" and {more} more") } else { String::new() }
}
