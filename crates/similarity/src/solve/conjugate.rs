//! Conjugate gradients on a whole block, taken as one long vector.

use nodekin_graph::{Block, Node};
use rayon::prelude::*;

/// Solves `K·x = b` for a symmetric, positive semi-definite K, until the residual is `tolerance` of b.
///
/// `apply(x, out)` writes `K·x` over `out`. `inverse_diagonal`, a number a node, is the preconditioner.
pub(super) fn conjugate_gradients(
    b: Block,
    inverse_diagonal: &[f64],
    tolerance: f64,
    mut apply: impl FnMut(&Block, &mut Block),
) -> Block {
    let (nodes, width) = (b.rows(), b.width());
    let energy = |r: &Block| sum_rows(r, width, |node, row| inverse_diagonal[node] * dot(row, row));
    let [mut x, mut direction, mut output] = [(); 3].map(|()| Block::zeros(nodes, width));
    let (mut left, mut carry) = (energy(&b), 0.0);
    let (mut residual, start) = (b, left);
    // Exact arithmetic needs at most a step a node; rounding, with weights far apart, needs more.
    for _ in 0..100 * nodes + 1000 {
        if left <= start * tolerance * tolerance {
            break;
        }
        nodekin_support::progress(
            "solving",
            (100.0 * (left / start).log(tolerance * tolerance)) as usize,
            100,
        );
        direction.update_rows(|node, row| {
            for (p, r) in row.iter_mut().zip(residual.row(node as Node)) {
                *p = inverse_diagonal[node] * r + carry * *p;
            }
        });
        apply(&direction, &mut output);
        let length = left / sum_rows(&output, width, |node, row| dot(row, direction.row(node as Node)));
        if !(length > 0.0 && length.is_finite()) {
            break;
        }
        add_scaled(&mut x, length, &direction);
        add_scaled(&mut residual, -length, &output);
        let before = std::mem::replace(&mut left, energy(&residual));
        carry = left / before;
    }
    x
}

/// Σ `term(node, row)`, added in an order that does not depend on the threads.
pub(super) fn sum_rows(block: &[f64], width: usize, term: impl Fn(usize, &[f64]) -> f64 + Sync) -> f64 {
    let rows = (1usize << 15).div_ceil(width);
    let parts = block.par_chunks(rows * width).enumerate();
    let sums = parts.map(|(part, values)| {
        (part * rows..).zip(values.chunks_exact(width)).map(|(u, row)| term(u, row)).sum()
    });
    sums.collect::<Vec<f64>>().iter().sum()
}

/// `sum += factor · term`
pub(super) fn add_scaled(sum: &mut [f64], factor: f64, term: &[f64]) {
    let parts = sum.par_chunks_mut(1 << 15).zip(term.par_chunks(1 << 15));
    parts.for_each(|(sum, term)| {
        for (sum, term) in sum.iter_mut().zip(term) {
            *sum += factor * term;
        }
    });
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
