//! The sum of a damped walk, `x = b + Mb + M²b + … = (I − M)⁻¹ b`, exact at every node.
//!
//! **Steps.** Where M is symmetric in a suitable inner product, Chebyshev's recurrence needs about the
//! square root of the plain series' steps. Close to divergence, conjugate gradients go first, since they
//! also profit from gaps in the spectrum. A directed graph gets the plain series. So does the end of a sum
//! on which the recurrence stalls: its momentum can carry the rounding errors of large scores out to tiny ones.
//!
//! **Stopping.** A node far from every label has tiny scores that still decide it, so a small global
//! residual proves nothing. Instead each node's residual must be under ε of that node's own sum. Since
//! `G = (I − M)⁻¹` has no negative entry, `|r| ≤ ε·x` gives `|error| ≤ ε·Gx`. And `Gx = Σ (l + 1)·Mˡb` is x
//! times one more than the mean length of the walks that make it up, which [`Series::mean_length`] bounds.

use std::ops::Range;

use nodekin_graph::{Adjacency, Block};

use super::chebyshev::{Chebyshev, Progress, advance};
use super::conjugate::conjugate_gradients;
use super::{Sources, coarse};
use crate::{Error, Result};

/// `M = diag(scale)·A`, or its square.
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
const MAX_STEPS: usize = 5_000_000;

