//! A [`Series`] on any graph, in double precision.
//!
//! Where M is symmetric in a suitable inner product, it takes Chebyshev's steps. Close to divergence, conjugate
//! gradients go first, since they also profit from gaps in the spectrum. A directed graph gets the plain series.
//! So does the end of a sum on which the recurrence stalls: its momentum can carry the rounding errors of large
//! scores out to tiny ones.

use multiversion::multiversion;
use nodekin_graph::Block;
use rayon::prelude::*;

use super::chebyshev::Chebyshev;
use super::progress::Progress;
use super::{CLOSE_TO_DIVERGENCE, ROUNDING, Series, Sources, scale_rows};
use crate::solve::conjugate::{ConjugateGradients, Preconditioner, diagonal_minus_product};
use crate::{Error, Result};

const MAX_STEPS: usize = 5_000_000;
/// A sum this small has neighbours that may underflow.
const NEAR_UNDERFLOW: f64 = 1e-250;

/// `None` if it `may_give_up`, and the scores come near to underflow.
pub(super) fn sum(series: &Series, b: &Sources, signed: bool, may_give_up: bool) -> Result<Option<Block>> {
    let (nodes, width, largest) = (series.rows.nodes(), b.rows.width(), series.largest(b));
    let mut x = first_guess(series, b);
    let plain = || Chebyshev::plain(series.radius);
    let mut chebyshev =
        if series.symmetric { Chebyshev::new(series.radius, series.squared) } else { plain() };
    let mut previous = Block::zeros(nodes, width);
    let mut half = series.squared.then(|| Block::zeros(nodes, width));
    let (mut best, mut idle) = (None::<Progress>, 0.0);
    for step in 1..=MAX_STEPS {
        let walked = half.as_mut().map_or(&x, |half| apply_once(series, &x, half));
        let coefficients = chebyshev.next();
        let pieces = series.rows.map_pieces(width, &mut previous, |rows, previous| {
            let mut outputs = vec![0.0; previous.len()];
            series.rows.multiply_rows(rows.clone(), walked, width, &mut outputs);
            scale_rows(&mut outputs, width, &series.scale[rows.clone()]);
            b.add_to(rows.clone(), &mut outputs);
            advance(&outputs, &x[rows.start * width..rows.end * width], previous, coefficients, b.group)
        });
        let progress = pieces.into_iter().fold(Progress::NONE, Progress::and);
        if may_give_up && b.group > 1 && progress.least < NEAR_UNDERFLOW {
            return Ok(None);
        }

        idle = if best.get_or_insert(progress).improve(progress) { 0.0 } else { idle + 1.0 };
        let stalled = idle > 8.0 + 2.0 * chebyshev.steps_per_digit;
        let needed = series.needed(b.group, step, largest, progress.least.ln());
        nodekin_support::progress("summing walks", (100.0 * progress.worst.log(needed)) as usize, 100);
        // Rounding can keep a residual up: at a hub, near divergence, or where signs cancel.
        let at_rounding =
            stalled && (progress.worst < 1e-10 || (signed && idle > 330.0 * chebyshev.steps_per_digit));
        if progress.worst <= needed || at_rounding || progress.worst.is_nan() {
            // The bound is on x. The step after it is usually better, but its momentum can overshoot.
            if !signed {
                clamp(&mut x);
            }
            return Ok(Some(x));
        }
        std::mem::swap(&mut x, &mut previous);
        if stalled && chebyshev.spread > 0.0 {
            (chebyshev, idle) = (plain(), 0.0);
        }
    }
    Err(Error::Refused(format!(
        "the series has not settled in {MAX_STEPS} steps; move its parameter away from the bound"
    )))
}

/// Sets to zero what an error has made negative. NaN stays, for the host to report.
pub(super) fn clamp(sums: &mut [f64]) {
    sums.par_chunks_mut(1 << 15).for_each(|sums| {
        for sum in sums {
            *sum = if *sum < 0.0 { 0.0 } else { *sum };
        }
    });
}

/// Writes the next iterate over `previous`, given `outputs = b + M·x`, and measures the residual of x.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn advance(
    outputs: &[f64],
    x: &[f64],
    previous: &mut [f64],
    [omega, gamma]: [f64; 2],
    group: usize,
) -> Progress {
    for ((output, x), previous) in outputs.iter().zip(x).zip(previous) {
        *previous = omega * (x + gamma * (output - x)) + (1.0 - omega) * *previous;
    }
    Progress::of(outputs, x, group)
}

fn first_guess(series: &Series, b: &Sources) -> Block {
    let (width, mut x) = (b.rows.width(), Block::zeros(series.rows.nodes(), b.rows.width()));
    if series.symmetric && series.radius > CLOSE_TO_DIVERGENCE {
        b.add_to(0..series.rows.nodes(), &mut x);
        return rough_sum(
            series,
            x,
            (1e-3 * series.tolerance(b.group) * (1.0 - series.radius)).max(ROUNDING),
        );
    }
    series.first_terms(b, |node, share, source| {
        for (x, b) in x[node * width..].iter_mut().zip(source) {
            *x += share * b;
        }
    });
    x
}

/// `diag(scale)·A·x`, written over `out`.
fn apply_once<'o>(series: &Series, x: &Block, out: &'o mut Block) -> &'o Block {
    series.rows.map_pieces(x.width(), out, |rows, out| {
        series.rows.multiply_rows(rows.clone(), x, x.width(), out);
        scale_rows(out, x.width(), &series.scale[rows]);
    });
    out
}

/// The sum up to a global residual, from the symmetric system `diag(1/scale)·(I − M)·x = diag(1/scale)·b`.
fn rough_sum(series: &Series, mut b: Block, tolerance: f64) -> Block {
    let weights: Vec<f64> =
        series.scale.iter().map(|&own| if own > 0.0 { own.recip() } else { 0.0 }).collect();
    let (nodes, width) = (b.rows(), b.width());
    scale_rows(&mut b, width, &weights);
    let mut half = series.squared.then(|| Block::zeros(nodes, width));
    let apply = |x: &Block, out: &mut Block| {
        let walked = half.as_mut().map_or(x, |half| apply_once(series, x, half));
        diagonal_minus_product(series.rows, &weights, x, walked, out)
    };
    let preconditioner = Preconditioner::Jacobi(series.scale);
    ConjugateGradients { preconditioner, tolerance, max_steps: None }.solve(b, apply).x
}
