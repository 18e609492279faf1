//! A [`Series`] on a large graph, stored in single precision and refined to double.
//!
//! A step's cost is its cache misses, and a block of half the size has far fewer. Chebyshev's steps first make
//! a guess of seven digits. Its residual is taken in double precision, and is so small that single precision
//! holds it to all the digits that matter. The plain series of that residual then corrects the guess.

use std::ops::Range;

use multiversion::multiversion;
use nodekin_support::interrupt;
use rayon::prelude::*;

use super::chebyshev::Chebyshev;
use super::double::clamp;
use super::progress::Progress;
use super::{Series, Sources, scale_rows};

/// A block of fewer numbers than this is in the cache anyway.
pub(super) const MIN_NUMBERS: usize = 1 << 20;
/// Single precision has no more digits to give.
const DIGITS: f64 = 7.5;
/// The relative residual of a guess that is good enough to correct.
const GOOD_GUESS: f64 = 1e-2;
/// Runs of Chebyshev's steps. A node that they leave without a good guess is far from every source.
const MAX_RUNS: usize = 3;
/// Sums in this range leave single precision room for their corrections.
const SAFE_SUMS: Range<f64> = 1e-22..1e18;
/// Numbers in a piece of work.
const PIECE: usize = 1 << 13;

/// Writes the sum over `out`. Returns false, with `out` in any state, if some node is too far from the sources.
pub(super) fn write_sum(series: &Series, b: &Sources, out: &mut [f64]) -> bool {
    let (width, largest) = (b.rows.width(), series.largest(b));
    if largest > SAFE_SUMS.end {
        return false;
    }
    let length = series.rows.nodes() * width;
    let mut room = [(); 2].map(|()| vec![0.0_f32; length + 16]);
    let [x, previous] = room.each_mut().map(|room| {
        let start = room.as_ptr().align_offset(64).min(16);
        &mut room[start..start + length]
    });
    series.first_terms(b, |node, share, source| {
        for (x, b) in x[node * width..].iter_mut().zip(source) {
            *x += (share * b) as f32;
        }
    });
    let mut sum = Sum { series, b, x, previous, sizes: vec![0.0; length / b.group], out };
    for _ in 0..MAX_RUNS {
        sum.guess();
        let progress = sum.pass(Term::Residual);
        if progress.least < SAFE_SUMS.start {
            return false;
        }
        if progress.worst <= GOOD_GUESS {
            sum.correct(series.needed(b.group, 0, largest, progress.least.ln()));
            return true;
        }
        // Go on from the guess, not from its residual.
        std::mem::swap(&mut sum.x, &mut sum.previous);
    }
    false
}

struct Sum<'a> {
    series: &'a Series<'a>,
    b: &'a Sources<'a>,
    /// The guess; or after a [`Self::pass`], the term that it made.
    x: &'a mut [f32],
    previous: &'a mut [f32],
    /// The guess, summed over each run of a group.
    sizes: Vec<f32>,
    out: &'a mut [f64],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Term {
    /// `b + M·x − x`, from the guess.
    Residual,
    /// `M·x`, from the term before.
    Correction,
}

