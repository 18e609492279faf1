//! Where a JSON document keeps its nodes and its edges.

use std::borrow::Cow;
use std::collections::HashSet;

use serde_json::value::RawValue;

use super::value::{Object, Root, list};
use crate::draft::Arrow;
use crate::error::{Result, refuse};

pub const NODES: [&str; 2] = ["nodes", "vertices"];
pub const EDGES: [&str; 3] = ["links", "edges", "relationships"];
/// The usual keys of an edge's two ends. Neo4j has the last.
pub const ENDS: [[&str; 2]; 3] = [["source", "target"], ["from", "to"], ["start", "end"]];

#[derive(Default)]
pub struct Parts<'a> {
    /// With its key, where the nodes are an object by id.
    pub nodes: Vec<(Option<Cow<'a, str>>, &'a RawValue)>,
    pub edges: Vec<&'a RawValue>,
    /// Each node's neighbours, in place of `edges`: with its id, or else in the order of `nodes`.
    pub neighbours: Vec<(Option<Cow<'a, str>>, &'a RawValue)>,
    pub arrow: Option<Arrow>,
    pub has_further_graphs: bool,
}

impl<'a> Parts<'a> {
    pub fn of(root: Root<'a>) -> Result<Self> {
        match root {
            Root::List(items) => Self::of_list(items),
            Root::Object(object) => Self::of_object(object),
        }
    }

    /// Cytoscape.js and Neo4j list nodes and edges together.
    fn of_list(items: Vec<&'a RawValue>) -> Result<Self> {
        let is_graph = |item: &&&RawValue| {
            Object::of(item).is_some_and(|item| {
                item.first(&NODES).is_some_and(|nodes| nodes.get().starts_with(['[', '{']))
            })
        };
        if let Some(graph) = items.first().filter(is_graph) {
            return Ok(Self { has_further_graphs: items.len() > 1, ..Self::of(Root::of(graph))? });
        }
        let has_ends = |item: &Object| ENDS.iter().any(|ends| ends.iter().all(|end| item.has(&[end])));
        let is_edge = |item: &&RawValue| {
            let Some(item) = Object::flat(item) else { return true };
            let says = |key, word| item.first(&[key]).is_some_and(|value| value.get() == word);
            let is_marked = says("type", "\"node\"") || says("group", "\"nodes\"");
            !is_marked && (has_ends(&item) || !item.has(&["id", "key"]))
        };
        let (edges, nodes): (Vec<_>, Vec<_>) = items.into_iter().partition(is_edge);
        if edges.is_empty() {
            refuse!(
                "this JSON list has no item with a \"source\" and a \"target\"; save the graph in node-link form"
            );
        }
        Ok(Self { nodes: unkeyed(nodes), edges, ..Self::default() })
    }

    fn of_object(object: Object<'a>) -> Result<Self> {
        let kind =
            object.first(&["options"]).and_then(Object::of).and_then(|options| options.first(&["type"]));
        let arrow = match object.first(&["directed"]).or(kind).map(RawValue::get) {
            Some("true" | "\"directed\"") => Some(Arrow::Directed),
            Some("false" | "\"undirected\"") => Some(Arrow::Undirected),
            _ => None,
        };
        let nodes = object.first(&NODES).map(entries).unwrap_or_default();
        if let Some(edges) = object.first(&EDGES).filter(|edges| edges.get().starts_with(['[', '{'])) {
            let edges = entries(edges).into_iter().map(|edge| edge.1).collect();
            Ok(Self { nodes, edges, arrow, ..Self::default() })
        } else if let Some(neighbours) = object.first(&["adjacency"]) {
            Ok(Self { nodes, neighbours: entries(neighbours), arrow, ..Self::default() })
        } else if let Some(inner) =
            object.first(&["elements", "graph", "graphs"]).filter(|_| nodes.is_empty())
        {
            let parts = Self::of(Root::of(inner))?;
            Ok(Self { arrow: arrow.or(parts.arrow), ..parts })
        } else if is_adjacency(&object) {
            let neighbours = object.0.into_iter().map(|(id, neighbours)| (Some(id), neighbours)).collect();
            Ok(Self { neighbours, ..Self::default() })
        } else {
            refuse!("this JSON has no list of \"links\" or \"edges\"; save the graph in node-link form")
        }
    }
}

/// The items of a list, or the values of an object with their keys.
pub fn entries(value: &RawValue) -> Vec<(Option<Cow<'_, str>>, &RawValue)> {
    match Root::of(value) {
        Root::List(items) => unkeyed(items),
        Root::Object(object) => object.0.into_iter().map(|(key, value)| (Some(key), value)).collect(),
    }
}

fn unkeyed(items: Vec<&RawValue>) -> Vec<(Option<Cow<'_, str>>, &RawValue)> {
    items.into_iter().map(|item| (None, item)).collect()
}

/// Whether each key is a node with its neighbours: some of those must be keys too.
pub fn is_adjacency(object: &Object) -> bool {
    let keys: HashSet<&str> = object.0.iter().map(|pair| &*pair.0).collect();
    let is_key = |(key, value): (Option<Cow<str>>, &RawValue)| {
        let value = list(value).and_then(|pair| pair.first().copied()).unwrap_or(value);
        key.or_else(|| super::value::id(value)).is_some_and(|id| keys.contains(&*id))
    };
    object.0.iter().all(|pair| pair.1.get().starts_with(['[', '{']))
        && object.0.iter().any(|pair| entries(pair.1).into_iter().any(is_key))
}
