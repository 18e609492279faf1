//! Conjugate gradients on a whole block, taken as one long vector.

use nodekin_graph::{Adjacency, Block, Node};
use rayon::prelude::*;

/// Numbers that are worth handing to another thread.
const GRAIN: usize = 1 << 15;

pub(super) struct ConjugateGradients<'a> {
    pub preconditioner: Preconditioner<'a>,
    /// The residual to reach, against the first, in the preconditioner's norm.
    pub tolerance: f64,
    pub max_steps: Option<usize>,
}

pub(super) enum Preconditioner<'a> {
    /// One over the matrix's diagonal. A node with 0 here is left out of the system.
    Jacobi(&'a [f64]),
    /// Writes an approximate solution for the first block over the second.
    Inverse(&'a mut dyn FnMut(&Block, &mut Block)),
}

pub(super) struct Solution {
    pub x: Block,
    pub converged: bool,
}

impl ConjugateGradients<'_> {
    /// Solves `K·x = b` for a symmetric, positive semi-definite K.
    ///
    /// `apply(x, out)` writes `K·x` over `out`, and returns its inner product with x.
    pub fn solve(mut self, b: Block, mut apply: impl FnMut(&Block, &mut Block) -> f64) -> Solution {
        let (nodes, width, mut residual) = (b.rows(), b.width(), b);
        // `work` holds the preconditioned residual, and then K times the direction.
        let [mut x, mut direction, mut work] = [(); 3].map(|()| Block::zeros(nodes, width));
        let mut energy = self.precondition(&residual, &mut work);
        let (start, goal, mut carry) = (energy, self.tolerance.powi(2), 0.0);
        // Exact arithmetic needs at most a step a node; rounding, with weights far apart, needs more.
        for _ in 0..self.max_steps.unwrap_or(100 * nodes + 1000) {
            if energy <= start * goal {
                break;
            }
            nodekin_support::progress("solving", (100.0 * (energy / start).log(goal)) as usize, 100);
            let (scales, from) = match self.preconditioner {
                Preconditioner::Jacobi(scales) => (Some(scales), &residual),
                Preconditioner::Inverse(_) => (None, &work),
            };
            direction.update_rows(|node, row| {
                let scale = scales.map_or(1.0, |scales| scales[node]);
                for (p, z) in row.iter_mut().zip(from.row(node as Node)) {
                    *p = scale * z + carry * *p;
                }
            });
            let length = energy / apply(&direction, &mut work);
            if !(length > 0.0 && length.is_finite()) {
                break;
            }
            add_scaled(&mut x, length, &direction);
            add_scaled(&mut residual, -length, &work);
            let before = std::mem::replace(&mut energy, self.precondition(&residual, &mut work));
            carry = energy / before;
        }
        Solution { x, converged: energy <= start * goal }
    }

    /// The residual's squared norm. Jacobi's scaling is too cheap to store, so only an inverse writes `out`.
    fn precondition(&mut self, residual: &Block, out: &mut Block) -> f64 {
        match &mut self.preconditioner {
            Preconditioner::Jacobi(scales) => {
                sum_rows(residual, residual.width(), |node, row| scales[node] * dot(row, row))
            }
            Preconditioner::Inverse(inverse) => {
                inverse(residual, out);
                sum_rows(residual, residual.width(), |node, row| dot(row, out.row(node as Node)))
            }
        }
    }
}

/// Writes `diag(diagonal)·x − A·walked` over `out`, and returns its inner product with x.
pub(super) fn diagonal_minus_product(
    rows: Adjacency,
    diagonal: &[f64],
    x: &Block,
    walked: &Block,
    out: &mut Block,
) -> f64 {
    let width = x.width();
    let pieces = rows.map_pieces(width, out, |nodes, out| {
        rows.multiply_rows(nodes.clone(), walked, width, out);
        let mut product = 0.0;
        for (node, row) in nodes.zip(out.chunks_exact_mut(width)) {
            let own = x.row(node as Node);
            for (y, x) in row.iter_mut().zip(own) {
                *y = diagonal[node] * x - *y;
            }
            product += dot(row, own);
        }
        product
    });
    pieces.iter().sum()
}

/// Σ `term(node, row)`, added in an order that does not depend on the threads.
pub(super) fn sum_rows(block: &[f64], width: usize, term: impl Fn(usize, &[f64]) -> f64 + Sync) -> f64 {
    let rows = GRAIN.div_ceil(width);
    let parts = block.par_chunks(rows * width).enumerate();
    let sums = parts.map(|(part, values)| {
        (part * rows..).zip(values.chunks_exact(width)).map(|(u, row)| term(u, row)).sum()
    });
    sums.collect::<Vec<f64>>().iter().sum()
}

/// `sum += factor · term`
pub(super) fn add_scaled(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.par_chunks_mut(GRAIN).zip(term.par_chunks(GRAIN)).for_each(|(sum, term)| {
        for (sum, term) in sum.iter_mut().zip(term) {
            *sum += factor * term;
        }
    });
}

#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
