//! An estimate of the diagonal of `L⁺`, for graphs that do not thin out.
//!
//! A *probe* drives a random current ±√w along every edge. The potentials z then have covariance `L⁺` (Spielman
//! and Srivastava 2011). Most of a node's variance comes from the edges near it, and is known. With `P = D⁻¹A`,
//! k the degree and n the size of the component,
//!
//! `l⁺xx = (1 − 2/n)/k + Σₐ Pₓₐ·(Pₓₐ − 1/n)/k(a) + E[(Pz)ₓ·(P²z)ₓ]`,
//!
//! so only the small last term is left to chance. Probes are drawn until nearly every node's error is small.

use nodekin_graph::{Adjacency, Block, Components, Node, Random};
use nodekin_support::progress;

use super::Solver;

pub(super) struct Estimate {
    pub diagonal: Vec<f64>,
    pub probes: usize,
    /// The root mean square of the nodes' relative standard errors.
    pub error: f64,
}

/// Probes that are solved for together.
const WIDTH: usize = 8;
const MIN_PROBES: usize = 32;
const MAX_PROBES: usize = 256;
/// The relative standard error that at most one node in a thousand may exceed before [`MAX_PROBES`].
const GOAL: f64 = 0.02;
/// A graph with fewer entries gets all the probes, since they cost little.
const MIN_ENTRIES_TO_STOP: usize = 1 << 20;
/// An estimate needs no more digits than this.
const TOLERANCE: f64 = 1e-5;

impl Estimate {
    pub fn new(rows: Adjacency, components: &Components, solver: &Solver, random: &Random) -> Self {
        let inverse_degrees = rows.map_degrees(f64::recip);
        let average = |x: &Block| {
            let mut means = rows.times(x);
            means.update_rows(|node, row| {
                for sum in row {
                    *sum *= inverse_degrees[node];
                }
            });
            means
        };
        // For each node: the two known terms, then the sum of the probes' terms and that of their squares.
        let mut terms = Block::from_rows(rows.nodes(), 4, |node, row| {
            let share = 1.0 / components.sizes[components.of[node] as usize] as f64;
            let steps =
                rows.edges(node as Node).map(|(other, weight)| (other, weight * inverse_degrees[node]));
            row[0] = (1.0 - 2.0 * share) * inverse_degrees[node];
            row[1] = steps.map(|(other, p)| p * (p - share) * inverse_degrees[other as usize]).sum();
        });
        let mut probes = 0;
        loop {
            progress("diag(L⁺)", probes, MAX_PROBES);
            let mut potentials =
                solver.solve(rows, currents(rows, &random.clone().with(probes as u64)), TOLERANCE);
            components.centre(&mut potentials, WIDTH);
            let once = average(&potentials);
            let twice = average(&once);
            terms.update_rows(|node, row| {
                for (a, b) in once.row(node as Node).iter().zip(twice.row(node as Node)) {
                    row[2] += a * b;
                    // In units of 1/k, so that the square cannot overflow.
                    row[3] += (a * b / inverse_degrees[node].max(f64::MIN_POSITIVE)).powi(2);
                }
            });
            probes += WIDTH;

            let summarise = |(row, &unit): (&[f64], &f64)| summary(row, unit, probes as f64);
            let nodes = || terms.chunks_exact(4).zip(&inverse_degrees).map(summarise);
            let may_stop = probes >= MIN_PROBES && rows.entries() >= MIN_ENTRIES_TO_STOP;
            if probes == MAX_PROBES
                || may_stop && nodes().filter(|node| node.1 > GOAL).count() <= rows.nodes() / 1000
            {
                let error =
                    (nodes().map(|node| node.1.powi(2)).sum::<f64>() / rows.nodes().max(1) as f64).sqrt();
                return Self { diagonal: nodes().map(|node| node.0).collect(), probes, error };
            }
        }
    }
}

/// A node's estimate and its relative standard error, from its row of terms.
fn summary(terms: &[f64], unit: f64, probes: f64) -> (f64, f64) {
    let mean = terms[2] / probes;
    // The last two terms are together the variance of (Pz)ₓ.
    let estimate = terms[0] + (terms[1] + mean).max(0.0);
    if estimate <= 0.0 {
        return (0.0, 0.0);
    }
    let variance = (terms[3] / probes - (mean / unit).powi(2)).max(0.0);
    (estimate, (variance / (probes - 1.0)).sqrt() * unit / estimate)
}

/// What flows into each node under [`WIDTH`] probes.
fn currents(rows: Adjacency, random: &Random) -> Block {
    let signs: [[f64; WIDTH]; 1 << WIDTH] = std::array::from_fn(|bits| {
        std::array::from_fn(|probe| if bits >> probe & 1 == 0 { 1.0 } else { -1.0 })
    });
    Block::from_rows(rows.nodes(), WIDTH, |node, row| {
        let (node, mut sums) = (node as Node, [0.0; WIDTH]);
        for (other, weight) in rows.edges(node) {
            let edge = u64::from(node.min(other)) << 32 | u64::from(node.max(other));
            let current = weight.sqrt().copysign(f64::from(other) - f64::from(node));
            for (sum, sign) in sums.iter_mut().zip(signs[random.clone().with(edge).below(1 << WIDTH)]) {
                *sum += sign * current;
            }
        }
        row.copy_from_slice(&sums);
    })
}
