//! Finding the node that a user means, and showing nodes to them.

use nodekin_graph::{ClassId, Network, Node};
use nodekin_support::text::{quoted, unlikeness};
use rayon::prelude::*;
use serde::Serialize;

use crate::{Error, Result};

/// A node as users know it.
#[derive(Clone, Debug, Serialize)]
pub struct Shown {
    pub node: String,
    pub name: Option<String>,
    pub label: Option<String>,
}

impl Shown {
    pub(super) fn new(network: &Network, node: Node) -> Self {
        let label = match &network.labels.sets {
            Some(sets) => joined(network, sets.classes_of(node).unwrap_or_default()),
            None => joined(network, network.labels.known.class_of(node).as_slice()),
        };
        Self { node: network.ids.get(node).to_string(), name: network.name(node).map(str::to_owned), label }
    }
}

/// The names of some classes as one text, as in a table's cell; `None` if there are none.
pub(super) fn joined(network: &Network, classes: &[ClassId]) -> Option<String> {
    let names: Vec<_> = classes.iter().map(|class| network.labels.classes[class.index()].as_str()).collect();
    (!names.is_empty()).then(|| names.join("|"))
}

/// The node with this id, or else the only one with this name.
pub(super) fn find(network: &Network, text: &str) -> Result<Node> {
    if let Some(node) = network.ids.find(text) {
        return Ok(node);
    }
    let all = || (0..network.ids.len() as Node).into_par_iter();
    let named: Vec<Node> = all().filter(|&node| network.name(node) == Some(text)).collect();
    if let [node] = named[..] {
        return Ok(node);
    }
    let wanted: String = text.to_lowercase().chars().take(80).collect();
    let distance =
        |other: &str| unlikeness(&wanted, other) - f64::from(other.to_lowercase().contains(&wanted));
    let nearness = |node| network.ids.get(node).with(distance).min(network.name(node).map_or(1.0, distance));
    let mut nearest: Vec<_> = all().map(|node| (nearness(node), node)).collect();
    nearest.par_sort_by(|a, b| a.0.total_cmp(&b.0));
    let listed = nearest.iter().take(5).map(|&(_, node)| {
        let id = network.ids.get(node).with(quoted);
        network.name(node).map_or_else(|| id.clone(), |name| format!("{id} ({})", quoted(name)))
    });
    let fault =
        if named.is_empty() { "there is no node" } else { "an id is needed: several nodes have the name" };
    Err(Error::Input(format!(
        "{fault} {}; the nearest are {}",
        quoted(text),
        listed.collect::<Vec<_>>().join(", ")
    )))
}
