//! What a drawing of a network shows, and where: its nodes, their points, and the edges between them.
//! Arrows are drawn as plain edges.

use nodekin_graph::{Direction, EdgeChunk, Graph, Network, Node, Random};
use rayon::prelude::*;

use super::contraction::contract;
use super::layout::{Layout, layout};
use super::sample::drawn_nodes;

/// More edges than this are a blot, and slow to lay out and to show.
const MAX_EDGES: usize = 150_000;
/// Weights only steer the layout, which must not overflow or divide by zero whatever they are.
const WEIGHTS: (f64, f64) = (1e-100, 1e100);

pub(crate) struct Drawing {
    /// In ascending order. The other fields number a node by its place in this list.
    pub nodes: Vec<Node>,
    pub layout: Layout,
    /// Undirected.
    pub graph: Graph,
    /// Where there are too many edges, each node keeps only so many, and those that its neighbours keep.
    pub edges_per_node: Option<usize>,
}

impl Drawing {
    pub fn new(network: &Network) -> Self {
        let nodes = drawn_nodes(network);
        let (graph, edges_per_node) = induced(&network.graph, &nodes);
        // A sample has too few edges of its own to show the network's shape.
        let contracted = (nodes.len() < network.graph.nodes()).then(|| contract(&network.graph, &nodes));
        let layout = layout(contracted.as_ref().unwrap_or(&graph).forward());
        Self { nodes, layout, graph, edges_per_node }
    }
}

/// A node's neighbours along arrows of either direction, in ascending order, each with its heavier weight.
pub(crate) fn neighbours(graph: &Graph, node: Node) -> Vec<(Node, f64)> {
    let mut edges: Vec<_> = graph.forward().edges(node).collect();
    if graph.is_directed() {
        edges.extend(graph.backward().edges(node));
        edges.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        edges.dedup_by_key(|edge| edge.0);
    }
    edges
}

/// The graph among `nodes`, and the limit on each node's edges if it takes one to stay within [`MAX_EDGES`].
fn induced(graph: &Graph, nodes: &[Node]) -> (Graph, Option<usize>) {
    let edges_of = |&node: &Node| -> Vec<_> {
        let local = |(other, weight): (Node, f64)| {
            Some((nodes.binary_search(&other).ok()? as Node, weight.abs().clamp(WEIGHTS.0, WEIGHTS.1)))
        };
        neighbours(graph, node).into_iter().filter_map(local).collect()
    };
    let degrees: Vec<_> = nodes.par_iter().map(|node| edges_of(node).len()).collect();
    let kept = |limit: usize| degrees.iter().map(|&degree| degree.min(limit)).sum::<usize>();
    let limit = (kept(usize::MAX) > 2 * MAX_EDGES)
        .then(|| (1..).take_while(|&limit| kept(limit) <= MAX_EDGES).last().unwrap_or(1));

    let heaviest = |node: &Node| {
        let mut edges = edges_of(node);
        if let Some(limit) = limit {
            Random::new(u64::from(*node)).shuffle(&mut edges);
            edges.sort_by(|a, b| b.1.total_cmp(&a.1));
            edges = edges.iter().take(limit).copied().collect();
        }
        edges
    };
    (union(nodes.par_iter().map(heaviest).collect()), limit)
}

/// The undirected graph that has an edge wherever either end lists the other.
pub(super) fn union(lists: Vec<Vec<(Node, f64)>>) -> Graph {
    let mut edges = Vec::new();
    for (node, list) in (0..).zip(&lists) {
        edges.extend(list.iter().map(|&(other, weight)| ([other.min(node), other.max(node)], weight)));
    }
    edges.sort_by_key(|edge| edge.0);
    edges.dedup_by_key(|edge| edge.0);
    let (ends, weights) = edges.into_iter().unzip();
    Graph::build(lists.len(), vec![EdgeChunk { ends, weights }], Direction::Ignored, true).0
}
