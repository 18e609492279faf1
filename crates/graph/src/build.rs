//! From a heap of edges to sorted rows.
//!
//! Writing each edge straight into its row would miss the cache every time. So edges are first dealt
//! into about a thousand bands of consecutive rows, which keeps only that many write positions hot; each
//! band is then small enough to be sorted in the cache. Both steps run in parallel on data they own.

use std::cmp::Ordering;

use rayon::prelude::*;

use crate::graph::Csr;
use crate::{Direction, Node};

/// Some of a graph's edges. `weights` is empty unless the graph is weighted.
#[derive(Clone, Debug, Default)]
pub struct EdgeChunk {
    pub ends: Vec<[Node; 2]>,
    pub weights: Vec<f64>,
}

/// What was dropped or merged to make the graph simple.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cleaning {
    pub self_loops_dropped: u64,
    pub duplicate_edges_merged: u64,
    pub zero_weights_dropped: u64,
}

const BAND_BITS: u32 = 9;

pub(crate) fn rows(
    nodes: usize,
    mut chunks: Vec<EdgeChunk>,
    direction: Direction,
    weighted: bool,
) -> (Csr, Option<Csr>, Cleaning) {
    let dropped: Vec<_> = chunks.par_iter_mut().map(|chunk| chunk.clean(nodes, weighted)).collect();
    let kept: usize = chunks.iter().map(|chunk| chunk.ends.len()).sum();
    let sort = if weighted { sort_rows::<Weighted> } else { sort_rows::<Node> };
    let backward = match direction {
        Direction::Ignored => None,
        Direction::Out => Some(sort(nodes, chunks.clone(), Direction::In)),
        Direction::In => Some(sort(nodes, chunks.clone(), Direction::Out)),
    };
    let forward = sort(nodes, chunks, direction);
    let edges = forward.targets.len() / if backward.is_some() { 1 } else { 2 };
    let cleaning = Cleaning {
        self_loops_dropped: dropped.iter().map(|d| d.0).sum(),
        zero_weights_dropped: dropped.iter().map(|d| d.1).sum(),
        duplicate_edges_merged: (kept - edges) as u64,
    };
    (forward, backward, cleaning)
}

impl EdgeChunk {
    /// Drops self-loops and edges that weigh nothing, and returns the two counts.
    fn clean(&mut self, nodes: usize, weighted: bool) -> (u64, u64) {
        let (mut kept, mut loops, mut zeros) = (0, 0, 0);
        for at in 0..self.ends.len() {
            let [from, to] = self.ends[at];
            assert!((from.max(to) as usize) < nodes, "the edge {from}–{to} leaves the {nodes} nodes");
            if from == to {
                loops += 1;
            } else if weighted && self.weights[at] == 0.0 {
                zeros += 1;
            } else {
                self.ends[kept] = [from, to];
                if weighted {
                    self.weights[kept] = self.weights[at];
                }
                kept += 1;
            }
        }
        self.ends.truncate(kept);
        self.weights.truncate(kept);
        (loops, zeros)
    }
}

/// What a row stores for one edge: its far end, and perhaps a weight.
trait Entry: Copy + Default + Send + Sync {
    fn new(to: Node, chunk: &EdgeChunk, at: usize) -> Self;
    fn order(&self, other: &Self) -> Ordering;
    /// Takes in `other` if it repeats this edge.
    fn absorb(&mut self, other: Self) -> bool;
    fn unzip(entries: Vec<Self>) -> (Vec<Node>, Option<Vec<f64>>);
}

impl Entry for Node {
    fn new(to: Node, _: &EdgeChunk, _: usize) -> Self {
        to
    }
    fn order(&self, other: &Self) -> Ordering {
        self.cmp(other)
    }
    fn absorb(&mut self, other: Self) -> bool {
        *self == other
    }
    fn unzip(entries: Vec<Self>) -> (Vec<Node>, Option<Vec<f64>>) {
        (entries, None)
    }
}

/// Packed, because padding would make the graph's largest arrays half as large again.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
struct Weighted {
    to: Node,
    weight: f64,
}

impl Entry for Weighted {
    fn new(to: Node, chunk: &EdgeChunk, at: usize) -> Self {
        Self { to, weight: chunk.weights[at] }
    }
    // Repeats are added in order of weight, so that the sum does not depend on the file's order.
    fn order(&self, other: &Self) -> Ordering {
        let key = |entry: &Self| u128::from(entry.to) << 64 | u128::from(entry.weight.to_bits());
        key(self).cmp(&key(other))
    }
    fn absorb(&mut self, other: Self) -> bool {
        let repeats = self.to == other.to;
        if repeats {
            self.weight += other.weight;
        }
        repeats
    }
    fn unzip(entries: Vec<Self>) -> (Vec<Node>, Option<Vec<f64>>) {
        let (targets, weights) = entries.into_par_iter().map(|entry| (entry.to, entry.weight)).unzip();
        (targets, Some(weights))
    }
}

