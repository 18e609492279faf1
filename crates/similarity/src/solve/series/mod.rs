//! The sum of a damped walk, `x = b + Mb + M²b + … = (I − M)⁻¹ b`, exact at every node.
//!
//! **Methods.** [`double`] works on any graph. Two others are for a walk on an undirected graph without signs:
//! [`single`] halves the memory and its traffic where every node is near a source, and [`sweeps`] follows the
//! frontier where some are far from all.
//!
//! **Stopping.** A node far from every label has tiny scores that still decide it, so a small global
//! residual proves nothing. Instead each node's residual must be under ε of that node's own sum. Since
//! `G = (I − M)⁻¹` has no negative entry, `|r| ≤ ε·x` gives `|error| ≤ ε·Gx`. And `Gx = Σ (l + 1)·Mˡb` is x
//! times one more than the mean length of the walks that make it up, which [`Series::mean_length`] bounds.

mod chebyshev;
mod double;
mod progress;
mod single;
mod sources;
mod sweeps;

use nodekin_graph::{Adjacency, Block, Node, Renumbering};
pub(crate) use sources::{Scaling, Sources};

use crate::Result;

/// `M = diag(scale)·A`, or its square.
#[derive(Clone, Copy)]
pub(crate) struct Series<'a> {
    pub rows: Adjacency<'a>,
    pub scale: &'a [f64],
    pub squared: bool,
    /// Whether A is symmetric.
    pub symmetric: bool,
    /// At least the spectral radius of M, and under 1.
    pub radius: f64,
}

/// The error allowed, against a node's largest score.
const TOLERANCE: f64 = 8e-6;
/// The same where it costs little, or where single columns will be searched for ties.
const FINE_TOLERANCE: f64 = 1e-11;
/// A residual that rounding leaves, against the sum.
const ROUNDING: f64 = 1e-14;
/// From this radius on, conjugate gradients go first.
const CLOSE_TO_DIVERGENCE: f64 = 0.7;
/// Past this radius sweeps are too slow, even to save the scores that would underflow.
const MAX_RADIUS_TO_SWEEP: f64 = 0.95;

impl Series<'_> {
    /// Adds the sum to `out`, which has a row for each node. It must be zero at first if A is symmetric.
    pub fn add_sum(&self, b: &Sources, out: &mut [f64]) -> Result<()> {
        let is_negative = |values: &[f64]| values.iter().any(|&value| value < 0.0);
        let signed = is_negative(&b.rows) || self.rows.parts().2.is_some_and(is_negative);
        let may_sweep = self.symmetric && !self.squared && !signed && self.radius <= MAX_RADIUS_TO_SWEEP;
        let is_large = self.rows.nodes() * b.rows.width() >= single::MIN_NUMBERS;
        let is_done = if may_sweep && is_large && self.radius <= CLOSE_TO_DIVERGENCE {
            !sweeps::is_deep(self.rows, &b.nodes) && single::write_sum(self, b, out)
        } else {
            self.add_in_double(b, out, signed, may_sweep)?
        };
        if !is_done {
            sweeps::write_sum(self, b, out);
        }
        Ok(())
    }

    /// Returns false, with `out` in any state, if it `may_give_up` and the scores would underflow.
    fn add_in_double(&self, b: &Sources, out: &mut [f64], signed: bool, may_give_up: bool) -> Result<bool> {
        let order = self.symmetric.then(|| Renumbering::for_locality(self.rows)).flatten();
        let local = order.as_ref().map(|order| (order.undirected(self.rows), self.scale_in(order)));
        let series =
            local.as_ref().map_or(*self, |(graph, scale)| Series { rows: graph.forward(), scale, ..*self });
        let position = |node: Node| order.as_ref().map_or(node, |order| order.position(node));
        for part in b.parts() {
            let Some(sum) = double::sum(&series, &part.moved(position), signed, may_give_up)? else {
                return Ok(false);
            };
            Block::update_slice(out, b.width(), |node, row| {
                part.add_row(node, sum.row(position(node as Node)), row)
            });
        }
        Ok(true)
    }

    fn scale_in(&self, order: &Renumbering) -> Vec<f64> {
        (0..self.rows.nodes() as Node).map(|position| self.scale[order.node(position) as usize]).collect()
    }

    /// The ratio of residual to sum at which a node's error is small enough, after so many steps.
    /// `log_least` is the logarithm of the smallest sum, and `largest` comes from [`Self::largest`].
    fn needed(&self, group: usize, step: usize, largest: f64, log_least: f64) -> f64 {
        let log_range = (largest.min(f64::MAX).ln() - log_least).max(0.0);
        (self.tolerance(group) / (group as f64 * self.mean_length(step, log_range))).max(ROUNDING)
    }

    fn tolerance(&self, group: usize) -> f64 {
        if group == 1 || self.rows.entries() < 4096 { FINE_TOLERANCE } else { TOLERANCE }
    }

    /// At least one more than the mean length of the walks in any node's sum.
    fn mean_length(&self, step: usize, log_range: f64) -> f64 {
        if !self.symmetric {
            // In the plain series, the tail is a sum of `step + 1` earlier tails.
            return step as f64 + 1.0;
        }
        // The logarithm of a sum is convex in the logarithm of the damping, and its slope is the mean
        // length. So the slope is at most that of the chord to a weaker damping, where `largest` bounds it.
        let weaker = (1.0 + self.radius) / 2.0;
        1.0 + (log_range - (1.0 - weaker).ln()) / (weaker / self.radius).ln()
    }

    /// A bound on every row sum of `(M / radius)ˡ·b`, from the norm in which M is symmetric.
    fn largest(&self, b: &Sources) -> f64 {
        let size = |row: &[f64]| row.iter().map(|b| b.abs()).sum::<f64>();
        let energy: f64 = b.iter().map(|(node, row)| size(row).powi(2) / self.scale[node as usize]).sum();
        (energy * self.scale.iter().copied().fold(0.0, f64::max)).sqrt()
    }

    /// Calls `add(node, share, row)` with the terms of `b + M·b`, or only of b where that step is no bargain.
    /// From a few sources, it is far cheaper to push the first step out than to gather it everywhere.
    fn first_terms(&self, b: &Sources, mut add: impl FnMut(usize, f64, &[f64])) {
        let edges: usize = b.nodes.iter().map(|&node| self.rows.neighbours(node).len()).sum();
        let pushes = self.symmetric && !self.squared && edges <= self.rows.entries() / 16;
        for (node, source) in b.iter() {
            add(node as usize, 1.0, source);
            for (other, weight) in self.rows.edges(node).take_while(|_| pushes) {
                add(other as usize, self.scale[other as usize] * weight, source);
            }
        }
    }
}

/// Multiplies each row by its own number.
#[inline(always)]
fn scale_rows(rows: &mut [f64], width: usize, scales: &[f64]) {
    for (row, scale) in rows.chunks_exact_mut(width).zip(scales) {
        for x in row {
            *x *= scale;
        }
    }
}
