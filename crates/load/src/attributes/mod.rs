//! Node attributes: from tables, matrices and the graph's own file to numbers.
//!
//! They are read in two steps. [`Sources::read`] comes before the nodes are numbered, because a row may be
//! for a node that has no edge. [`Sources::encode`] comes after, and never looks at a label but to warn.

mod column;
mod dates;
mod features;
mod guess;
mod kind;
mod leaks;
mod market;
mod matrix;
mod npy;
mod npz;
mod numbers;
mod placement;
mod select;
mod sources;
mod table;
mod terms;
mod vocabulary;

use nodekin_graph::{Attributes, Labels, Node};
use tracing::info_span;

use self::features::{Features, Storage};
use self::kind::RawColumn;
pub use self::placement::Roster;
pub use self::sources::AttributeInput;
use self::sources::{Content, Given};
use self::table::Table;
use crate::error::{Result, listed, refuse};
use crate::keys::{Key, Numbering};
use crate::nodes::{Column, NodeTable};
use crate::options::Options;
use crate::source;

/// The attributes that were given apart from the graph and its labels.
pub struct Sources(Vec<Given>);

/// The graph file's nodes or the label table, whose other columns may be attributes.
pub struct OwnTable<'a> {
    pub file: Option<&'a str>,
    pub rows: &'a NodeTable,
    /// The key of each row.
    pub keys: &'a [Key],
    /// The places of the columns that hold the labels.
    pub labels: &'a [usize],
}

impl Sources {
    /// Reads the files that `options` name, and adds the nodes that only they or `inputs` have.
    pub fn read(inputs: Vec<AttributeInput>, mut roster: Roster, options: &Options) -> Result<Self> {
        let _span = (!options.attributes.is_empty()).then(|| info_span!("read attributes").entered());
        let mut sources = Vec::new();
        for path in &options.attributes {
            sources.push(
                Given::read(path, &mut roster, options)
                    .map_err(|error| error.in_file(&source::name(path)))?,
            );
        }
        for input in inputs {
            sources.push(Given::hold(input, &mut roster, options)?);
        }
        Ok(Self(sources))
    }

    /// The attributes of a graph of `graph_size` nodes, if any were asked for. Each note names its file.
    pub fn encode(
        self,
        own: &[OwnTable],
        numbering: &Numbering,
        graph_size: usize,
        labels: &Labels,
        options: &Options,
    ) -> Result<(Option<Attributes>, Vec<String>)> {
        if self.0.is_empty() && options.attribute_columns.is_empty() {
            if !options.attribute_kind.is_empty() {
                refuse!("--attribute-kind needs attributes; give --attributes or --attribute-columns");
            }
            // Until the labels are known, any column may be theirs.
            let unused = own.iter().filter(|_| !labels.classes.is_empty()).filter_map(OwnTable::note_unused);
            return Ok((None, unused.collect()));
        } else if self.0.is_empty() && own.iter().all(|table| table.others().next().is_none()) {
            refuse!(
                "there are no columns for --attribute-columns beside the labels; give a table with --attributes"
            );
        }
        let _span = info_span!("encode attributes").entered();
        let keys = self.0.iter().map(|given| &given.keys[..]).chain(own.iter().map(|table| table.keys));
        let nodes: Vec<Vec<Node>> =
            keys.map(|keys| keys.iter().map(|&key| numbering.node(key)).collect()).collect();
        let mut notes = Vec::new();
        for given in &self.0 {
            notes.extend(given.notes.iter().map(|note| message(given.file.as_deref(), note)));
        }
        let mut columns = Vec::new();
        for table in self.tables(own, &nodes, options)? {
            let mut remarks = Vec::new();
            columns.extend(
                table.encode(graph_size, options, &mut remarks).map_err(|error| error.located(table.file))?,
            );
            notes.extend(remarks.iter().map(|note| message(table.file, note)));
        }
        for (Given { file, content, .. }, nodes) in self.0.into_iter().zip(&nodes) {
            if let Content::Matrix(name, matrix) = content {
                let storage = Storage::by_node(matrix, nodes, graph_size)?;
                let features = columns.push_mut(Features::of_matrix(&name, storage));
                notes.push(message(
                    file.as_deref(),
                    &format!("the attributes are {}", features.description()),
                ));
            }
        }
        if columns.is_empty() {
            return Ok((None, notes));
        }
        let attributes = features::join(columns, graph_size)?;
        notes.extend(leaks::warning(&attributes, labels));
        Ok((Some(attributes), notes))
    }

