//! Local indices, `s = f(common neighbours, kx, ky)`, by two-step walks between the voters and the rest.
//!
//! A hub of degree k makes k² pairs, and `f` is not linear, so they cannot be summed at the hub as they
//! can for `cn`. But most of those pairs share *only* hubs, and their score then depends on nothing but
//! each node's kind: its degree, and its edges to hubs. So the product is taken in two parts. The first
//! scores every pair as if it shared only hubs, once for each two kinds. The second walks through the
//! other nodes, and adds the difference for the pairs that it meets. A star has two kinds.

mod gather;

use hashbrown::HashMap;
use nodekin_graph::{Block, Graph, Node};
use nodekin_support::interrupt;

use super::add_votes;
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
        let (mut kind_of, mut kinds, mut seen) = (Vec::new(), Vec::new(), HashMap::new());
        if (0..graph.nodes() as Node).any(is_hub) {
            for (node, &degree) in (0..).zip(&degrees) {
                let hubs: Vec<_> = graph.forward().edges(node).filter(|&(other, _)| is_hub(other)).collect();
                let key: Vec<_> = hubs.iter().map(|&(hub, weight)| (hub, weight.to_bits())).collect();
                let degree = if hubs.is_empty() { 0.0 } else { degree };
                kind_of.push(*seen.entry((degree.to_bits(), key)).or_insert_with(|| {
                    kinds.push(Kind { degree, hubs });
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

    /// Adds `S·X` to `out`. `voters` are the nodes whose rows of X are not zero.
    pub fn add_votes(&self, index: &Prepared, x: &Block, voters: &[Node], out: &mut Block) -> Result<()> {
        self.add_hub_votes(index, x, voters, out)?;
        self.add_other_votes(index, x, voters, out)
    }

    /// Adds the votes that all pairs would cast if hubs were their only common neighbours.
    fn add_hub_votes(&self, index: &Prepared, x: &Block, voters: &[Node], out: &mut Block) -> Result<()> {
        if self.kinds.is_empty() {
            return Ok(());
        }
        let mut votes = Block::zeros(self.kinds.len(), x.width());
        for &voter in voters {
            for (sum, x) in votes.row_mut(self.kind_of[voter as usize]).iter_mut().zip(x.row(voter)) {
                *sum += x;
            }
        }
        let mut kinds_at: HashMap<Node, Vec<(u32, f64)>> = HashMap::new();
        for (at, kind) in (0..).zip(&self.kinds) {
            for &(hub, weight) in kind.hubs.iter() {
                kinds_at.entry(hub).or_default().push((at, weight));
            }
        }
        let (mut sums, mut scratch) = (Block::zeros(self.kinds.len(), x.width()), Scratch::default());
        for voting in super::voters(&votes, x.width()) {
            interrupt::check();
            let own = &self.kinds[voting as usize];
            let Column { nodes: kinds, scores: common } = scratch.fill(self.kinds.len(), |row| {
                for (hub, weight) in &own.hubs {
                    for &(kind, other) in kinds_at[hub].iter() {
                        row.add(kind, weight.min(other));
                    }
                }
            });
            let degrees: Vec<f64> = kinds.iter().map(|&kind| self.kinds[kind as usize].degree).collect();
            let scores = index.local(&common, &degrees, &vec![own.degree; kinds.len()])?;
            add_votes(&mut sums, &Column { nodes: kinds, scores }, votes.row(voting));
        }
        out.update_rows(|node, row| {
            for (sum, x) in row.iter_mut().zip(sums.row(self.kind_of[node])) {
                *sum += x;
            }
        });
        Ok(())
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
