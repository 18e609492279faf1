//! The edges in delimited text, parsed on all threads.

use std::mem;

use nodekin_graph::EdgeChunk;

use super::{Found, add_reverses};
use crate::draft::Draft;
use crate::error::Result;
use crate::formats::blocks;
use crate::formats::digits::{self, Cell};
use crate::keys::{Batch, Keys};
use crate::options::{Decimal, Options};
use crate::roles::EdgeColumns;
use crate::source::{Block, Text};
use crate::table::{self, Anomalies, Cells, Layout, Rows};
use crate::value;

pub fn read(
    text: &mut Text,
    layout: &Layout,
    columns: &EdgeColumns,
    decimal: Option<Decimal>,
    draft: &mut Draft,
    options: &Options,
) -> Result<Vec<Found>> {
    let parser = Parser::new(layout, columns, &draft.keys, decimal, options);
    let (chunks, results) =
        blocks::parse(text, options, layout.whole_rows(), |block, chunk| parser.block(block, chunk))?;
    draft.chunks = chunks;
    let (mut all, mut anomalies) = (Vec::new(), Anomalies::default());
    for (found, odd) in results {
        all.push(found);
        anomalies += odd;
    }
    draft.notes.extend(anomalies.notes(layout).chain(text.note()));
    Ok(all)
}

struct Parser<'a> {
    layout: &'a Layout,
    columns: &'a EdgeColumns,
    keys: &'a Keys,
    decimal: Option<Decimal>,
    options: &'a Options,
    /// The cells of a row, if the fast path can read such rows.
    plain: Option<Vec<Cell>>,
}

impl<'a> Parser<'a> {
    fn new(
        layout: &'a Layout,
        columns: &'a EdgeColumns,
        keys: &'a Keys,
        decimal: Option<Decimal>,
        options: &'a Options,
    ) -> Self {
        let mut cells = vec![Cell::Unused; layout.width];
        (cells[columns.ends[0]], cells[columns.ends[1]]) = (Cell::End(0), Cell::End(1));
        if let Some(at) = columns.weight.filter(|_| options.weighted) {
            cells[at] = Cell::Weight;
        }
        let plain_weights = !options.weighted || columns.weight.is_some() && decimal != Some(Decimal::Comma);
        let plain = (plain_weights && columns.arrow.is_none()).then_some(cells);
        Self { layout, columns, keys, decimal, options, plain }
    }

    fn block(&self, block: &Block, chunk: &mut EdgeChunk) -> Result<(Found, Anomalies)> {
        let (mut rows, mut cells) = (Rows::new(block, self.layout), Cells::new());
        let (mut batch, mut found, mut two_way) = (Batch::new(self.keys), Found::default(), Vec::new());
        loop {
            if let Some(plain) = self.plain.as_ref().filter(|_| rows.at < block.text.len()) {
                rows.at = digits::read_rows(&block.text, rows.at, plain, self.layout.delimiter, chunk);
            }
            if !rows.next(&mut cells)? {
                break;
            }
            let [source, target] = self.columns.ends;
            if cells.get(target).is_some_and(|id| id.is_empty())
                && cells.get(source).is_some_and(|id| !id.is_empty())
            {
                found.lone.push(mem::take(&mut cells[source]).into());
                continue;
            }
            let (edge, mut ends) = (chunk.ends.len(), [0; 2]);
            for (end, at) in self.columns.ends.into_iter().enumerate() {
                match cells.get_mut(at).filter(|id| !id.is_empty()) {
                    Some(id) => ends[end] = batch.key(mem::take(id), 2 * edge + end),
                    None => {
                        let end = ["source", "target"][end];
                        return Err(rows
                            .fault(&format!("has no {end}; complete it or delete it, or give --delimiter")));
                    }
                }
            }
            chunk.ends.push(ends);
            if self.options.weighted {
                let weight = self.weight(&cells).map_err(|error| error.at(rows.line()))?;
                found.tally.weightless += usize::from(weight.is_none());
                chunk.weights.push(weight.unwrap_or(1.0));
            }
            if self.columns.arrow.and_then(|at| cells.get(at)).is_some_and(|word| found.count_arrow(word)) {
                two_way.push(edge);
            }
        }
        batch.finish(chunk.ends.as_flattened_mut());
        add_reverses(chunk, two_way, self.options);
        Ok((found, rows.anomalies))
    }

    /// networkx leaves out a weight that an edge does not have; a table with a header has no such excuse.
    fn weight(&self, cells: &Cells) -> Result<Option<f64>> {
        let Some(at) = self.columns.weight else { return Ok(None) };
        match cells.get(at) {
            None if self.layout.names.is_empty() => Ok(None),
            Some(cell) if table::is_dictionary(cell) => {
                let text = entry(cell, self.options.weight_column.as_deref().unwrap_or("weight"));
                text.map(|text| value::weight(text, Some(Decimal::Point))).transpose()
            }
            cell => value::weight(cell.map_or("", |cell| cell), self.decimal).map(Some),
        }
    }
}

/// The value at `key` in the text of a Python dictionary, without the `np.float64(…)` that NumPy adds.
pub fn entry<'a>(dictionary: &'a str, key: &str) -> Option<&'a str> {
    let (mut depth, mut quote, mut escaped) = (0, None, false);
    let ends_item = |c: char| {
        match (quote, c) {
            _ if mem::take(&mut escaped) => {}
            (Some(_), '\\') => escaped = true,
            (Some(open), _) if c == open => quote = None,
            (None, '\'' | '"') => quote = Some(c),
            (None, '{' | '[' | '(') => depth += 1,
            (None, '}' | ']' | ')') => depth -= 1,
            _ => {}
        }
        c == ',' && depth == 0 && quote.is_none()
    };
    let unquoted = |text: &'a str| text.trim().trim_matches(['\'', '"']);
    let mut items = dictionary
        .strip_prefix('{')?
        .strip_suffix('}')?
        .split(ends_item)
        .filter_map(|item| item.split_once(':'));
    let value = items.find(|(name, _)| unquoted(name).eq_ignore_ascii_case(key))?.1.trim();
    let wrapped = value.strip_prefix("np.").and_then(|call| call.split_once('(')?.1.strip_suffix(')'));
    Some(unquoted(wrapped.unwrap_or(value)))
}
