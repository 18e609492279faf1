//! From a draft and its labels to a network, the same way for every format.

use std::collections::HashMap;

use nodekin_graph::{Cleaning, Graph, Labels, Network, Node, NodeIds, TextList};
use nodekin_support::text::counted;
use tracing::info_span;

use crate::attributes::{AttributeInput, OwnTable, Roster, Sources};
use crate::draft::Draft;
use crate::error::{Error, Result, refuse};
use crate::keys::{Key, KeySet, Keys, Numbering, map_ends};
use crate::labels::{self, Choice, LabelSource, LabelTable, Origin};
use crate::nodes::{Column, NodeTable};
use crate::options::{Direction, NodesBy, Options};
use crate::{ColumnsRead, Labelled, Loaded, limits, warnings};

/// The graph's nodes under one naming: by id, or by name.
struct Naming {
    present: KeySet,
    /// The key of each row of the graph file's nodes.
    declared: Vec<Key>,
}

/// `file` is what messages call the graph's file, if it has one.
pub fn network(
    mut draft: Draft,
    file: Option<&str>,
    source: LabelSource,
    attributes: Vec<AttributeInput>,
    options: &Options,
    labelled: Labelled,
) -> Result<Loaded> {
    let span = info_span!("number nodes").entered();
    let in_graph = |error: Error| error.located(file);
    draft.note_tally(options);
    let edges = draft.edges();
    limits::room_for_graph(draft.nodes.len() + draft.counted.clone().count(), edges, edges, options)
        .map_err(in_graph)?;
    let Draft {
        keys, mut chunks, nodes, counted: range, prefers_names, sides, end_columns, mut notes, ..
    } = draft;

    let mut naming = Naming { present: KeySet::of_ends(&chunks), declared: keys_of(&nodes, &keys) };
    naming.present.extend(range.map(|id| keys.of_number(id)).chain(naming.declared.iter().copied()));
    if naming.present.len() == 0 {
        return Err(in_graph(Error::new("the graph is empty: it has no nodes and no edges")));
    }
    let attribute = match source {
        LabelSource::Attributes if labelled != Labelled::No => {
            labels::choose(&nodes, Origin::GraphFile, options, labelled, &mut notes).map_err(in_graph)?
        }
        _ => None,
    };
    let names = labels::name_column(&nodes, places(&attribute));
    let may_rename =
        prefers_names || options.nodes_by.is_some() || !matches!(source, LabelSource::Attributes);
    let by_name = names.filter(|_| may_rename).and_then(|names| naming.by_name(names, &keys));
    let is_node = |id: &str| {
        let key = keys.of(id);
        naming.present.contains(key) || by_name.as_ref().is_some_and(|naming| naming.present.contains(key))
    };
    let mut table = LabelTable::read(source, &keys, sides.as_ref(), &is_node, options)?;

    let wanted = table.as_ref().map_or(&[][..], |table| &table.keys);
    let renamed = naming.or_names(by_name, wanted, prefers_names, options, &mut notes).map_err(in_graph)?;
    if let Some(renamed) = renamed {
        let new: HashMap<Key, Key> =
            naming.declared.iter().copied().zip(renamed.declared.iter().copied()).collect();
        map_ends(&mut chunks, |key| new.get(&key).copied().unwrap_or(key));
        naming = renamed;
    }
    let column = table.as_mut().map(|table| table.join(&mut naming.present, &keys, options, labelled));
    let column = column.transpose()?.flatten();
    let roster = Roster {
        keys: &keys,
        present: &mut naming.present,
        declared: &naming.declared,
        sides: sides.as_ref(),
    };
    let sources = Sources::read(attributes, roster, options)?;

    let (numbering, ids) = Numbering::new(keys, naming.present).map_err(in_graph)?;
    map_ends(&mut chunks, |key| numbering.node(key));
    let nodes_of = |keys: &[Key]| keys.iter().map(|&key| numbering.node(key)).collect::<Vec<_>>();
    let declared = nodes_of(&naming.declared);
    let mut names = names.and_then(|names| names_by_node(names, &declared, &ids));
    let mut labels = Labels::default();
    if let Some(attribute) = &attribute {
        labels =
            labels::read(&nodes, attribute, &declared, options, labelled, &mut notes).map_err(in_graph)?;
    }
    if let Some(LabelTable { rows, keys, file, notes, .. }) = &mut table {
        let listed = nodes_of(keys);
        if let Some(column) = &column {
            let read = labels::read(rows, column, &listed, options, labelled, notes);
            labels = read.map_err(|error| error.located(file.as_deref()))?;
        }
        names = names.or_else(|| names_by_node(labels::name_column(rows, places(&column))?, &listed, &ids));
    }
    notes.extend(warnings::about_ids(&ids));
    let mut own = vec![OwnTable { file, rows: &nodes, keys: &naming.declared, labels: places(&attribute) }];
    own.extend(table.iter().map(|LabelTable { rows, keys, file, .. }| OwnTable {
        file: file.as_deref(),
        rows,
        keys,
        labels: places(&column),
    }));
    let (attributes, attribute_notes) = sources.encode(&own, &numbering, ids.len(), &labels, options)?;
    let columns = ColumnsRead {
        ends: end_columns,
        node: table.as_ref().and_then(|table| Some(table.rows.id_column.as_ref()?.0)),
        label: table.as_ref().and_then(|table| table.rows.columns[*places(&column).first()?].place),
    };
    drop((span, numbering, nodes));

    let direction = match options.direction {
        None => nodekin_graph::Direction::Ignored,
        Some(Direction::Out) => nodekin_graph::Direction::Out,
        Some(Direction::In) => nodekin_graph::Direction::In,
    };
    let build = || Graph::build(ids.len(), chunks, direction, options.weighted);
    let (graph, cleaning) = info_span!("build graph").in_scope(build);
    if graph.forward().parts().2.is_some_and(|weights| !weights.iter().sum::<f64>().is_finite()) {
        return Err(in_graph(Error::new(
            "the weights add up to more than a number can hold; scale them down",
        )));
    }
    notes.extend(cleaning_notes(&graph, cleaning, options));
    let mut notes = messages(notes, file);
    notes.extend(table.into_iter().flat_map(|table| messages(table.notes, table.file.as_deref())));
    notes.extend(attribute_notes);
    let graph = attributes.into_iter().fold(graph, Graph::with_attributes);
    Ok(Loaded { network: Network { graph, ids, names, labels, cleaning }, notes, columns })
}

