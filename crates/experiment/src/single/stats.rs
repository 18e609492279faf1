//! A network's counts, and the consistency of its labels.

use nodekin_evaluate::Consistency;
use nodekin_graph::{Components, Network, Node};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize)]
pub struct Stats {
    pub nodes: usize,
    pub edges: usize,
    pub self_loops_dropped: u64,
    pub duplicate_edges_merged: u64,
    pub components: usize,
    pub largest_component: usize,
    pub max_degree: usize,
    pub labelled: usize,
    /// Left out without labels; null if no edge joins two labelled nodes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub consistency: Option<Option<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub two_step_consistency: Option<Option<f64>>,
    pub classes: Vec<ClassStats>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ClassStats {
    pub class: String,
    pub nodes: u64,
    pub edges_touching: u64,
    pub edges_within: u64,
    pub class_consistency: Option<f64>,
}

impl ClassStats {
    pub(crate) fn list(names: &[String], consistency: &Consistency) -> Vec<Self> {
        let classes = names.iter().zip(&consistency.classes).map(|(name, counts)| Self {
            class: name.clone(),
            nodes: counts.nodes,
            edges_touching: counts.edges_touching,
            edges_within: counts.edges_within,
            class_consistency: counts.ratio(),
        });
        classes.collect()
    }
}

pub fn stats(network: &Network) -> Stats {
    let Network { graph, labels, cleaning, .. } = network;
    let sizes = Components::new(graph.forward()).sizes;
    let consistency = (!labels.known.is_empty()).then(|| Consistency::of(graph, &labels.known));
    Stats {
        nodes: graph.nodes(),
        edges: graph.edges(),
        self_loops_dropped: cleaning.self_loops_dropped,
        duplicate_edges_merged: cleaning.duplicate_edges_merged,
        components: sizes.len(),
        largest_component: sizes.into_iter().max().unwrap_or(0),
        max_degree: (0..graph.nodes() as Node)
            .map(|node| graph.forward().neighbours(node).len())
            .max()
            .unwrap_or(0),
        labelled: labels.known.len(),
        consistency: consistency.as_ref().map(|all| all.one_step),
        two_step_consistency: consistency.as_ref().map(|all| all.two_step),
        classes: consistency.map(|all| ClassStats::list(&labels.classes, &all)).unwrap_or_default(),
    }
}
