//! Local indices, `s = f(common neighbours, kx, ky)`, by two-step walks between the voters and the rest.
//!
//! A hub of degree k makes k² pairs, and `f` is not linear, so they cannot be summed at the hub as they
//! can for `cn`. But most of those pairs share *only* hubs, and their score then depends on nothing but
//! each node's kind: its degree, and its edges to hubs. So the product is taken in two parts. The first
//! scores every pair as if it shared only hubs, once for each two kinds. The second walks through the
//! other nodes, and adds the difference for the pairs that it meets. A star has two kinds.

mod gather;
mod hubs;
mod lists;

use hashbrown::HashMap;
use nodekin_graph::{Block, Graph, Node};

use crate::host::{Prepared, Scratch};
use crate::{Column, Result};

pub(super) struct TwoSteps {
    degrees: Vec<f64>,
    /// A node with more predecessors than this is a hub.
    hub_degree: usize,
    /// Each node's place in `kinds`; empty if there is no hub.
    kind_of: Vec<u32>,
    kinds: Vec<Kind>,
}

struct Kind {
    degree: f64,
    hubs: Vec<(Node, f64)>,
}

impl TwoSteps {
    pub fn new(graph: &Graph) -> Self {
        // Below this degree, all walks together cost no more than a few times entries^1.5.
        let hub_degree = 4 * graph.forward().entries().isqrt();
        let degrees = graph.forward().map_degrees(|k| k);
        let is_hub = |node| is_hub(graph, node, hub_degree);
        let (mut kind_of, mut kinds, mut seen) = (Vec::new(), Vec::new(), HashMap::<Vec<u64>, u32>::new());
        if (0..graph.nodes() as Node).any(is_hub) {
            let mut key = Vec::new();
            for (node, &degree) in (0..).zip(&degrees) {
                let hubs = || graph.forward().edges(node).filter(|&(other, _)| is_hub(other));
                key.clear();
                key.extend(hubs().flat_map(|(hub, weight)| [hub.into(), weight.to_bits()]));
                let degree = if key.is_empty() { 0.0 } else { degree };
                key.push(degree.to_bits());
                kind_of.push(*seen.entry_ref(key.as_slice()).or_insert_with(|| {
                    kinds.push(Kind { degree, hubs: hubs().collect() });
                    kinds.len() as u32 - 1
                }));
            }
        }
        Self { degrees, hub_degree, kind_of, kinds }
    }

    pub fn column(&self, index: &Prepared, voter: Node, scratch: &mut Scratch) -> Result<Column> {
        let graph = index.graph;
        let Column { nodes, scores: common } = scratch.fill(graph.nodes(), |row| {
            for (middle, weight) in graph.forward().edges(voter) {
                for (node, other) in graph.backward().edges(middle) {
                    row.add(node, weight.min(other));
                }
            }
        });
        let degrees: Vec<f64> = nodes.iter().map(|&node| self.degrees[node as usize]).collect();
        let scores = index.local(&common, &degrees, &vec![self.degrees[voter as usize]; nodes.len()])?;
        Ok(Column { nodes, scores })
    }

    /// Adds `S·X` to `out`. X is zero but for its rows `x` at the `voters`.
    pub fn add_votes(&self, index: &Prepared, voters: &[Node], x: &Block, out: &mut Block) -> Result<()> {
        if !self.kinds.is_empty() {
            self.add_hub_votes(index, voters, x, out)?;
        }
        self.add_other_votes(index, voters, x, out)
    }

    /// Σ min of two nodes' weights at the hubs that they share.
    #[inline]
    fn shared_hubs(&self, first: usize, second: usize) -> f64 {
        if self.kinds.is_empty() {
            return 0.0;
        }
        let [first, second] = [first, second].map(|node| &self.kinds[self.kind_of[node] as usize].hubs);
        let other = |hub| second.binary_search_by_key(&hub, |edge| edge.0).ok().map(|at| second[at].1);
        first.iter().filter_map(|&(hub, weight)| Some(weight.min(other(hub)?))).sum()
    }
}

fn is_hub(graph: &Graph, node: Node, hub_degree: usize) -> bool {
    graph.backward().neighbours(node).len() > hub_degree
}
