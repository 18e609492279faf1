//! Edge lists as delimited text: CSV and TSV, the forms of SNAP, KONECT and networkx, and the tables of
//! Gephi and Neo4j.

use std::mem;

use nodekin_graph::EdgeChunk;
use nodekin_support::text::quoted;

use super::blocks;
use super::digits::{self, Cell};
use crate::draft::{Arrow, Draft, Tally};
use crate::error::{Result, refuse};
use crate::keys::{Batch, Keys};
use crate::options::{Decimal, Options};
use crate::source::{Block, Text};
use crate::table::{self, Anomalies, Cells, Content, Delimiter, EdgeColumns, Given, Layout, Rows};
use crate::value;

pub fn read(text: &mut Text, options: &Options) -> Result<Draft> {
    let mut draft = Draft::default();
    let first_line: Vec<&str> = table::first_line(text.head()).split_whitespace().take(2).collect();
    let bipartite = first_line == ["%", "bip"];
    let arrow = match first_line[..] {
        ["%", "sym" | "bip"] | ["#", "Undirected"] => Arrow::Undirected,
        ["%", "asym"] | ["#", "Directed"] => Arrow::Directed,
        _ => Arrow::Unstated,
    };
    let given = Given {
        delimiter: options.delimiter.as_deref(),
        header: options.header,
        skip_rows: options.skip_rows,
        comment: options.comment.as_deref(),
        columns: [options.source_column.as_deref(), options.target_column.as_deref()],
    };
    let layout = Layout::read(text, given, Content::Edges, &mut draft.notes)?;
    let columns =
        layout.columns().of_edges(options, &mut draft.notes).map_err(|error| error.at(layout.line))?;
    let mut weights = columns.weight.into_iter().flat_map(|at| layout.columns().cells(at));
    let attribute = options.weight_column.as_deref().unwrap_or("weight");
    let mut decimal = options.decimal;
    if options.weighted {
        decimal = decimal.or_else(|| guess_decimal(weights, layout.delimiter, &mut draft.notes));
    } else if weights.any(|cell| !table::is_dictionary(cell) || entry(cell, attribute).is_some()) {
        let column = layout.columns().name(columns.weight.unwrap_or(0));
        draft.note_unused_weights(&format!(" in the column {}", quoted(&column)));
    }

    let parser = Parser::new(&layout, &columns, &draft.keys, decimal, options);
    let (chunks, counts) =
        blocks::parse(text, options, layout.whole_rows(), |block, chunk| parser.block(block, chunk))?;
    let mut anomalies = Anomalies::default();
    for (tally, odd) in counts {
        draft.tally += tally;
        anomalies += odd;
    }
    draft.notes.extend(anomalies.notes(&layout));
    draft.chunks = chunks;
    if draft.edges() == 0 {
        refuse!("there are no edges below the header; check that the file is complete");
    }
    match columns.ends.map(|at| layout.names.get(at).and_then(|name| table::id_space(name))) {
        [Some(from), Some(to)] if from != to => draft.separate_sides([from, to]),
        _ if bipartite => draft.separate_sides(["left", "right"]),
        _ => {}
    }
    let chunks = mem::take(&mut draft.chunks);
    draft.add(chunks, if columns.arrow.is_some() { Arrow::Unstated } else { arrow }, options);
    Ok(draft)
}

fn guess_decimal<'a>(
    mut weights: impl Iterator<Item = &'a str> + Clone,
    delimiter: Delimiter,
    notes: &mut Vec<String>,
) -> Option<Decimal> {
    let decimal = weights.clone().find_map(value::decimal_mark);
    if decimal == Some(Decimal::Comma) {
        notes.push("the weights have a decimal comma; --decimal point says otherwise".into());
    } else if decimal.is_none() && delimiter == Delimiter::Mark(b';') {
        notes.extend(weights.find(|cell| value::is_grouped(cell, '.')).map(|cell| {
            format!(
                "read the weight {} with a decimal point; --decimal comma reads it as thousands",
                quoted(cell)
            )
        }));
    }
    decimal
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

    fn block(&self, block: &Block, chunk: &mut EdgeChunk) -> Result<(Tally, Anomalies)> {
        let (mut rows, mut cells) = (Rows::new(block, self.layout), Cells::new());
        let (mut batch, mut tally, mut two_way) = (Batch::new(self.keys), Tally::default(), Vec::new());
        loop {
            if let Some(plain) = self.plain.as_ref().filter(|_| rows.at < block.text.len()) {
                rows.at = digits::read_rows(&block.text, rows.at, plain, self.layout.delimiter, chunk);
            }
            if !rows.next(&mut cells)? {
                break;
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
                tally.weightless += usize::from(weight.is_none());
                chunk.weights.push(weight.unwrap_or(1.0));
            }
            match self.columns.arrow.and_then(|at| cells.get(at)) {
                Some(word) if word.eq_ignore_ascii_case("undirected") => two_way.push(edge),
                Some(word) if word.eq_ignore_ascii_case("directed") => tally.directed += 1,
                _ => {}
            }
        }
        batch.finish(chunk.ends.as_flattened_mut());
        tally.undirected = two_way.len();
        for edge in two_way.into_iter().filter(|_| self.options.direction.is_some()) {
            let [from, to] = chunk.ends[edge];
            if from != to {
                chunk.ends.push([to, from]);
                chunk.weights.extend(chunk.weights.get(edge).copied());
            }
        }
        Ok((tally, rows.anomalies))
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
fn entry<'a>(dictionary: &'a str, key: &str) -> Option<&'a str> {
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
