//! The product of a sparse matrix and a dense block, `A·X`.
//!
//! Row u of the product is the sum of X's rows at u's neighbours. On a large graph each of those is a
//! cache miss, and the misses are the whole cost. So the kernel keeps a row's sums in vector registers,
//! for up to 32 columns at a time, and asks for the rows of X some way ahead in the list of edges.
//!
//! Each sum is taken by one thread, in the order of the neighbours, without fused multiply-adds. So the
//! result is the same to the last bit on any number of threads and with any vector instructions.

use std::ops::Range;

use multiversion::multiversion;
use rayon::prelude::*;

use crate::{Adjacency, Block, Node};

/// Multiplications in a piece of work: enough to hide the cost of handing it out, few enough that
/// the piece's rows stay in the cache.
const PIECE: usize = 1 << 18;
/// How many edges ahead rows of X are asked for.
const AHEAD: usize = 64;
/// A block of fewer numbers than this stays in the cache by itself.
const CACHED: usize = 1 << 17;

impl Adjacency<'_> {
    /// `A·X`.
    pub fn times(self, x: &Block) -> Block {
        let mut out = Block::zeros(self.nodes(), x.width());
        self.multiply(x, x.width(), &mut out);
        out
    }

    /// Writes `A·X` over `out`. Both blocks have a row of `width` numbers for each node.
    pub fn multiply(self, x: &[f64], width: usize, out: &mut [f64]) {
        self.map_pieces(width, out, |rows, out| self.multiply_rows(rows, x, width, out));
    }

    /// As [`Self::multiply`], given `Aᵀ` too. If few rows of X are not zero, as in a block of labels, it is
    /// cheaper to push those out along their own edges. The sums are the same, and in the same order.
    pub fn multiply_or_push(self, transpose: Self, x: &[f64], width: usize, out: &mut [f64]) {
        let is_used = |node: &usize| x[node * width..][..width].iter().any(|&value| value != 0.0);
        let sample = (0..self.nodes()).step_by(self.nodes() / 64 + 1);
        if x.len() >= CACHED && sample.filter(is_used).count() <= 4 {
            let used: Vec<usize> =
                (0..self.nodes()).into_par_iter().with_min_len(1 << 12).filter(is_used).collect();
            if used.iter().map(|&node| transpose.span(node as u32).len()).sum::<usize>()
                <= self.entries() / 16
            {
                Block::update_slice(out, width, |_, row| row.fill(0.0));
                for node in used {
                    for (other, weight) in transpose.edges(node as u32) {
                        let sums = out[other as usize * width..].iter_mut();
                        for (sum, x) in sums.zip(&x[node * width..][..width]) {
                            *sum += weight * x;
                        }
                    }
                }
                return;
            }
        }
        self.multiply(x, width, out);
    }

    /// Cuts `block` into runs of rows with about equally many edges, and calls `work` on each, in
    /// parallel. The cuts do not depend on the number of threads, and the results come in order.
    pub fn map_pieces<N: Send, T: Send>(
        self,
        width: usize,
        block: &mut [N],
        work: impl Fn(Range<usize>, &mut [N]) -> T + Sync,
    ) -> Vec<T> {
        assert_eq!(block.len(), self.nodes() * width, "a block has a row for each node");
        let mut rest = block;
        let pieces =
            self.pieces(width).filter_map(|rows| Some((rest.split_off_mut(..rows.len() * width)?, rows)));
        pieces.collect::<Vec<_>>().into_par_iter().map(|(part, rows)| work(rows, part)).collect()
    }

    fn pieces(self, width: usize) -> impl Iterator<Item = Range<usize>> {
        let edges = PIECE / width.clamp(8, 256);
        let mut start = 0;
        std::iter::from_fn(move || {
            let ends = &self.offsets[start + 1..self.offsets.len().min(start + 1 + edges / 8)];
            let rows = ends.partition_point(|&end| end - self.offsets[start] <= edges as u64).max(1);
            start += rows;
            (!ends.is_empty()).then(|| start - rows..start)
        })
    }

    /// Writes some rows of `A·X` over `out`, on this thread.
    pub fn multiply_rows(self, rows: Range<usize>, x: &[f64], width: usize, out: &mut [f64]) {
        self.sum_rows(rows, x, width, out, copy);
    }

    /// The same from an X in single precision, which takes half the cache. The sums are still in double.
    pub fn multiply_single_rows(self, rows: Range<usize>, x: &[f32], width: usize, out: &mut [f64]) {
        self.sum_rows(rows, x, width, out, copy);
    }

    /// Works out some rows of `A·X` in runs of columns, and calls `store(node, sums, out)` with each run and
    /// its place in `out`, while the sums are still in registers.
    pub fn sum_rows<N: Copy + Into<f64>, O>(
        self,
        rows: Range<usize>,
        x: &[N],
        width: usize,
        out: &mut [O],
        store: impl Fn(Node, &[f64], &mut [O]) + Copy,
    ) {
        assert_eq!(x.len(), self.nodes() * width, "X has a row for each node");
        assert_eq!(out.len(), rows.len() * width, "the output has a row for each row asked for");
        let mut first = 0;
        while first < width {
            macro_rules! widest {
                ($($lanes:literal)*) => {
                    match width - first {
                        $(left if left >= $lanes => {
                            strip::<N, O, _, $lanes>(self, rows.clone(), x, width, first, out, store);
                            $lanes
                        })*
                        _ => unreachable!("a column is left"),
                    }
                };
            }
            first += widest!(32 24 16 14 12 10 8 7 6 5 4 3 2 1);
        }
    }
}

/// Columns `first..first + LANES` of the product.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn strip<N: Copy + Into<f64>, O, F: Fn(Node, &[f64], &mut [O]), const LANES: usize>(
    a: Adjacency,
    rows: Range<usize>,
    x: &[N],
    width: usize,
    first: usize,
    out: &mut [O],
    store: F,
) {
    assert!(first + LANES <= width && x.len() == a.nodes() * width);
    let row_of = |at: usize| x.as_ptr().wrapping_add(a.targets[at] as usize * width + first);
    let fetch_until = if x.len() < CACHED { 0 } else { a.targets.len().saturating_sub(AHEAD) };
    for (node, out) in rows.zip(out.chunks_exact_mut(width)) {
        let mut sums = [0.0; LANES];
        for at in a.span(node as u32) {
            if at < fetch_until {
                let ahead = row_of(at + AHEAD);
                for lane in (0..LANES).step_by(64 / size_of::<N>()) {
                    prefetch(ahead.wrapping_add(lane));
                }
            }
            // SAFETY: every target is below `nodes()`, so by the assertion above the lanes lie inside x.
            let row = unsafe { &*row_of(at).cast::<[N; LANES]>() };
            match a.weights {
                None => {
                    for lane in 0..LANES {
                        sums[lane] += row[lane].into();
                    }
                }
                Some(weights) => {
                    for lane in 0..LANES {
                        sums[lane] += weights[at] * row[lane].into();
                    }
                }
            }
        }
        store(node as Node, &sums, &mut out[first..first + LANES]);
    }
}

#[inline(always)]
fn copy(_: Node, sums: &[f64], out: &mut [f64]) {
    out.copy_from_slice(sums);
}

/// Asks for the cache line at `address`, which need not be valid.
#[inline(always)]
#[allow(clippy::not_unsafe_ptr_arg_deref, reason = "nothing is read")]
pub fn prefetch<N>(address: *const N) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint that cannot fault, and every x86-64 processor has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
