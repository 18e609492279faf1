//! From a heap of edges to sorted rows.
//!
//! Writing each edge straight into its row would miss the cache every time. So each chunk of edges is first
//! bucketed into a few hundred bands of consecutive rows, which keeps only that many write positions hot; each
//! band is then small enough to be sorted in the cache. Both steps run in parallel on data they own.
//!
//! The chunks are bucketed by one end, and then again by the other, so that the edges are never held more
//! than twice: once in the chunks and once in the rows.

use std::ops::Range;

use rayon::prelude::*;

use crate::graph::Csr;
use crate::sort::sort_nodes;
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
    let (forward, backward) = sort(nodes, chunks, direction);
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
    fn sort(row: &mut [Self]);
    /// Takes in `other` if it repeats this edge.
    fn absorb(&mut self, other: Self) -> bool;
    fn unzip(entries: Vec<Self>) -> (Vec<Node>, Option<Vec<f64>>);
}

impl Entry for Node {
    fn new(to: Node, _: &EdgeChunk, _: usize) -> Self {
        to
    }
    fn sort(row: &mut [Self]) {
        // Many files, and every matrix, list their edges in order.
        if !row.is_sorted() {
            sort_nodes(row);
        }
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
    fn sort(row: &mut [Self]) {
        row.sort_unstable_by_key(|entry| u128::from(entry.to) << 64 | u128::from(entry.weight.to_bits()));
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

/// Runs of `1 << shift` consecutive rows.
#[derive(Clone, Copy)]
struct Bands {
    nodes: usize,
    shift: u32,
}

impl Bands {
    fn new(nodes: usize) -> Self {
        Self { nodes, shift: (usize::BITS - nodes.leading_zeros()).saturating_sub(BAND_BITS).max(8) }
    }

    fn count(self) -> usize {
        self.nodes.div_ceil(1 << self.shift)
    }

    #[inline]
    fn of(self, node: Node) -> usize {
        (node >> self.shift) as usize
    }
}

/// A chunk, and where each band starts once it is bucketed by its sources (end 0) or its targets (end 1).
struct Buckets {
    chunk: EdgeChunk,
    starts: [Vec<usize>; 2],
}

impl Buckets {
    fn new(chunk: EdgeChunk, bands: Bands) -> Self {
        let [mut sources, mut targets] = [(); 2].map(|()| vec![0; bands.count() + 1]);
        for &[from, to] in &chunk.ends {
            sources[bands.of(from) + 1] += 1;
            targets[bands.of(to) + 1] += 1;
        }
        accumulate(&mut sources);
        accumulate(&mut targets);
        Self { chunk, starts: [sources, targets] }
    }

    /// Moves the edges into `spare`, by the band of this end, and takes that for the chunk.
    fn sort_by(&mut self, end: usize, bands: Bands, spare: &mut EdgeChunk) {
        let EdgeChunk { ends, weights } = &self.chunk;
        spare.ends.reserve_exact(ends.len().saturating_sub(spare.ends.len()));
        spare.ends.resize(ends.len(), [0; 2]);
        spare.weights.reserve_exact(weights.len().saturating_sub(spare.weights.len()));
        spare.weights.resize(weights.len(), 0.0);
        let mut next = self.starts[end].clone();
        for (at, edge) in ends.iter().enumerate() {
            let place = &mut next[bands.of(edge[end])];
            spare.ends[*place] = *edge;
            if let Some(&weight) = weights.get(at) {
                spare.weights[*place] = weight;
            }
            *place += 1;
        }
        std::mem::swap(&mut self.chunk, spare);
    }

    fn span(&self, end: usize, band: usize) -> Range<usize> {
        self.starts[end][band]..self.starts[end][band + 1]
    }
}

/// The rows, and those of the transpose if the graph is directed.
fn sort_rows<E: Entry>(nodes: usize, chunks: Vec<EdgeChunk>, direction: Direction) -> (Csr, Option<Csr>) {
    let bands = Bands::new(nodes);
    let mut buckets: Vec<_> = chunks.into_par_iter().map(|chunk| Buckets::new(chunk, bands)).collect();
    let (forward, backward): (&[usize], _) = match direction {
        Direction::Ignored => (&[0, 1], None),
        Direction::Out => (&[0], Some(1)),
        Direction::In => (&[1], Some(0)),
    };
    let backward = backward.map(|end| fill_rows::<E>(&mut buckets, bands, &[end]));
    let forward = fill_rows::<E>(&mut buckets, bands, forward);
    drop(buckets);
    let finish = |(offsets, entries)| {
        let (targets, weights) = E::unzip(entries);
        Csr { offsets, targets, weights }
    };
    (finish(forward), backward.map(finish))
}

/// The offsets and entries of rows in which each edge stands at each of its `ends`.
fn fill_rows<E: Entry>(buckets: &mut [Buckets], bands: Bands, ends: &[usize]) -> (Vec<u64>, Vec<E>) {
    let size = |band| buckets.iter().flat_map(|b| ends.iter().map(move |&end| b.span(end, band).len())).sum();
    let sizes: Vec<usize> = (0..bands.count()).map(size).collect();
    let mut entries = vec![E::default(); sizes.iter().sum()];
    let mut offsets = vec![0; bands.nodes + 1];
    let mut rest = entries.as_mut_slice();
    let mut regions: Vec<_> = (sizes.iter().zip(offsets[1..].chunks_mut(1 << bands.shift)))
        .filter_map(|(&size, lengths)| Some(Region { entries: rest.split_off_mut(..size)?, lengths }))
        .collect();
    for end in ends {
        let share = buckets.len().div_ceil(rayon::current_num_threads()).max(1);
        buckets.par_chunks_mut(share).for_each(|buckets| {
            let mut spare = EdgeChunk::default();
            for chunk in buckets {
                chunk.sort_by(*end, bands, &mut spare);
            }
        });
        regions.par_iter_mut().enumerate().for_each(|(band, region)| {
            region.add(buckets, *end, band, band << bands.shift);
            if ends.last() == Some(end) {
                region.sort_and_merge();
            }
        });
    }

    // Merged repeats left a gap at the end of each band.
    let kept: Vec<usize> = regions.iter().map(Region::used).collect();
    let (mut read, mut write) = (0, 0);
    for (size, kept) in sizes.into_iter().zip(kept) {
        entries.copy_within(read..read + kept, write);
        (read, write) = (read + size, write + kept);
    }
    entries.truncate(write);
    entries.shrink_to_fit();
    accumulate(&mut offsets);
    (offsets, entries)
}

/// The room for one band's rows, which fill it from the front.
struct Region<'a, E> {
    entries: &'a mut [E],
    lengths: &'a mut [u64],
}

impl<E: Entry> Region<'_, E> {
    fn used(&self) -> usize {
        self.lengths.iter().sum::<u64>() as usize
    }

    /// Appends each of the band's edges to the row of this end. The band's rows start at node `first`.
    fn add(&mut self, buckets: &[Buckets], end: usize, band: usize, first: usize) {
        let mut next = vec![0; self.lengths.len()];
        for chunk in buckets {
            for edge in &chunk.chunk.ends[chunk.span(end, band)] {
                next[edge[end] as usize - first] += 1;
            }
        }
        // Spread the rows out, from the last, to leave a gap behind each for its new entries.
        let mut old_start = self.used();
        let mut new_start = old_start + next.iter().sum::<usize>();
        for (length, next) in self.lengths.iter_mut().zip(&mut next).rev() {
            let (old, added) = (*length as usize, *next);
            (old_start, new_start) = (old_start - old, new_start - old - added);
            if old > 0 {
                self.entries.copy_within(old_start..old_start + old, new_start);
            }
            (*length, *next) = ((old + added) as u64, new_start + old);
        }
        for chunk in buckets {
            let span = chunk.span(end, band);
            for (at, edge) in span.clone().zip(&chunk.chunk.ends[span]) {
                let place = &mut next[edge[end] as usize - first];
                self.entries[*place] = E::new(edge[1 - end], &chunk.chunk, at);
                *place += 1;
            }
        }
    }

    fn sort_and_merge(&mut self) {
        let (entries, mut start, mut used) = (&mut *self.entries, 0, 0);
        for length in &mut *self.lengths {
            let end = start + *length as usize;
            E::sort(&mut entries[start..end]);
            let row_start = used;
            for at in start..end {
                let entry = entries[at];
                if used == row_start || !entries[used - 1].absorb(entry) {
                    entries[used] = entry;
                    used += 1;
                }
            }
            (*length, start) = ((used - row_start) as u64, end);
        }
    }
}

/// Turns counts into running totals.
pub(crate) fn accumulate<T: Copy + Default + std::ops::AddAssign>(counts: &mut [T]) {
    let mut total = T::default();
    for count in counts {
        total += *count;
        *count = total;
    }
}
