//! A spectral embedding of the nodes, after ProNE (Zhang et al. 2019).
//!
//! The leading singular vectors of the edges' pointwise mutual information place nodes with like neighbours
//! together. Two lazy steps of a walk then draw linked nodes together too.

use nodekin_graph::Node;
use nodekin_learn::{Matrix, subspace};

use crate::auto::edges::{Edges, scaled_product};

/// Budget for one product with the edges and one orthonormalisation, in multiply-adds. A larger graph gets
/// fewer dimensions, or no embedding.
const WORK: usize = 400_000_000;
const RANKS: [usize; 2] = [128, 64];
const ITERATIONS: usize = 2;

/// A row of length 1 for each node with an edge. `None` if the graph is too large.
pub(crate) fn embedding(edges: &Edges) -> Option<Matrix> {
    let (rows, nodes) = (edges.rows(), edges.nodes());
    let rank = RANKS.into_iter().find(|rank| rank * (rows.entries() + nodes * rank / 8) <= WORK)?;
    // Nearly as many dimensions as nodes would only restate the edges.
    let rank = rank.min(nodes.div_ceil(4));

    // How often a step of a walk ends at each node, flattened as word2vec flattens its noise distribution.
    let arrivals = |node| rows.edges(node).map(|(from, x)| x * edges.inverse_degree(from)).sum::<f64>();
    let noise: Vec<_> = (0..nodes as Node).map(|node| arrivals(node).powf(0.75)).collect();
    let total: f64 = noise.iter().sum();
    let information =
        |from, to: Node, x: f64| (x * edges.inverse_degree(from) * total / noise[to as usize]).ln();
    let entries = || (0..nodes as Node).flat_map(|node| rows.edges(node).map(move |(to, x)| (node, to, x)));
    let forward: Vec<_> = entries().map(|(from, to, x)| information(from, to, x).max(0.0)).collect();
    let backward: Vec<_> = entries().map(|(from, to, x)| information(to, from, x).max(0.0)).collect();
    let times = |weights: &[f64], x: &Matrix| {
        let mut product = Matrix::zeros(nodes, x.width());
        scaled_product(rows.with_weights(weights), &|_| 1.0, x, &mut product);
        product
    };

    let basis = subspace::leading_basis(nodes, rank, ITERATIONS, &|x| times(&backward, &times(&forward, x)));
    let mut x = half_whitened(&times(&forward, &basis));
    for _ in 0..2 {
        let mean = edges.mean(&x);
        x.update_rows(|node, row| {
            let own = 1.0 / (1 + rows.neighbours(node as Node).len()) as f32;
            for (x, mean) in row.iter_mut().zip(mean.row(node)) {
                *x = own * *x + (1.0 - own) * mean;
            }
        });
    }
    Some(half_whitened(&x))
}

/// `U·√Σ` from `X = U·Σ·Vᵀ`, with rows of length 1.
fn half_whitened(x: &Matrix) -> Matrix {
    let mut whitened = x.times(&subspace::scaled_axes(x, -0.5));
    whitened.normalise_rows();
    whitened
}