    /// Every table, with the columns that are to be attributes. `nodes` has each source's, and then each own table's.
    fn tables<'a>(
        &'a self,
        own: &'a [OwnTable],
        nodes: &'a [Vec<Node>],
        options: &Options,
    ) -> Result<Vec<Table<'a>>> {
        let chosen =
            own.iter().flat_map(|table| table.labels.iter().map(|&at| table.rows.columns[at].name.as_str()));
        let label_names: Vec<String> =
            chosen.chain(options.label.as_deref()).map(str::to_lowercase).collect();
        // A column without a header goes by its number, which says nothing of another file's.
        let table = |file, rows: &'a NodeTable, nodes, holds_labels: bool, is_own| {
            let is_label = |name: &str| {
                label_names.contains(&name.to_lowercase()) && (holds_labels || name.parse::<usize>().is_err())
            };
            let columns = rows.columns.iter().map(RawColumn::of);
            let (labels, columns): (Vec<_>, Vec<_>) = columns.partition(|column| is_label(column.name));
            Table {
                file,
                rows,
                nodes,
                columns,
                labels: labels.iter().map(|column| column.name).collect(),
                is_own,
            }
        };
        let mut tables = Vec::new();
        for (given, nodes) in self.0.iter().zip(nodes) {
            if let Content::Table(rows) = &given.content {
                tables.push(table(given.file.as_deref(), rows, nodes, given.holds_labels, false));
            }
        }
        for (own, nodes) in own.iter().zip(&nodes[self.0.len()..]) {
            tables.push(table(own.file, own.rows, nodes, !own.labels.is_empty(), true));
        }
        select::apply(&mut tables, !self.0.is_empty(), options)?;
        Ok(tables)
    }
}

impl OwnTable<'_> {
    fn others(&self) -> impl Iterator<Item = &Column> {
        let columns = self.rows.columns.iter().enumerate();
        columns.filter(|(at, _)| self.labels.binary_search(at).is_err()).map(|(_, column)| column)
    }

    /// Names and what a drawing needs are not worth a mention.
    fn note_unused(&self) -> Option<String> {
        const NOT_EVIDENCE: [&str; 18] = [
            "id",
            "label",
            "name",
            "shared name",
            "shared_name",
            "caption",
            "x",
            "y",
            "z",
            "size",
            "shape",
            "color",
            "r",
            "g",
            "b",
            "index",
            "suid",
            "selected",
        ];
        let varies = |column: &Column| {
            let mut values = column.values(self.keys.len());
            column.numbers.is_some()
                || values.next().is_some_and(|first| values.any(|other| other.1 != first.1))
        };
        let is_evidence =
            |column: &&Column| !NOT_EVIDENCE.contains(&column.name.to_lowercase().as_str()) && varies(column);
        let names: Vec<&str> = self.others().filter(is_evidence).map(|column| column.name.as_str()).collect();
        let note = match names[..] {
            [] => return None,
            [_] => format!("the attribute {} is not used; --attribute-columns all uses it", listed(names)),
            _ => format!("the attributes {} are not used; --attribute-columns all uses them", listed(names)),
        };
        Some(message(self.file, &note))
    }
}

fn message(file: Option<&str>, note: &str) -> String {
    file.map_or(note.to_owned(), |file| format!("{file}: {note}"))
}
