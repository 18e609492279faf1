//! Which nodes a drawing shows.

use std::collections::BTreeSet;

use nodekin_graph::{Network, Node, Random};

/// Past this a page is slow to open, and its nodes are smaller than a pixel.
const MAX_NODES: usize = 20_000;

/// The nodes that the page of a labelling draws, in ascending order: all of them, or a uniform sample of a
/// large network. They depend on the graph alone.
pub fn drawn_nodes(network: &Network) -> Vec<Node> {
    let nodes = network.graph.nodes();
    if nodes <= MAX_NODES {
        return (0..nodes as Node).collect();
    }
    // Floyd's algorithm takes one draw for each node of the sample, however large the network is.
    let mut random = Random::new(0).with_text("drawn nodes");
    let mut sample = BTreeSet::new();
    for last in nodes - MAX_NODES..nodes {
        if !sample.insert(random.below(last + 1) as Node) {
            sample.insert(last as Node);
        }
    }
    sample.into_iter().collect()
}
