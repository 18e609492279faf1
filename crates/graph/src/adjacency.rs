//! A borrowed sparse matrix in compressed-row form.

use std::ops::Range;

use rayon::prelude::*;

use crate::Node;

/// The rows of an adjacency matrix. Each row's targets are sorted, distinct and below `nodes()`.
#[derive(Clone, Copy, Debug)]
pub struct Adjacency<'a> {
    pub(crate) offsets: &'a [u64],
    pub(crate) targets: &'a [Node],
    pub(crate) weights: Option<&'a [f64]>,
}

impl<'a> Adjacency<'a> {
    /// Puts together again what [`Self::parts`] took apart.
    ///
    /// # Safety
    /// The slices must be the parts of one `Adjacency`: the kernel reads through them unchecked.
    pub unsafe fn from_parts(offsets: &'a [u64], targets: &'a [Node], weights: Option<&'a [f64]>) -> Self {
        Self { offsets, targets, weights }
    }

    /// Row offsets, targets, and the weights beside the targets.
    pub fn parts(self) -> (&'a [u64], &'a [Node], Option<&'a [f64]>) {
        (self.offsets, self.targets, self.weights)
    }

    /// The same entries with other weights.
    pub fn with_weights(self, weights: &'a [f64]) -> Self {
        assert_eq!(weights.len(), self.targets.len(), "each entry has a weight");
        Self { weights: Some(weights), ..self }
    }

    pub fn nodes(self) -> usize {
        self.offsets.len() - 1
    }

    /// Stored entries: two for each undirected edge.
    pub fn entries(self) -> usize {
        self.targets.len()
    }

    pub fn is_weighted(self) -> bool {
        self.weights.is_some()
    }

    #[inline]
    pub(crate) fn span(self, node: Node) -> Range<usize> {
        self.offsets[node as usize] as usize..self.offsets[node as usize + 1] as usize
    }

    #[inline]
    pub fn neighbours(self, node: Node) -> &'a [Node] {
        &self.targets[self.span(node)]
    }

    /// Lists the neighbours of a few dozen scattered nodes in `met`. The first loop has no branch that depends
    /// on what it reads, so its cache misses overlap.
    pub fn gather_neighbours(self, nodes: &[Node], met: &mut Vec<Node>) {
        let first_neighbour = |&node: &Node| self.targets.get(self.span(node).start).copied().unwrap_or(0);
        std::hint::black_box(nodes.iter().map(first_neighbour).fold(0, Node::wrapping_add));
        met.clear();
        for &node in nodes {
            met.extend_from_slice(self.neighbours(node));
        }
    }

    /// A node's neighbours, each with the weight of its edge.
    #[inline]
    pub fn edges(self, node: Node) -> impl Iterator<Item = (Node, f64)> + 'a {
        let weights = self.weights.map(|all| &all[self.span(node)]);
        self.neighbours(node).iter().enumerate().map(move |(i, &to)| (to, weights.map_or(1.0, |w| w[i])))
    }

    /// The sum of a row's absolute weights: without weights, the count of neighbours.
    #[inline]
    pub fn degree(self, node: Node) -> f64 {
        match self.weights {
            Some(weights) => weights[self.span(node)].iter().fold(0.0, |sum, w| sum + w.abs()),
            None => self.span(node).len() as f64,
        }
    }

    /// `of(degree)` for every node that has an edge, and 0 for the others.
    pub fn map_degrees(self, of: impl Fn(f64) -> f64 + Sync) -> Vec<f64> {
        let degrees = (0..self.nodes() as Node).into_par_iter().with_min_len(1 << 14).map(|u| self.degree(u));
        degrees.map(|k| if k > 0.0 { of(k) } else { 0.0 }).collect()
    }
}
