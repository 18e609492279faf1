//! Dense features that are made when they are asked for.

use nodekin_graph::Node;
use nodekin_support::interrupt;
use rayon::prelude::*;

use crate::matrix::{Matrix, PANEL};

/// A row of numbers for each node. Only the rows of one panel exist at a time, so that joining several
/// matrices side by side costs no memory.
pub trait Features: Sync {
    fn width(&self) -> usize;

    /// Writes all of a node's features over `row`.
    fn write(&self, node: Node, row: &mut [f32]);
}

impl dyn Features + '_ {
    /// The rows of some nodes.
    pub fn gather(&self, nodes: &[Node]) -> Matrix {
        Matrix::from_rows(nodes.len(), self.width(), |at, row| self.write(nodes[at], row))
    }

    /// A row of `width` numbers for each of the nodes, which `map(features, out)` fills panel by panel.
    pub(crate) fn map_panels(
        &self,
        nodes: &[Node],
        width: usize,
        map: impl Fn(&mut [f32], &mut [f32]) + Sync,
    ) -> Matrix {
        interrupt::check();
        let mut mapped = Matrix::zeros(nodes.len(), width);
        let panels = mapped.par_chunks_mut(PANEL * width).zip(nodes.par_chunks(PANEL));
        panels.for_each_init(Vec::new, |panel, (out, nodes)| {
            panel.resize(nodes.len() * self.width(), 0.0);
            for (row, &node) in panel.chunks_exact_mut(self.width()).zip(nodes) {
                self.write(node, row);
            }
            map(panel, out);
        });
        mapped
    }
}

/// A shorter row gets the first columns.
impl Features for Matrix {
    fn width(&self) -> usize {
        self.width()
    }

    fn write(&self, node: Node, row: &mut [f32]) {
        row.copy_from_slice(&self.row(node as usize)[..row.len()]);
    }
}
