//! Graphs and labels that are in memory already. But for a frame's, their text is taken exactly as it is given.

use std::path::PathBuf;

use nodekin_graph::EdgeChunk;
use nodekin_support::text::{counted, quoted};

use crate::draft::{Arrow, Draft};
use crate::error::{Error, Result, refuse};
use crate::keys::{Key, KeySet, map_ends};
use crate::nodes::{Column, NodeTable};
use crate::options::Options;
use crate::table::Frame;
use crate::{limits, value};

/// A graph to load.
pub enum GraphInput {
    File(PathBuf),
    /// A table of edges, which is read as a file is.
    Frame(Frame),
    Memory {
        nodes: usize,
        /// Without them, the ids are `0..nodes`.
        ids: Option<Vec<String>>,
        /// The ends are places in `ids`. An undirected edge comes once: of a symmetric matrix, give one triangle.
        chunks: Vec<EdgeChunk>,
        /// The chunks need hold the weights only if the options ask for them.
        has_weights: bool,
        directed: bool,
    },
}

/// Labels in memory.
pub enum LabelInput {
    /// Ids and their labels. With several labels a node, an id comes once for each.
    Pairs(Vec<(String, Option<String>)>),
    /// A table, which is read as a file is.
    Frame(Frame),
}

pub fn draft(
    nodes: usize,
    ids: Option<Vec<String>>,
    mut chunks: Vec<EdgeChunk>,
    has_weights: bool,
    directed: bool,
    options: &Options,
) -> Result<Draft> {
    if nodes > limits::NODES {
        refuse!("the graph has more than the limit of {}", counted(limits::NODES, "node"));
    }
    limits::room_for_graph(nodes, 0, 0, options)?;
    let mut draft = Draft::default();
    let keys: Option<Vec<Key>> = ids.as_ref().map(|ids| ids.iter().map(|id| draft.keys.of(id)).collect());
    match ids.iter().zip(&keys).next() {
        None => draft.counted = 0..nodes as u64,
        Some((ids, _)) if ids.len() != nodes => {
            refuse!("there are {} for {nodes} nodes", counted(ids.len(), "id"))
        }
        Some((ids, keys)) => {
            let mut seen = KeySet::default();
            for (id, &key) in ids.iter().zip(keys) {
                if id.is_empty() {
                    refuse!("a node's id is empty; give it one");
                } else if !seen.insert(key) {
                    refuse!("two nodes have the id {} when written as text; rename one", quoted(id));
                }
                draft.nodes.push(id, None);
            }
        }
    }
    let name =
        |place: u32| quoted(&ids.as_ref().map_or(place.to_string(), |ids| ids[place as usize].clone()));
    for chunk in &mut chunks {
        if let Some(end) =
            chunk.ends.as_flattened().iter().copied().max().filter(|&end| end as usize >= nodes)
        {
            refuse!("an edge ends at node {end}, but there are only {}", counted(nodes, "node"));
        }
        if !options.weighted {
            chunk.weights = Vec::new();
        } else if !has_weights {
            chunk.weights = vec![1.0; chunk.ends.len()];
            draft.tally.weightless += chunk.ends.len();
        } else if chunk.weights.len() != chunk.ends.len() {
            refuse!(
                "there are {} for {}",
                counted(chunk.weights.len(), "weight"),
                counted(chunk.ends.len(), "edge")
            );
        }
        for (&weight, &[from, to]) in chunk.weights.iter().zip(&chunk.ends) {
            let on_edge =
                |error| Error::new(format!("on the edge from {} to {}, {error}", name(from), name(to)));
            value::checked_weight(weight).map_err(on_edge)?;
        }
    }
    match keys {
        Some(keys) => map_ends(&mut chunks, |place| keys[place as usize]),
        None => map_ends(&mut chunks, |place| draft.keys.of_number(place.into())),
    }
    if has_weights && !options.weighted {
        draft.note_unused_weights("");
    }
    draft.add(chunks, if directed { Arrow::Directed } else { Arrow::Undirected }, options);
    Ok(draft)
}

/// `for_file` says that the ids must match those of a file, which are cleaned.
pub fn label_table(labels: Vec<(String, Option<String>)>, for_file: bool) -> Result<NodeTable> {
    let (mut table, mut column) = (NodeTable::default(), Column::named("label"));
    for (id, label) in labels {
        let id = if for_file { value::clean(&id) } else { id.as_str().into() };
        if id.is_empty() {
            refuse!("a label's node is empty; give it an id");
        }
        column.set_exactly(table.push(&id, None), label.as_deref().unwrap_or(""));
    }
    table.columns.push(column);
    Ok(table)
}