/// One chunk's entries, each with its row, grouped by band.
struct Buckets<E> {
    entries: Vec<(Node, E)>,
    starts: Vec<usize>,
}

impl<E: Entry> Buckets<E> {
    fn new(chunk: &EdgeChunk, direction: Direction, shift: u32, bands: usize) -> Self {
        let (with, against) = (direction != Direction::In, direction != Direction::Out);
        let mut starts = vec![0; bands + 1];
        for &[from, to] in &chunk.ends {
            starts[(from >> shift) as usize + 1] += usize::from(with);
            starts[(to >> shift) as usize + 1] += usize::from(against);
        }
        accumulate(&mut starts);
        let mut entries = vec![(0, E::default()); starts[bands]];
        let mut next = starts.clone();
        let mut deal = |row: Node, entry| {
            let place = &mut next[(row >> shift) as usize];
            entries[*place] = (row, entry);
            *place += 1;
        };
        for (at, &[from, to]) in chunk.ends.iter().enumerate() {
            if with {
                deal(from, E::new(to, chunk, at));
            }
            if against {
                deal(to, E::new(from, chunk, at));
            }
        }
        Self { entries, starts }
    }

    fn band(&self, band: usize) -> &[(Node, E)] {
        &self.entries[self.starts[band]..self.starts[band + 1]]
    }
}

fn sort_rows<E: Entry>(nodes: usize, chunks: Vec<EdgeChunk>, direction: Direction) -> Csr {
    let shift = (usize::BITS - nodes.leading_zeros()).saturating_sub(BAND_BITS).max(8);
    let bands = nodes.div_ceil(1 << shift);
    let buckets: Vec<Buckets<E>> =
        chunks.into_par_iter().map(|c| Buckets::new(&c, direction, shift, bands)).collect();
    let sizes: Vec<usize> = (0..bands).map(|band| buckets.iter().map(|d| d.band(band).len()).sum()).collect();

    let mut entries = vec![E::default(); sizes.iter().sum()];
    let mut offsets = vec![0; nodes + 1];
    let mut rest = entries.as_mut_slice();
    let regions: Vec<_> = sizes.iter().filter_map(|&size| rest.split_off_mut(..size)).collect();
    let work = regions.into_par_iter().zip(offsets[1..].par_chunks_mut(1 << shift)).enumerate();
    let kept: Vec<usize> = work
        .map(|(band, (region, lengths))| sort_band(&buckets, band, band << shift, region, lengths))
        .collect();
    drop(buckets);

    // Merged repeats left a gap at the end of each band.
    let (mut read, mut write) = (0, 0);
    for (size, kept) in sizes.into_iter().zip(kept) {
        entries.copy_within(read..read + kept, write);
        (read, write) = (read + size, write + kept);
    }
    entries.truncate(write);
    entries.shrink_to_fit();
    accumulate(&mut offsets);
    let (targets, weights) = E::unzip(entries);
    Csr { offsets, targets, weights }
}

/// Fills the front of `region` with the band's rows, sorted and merged, and returns how much it used.
fn sort_band<E: Entry>(
    buckets: &[Buckets<E>],
    band: usize,
    first: usize,
    region: &mut [E],
    lengths: &mut [u64],
) -> usize {
    let mut next = vec![0; lengths.len() + 1];
    for chunk in buckets {
        for &(row, _) in chunk.band(band).iter() {
            next[row as usize - first + 1] += 1;
        }
    }
    accumulate(&mut next);
    for chunk in buckets {
        for &(row, entry) in chunk.band(band) {
            let place = &mut next[row as usize - first];
            region[*place] = entry;
            *place += 1;
        }
    }
    let (mut start, mut used) = (0, 0);
    for (length, &end) in lengths.iter_mut().zip(&next) {
        // Many files, and every matrix, list their edges in order.
        if !region[start..end].is_sorted_by(|a, b| a.order(b).is_le()) {
            region[start..end].sort_unstable_by(E::order);
        }
        let row_start = used;
        for at in start..end {
            let entry = region[at];
            if used == row_start || !region[used - 1].absorb(entry) {
                region[used] = entry;
                used += 1;
            }
        }
        (*length, start) = ((used - row_start) as u64, end);
    }
    used
}

/// Turns counts into running totals.
fn accumulate<T: Copy + Default + std::ops::AddAssign>(counts: &mut [T]) {
    let mut total = T::default();
    for count in counts {
        total += *count;
        *count = total;
    }
}
