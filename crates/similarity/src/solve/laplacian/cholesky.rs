//! An approximate Cholesky factor of a Laplacian (Kyng and Sachdeva 2016), to precondition with.
//!
//! A node of low degree is taken out exactly. One of higher degree leaves a random tree in place of the clique
//! on its neighbours, so the network never grows much. Trees and chains are thus factored exactly, and a mesh so
//! well that the steps hardly grow with its size. The draws are seeded by the nodes' numbers.

use nodekin_graph::{Adjacency, Block, Node};

use super::factor::{Factor, FactorBuilder};
use super::require_memory;
use super::schur::Schur;
use crate::Result;

pub(super) struct Cholesky {
    factor: Factor,
    /// For the nodes that were left in.
    inverse_degrees: Vec<f64>,
    pub is_exact: bool,
}

/// The most neighbours that get their whole clique.
const MAX_EXACT: usize = 8;

impl Cholesky {
    pub fn new(rows: Adjacency, is_grounded: impl Fn(Node) -> bool + Sync) -> Result<Self> {
        // Only a graph's small-world part fills this much, and the degrees precondition that part well.
        let max_entries = 2 * rows.entries() + 8 * rows.nodes();
        let bytes = Schur::memory(rows.nodes(), rows.entries()) + Factor::memory(rows.nodes(), max_entries);
        require_memory(bytes, "factoring the Laplacian")?;

        let (mut schur, mut factor) = (Schur::new(rows, is_grounded), FactorBuilder::default());
        while !schur.left().is_empty() && factor.entries + schur.entries() / 4 < max_entries {
            schur.round(schur.low_degree(4).max(2), MAX_EXACT, &mut factor);
        }
        let rest = schur.left().to_vec();
        let inverse_degree = |&node: &Node| {
            let (edges, grounding) = schur.take(node);
            let degree = grounding + edges.iter().map(|edge| edge.1).sum::<f64>();
            if degree > 0.0 { degree.recip() } else { 0.0 }
        };
        let inverse_degrees = rest.iter().map(inverse_degree).collect();
        let is_exact = schur.is_exact && rest.is_empty();
        drop(schur);
        tracing::debug!(
            "the Cholesky factor has {} entries, and leaves {} nodes",
            factor.entries,
            rest.len()
        );
        Ok(Self { factor: factor.finish(&rest), inverse_degrees, is_exact })
    }

    /// The function that writes the approximate potentials for a block of currents over a second block.
    pub fn inverse(&self, width: usize) -> impl FnMut(&Block, &mut Block) {
        let mut scratch = Block::zeros(self.factor.positions.len(), width);
        move |b, out| {
            self.factor.solve(b, out, &mut scratch, |rest| {
                Block::update_slice(rest, width, |at, row| {
                    for x in row {
                        *x *= self.inverse_degrees[at];
                    }
                });
            });
        }
    }
}
