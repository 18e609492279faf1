//! A table as edges, whether it is delimited text, a sheet, Parquet or a frame.

mod counts;
mod floats;
mod frame;
mod matrix;
mod neighbours;
mod text;

use std::mem;

use nodekin_graph::{EdgeChunk, TextList};
use nodekin_support::text::quoted;

use crate::draft::{Arrow, Draft, Tally};
use crate::error::{Result, refuse};
use crate::options::{Decimal, Options};
use crate::roles::{self, EdgeColumns, LabelIds};
use crate::sides;
use crate::source::Text;
use crate::table::{self, Body, Frame, Given, Head, Table, names};
use crate::value;

/// What is known of the edges before their rows are read.
#[derive(Clone, Copy)]
struct Declared {
    arrow: Arrow,
    is_bipartite: bool,
    /// The targets stand first.
    is_reversed: bool,
}

/// The edges of some rows, and what else was found in them.
#[derive(Default)]
pub struct Found {
    tally: Tally,
    /// The ids in rows that have a source and no target.
    lone: Vec<String>,
}

pub fn read(table: Table, options: &Options, label_ids: LabelIds) -> Result<Draft> {
    let declared = Declared { arrow: Arrow::Unstated, is_bipartite: false, is_reversed: false };
    read_declared(table, declared, options, label_ids)
}

/// `name` is the file's.
pub fn read_text(text: Box<Text>, name: &str, options: &Options, label_ids: LabelIds) -> Result<Draft> {
    // KONECT and SNAP describe the graph in a first comment.
    let first_line: Vec<&str> = table::first_line(text.head()).split_whitespace().take(2).collect();
    let arrow = match first_line[..] {
        ["%", "sym" | "bip"] | ["#", "Undirected"] => Arrow::Undirected,
        ["%", "asym"] | ["#", "Directed"] => Arrow::Directed,
        _ => Arrow::Unstated,
    };
    // LINQS lists the cited paper first.
    let is_reversed = name.ends_with(".cites") || name.contains(".cites.");
    let declared = Declared { arrow, is_bipartite: first_line == ["%", "bip"], is_reversed };
    read_declared(Table::of_text(text, &Given::of_edges(options))?, declared, options, label_ids)
}

fn read_declared(
    mut table: Table,
    declared: Declared,
    options: &Options,
    label_ids: LabelIds,
) -> Result<Draft> {
    let mut draft = Draft::default();
    let line = if let Body::Text(_, layout) = &table.body { Some(layout.line) } else { None };
    if roles::is_edge_index(&table.head, options) {
        table = transposed(&table.head)?;
    }
    if let Some(shape) = roles::matrix(&table.head, options).map_err(|error| error.at(line))? {
        matrix::read(&mut table, &shape, &mut draft, options)?;
        draft.code_page = table.body.code_page();
        draft.notes.splice(0..0, table.notes);
        return Ok(draft);
    }
    if let Some(shape) = roles::neighbours(&table.head, options) {
        table = neighbours::unpivot(table, &shape)?;
    }
    let Table { head, mut body, notes, header_note } = table;
    draft.notes.extend(notes.into_iter().chain(header_note));
    if head.rows.is_empty() {
        refuse!("there are no edges below the header; check that the file is complete");
    }
    let mut columns = roles::edge_columns(&head, options, Some(label_ids), &mut draft.notes)
        .map_err(|error| error.at(line))?;
    if declared.is_reversed
        && !head.has_header()
        && options.source_column.is_none()
        && options.target_column.is_none()
    {
        columns.ends.reverse();
        if options.direction.is_some() {
            draft.notes.push(
                "edges go from the citing paper in the second column; --source-column 1 turns them".into(),
            );
        }
    }
    draft.end_columns = Some(columns.ends);
    let decimal = weigh(&head, &columns, &body, &mut draft, options);
    let found = match &mut body {
        Body::Text(text, layout) => text::read(text, layout, &columns, decimal, &mut draft, options)?,
        Body::Frame(frame) => frame::read(frame, &columns, decimal, &mut draft, options)?,
    };
    add_lone_nodes(found, &mut draft);
    floats::match_ends(&head, columns.ends, &mut draft, options);
    if !head.has_header() && options.skip_rows.is_none() && columns.ends == [0, 1] {
        counts::drop_first_row(&head, &mut draft);
    }
    keep_sides_apart(&head, &columns, declared, &mut draft, options);
    let chunks = mem::take(&mut draft.chunks);
    draft.add(chunks, if columns.arrow.is_some() { Arrow::Unstated } else { declared.arrow }, options);
    draft.code_page = body.code_page();
    Ok(draft)
}

