//! A table as nodes and what is known of them: labels, attributes or a split.

mod members;
mod row_numbers;
mod spelling;

use std::collections::HashSet;
use std::path::Path;

use self::row_numbers::number_rows;
pub use self::spelling::respell;
use nodekin_support::text::quoted;

use crate::error::Result;
use crate::nodes::{Column, NAMES, NodeTable};
use crate::options::Options;
use crate::roles::{self, NodeColumn, Profile};
use crate::source::Source;
use crate::table::{
    self, Body, Content, Delimiter, Frame, Given, Head, IsNode, Opened, Table, TableInput, Values, names,
};
use crate::value::is_number;
use crate::{formats, limits};

/// What is wanted of a table.
#[derive(Clone, Copy, Default)]
pub struct Request<'a> {
    pub node_column: Option<&'a str>,
    /// The column of the labels, if it is known.
    pub label: Option<&'a str>,
    /// The other columns are needed too.
    pub keeps_all: bool,
    /// Typed numbers stay numbers.
    pub keeps_numbers: bool,
    /// The id of the first row, in a table without ids.
    pub first_id: Option<i64>,
}

/// Reads a table of attributes. `source` is the file at `path`, if that is open already.
pub fn read_attributes(
    path: &Path,
    source: Option<Source>,
    options: &Options,
    is_node: IsNode,
    notes: &mut Vec<String>,
) -> Result<NodeTable> {
    let given = attributes_given(is_node);
    let opened =
        source.map_or_else(|| table::open(path, &given), |source| table::open_source(source, &given))?;
    attributes_in(as_table(opened, &given)?, options, is_node, notes)
}

/// Every column but that of the nodes, with typed numbers as they are.
pub fn attributes_in(
    table: Table,
    options: &Options,
    is_node: IsNode,
    notes: &mut Vec<String>,
) -> Result<NodeTable> {
    let node_column =
        options.node_column.as_deref().filter(|&name| table.head.names.iter().any(|other| other == name));
    let request = Request { node_column, keeps_all: true, keeps_numbers: true, ..Request::default() };
    read(table, &attributes_given(is_node), request, is_node, notes)
}

fn attributes_given(is_node: IsNode) -> Given {
    Given::plain(Content::Nodes(is_node), "attribute feature node vertices")
}

pub fn open(input: &TableInput, given: &Given) -> Result<Table> {
    match input {
        TableInput::Frame(frame) => Ok(Table::of_frame(frame.clone())),
        TableInput::File(path) => as_table(table::open(path, given)?, given),
    }
}

fn as_table(opened: Opened, given: &Given) -> Result<Table> {
    match opened {
        Opened::Table(table) => Ok(*table),
        Opened::Text(mut text, member) => {
            let is_node = match given.content {
                Content::Nodes(is_node) | Content::Sets(is_node) => is_node,
                Content::Edges => &|_: &str| false,
            };
            let mut table = match formats::read_nodes(&mut text, is_node)? {
                Some(frame) => Table::of_frame(frame),
                None => Table::of_text(text, given)?,
            };
            table.notes.splice(0..0, member);
            Ok(table)
        }
    }
}

/// Values that may be ids in a table's first rows, seen before the graph is. A pipe is left unread.
pub fn glance(input: &TableInput, options: &Options) -> HashSet<String> {
    if matches!(input, TableInput::File(path) if !path.is_file() && !path.is_dir()) {
        return HashSet::new();
    }
    let Ok(Table { head, .. }) = open(input, &Given::of_labels(options, &|_| false, None)) else {
        return HashSet::new();
    };
    let profiles = (0..head.width.min(100)).map(|at| Profile::new(&head, at));
    let may_be_ids =
        |(at, profile): &(usize, Profile)| !profile.is_index(&head) && (*at == 0 || profile.is_unique());
    profiles
        .enumerate()
        .filter(may_be_ids)
        .flat_map(|(_, profile)| profile.distinct)
        .map(String::from)
        .collect()
}

pub fn read(
    mut table: Table,
    given: &Given,
    request: Request,
    is_node: IsNode,
    notes: &mut Vec<String>,
) -> Result<NodeTable> {
    let is_open = request.node_column.is_none() && request.label.is_none() && !request.keeps_all;
    if is_open
        && given.prefix.is_some()
        && let Some(shape) = members::shape(&table.head, is_node)
    {
        return members::read(table, shape, notes);
    }
    let head = &table.head;
    let label = request.label.and_then(|name| head.position(name));
    let node = match request.node_column {
        Some(name) => NodeColumn::At(head.find(name, "--node-column")?),
        None => {
            roles::node_column(head, is_node, label, given.ragged, given.prefix.is_some(), &mut table.notes)?
        }
    };
    let mut kept = roles::columns_beside(head, node);
    let mut unused = Vec::new();
    if let Some(label) = label.filter(|label| kept.contains(label) && !request.keeps_all) {
        let is_like = |at: usize, name: &str| head.name(at).eq_ignore_ascii_case(name);
        let is_needed =
            |&at: &usize| is_like(at, &head.name(label)) || NAMES.iter().any(|name| is_like(at, name));
        (kept, unused) = kept.into_iter().partition(is_needed);
    }
    let mut nodes = NodeTable::default();
    nodes.has_header = head.has_header();
    if let NodeColumn::At(at) = node {
        nodes.id_column = Some((at, head.title(at).into()));
    }
    for &at in &kept {
        // A column that is asked for by its number goes by that.
        let number = request.label.filter(|name| Some(at) == label && name.parse() == Ok(at + 1));
        let mut column = Column::named(&number.map_or_else(|| head.name(at), String::from));
        column.place = Some(at);
        nodes.columns.push(column);
    }
    let unused: Vec<Column> = unused.into_iter().map(|at| first_rows(head, at)).collect();
    match &table.body {
        Body::Frame(frame) => read_frame(frame, node, request.keeps_numbers, &mut nodes)?,
        Body::Text(..) => {
            let is_list = given.ragged && label.is_none() && is_ragged(head, node);
            read_text(&mut table, node, is_list, is_node, &mut nodes)?;
        }
    }
    if node == NodeColumn::RowNumber {
        number_rows(&mut nodes, request.first_id, is_node, given, &mut table.notes)?;
    } else if let Some(ids) = respell(nodes.ids.iter(), is_node, &mut table.notes) {
        nodes.ids = ids;
    }
    nodes.columns.extend(unused);
    notes.extend(table.into_notes());
    Ok(nodes)
}