impl Sum<'_> {
    fn guess(&mut self) {
        let (width, mut chebyshev) = (self.b.rows.width(), Chebyshev::new(self.series.radius, false));
        for _ in 0..(DIGITS * chebyshev.steps_per_digit).round() as usize {
            interrupt::check();
            let [omega, _] = chebyshev.next();
            let (series, b, x) = (self.series, self.b, &*self.x);
            series
                .rows
                .map_pieces(width, self.previous, |rows, previous| step(series, b, x, rows, omega, previous));
            std::mem::swap(&mut self.x, &mut self.previous);
        }
    }

    fn correct(&mut self, needed: f64) {
        while self.pass(Term::Correction).worst > needed || self.has_open_tie() {}
        clamp(self.out);
    }

    /// Makes the next term, and brings `out` up to date with it.
    fn pass(&mut self, term: Term) -> Progress {
        interrupt::check();
        let (series, b, x) = (self.series, self.b, &*self.x);
        let (width, rows) = (b.rows.width(), PIECE.div_ceil(b.rows.width()));
        let pieces = (self.previous.par_chunks_mut(rows * width))
            .zip(self.sizes.par_chunks_mut(rows * width / b.group))
            .zip(self.out.par_chunks_mut(rows * b.width()));
        let work = pieces.enumerate().map(|(at, ((next, sizes), out))| {
            let piece = Piece { rows: at * rows..at * rows + next.len() / width, next, sizes, out };
            add_term(series, b, x, term, piece)
        });
        let progress = work.reduce(|| Progress::NONE, Progress::and);
        std::mem::swap(&mut self.x, &mut self.previous);
        progress
    }

    /// Whether the last term still moved two all but equal scores, whose gap may be the guess's rounding.
    fn has_open_tie(&self) -> bool {
        let (b, width) = (self.b, self.b.width());
        let is_open = |(node, (scores, term)): (usize, (&[f64], &[f32]))| {
            scores.chunks_exact(b.group).enumerate().any(|(vote, scores)| {
                let (first, second) =
                    scores.iter().fold((0.0, 0.0), |(first, second): (f64, f64), &score| {
                        (
                            if score > first { score } else { first },
                            second.max(if score > first { first } else { score }),
                        )
                    });
                if first == 0.0 || first - second > 1e-6 * first {
                    return false;
                }
                let mut moves = vec![0.0; width];
                b.add_row(node, &term.iter().map(|&term| term.into()).collect::<Vec<_>>(), &mut moves);
                let leaders =
                    scores.iter().zip(&moves[vote * b.group..]).filter(|(score, _)| **score >= second);
                let (low, high) =
                    leaders.fold((f64::MAX, f64::MIN), |(low, high), (_, &m)| (low.min(m), high.max(m)));
                high - low > (1e-10 * first).max((first - second) / 16.0)
            })
        };
        let rows = self.out.par_chunks_exact(width).zip(self.x.par_chunks_exact(b.rows.width()));
        b.group > 1 && rows.with_min_len(1 << 10).enumerate().any(is_open)
    }
}

/// Some rows of one of Chebyshev's steps, written over the iterate before x.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn step(series: &Series, b: &Sources, x: &[f32], rows: Range<usize>, omega: f64, previous: &mut [f32]) {
    let mut outputs = walked(series, x, b.rows.width(), rows.clone());
    b.add_to(rows, &mut outputs);
    for (previous, output) in previous.iter_mut().zip(outputs) {
        *previous = (omega * output + (1.0 - omega) * f64::from(*previous)) as f32;
    }
}

/// Some rows of the blocks that a pass writes.
struct Piece<'a> {
    rows: Range<usize>,
    next: &'a mut [f32],
    sizes: &'a mut [f32],
    out: &'a mut [f64],
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn add_term(series: &Series, b: &Sources, x: &[f32], term: Term, piece: Piece) -> Progress {
    let (Piece { rows, next, sizes, out }, width) = (piece, b.rows.width());
    let (mut outputs, mut progress) = (walked(series, x, width, rows.clone()), Progress::NONE);
    if term == Term::Residual {
        b.add_to(rows.clone(), &mut outputs);
        out.fill(0.0);
        for ((next, output), &x) in next.iter_mut().zip(&outputs).zip(&x[rows.start * width..]) {
            *next = (output - f64::from(x)) as f32;
        }
        for (size, run) in sizes.iter_mut().zip(outputs.chunks_exact(b.group)) {
            let sum: f64 = run.iter().map(|output| output.abs()).sum();
            // A sum that single precision cannot hold must not pass for zero.
            *size = if sum > 0.0 { (sum as f32).max(f32::MIN_POSITIVE) } else { 0.0 };
        }
    } else {
        for (next, &output) in next.iter_mut().zip(&outputs) {
            *next = output as f32;
        }
    }
    for (run, &size) in next.chunks_exact(b.group).zip(&*sizes) {
        // Magnitudes are ordered as their bits are, and integers vectorise where the maximum of floats does not.
        let largest = f32::from_bits(run.iter().fold(0, |largest, term| largest.max(term.abs().to_bits())));
        progress.take_in(largest.into(), size.into());
    }
    for ((node, sums), out) in rows.zip(outputs.chunks_exact(width)).zip(out.chunks_exact_mut(b.width())) {
        b.add_row(node, sums, out);
    }
    progress
}

/// Some rows of `M·x`.
#[inline(always)]
fn walked(series: &Series, x: &[f32], width: usize, rows: Range<usize>) -> Vec<f64> {
    let mut outputs = vec![0.0; rows.len() * width];
    series.rows.multiply_single_rows(rows.clone(), x, width, &mut outputs);
    scale_rows(&mut outputs, width, &series.scale[rows]);
    outputs
}