/// The last two rows as columns.
fn transposed(head: &Head) -> Result<Table> {
    let index = usize::from(head.has_header() && head.title(0).is_empty());
    let columns =
        head.rows[head.rows.len() - 2..].iter().map(|row| row[index..].iter().collect::<TextList>());
    let mut table =
        Table::of_frame(Frame::of_texts(vec!["source".into(), "target".into()], columns.collect()));
    table
        .notes
        .push("read the two rows as sources and targets; --source-column reads each row as an edge".into());
    Ok(table)
}

/// Tells of weights that are not used, and returns the decimal mark of those that are.
fn weigh(
    head: &Head,
    columns: &EdgeColumns,
    body: &Body,
    draft: &mut Draft,
    options: &Options,
) -> Option<Decimal> {
    let at = columns.weight?;
    let mut weights = head.cells(at);
    if !options.weighted {
        let attribute = options.weight_column.as_deref().unwrap_or("weight");
        if weights.clone().any(|cell| !table::is_dictionary(cell) || text::entry(cell, attribute).is_some()) {
            draft.note_unused_weights(&format!(" in the column {}", quoted(&head.name(at))));
        }
        if weights.any(|cell| cell.parse() == Ok(0.0)) {
            draft.notes.push("rows of weight 0 are read as edges; --weighted leaves them out".into());
        }
        return None;
    } else if options.decimal.is_some() {
        return options.decimal;
    }
    let decimal = weights.clone().find_map(value::decimal_mark);
    let has_semicolons =
        matches!(body, Body::Text(_, layout) if layout.delimiter == table::Delimiter::Mark(b';'));
    if decimal == Some(Decimal::Comma) {
        draft.notes.push("the weights have a decimal comma; --decimal point says otherwise".into());
    } else if let Some(cell) =
        weights.find(|cell| decimal.is_none() && has_semicolons && value::is_grouped(cell, '.'))
    {
        let cell = quoted(cell);
        draft.notes.push(format!(
            "read the weight {cell} with a decimal point; --decimal comma reads it as thousands"
        ));
    }
    decimal
}

fn add_lone_nodes(found: Vec<Found>, draft: &mut Draft) {
    let mut lone = Vec::new();
    for found in found {
        draft.tally += found.tally;
        lone.extend(found.lone);
    }
    lone.sort_unstable();
    if let Some(name) = lone.iter().find(|id| names::is_total(id)) {
        draft.notes.push(format!("skipped the row {}, which has no target", quoted(name)));
        lone.retain(|id| !names::is_total(id));
    }
    if let Some(first) = lone.first() {
        let rows = nodekin_support::text::counted(lone.len(), "row");
        draft.notes.push(format!("read {rows} without a target as a node alone, such as {}", quoted(first)));
    }
    for id in &lone {
        draft.nodes.push(id, None);
    }
}

fn keep_sides_apart(
    head: &Head,
    columns: &EdgeColumns,
    declared: Declared,
    draft: &mut Draft,
    options: &Options,
) {
    let titles = columns.ends.map(|at| head.title(at));
    match titles.map(names::id_space) {
        _ if options.bipartite => sides::separate(draft, titles, false),
        [Some(from), Some(to)] if from != to => sides::separate(draft, [from, to], true),
        _ if declared.is_bipartite => sides::separate(draft, ["", ""], true),
        _ if columns.are_one_kind || declared.arrow != Arrow::Unstated => {}
        _ => draft.notes.extend(sides::doubt(draft, names::are_two_kinds(titles))),
    }
}

/// Repeats backwards the edges at these places, which go both ways in a graph with directions.
fn add_reverses(chunk: &mut EdgeChunk, edges: Vec<usize>, options: &Options) {
    for edge in edges.into_iter().filter(|_| options.direction.is_some()) {
        let [from, to] = chunk.ends[edge];
        if from != to {
            chunk.ends.push([to, from]);
            chunk.weights.extend(chunk.weights.get(edge).copied());
        }
    }
}

impl Found {
    /// Counts what Gephi's `Type` says of an edge, and returns whether it goes both ways.
    fn count_arrow(&mut self, word: &str) -> bool {
        let is_undirected = word.eq_ignore_ascii_case("undirected");
        self.tally.undirected += usize::from(is_undirected);
        self.tally.directed += usize::from(word.eq_ignore_ascii_case("directed"));
        is_undirected
    }
}
