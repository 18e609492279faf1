//! Reads graphs and labels from files, as people and their tools save them.
//!
//! `source` turns a path into bytes. A table then goes three steps: `table` makes rows of the bytes, `roles`
//! tells the columns apart, and `formats::edge_list` or `node_table` reads them. Each other format is a module
//! of `formats`. `assemble` turns any `Draft` and its labels into a [`Network`]. What had to be guessed on the
//! way is told in the notes.

mod assemble;
mod attributes;
mod draft;
mod error;
mod formats;
mod keys;
mod labels;
mod limits;
mod lists;
mod memory;
mod node_table;
mod nodes;
mod options;
mod roles;
mod seeds;
mod sides;
mod source;
mod split;
mod table;
mod value;
mod warnings;

use std::path::Path;

use nodekin_graph::{Network, NodeIds};
use tracing::info_span;

pub use crate::attributes::AttributeInput;
pub use crate::error::Error;
use crate::error::refuse;
use crate::labels::LabelSource;
pub use crate::memory::{GraphInput, LabelInput};
pub use crate::options::{Decimal, Direction, Format, NodesBy, Options};
pub use crate::seeds::{MissingSeed, SeedSet, match_seeds, read_seeds};
pub use crate::source::stored_file;
use crate::source::{Charset, Source, Text};
pub use crate::split::FixedSplit;
use crate::table::Table;
pub use crate::table::{Frame, TableInput};

#[derive(Clone, Debug)]
pub struct Loaded {
    pub network: Network,
    /// What the user should know of how the files were read, a line each.
    pub notes: Vec<String>,
    pub columns: ColumnsRead,
}

/// The places of the columns that were read, where the graph or the labels came as a table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ColumnsRead {
    pub ends: Option<[usize; 2]>,
    /// In the label table. Without one, a row is for the node of its number.
    pub node: Option<usize>,
    pub label: Option<usize>,
}

/// Whether the caller needs labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Labelled {
    Required,
    /// Labels are read if it is clear which they are.
    IfClear,
    No,
}

/// Loads a graph file and its labels. The path `-` is standard input.
pub fn load(path: &Path, options: &Options, labelled: Labelled) -> Result<Loaded, Error> {
    load_input(GraphInput::File(path.into()), None, options, labelled)
}

/// As [`load`], for a graph or labels in memory. `labels` replaces `options.labels`.
pub fn load_input(
    graph: GraphInput,
    labels: Option<LabelInput>,
    options: &Options,
    labelled: Labelled,
) -> Result<Loaded, Error> {
    load_with_attributes(graph, labels, Vec::new(), options, labelled)
}

/// As [`load_input`], with `attributes` in memory beside those that `options` name.
pub fn load_with_attributes(
    graph: GraphInput,
    labels: Option<LabelInput>,
    attributes: Vec<AttributeInput>,
    options: &Options,
    labelled: Labelled,
) -> Result<Loaded, Error> {
    let _span = info_span!("load").entered();
    // The column of the labels must be known, to be kept from the attributes.
    let uses_own_columns = options.attributes.is_empty() && !options.attribute_columns.is_empty();
    let labelled = if labelled == Labelled::No && uses_own_columns { Labelled::IfClear } else { labelled };
    let labels = labels.filter(|_| labelled != Labelled::No);
    let table = options.labels.as_deref().filter(|_| labels.is_none() && labelled != Labelled::No);
    // A mistyped name should not cost the time that a large graph takes.
    for path in table.into_iter().chain(options.attributes.iter().map(|path| path.as_path())) {
        check_input(path)?;
    }
    let label_ids = || match (&labels, table) {
        (Some(LabelInput::Pairs(pairs)), _) => pairs.iter().take(1000).map(|(id, _)| id.clone()).collect(),
        (Some(LabelInput::Frame(frame)), _) => node_table::glance(&TableInput::Frame(frame.clone()), options),
        (None, Some(path)) => node_table::glance(&TableInput::File(path.into()), options),
        (None, None) => Default::default(),
    };
    let is_cleaned = !matches!(graph, GraphInput::Memory { .. });
    let (draft, file) = match graph {
        GraphInput::File(path) => {
            if source::is_standard_input(&path) && table.is_some_and(source::is_standard_input) {
                refuse!("the graph and the labels cannot both be standard input; give one as a file");
            }
            let file = source::name(&path);
            let read = info_span!("read graph").in_scope(|| formats::read(&path, options, &label_ids));
            (read.map_err(|error| error.in_file(&file))?, Some(file))
        }
        GraphInput::Frame(frame) => {
            (formats::edge_list::read(Table::of_frame(frame), options, &label_ids)?, None)
        }
        GraphInput::Memory { nodes, ids, chunks, has_weights, directed } => {
            (memory::draft(nodes, ids, chunks, has_weights, directed, options)?, None)
        }
    };
    let source = match (labels, table) {
        (Some(LabelInput::Pairs(pairs)), _) => LabelSource::Pairs(memory::label_table(pairs, is_cleaned)?),
        (Some(LabelInput::Frame(frame)), _) => LabelSource::Table(TableInput::Frame(frame), None),
        (None, Some(path)) => LabelSource::Table(TableInput::File(path.into()), draft.code_page),
        (None, None) => LabelSource::Attributes,
    };
    assemble::network(draft, file.as_deref(), source, attributes, options, labelled)
}

/// Reads a table of node and `train`, `val` or `test`. Validation nodes are left out.
pub fn read_split(path: &Path, ids: &NodeIds) -> Result<FixedSplit, Error> {
    split::read(&TableInput::File(path.into()), ids).map_err(|error| error.in_file(&source::name(path)))
}

/// Reads a config in any encoding, with `\n` for every line end. The notes come second.
pub fn read_text(path: &Path) -> Result<(String, Vec<String>), Error> {
    let file = source::name(path);
    let read = || {
        let mut text = Text::new(Source::open(path)?, Charset::default())?;
        let Some(whole) = text.up_to(limits::CONFIG_BYTES)? else {
            refuse!("this is larger than the limit of {} MiB for a config", limits::CONFIG_BYTES >> 20)
        };
        Ok((whole.replace("\r\n", "\n"), text.note().iter().map(|note| format!("{file}: {note}")).collect()))
    };
    read().map_err(|error: Error| error.in_file(&file))
}

/// Fails as [`load`] does on a missing or unreadable file, but reads nothing.
pub fn check_input(path: &Path) -> Result<(), Error> {
    source::check(path).map_err(|error| error.in_file(&source::name(path)))
}