/// The start of a column, which is enough to tell the user that it is not used.
fn first_rows(head: &Head, at: usize) -> Column {
    let mut column = Column::named(&head.name(at));
    for (row, cell) in head.cells(at).enumerate() {
        column.set_exactly(row, cell);
    }
    column
}

/// Whether each row is a node and any number of values.
fn is_ragged(head: &Head, node: NodeColumn) -> bool {
    let widths: HashSet<usize> =
        head.rows.iter().map(|row| row.iter().filter(|cell| !cell.is_empty()).count()).collect();
    !head.has_header() && node == NodeColumn::At(0) && (head.width == 2 || widths.len() > 1)
}

/// `is_list` puts all the cells after the node into one column.
fn read_text(
    table: &mut Table,
    node: NodeColumn,
    is_list: bool,
    is_node: IsNode,
    nodes: &mut NodeTable,
) -> Result<()> {
    let mut delimiter = Delimiter::Blanks;
    if let Body::Text(_, layout) = &mut table.body {
        delimiter = layout.delimiter;
        layout.keeps_empty_rows = node == NodeColumn::RowNumber;
        for line in (1..=layout.empty_rows_above).filter(|_| layout.keeps_empty_rows && table.head.width == 1)
        {
            nodes.push("", Some(line as u64));
        }
    }
    if is_list {
        nodes.columns.truncate(1);
    }
    let (mut total, has_header) = (None, table.head.has_header());
    table.for_each_row(|row| {
        let fault = |fault: &str| Err(row.fault(fault));
        let id = if let NodeColumn::At(at) = node { row.cell(at) } else { "" };
        if node != NodeColumn::RowNumber && id.is_empty() {
            return fault("has no node; fill it in, or delete the row");
        } else if node != NodeColumn::RowNumber
            && row.cells.len() == 1
            && delimiter != Delimiter::Blanks
            && !is_node(id)
        {
            // An editor may have trimmed the tab from an unlabelled node's row, but a stranger is a fault.
            return fault(&format!("is not split at {} as the others are; correct it", delimiter.name()));
        }
        let has_sums = || row.cells.iter().all(|cell| cell == id || cell.is_empty() || is_number(cell));
        if has_header
            && id.starts_with(char::is_alphabetic)
            && has_sums()
            && names::is_total(id)
            && !is_node(id)
        {
            total = Some(quoted(id));
            return Ok(());
        }
        let number = nodes.push(id, row.line);
        for column in &mut nodes.columns {
            let places = column.place.map_or(0..0, |at| at..if is_list { row.cells.len() } else { at + 1 });
            for cell in places.map(|at| row.cell(at)).filter(|cell| !cell.is_empty()) {
                column.set_exactly(number, cell);
            }
        }
        Ok(())
    })?;
    table
        .notes
        .extend(total.map(|name| format!("skipped the row {name}, which is for no node of the graph")));
    Ok(())
}

fn read_frame(frame: &Frame, node: NodeColumn, keeps_numbers: bool, nodes: &mut NodeTable) -> Result<()> {
    limits::room(frame.rows().saturating_mul(16 * (nodes.columns.len() + 1)), "reading this table")?;
    let parts = frame.parts();
    for part in &parts {
        let NodeColumn::At(at) = node else {
            for _ in 0..part.rows() {
                nodes.push("", None);
            }
            continue;
        };
        for (row, id) in part.read(at)?.into_texts().iter().enumerate() {
            if id.is_empty() {
                return Err(part.fault(at, row, "has no id"));
            }
            nodes.push(id, None);
        }
    }
    for column in &mut nodes.columns {
        let Some(at) = column.place else { continue };
        match parts.iter().map(|part| part.read(at)).collect::<Result<Vec<Values>>>() {
            Ok(values) => store(values, keeps_numbers, column),
            Err(fault) => column.fault = Some(fault),
        }
    }
    Ok(())
}

fn store(parts: Vec<Values>, keeps_numbers: bool, column: &mut Column) {
    if keeps_numbers && parts.iter().all(|part| matches!(part, Values::Integers(_) | Values::Floats { .. })) {
        let mut numbers = Vec::with_capacity(parts.iter().map(Values::len).sum());
        numbers.extend(parts.into_iter().flat_map(|part| part.into_numbers().unwrap_or_default()));
        column.numbers = Some(numbers);
        return;
    }
    let mut row = 0;
    for part in parts {
        if matches!(part, Values::Lists(_)) {
            column.set_list(row);
        }
        for text in part.into_texts().iter() {
            if !text.is_empty() {
                column.set_exactly(row, text);
            }
            row += 1;
        }
    }
}