impl Naming {
    /// The same nodes going by their names, unless two would then be one.
    fn by_name(&self, names: &Column, keys: &Keys) -> Option<Self> {
        let mut declared = self.declared.clone();
        for (row, name) in names.values(declared.len()) {
            declared[row] = keys.of(name);
        }
        let mut present = self.present.clone();
        for &key in self.declared.iter() {
            present.remove(key);
        }
        declared.iter().all(|&key| present.insert(key)).then_some(Self { present, declared })
    }

    /// The naming by name, if it is the one to use. The nodes that a label table `wants` decide.
    fn or_names(
        &self,
        by_name: Option<Self>,
        wants: &[Key],
        prefers_names: bool,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<Option<Self>> {
        let by_name = match (options.nodes_by, by_name) {
            (Some(NodesBy::Name), None) => {
                refuse!("the nodes have no distinct names; leave out --nodes-by name")
            }
            (Some(NodesBy::Name), by_name) => return Ok(by_name),
            (None, Some(by_name)) if by_name.declared != self.declared => by_name,
            _ => return Ok(None),
        };
        let (usual, other) = if prefers_names { (&by_name, self) } else { (self, &by_name) };
        let found = |naming: &Self| wants.iter().filter(|&&key| naming.present.contains(key)).count();
        let (as_usual, otherwise) = (found(usual), found(other));
        let switch = otherwise > as_usual && (as_usual == 0 || otherwise == wants.len());
        let use_names = prefers_names != switch;
        if switch || otherwise >= as_usual.max(1) {
            let (taken, left) = if use_names { ("name", "id") } else { ("id", "name") };
            notes.push(format!(
                "the labels are matched to the nodes by {taken}; --nodes-by {left} is the other way"
            ));
        }
        Ok(use_names.then_some(by_name))
    }
}

fn places(choice: &Option<Choice>) -> &[usize] {
    choice.as_ref().map_or(&[], Choice::places)
}

fn keys_of(table: &NodeTable, keys: &Keys) -> Vec<Key> {
    table.ids.iter().map(|id| keys.of(id)).collect()
}

/// A name that repeats the id says nothing, and is left out.
fn names_by_node(column: &Column, nodes: &[Node], ids: &NodeIds) -> Option<TextList> {
    let mut names = Vec::new();
    for (row, name) in
        column.values(nodes.len()).filter(|&(row, name)| ids.get(nodes[row]).with(|id| id != name))
    {
        names.resize(ids.len(), "");
        names[nodes[row] as usize] = name;
    }
    (!names.is_empty()).then(|| names.into_iter().collect())
}

fn cleaning_notes(graph: &Graph, cleaning: Cleaning, options: &Options) -> impl Iterator<Item = String> {
    let repeat = if options.direction.is_some() { "repeated edge" } else { "repeated or reversed edge" };
    let counts = [
        (cleaning.self_loops_dropped, "dropped", "self-loop", ""),
        (cleaning.zero_weights_dropped, "dropped", "edge", " of weight 0"),
        (
            cleaning.duplicate_edges_merged,
            "merged",
            repeat,
            if options.weighted { ", adding the weights" } else { "" },
        ),
    ];
    let messages = counts.into_iter().filter(|count| count.0 > 0);
    messages
        .map(|(count, verb, noun, rest)| format!("{verb} {}{rest}", counted(count as usize, noun)))
        .chain((graph.edges() == 0).then(|| "the graph has no edges".into()))
}

fn messages(notes: Vec<String>, file: Option<&str>) -> Vec<String> {
    let Some(file) = file else { return notes };
    notes.into_iter().map(|note| format!("{file}: {note}")).collect()
}
