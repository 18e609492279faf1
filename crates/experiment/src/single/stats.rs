//! A network's counts, and the consistency of its labels.

use std::borrow::Cow;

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
    /// The mean over the labelled nodes, where a node may have several labels.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub labels_per_node: Option<f64>,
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
    let sets = labels.sets.as_ref().map_or_else(|| Cow::Owned((&labels.known).into()), Cow::Borrowed);
    let consistency = (!sets.is_empty()).then(|| Consistency::of_sets(graph, &sets));
    let mean_size = || sets.counts().iter().sum::<usize>() as f64 / sets.len() as f64;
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
        labelled: sets.len(),
        labels_per_node: (labels.sets.is_some() && !sets.is_empty()).then(mean_size),
        consistency: consistency.as_ref().map(|all| all.one_step),
        two_step_consistency: consistency.as_ref().map(|all| all.two_step),
        classes: consistency.map(|all| ClassStats::list(&labels.classes, &all)).unwrap_or_default(),
    }
}
