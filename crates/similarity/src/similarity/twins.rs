//! Nodes that an index cannot tell apart.
//!
//! Two nodes with the same edges to the same neighbours are *twins*: swapping them maps the graph onto itself.
//! So their columns of S are equal, but for their own two entries, which change places. Hubs make many twins.

use hashbrown::HashMap;
use nodekin_graph::Node;

use super::Similarity;

impl Similarity<'_> {
    /// The places in `nodes`, in groups of twins, each of which rises. Most groups have one member.
    pub fn twins(&self, nodes: &[Node]) -> Vec<Vec<usize>> {
        let (graph, index) = (self.index.graph, &self.index.definition);
        // A plugin may know more of a node than its edges, and an estimate is drawn for each node.
        let sees_only_edges = self.local.is_some() || index.plugin.is_none() && !index.needs_attributes();
        if !sees_only_edges || self.approximation().is_some() {
            return (0..nodes.len()).map(|at| vec![at]).collect();
        }
        let (mut groups, mut seen) = (Vec::new(), HashMap::new());
        for (at, &node) in nodes.iter().enumerate() {
            let edges = [graph.forward(), graph.backward()].map(|rows| {
                let weights = rows.edges(node).filter(|_| rows.is_weighted()).map(|edge| edge.1.to_bits());
                (rows.neighbours(node), weights.collect::<Vec<_>>())
            });
            let group = *seen.entry(edges).or_insert(groups.len());
            if group == groups.len() {
                groups.push(Vec::new());
            }
            groups[group].push(at);
        }
        groups
    }
}
