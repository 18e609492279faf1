//! Sets of seeds, and their match with the graph's nodes.

mod table;

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

use nodekin_graph::{Network, Node, NodeText};

use crate::error::Error;
use crate::table::TableInput;
use crate::{node_table, value, warnings};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SeedSet {
    pub name: String,
    /// The seeds that the graph has, in rising order. There may be none.
    pub nodes: Vec<Node>,
    pub missing: Vec<MissingSeed>,
}

/// A seed that the graph lacks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MissingSeed {
    pub id: String,
    /// The id of a node that may be meant: one spelt in another case, say, or one that has this name.
    pub near: Option<String>,
}

/// Reads one id a line, a table of node and set, GMT, or a set a line or a column. The notes come second.
pub fn read_seeds(input: &TableInput, network: &Network) -> Result<(Vec<SeedSet>, Vec<String>), Error> {
    let (finder, file) = (Finder::new(network), input.file());
    let is_node = |id: &str| network.ids.find(id).is_some() || finder.near(id).is_some();
    let mut notes = Vec::new();
    let mut sets =
        table::read(input, &is_node, &mut notes).map_err(|error| error.located(file.as_deref()))?;
    let ids = sets.iter().flat_map(|(_, ids)| ids).map(String::as_str);
    if let Some(respelled) = node_table::respell(ids, &|id| network.ids.find(id).is_some(), &mut notes) {
        for (id, spelling) in sets.iter_mut().flat_map(|(_, ids)| ids).zip(respelled.iter()) {
            *id = spelling.into();
        }
    }
    let notes =
        notes.into_iter().map(|note| file.as_ref().map_or(note.clone(), |file| format!("{file}: {note}")));
    Ok((sets.into_iter().map(|(name, ids)| finder.set(name, ids)).collect(), notes.collect()))
}

/// Finds the nodes of named sets of ids.
pub fn match_seeds(sets: Vec<(String, Vec<String>)>, network: &Network) -> Vec<SeedSet> {
    let finder = Finder::new(network);
    sets.into_iter().map(|(name, ids)| finder.set(name, ids)).collect()
}

struct Finder<'a> {
    network: &'a Network,
    /// The nodes by their folded ids and names. It is made when the first id is not found.
    folded: OnceCell<HashMap<String, Node>>,
}

impl<'a> Finder<'a> {
    fn new(network: &'a Network) -> Self {
        Self { network, folded: OnceCell::new() }
    }

    fn set(&self, name: String, ids: Vec<String>) -> SeedSet {
        let (mut nodes, mut missing, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for id in ids {
            match self.network.ids.find(&id).or_else(|| self.network.ids.find(&value::clean(&id))) {
                Some(node) => nodes.push(node),
                None if seen.insert(id.clone()) => {
                    missing.push(MissingSeed {
                        near: self.near(&id).map(|node| self.network.ids.get(node).to_string()),
                        id,
                    });
                }
                None => {}
            }
        }
        nodes.sort_unstable();
        nodes.dedup();
        SeedSet { name, nodes, missing }
    }

    fn near(&self, id: &str) -> Option<Node> {
        let folded = warnings::folded(id);
        let without_zeros = folded.parse::<u64>().ok().map(|number| number.to_string());
        let as_id = self.network.ids.find(without_zeros.as_ref().unwrap_or(&folded));
        as_id.or_else(|| self.folded.get_or_init(|| self.fold_all()).get(&folded).copied())
    }

    fn fold_all(&self) -> HashMap<String, Node> {
        let mut nodes = HashMap::new();
        for (node, id) in (0..).zip(self.network.ids.iter()) {
            let text = if let NodeText::Text(text) = id { Some(text) } else { None };
            for text in text.into_iter().chain(self.network.name(node)) {
                nodes.entry(warnings::folded(text)).or_insert(node);
            }
        }
        nodes
    }
}
