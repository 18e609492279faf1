//! `A·diag(worth)·Aᵀ·X` for an X with few rows: each common neighbour counts for its worth, or for 1.
//!
//! With few labels, most of `Aᵀ·X` is zero too. Its entries are then listed, and pushed out along their own
//! edges, so that no block is needed but the result. The sums are those of two products, in the same order.

use nodekin_graph::{Adjacency, Block, Node, prefetch};
use nodekin_plugin::{Graph, SparseColumns};
use rayon::prelude::*;

use crate::host::adjacency;

/// A block of fewer numbers than this is not worth saving.
const MIN_NUMBERS: usize = 1 << 17;
/// Additions whose rows are asked for before the first is made.
const BATCH: usize = 128;

/// A node, a column and a value.
type Entry = (Node, u32, f64);

pub(crate) fn two_steps(graph: Graph, worth: Option<&[f64]>, x: SparseColumns, out: &mut [f64]) {
    let (backward, width) = (adjacency(graph.reversed()), x.width());
    let worth = |node: usize| worth.map_or(1.0, |worth| worth[node]);
    if let Some(mut middle) = first_step(graph, x) {
        for (node, _, value) in &mut middle {
            *value *= worth(*node as usize);
        }
        return push(backward, &middle, width, out);
    }
    for (voter, votes) in x.rows() {
        out[voter as usize * width..][..width].copy_from_slice(votes);
    }
    let mut middle = Block::zeros(backward.nodes(), width);
    graph.reversed().multiply(out, &mut middle);
    middle.update_rows(|node, row| {
        for sum in row {
            *sum *= worth(node);
        }
    });
    graph.multiply(&middle, out);
}

/// The entries of `Aᵀ·X`, by rising node; `None` if they are too many to be worth listing and pushing.
fn first_step(graph: Graph, x: SparseColumns) -> Option<Vec<Entry>> {
    let (forward, backward) = (adjacency(graph), adjacency(graph.reversed()));
    let numbers = forward.nodes() * x.width();
    let votes = || {
        let entries =
            x.rows().flat_map(|(voter, row)| (0..).zip(row).map(move |(at, &vote)| (voter, at, vote)));
        entries.filter(|entry: &Entry| entry.2 != 0.0)
    };
    let degree = |rows: Adjacency, node| rows.neighbours(node).len();
    if numbers < MIN_NUMBERS || votes().map(|vote| degree(forward, vote.0)).sum::<usize>() > numbers / 16 {
        return None;
    }
    let spread =
        |(voter, column, vote): Entry| forward.edges(voter).map(move |(to, w)| (to, column, w * vote));
    let mut middle: Vec<Entry> = votes().flat_map(spread).collect();
    middle.par_sort_by_key(|&(node, column, _)| u64::from(node) << 32 | u64::from(column));
    middle.dedup_by(|next, kept| {
        let repeats = (next.0, next.1) == (kept.0, kept.1);
        if repeats {
            kept.2 += next.2;
        }
        repeats
    });
    // A push and a cache line of a product each cost one miss.
    let pushes: usize = middle.iter().map(|entry| degree(backward, entry.0)).sum();
    (pushes <= backward.entries() * x.width().div_ceil(8)).then_some(middle)
}

/// Adds each entry to the rows of its node's neighbours. Each thread takes a run of the rows.
fn push(rows: Adjacency, entries: &[Entry], width: usize, out: &mut [f64]) {
    let share = rows.nodes().div_ceil(rayon::current_num_threads());
    let (offsets, targets, weights) = rows.parts();
    out.par_chunks_mut(share * width).enumerate().for_each(|(part, out)| {
        let (first, start) = (part * share, out.as_ptr());
        let mut pending: Vec<(usize, f64)> = Vec::with_capacity(BATCH);
        let mut flush = |pending: &mut Vec<(usize, f64)>| {
            for (at, term) in pending.drain(..) {
                out[at] += term;
            }
        };
        for &(node, column, value) in entries {
            let place = |bound| {
                offsets[node as usize] as usize
                    + rows.neighbours(node).partition_point(|&to| (to as usize) < bound)
            };
            for at in place(first)..place(first + share) {
                let weight = weights.map_or(1.0, |weights| weights[at]);
                let cell = (targets[at] as usize - first) * width + column as usize;
                prefetch(start.wrapping_add(cell));
                pending.push((cell, weight * value));
                if pending.len() == BATCH {
                    flush(&mut pending);
                }
            }
        }
        flush(&mut pending);
    });
}
