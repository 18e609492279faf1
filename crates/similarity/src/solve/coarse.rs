//! The first steps of a [`Series`] on a large graph, in single precision.
//!
//! A step's cost is its cache misses, and a block of half the size has far fewer. These steps only make a
//! first guess: those that follow in double precision correct its rounding along with the rest of its error,
//! and they alone decide when to stop.

use nodekin_graph::Block;
use rayon::prelude::*;

use super::chebyshev::Chebyshev;
use super::{Series, Sources};

/// A block of fewer numbers than this is in the cache anyway.
pub(super) const MIN_NUMBERS: usize = 1 << 20;
/// Single precision has no more digits to give.
const DIGITS: f64 = 7.5;
/// The digits to gain afterwards, so that its rounding cannot break a tie.
pub(super) const DIGITS_AFTER: f64 = 2.6;

/// Moves the recurrence on, from `x` and the iterate before it.
pub(super) fn advance(
    series: &Series,
    b: &Sources,
    chebyshev: &mut Chebyshev,
    x: &mut Block,
    previous: &mut Block,
) {
    let (width, length) = (x.width(), x.len());
    let mut room = [(); 2].map(|()| vec![0.0_f32; length + 16]);
    let [mut now, mut before] = room.each_mut().map(|room| {
        let start = room.as_ptr().align_offset(64).min(16);
        &mut room[start..start + length]
    });
    convert(x, now, |x| x as f32);
    for _ in 0..(DIGITS * chebyshev.steps_a_digit).round() as usize {
        nodekin_support::interrupt::check();
        let [omega, _] = chebyshev.next();
        series.rows.map_pieces(width, before, |rows, before| {
            let outputs =
                series.outputs(b, rows, |rows, out| series.rows.multiply_single_rows(rows, now, width, out));
            for (before, output) in before.iter_mut().zip(outputs) {
                *before = (omega * output + (1.0 - omega) * f64::from(*before)) as f32;
            }
        });
        std::mem::swap(&mut now, &mut before);
    }
    convert(now, x, f64::from);
    convert(before, previous, f64::from);
}

fn convert<A: Copy + Sync, B: Send>(from: &[A], to: &mut [B], convert: impl Fn(A) -> B + Sync) {
    let parts = to.par_chunks_mut(1 << 15).zip(from.par_chunks(1 << 15));
    parts.for_each(|(to, from)| {
        for (to, &from) in to.iter_mut().zip(from) {
            *to = convert(from);
        }
    });
}