impl Series<'_> {
    /// Each run of `group` columns is judged apart.
    pub fn sum(&self, b: &Sources, group: usize) -> Result<Block> {
        let (nodes, width) = (self.rows.nodes(), b.rows.width());
        let is_negative = |values: &[f64]| values.iter().any(|&value| value < 0.0);
        let signed = is_negative(&b.rows) || self.rows.parts().2.is_some_and(is_negative);
        let largest = self.largest(b);
        let tolerance = if group == 1 || self.rows.entries() < 4096 { FINE_TOLERANCE } else { TOLERANCE };
        let mut x = self.first_guess(b, tolerance);

        let mut chebyshev = if self.symmetric {
            Chebyshev::new(self.radius, self.squared)
        } else {
            Chebyshev::plain(self.radius)
        };
        let mut previous = Block::zeros(nodes, width);
        let mut min_steps = 0.0;
        let is_plain_walk = self.symmetric && !self.squared && self.radius <= CLOSE_TO_DIVERGENCE;
        if is_plain_walk && x.len() >= coarse::MIN_NUMBERS && largest < f64::from(f32::MAX).sqrt() {
            coarse::advance(self, b, &mut chebyshev, &mut x, &mut previous);
            min_steps = 1.0 + (coarse::DIGITS_AFTER * chebyshev.steps_a_digit).round();
        }
        let mut half = self.squared.then(|| Block::zeros(nodes, width));
        let (mut best, mut idle) = (None::<Progress>, 0.0);
        for step in 1..=MAX_STEPS {
            let walked = half.as_mut().map_or(&x, |half| self.apply_once(&x, half));
            let progress = self.step(b, &x, walked, &mut previous, chebyshev.next(), group);

            idle = if best.get_or_insert(progress).improve(progress) { 0.0 } else { idle + 1.0 };
            let stalled = idle > 8.0 + 2.0 * chebyshev.steps_a_digit;
            let needed = tolerance / (group as f64 * self.mean_length(step, largest / progress.least));
            nodekin_support::progress("summing walks", (100.0 * progress.worst.log(needed)) as usize, 100);
            // Rounding can keep a residual up: at a hub, near divergence, or where signs cancel.
            let at_rounding =
                stalled && (progress.worst < 1e-10 || (signed && idle > 330.0 * chebyshev.steps_a_digit));
            let is_within_bound = progress.worst <= needed.max(ROUNDING) && step as f64 >= min_steps;
            if is_within_bound || at_rounding || progress.worst.is_nan() {
                // The bound is on x. The step after it is usually better, but its momentum can overshoot.
                if !signed {
                    x.update_rows(|_, row| {
                        for x in row.iter_mut().filter(|x| **x < 0.0) {
                            *x = 0.0;
                        }
                    });
                }
                return Ok(x);
            }
            std::mem::swap(&mut x, &mut previous);
            if stalled && chebyshev.spread > 0.0 {
                (chebyshev, idle) = (Chebyshev::plain(self.radius), 0.0);
            }
        }
        Err(Error::Refused(format!(
            "the series has not settled in {MAX_STEPS} steps; move its parameter away from the bound"
        )))
    }

    /// One step of the recurrence, written over the iterate before `x`.
    fn step(
        &self,
        b: &Sources,
        x: &Block,
        walked: &Block,
        previous: &mut Block,
        chebyshev: [f64; 2],
        group: usize,
    ) -> Progress {
        let width = x.width();
        let pieces = self.rows.map_pieces(width, previous, |rows, previous| {
            let outputs =
                self.outputs(b, rows.clone(), |rows, out| self.rows.multiply_rows(rows, walked, width, out));
            advance(&outputs, &x[rows.start * width..rows.end * width], previous, chebyshev, group)
        });
        pieces.into_iter().fold(Progress::NONE, Progress::and)
    }

    /// Some rows of `b + M·x`, given a way to write those of `A·x`.
    pub(super) fn outputs(
        &self,
        b: &Sources,
        rows: Range<usize>,
        multiply: impl Fn(Range<usize>, &mut [f64]),
    ) -> Vec<f64> {
        let mut outputs = vec![0.0; rows.len() * b.rows.width()];
        multiply(rows.clone(), &mut outputs);
        for (row, scale) in outputs.chunks_exact_mut(b.rows.width()).zip(&self.scale[rows.clone()]) {
            for sum in row.iter_mut() {
                *sum *= scale;
            }
        }
        b.add_to(rows, &mut outputs);
        outputs
    }

    fn first_guess(&self, b: &Sources, tolerance: f64) -> Block {
        let mut x = Block::zeros(self.rows.nodes(), b.rows.width());
        b.add_to(0..self.rows.nodes(), &mut x);
        if self.symmetric && self.radius > CLOSE_TO_DIVERGENCE {
            return self.rough_sum(x, (1e-3 * tolerance * (1.0 - self.radius)).max(ROUNDING));
        }
        // From a few sources, it is far cheaper to push the first step out than to gather it everywhere.
        let edges: usize = b.nodes.iter().map(|&node| self.rows.neighbours(node).len()).sum();
        if self.symmetric && !self.squared && edges <= self.rows.entries() / 16 {
            for (node, source) in b.iter() {
                for (other, weight) in self.rows.edges(node) {
                    let share = self.scale[other as usize] * weight;
                    for (x, b) in x.row_mut(other).iter_mut().zip(source) {
                        *x += share * b;
                    }
                }
            }
        }
        x
    }

    /// At least one more than the mean length of the walks in any node's sum.
    fn mean_length(&self, step: usize, range: f64) -> f64 {
        if !self.symmetric {
            // In the plain series, the tail is a sum of `step + 1` earlier tails.
            return step as f64 + 1.0;
        }
        // The logarithm of a sum is convex in the logarithm of the damping, and its slope is the mean
        // length. So the slope is at most that of the chord to a weaker damping, where `largest` bounds it.
        let weaker = (1.0 + self.radius) / 2.0;
        1.0 + (range.clamp(1.0, f64::MAX).ln() - (1.0 - weaker).ln()) / (weaker / self.radius).ln()
    }

    /// A bound on every row sum of `(M / radius)ˡ·b`, from the norm in which M is symmetric.
    fn largest(&self, b: &Sources) -> f64 {
        let size = |row: &[f64]| row.iter().map(|b| b.abs()).sum::<f64>();
        let energy: f64 = b.iter().map(|(node, row)| size(row).powi(2) / self.scale[node as usize]).sum();
        (energy * self.scale.iter().copied().fold(0.0, f64::max)).sqrt()
    }

    /// `diag(scale)·A·x`, written over `out`.
    fn apply_once<'o>(&self, x: &Block, out: &'o mut Block) -> &'o Block {
        self.rows.multiply(x, x.width(), out);
        out.update_rows(|node, row| {
            for sum in row.iter_mut() {
                *sum *= self.scale[node];
            }
        });
        out
    }

    /// The sum up to a global residual, from the symmetric system `diag(1/scale)·(I − M)·x = diag(1/scale)·b`.
    fn rough_sum(&self, mut b: Block, tolerance: f64) -> Block {
        let weight = |node: usize| if self.scale[node] > 0.0 { 1.0 / self.scale[node] } else { 0.0 };
        b.update_rows(|node, row| {
            for b in row.iter_mut() {
                *b *= weight(node);
            }
        });
        let mut half = self.squared.then(|| Block::zeros(b.rows(), b.width()));
        conjugate_gradients(b, self.scale, tolerance, |x, out| {
            let walked = half.as_mut().map_or(x, |half| self.apply_once(x, half));
            self.rows.multiply(walked, x.width(), out);
            out.update_rows(|node, row| {
                for (y, x) in row.iter_mut().zip(x.row(node as u32)) {
                    *y = weight(node) * x - *y;
                }
            });
        })
    }
}
