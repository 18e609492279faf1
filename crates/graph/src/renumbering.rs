//! Another order of the nodes, in which neighbours lie close together.
//!
//! Nodes are numbered by their ids, which on a road map or a point cloud scatters each node's neighbours all
//! over a block. In breadth-first order they lie in the node's own level and the two beside it. Where levels
//! are narrow, a product then reads its block from the cache. A small-world graph has no narrow levels.

use std::ops::Range;

use rayon::prelude::*;

use crate::graph::Csr;
use crate::sort::sort_nodes;
use crate::{Adjacency, Block, Graph, Known, Node};

/// A permutation of the nodes: each has a *position*.
#[derive(Clone, Debug)]
pub struct Renumbering {
    /// The node at each position.
    nodes: Vec<Node>,
    positions: Vec<Node>,
    /// The position at which each level starts, and then the end of the last.
    level_starts: Vec<usize>,
}

/// A block with fewer rows than this stays in the cache in any order.
const MIN_NODES: usize = 1 << 14;
/// A level with more than one in this many of the nodes is not narrow.
const NARROW: usize = 24;
const UNSEEN: Node = Node::MAX;

impl Renumbering {
    /// Breadth-first order, component after component. `None`, at little cost, where it would gain nothing:
    /// on a small graph, or one with wide levels.
    pub fn for_locality(rows: Adjacency) -> Option<Self> {
        if rows.nodes() < MIN_NODES {
            return None;
        }
        let mut order = Self::empty(rows.nodes());
        for root in 0..rows.nodes() as Node {
            if order.push(root) {
                order.search(rows, rows.nodes() / NARROW)?;
            }
        }
        Some(order)
    }

    /// The order of rising distance from `sources`, which are level 0. The nodes that they do not reach come
    /// last, in no level. `None` as soon as a level has more than `max_width` nodes.
    pub fn by_distance(rows: Adjacency, sources: &[Node], max_width: usize) -> Option<Self> {
        let mut order = Self::empty(rows.nodes());
        for &source in sources {
            order.push(source);
        }
        order.search(rows, max_width)?;
        for node in 0..rows.nodes() as Node {
            order.push(node);
        }
        Some(order)
    }

    fn empty(nodes: usize) -> Self {
        Self { nodes: Vec::new(), positions: vec![UNSEEN; nodes], level_starts: vec![0] }
    }

    /// Gives the node the next position, unless it has one; returns whether it did.
    #[inline]
    fn push(&mut self, node: Node) -> bool {
        let is_new = self.positions[node as usize] == UNSEEN;
        if is_new {
            self.positions[node as usize] = self.nodes.len() as Node;
            self.nodes.push(node);
        }
        is_new
    }

    /// Searches on from the nodes that are in no level yet.
    fn search(&mut self, rows: Adjacency, max_width: usize) -> Option<()> {
        let mut met = Vec::new();
        loop {
            let level = self.level_starts[self.levels()]..self.nodes.len();
            if level.is_empty() {
                return Some(());
            }
            self.level_starts.push(level.end);
            for first in level.clone().step_by(BATCH) {
                rows.gather_neighbours(&self.nodes[first..level.end.min(first + BATCH)], &mut met);
                for &node in &met {
                    self.push(node);
                }
                if self.nodes.len() - level.end > max_width {
                    return None;
                }
            }
        }
    }

    pub fn levels(&self) -> usize {
        self.level_starts.len() - 1
    }

    /// The positions of a level's nodes.
    pub fn level(&self, level: usize) -> Range<usize> {
        self.level_starts[level]..self.level_starts[level + 1]
    }

    #[inline]
    pub fn position(&self, node: Node) -> Node {
        self.positions[node as usize]
    }

    #[inline]
    pub fn node(&self, position: Node) -> Node {
        self.nodes[position as usize]
    }

    /// The graph on the positions, without its attributes.
    pub fn graph(&self, graph: &Graph) -> Graph {
        Graph::from_rows(self.rows(graph.forward()), graph.is_directed().then(|| self.rows(graph.backward())))
    }

    /// The same, from the symmetric matrix of an undirected graph.
    pub fn undirected(&self, rows: Adjacency) -> Graph {
        Graph::from_rows(self.rows(rows), None)
    }

    pub fn known(&self, known: &Known) -> Known {
        Known::new(known.classes(), known.iter().map(|(node, class)| (self.position(node), class)))
    }

    /// From a row for each node to a row for each position.
    pub fn permute(&self, block: &Block) -> Block {
        reordered(block, &self.nodes)
    }

    /// From a row for each position to a row for each node.
    pub fn restore(&self, block: &Block) -> Block {
        reordered(block, &self.positions)
    }

    fn rows(&self, rows: Adjacency) -> Csr {
        assert_eq!(rows.nodes(), self.nodes.len(), "each node has a position");
        let mut offsets = Vec::with_capacity(rows.nodes() + 1);
        offsets.push(0);
        offsets.par_extend(self.nodes.par_iter().map(|&node| rows.span(node).len() as u64));
        crate::build::accumulate(&mut offsets);
        let mut targets = vec![0; rows.entries()];
        let mut weights = rows.weights.map(|_| vec![0.0; rows.entries()]);

        let (mut targets_left, mut weights_left) = (targets.as_mut_slice(), weights.as_deref_mut());
        let split = |(at, nodes): (usize, _)| {
            let entries = offsets[rows.nodes().min((at + 1) * PIECE)] - offsets[at * PIECE];
            let weights = weights_left.as_mut().and_then(|left| left.split_off_mut(..entries as usize));
            Some((nodes, targets_left.split_off_mut(..entries as usize)?, weights))
        };
        let pieces: Vec<_> = self.nodes.chunks(PIECE).enumerate().filter_map(split).collect();
        pieces.into_par_iter().for_each(|(nodes, targets, weights)| self.fill(rows, nodes, targets, weights));
        Csr { offsets, targets, weights }
    }

    /// Writes the rows of `nodes`, one after another.
    fn fill(&self, rows: Adjacency, nodes: &[Node], targets: &mut [Node], mut weights: Option<&mut [f64]>) {
        let (mut met, mut edges, mut start) = (Vec::new(), Vec::new(), 0);
        for nodes in nodes.chunks(BATCH) {
            rows.gather_neighbours(nodes, &mut met);
            for (target, &node) in targets[start..].iter_mut().zip(&met) {
                *target = self.position(node);
            }
            for &node in nodes {
                let row = start..start + rows.span(node).len();
                start = row.end;
                let Some(weights) = &mut weights else {
                    sort_nodes(&mut targets[row]);
                    continue;
                };
                edges.extend(targets[row.clone()].iter().copied().zip(rows.edges(node).map(|edge| edge.1)));
                edges.sort_unstable_by_key(|edge| edge.0);
                for (at, edge) in row.zip(edges.drain(..)) {
                    (targets[at], weights[at]) = edge;
                }
            }
        }
    }
}

fn reordered(block: &Block, order: &[Node]) -> Block {
    let mut out = Block::zeros(block.rows(), block.width());
    out.gather(block, order);
    out
}

/// Nodes whose rows are fetched together.
const BATCH: usize = 64;
/// Rows that are worth handing to another thread.
const PIECE: usize = 1 << 12;
