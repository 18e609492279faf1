//! The right-hand side of a series. Most nodes have no label, so only the other rows are kept.

use std::ops::Range;

use nodekin_graph::{Block, Node};

use crate::similarity::voters;

pub(crate) struct Sources {
    /// Rising.
    pub(super) nodes: Vec<Node>,
    /// A row for each of `nodes`.
    pub(super) rows: Block,
}

impl Sources {
    /// Each row of `x`, times `factor(node)`.
    pub fn new(x: &[f64], width: usize, factor: impl Fn(usize) -> f64 + Sync) -> Self {
        Self::side_by_side(x, width, 1, |node, _| factor(node))
    }

    /// Several copies of `x` side by side, with each row times `factor(node, copy)`.
    pub fn side_by_side(
        x: &[f64],
        width: usize,
        copies: usize,
        factor: impl Fn(usize, usize) -> f64 + Sync,
    ) -> Self {
        let mut nodes = voters(x, width);
        nodes.retain(|&node| (0..copies).any(|copy| factor(node as usize, copy) != 0.0));
        let rows = Block::from_rows(nodes.len(), copies * width, |at, row| {
            let node = nodes[at] as usize;
            for (copy, part) in row.chunks_exact_mut(width).enumerate() {
                for (b, x) in part.iter_mut().zip(&x[node * width..]) {
                    *b = factor(node, copy) * x;
                }
            }
        });
        Self { nodes, rows }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Node, &[f64])> {
        self.nodes.iter().copied().zip(self.rows.chunks_exact(self.rows.width()))
    }

    /// Adds the sources among `nodes` to `rows`, which are those nodes' rows of a block.
    pub(super) fn add_to(&self, nodes: Range<usize>, rows: &mut [f64]) {
        let place = |bound: usize| self.nodes.partition_point(|&node| (node as usize) < bound);
        for at in place(nodes.start)..place(nodes.end) {
            let row = &mut rows[(self.nodes[at] as usize - nodes.start) * self.rows.width()..];
            for (sum, b) in row.iter_mut().zip(self.rows.row(at as Node)) {
                *sum += b;
            }
        }
    }
}
