//! An exact inverse of the Laplacian, for graphs that thin out.
//!
//! Taking a node out of an electrical network joins its neighbours pairwise, and changes no resistance
//! between the others. Real networks lose most of their nodes that way, least degree first, before what
//! is left grows dense; that core is then inverted as a dense matrix. Trees, paths and grids have no core
//! to speak of. One node of each component is grounded, which makes the rest of L invertible, as `G`.
//!
//! The diagonal of G comes from Takahashi's recurrence, which needs G only where the factor has entries.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;
use nalgebra::DMatrix;
use nodekin_graph::{Adjacency, Block, Components, Node};
use nodekin_support::{interrupt, memory};
use rayon::prelude::*;

use super::dense;

/// Nodes are renumbered here by *position*: in the order of elimination, and then core by core.
pub(super) struct Elimination {
    position: Vec<u32>,
    /// One for each eliminated node.
    steps: Vec<Step>,
    cores: Vec<Core>,
    diagonal: Vec<f64>,
}

struct Step {
    /// One over the node's degree when it was taken out; 0 for a grounded node.
    resistance: f64,
    /// Its neighbours at that time, by rising position, and the share of its degree that each had.
    shares: Vec<(u32, f64)>,
}

/// One component's part of the core. Its grounded node follows the `inverse.nrows()` others.
struct Core {
    first: usize,
    inverse: DMatrix<f64>,
}

type Edges = HashMap<Node, f64>;

/// Past these counts of entries, in the shrinking graph and in the factor, elimination is given up.
const MAX_LIVE: usize = 40_000_000;
const MAX_STORED: usize = 100_000_000;
/// Columns that one thread solves for at a time.
const STRIP: usize = 16;

impl Elimination {
    /// `None` if the graph does not thin out to `max_core` nodes within the memory.
    pub fn new(rows: Adjacency, components: &Components, max_core: usize) -> Option<Self> {
        let nodes = rows.nodes();
        let (mut edges, most_live) = edge_maps(rows)?;
        let (mut order, mut steps) = thin_out(&mut edges, max_core, most_live, |_| false)?;

        let mut core: Vec<Node> =
            (0..nodes as Node).filter(|&node| !edges[node as usize].is_empty()).collect();
        core.sort_by_key(|&node| (components.of[node as usize], edges[node as usize].len()));
        order.extend(&core);
        let mut position = vec![0; nodes];
        for (at, node) in (0..).zip(order) {
            position[node as usize] = at;
        }
        for step in &mut steps {
            for (node, _) in step.shares.iter_mut() {
                *node = position[*node as usize];
            }
            step.shares.sort_unstable_by_key(|share| share.0);
        }

        let mut cores = Vec::new();
        for members in core.chunk_by(|&a, &b| components.of[a as usize] == components.of[b as usize]) {
            let (first, size) = (position[members[0] as usize] as usize, members.len() - 1);
            memory::require(8.0 * (size * size) as f64, "the core").ok()?;
            let mut inverse = DMatrix::from_vec(size, size, vec![0.0; size * size]);
            for (at, &node) in members[..size].iter().enumerate() {
                for (other, weight) in sorted(std::mem::take(&mut edges[node as usize])) {
                    inverse[(at, at)] += weight;
                    if let Some(entry) = inverse.get_mut((position[other as usize] as usize - first, at)) {
                        *entry = -weight;
                    }
                }
            }
            dense::invert(&mut inverse)?;
            cores.push(Core { first, inverse });
        }
        let elimination = Self { position, steps, cores, diagonal: Vec::new() };
        Some(Self { diagonal: elimination.takahashi(), ..elimination })
    }

    pub fn core_size(&self) -> usize {
        self.position.len() - self.steps.len()
    }

    /// `G·b`
    pub fn solve(&self, b: &Block) -> Block {
        let firsts: Vec<usize> = (0..b.width()).step_by(STRIP).collect();
        let strips: Vec<_> = firsts.into_par_iter().map(|first| self.solve_strip(b, first)).collect();
        Block::from_rows(b.rows(), b.width(), |node, row| {
            for (part, strip) in row.chunks_mut(STRIP).zip(&strips) {
                part.copy_from_slice(&strip[self.position[node] as usize][..part.len()]);
            }
        })
    }

    fn solve_strip(&self, b: &Block, first: usize) -> Vec<[f64; STRIP]> {
        let width = STRIP.min(b.width() - first);
        let mut x = vec![[0.0; STRIP]; b.rows()];
        for (node, &at) in (0..).zip(&self.position) {
            x[at as usize][..width].copy_from_slice(&b.row(node)[first..first + width]);
        }
        let add = |sum: &mut [f64; STRIP], share: f64, term: [f64; STRIP]| {
            for c in 0..STRIP {
                sum[c] += share * term[c];
            }
        };
        for (at, step) in self.steps.iter().enumerate() {
            let current = x[at];
            if current != [0.0; STRIP] {
                for &(other, share) in step.shares.iter() {
                    add(&mut x[other as usize], share, current);
                }
            }
        }
        for core in self.cores.iter() {
            core.solve(&mut x[core.first..=core.first + core.inverse.nrows()]);
        }
        for (at, step) in self.steps.iter().enumerate().rev() {
            let mut potential = x[at].map(|current| current * step.resistance);
            for &(other, share) in step.shares.iter() {
                add(&mut potential, share, x[other as usize]);
            }
            x[at] = potential;
        }
        x
    }

    /// The diagonal of G, by node.
    pub fn diagonal(&self) -> &[f64] {
        &self.diagonal
    }

    fn takahashi(&self) -> Vec<f64> {
        let eliminated = self.steps.len();
        let core_entry = |a: u32, b: u32| {
            let core = &self.cores[self.cores.partition_point(|core| core.first <= a as usize) - 1];
            core.inverse.get((b as usize - core.first, a as usize - core.first)).copied().unwrap_or(0.0)
        };
        let mut diagonal = vec![0.0; eliminated];
        diagonal.extend((eliminated as u32..self.position.len() as u32).map(|at| core_entry(at, at)));
        // G between each eliminated node and its neighbours, beside `shares`.
        let mut off_diagonal: Vec<Vec<f64>> = vec![Vec::new(); eliminated];
        for (at, Step { resistance, shares }) in self.steps.iter().enumerate().rev() {
            interrupt::check();
            let mut row: Vec<f64> = shares.iter().map(|&(a, share)| share * diagonal[a as usize]).collect();
            for (i, &(a, share_a)) in shares.iter().enumerate() {
                let mut cursor = 0;
                for (j, &(b, share_b)) in shares.iter().enumerate().skip(i + 1) {
                    // Taking this node out joined a and b, so b is among a's own neighbours.
                    let between = self.steps.get(a as usize).map_or_else(
                        || core_entry(a, b),
                        |step| {
                            cursor += step.shares[cursor..].iter().take_while(|share| share.0 < b).count();
                            off_diagonal[a as usize][cursor]
                        },
                    );
                    row[i] += share_b * between;
                    row[j] += share_a * between;
                }
            }
            diagonal[at] = resistance + shares.iter().zip(&row).map(|(share, g)| share.1 * g).sum::<f64>();
            off_diagonal[at] = row;
        }
        self.position.iter().map(|&at| diagonal[at as usize]).collect()
    }
}

impl Core {
    /// Replaces currents by potentials. A single node's current reaches few core nodes, so zeros are skipped.
    fn solve(&self, x: &mut [[f64; STRIP]]) {
        let size = self.inverse.nrows();
        let mut potentials = vec![0.0; STRIP * size];
        for (currents, column) in x.iter().zip(self.inverse.as_slice().chunks_exact(size)) {
            for (&current, potentials) in
                currents.iter().zip(potentials.chunks_exact_mut(size)).filter(|(c, _)| **c != 0.0)
            {
                for (potential, g) in potentials.iter_mut().zip(column) {
                    *potential += current * g;
                }
            }
        }
        x[size] = [0.0; STRIP];
        for at in 0..size {
            x[at] = std::array::from_fn(|c| potentials[c * size + at]);
        }
    }
}

/// Makes each node that is not fixed the weighted mean of its neighbours, by taking all such nodes out.
/// Nothing is ever subtracted, so this holds however far apart the weights are. `None` if it is too large.
pub(super) fn interpolate(
    rows: Adjacency,
    values: &Block,
    is_fixed: impl Fn(usize) -> bool,
) -> Option<Block> {
    let (mut edges, most_live) = edge_maps(rows)?;
    let (order, steps) = thin_out(&mut edges, 0, most_live, |node| is_fixed(node as usize))?;
    let mut x = values.clone();
    for (&node, step) in order.iter().zip(&steps).rev() {
        for column in 0..x.width() {
            x.row_mut(node)[column] =
                step.shares.iter().fold(0.0, |sum, &(other, share)| sum + share * x.row(other)[column]);
        }
    }
    Some(x)
}

/// Each node's edges, and how many such entries there is room for.
fn edge_maps(rows: Adjacency) -> Option<(Vec<Edges>, usize)> {
    let most_live = memory::available().map_or(MAX_LIVE, |bytes| MAX_LIVE.min(bytes as usize / 64));
    let maps = || (0..rows.nodes() as Node).into_par_iter().map(|node| rows.edges(node).collect()).collect();
    (rows.entries() <= most_live).then(|| (maps(), most_live))
}

/// Takes nodes out, least degree first, for as long as that is cheaper than leaving them to the core.
/// A node that `stays` is never taken out, and its own edges are not kept up.
fn thin_out(
    edges: &mut [Edges],
    max_core: usize,
    most_live: usize,
    stays: impl Fn(Node) -> bool,
) -> Option<(Vec<Node>, Vec<Step>)> {
    let mut queue: BinaryHeap<_> =
        (0..).zip(&*edges).map(|(node, own): (Node, _)| Reverse((own.len(), node))).collect();
    let (mut order, mut steps, mut is_out) = (Vec::new(), Vec::new(), vec![false; edges.len()]);
    let (mut live, mut stored) = (edges.iter().map(Edges::len).sum::<usize>(), 0);
    while let Some(Reverse((degree, node))) = queue.pop() {
        if is_out[node as usize] || stays(node) || degree != edges[node as usize].len() {
            continue;
        }
        // A step costs degree² slow updates, and saves the core left² fast ones.
        let left = edges.len() - order.len();
        if left <= max_core && degree > 8 && degree > left / 24 {
            break;
        }
        if live > most_live || stored + degree * left.saturating_sub(max_core) > MAX_STORED {
            return None;
        }
        interrupt::check();
        let mut shares = sorted(std::mem::take(&mut edges[node as usize]));
        let total: f64 = shares.iter().map(|share| share.1).sum();
        for &(a, weight_a) in shares.iter().filter(|share| !stays(share.0)) {
            let own = &mut edges[a as usize];
            live -= own.len();
            own.remove(&node);
            for &(b, weight_b) in shares.iter().filter(|share| share.0 != a) {
                *own.entry(b).or_default() += weight_a.min(weight_b) * (weight_a.max(weight_b) / total);
            }
            live += own.len();
            queue.push(Reverse((own.len(), a)));
        }
        for share in shares.iter_mut() {
            share.1 /= total;
        }
        (live, stored, is_out[node as usize]) = (live - degree, stored + degree, true);
        order.push(node);
        steps.push(Step { resistance: if degree > 0 { 1.0 / total } else { 0.0 }, shares });
    }
    Some((order, steps))
}

fn sorted(edges: Edges) -> Vec<(Node, f64)> {
    let mut edges: Vec<_> = edges.into_iter().collect();
    edges.sort_unstable_by_key(|edge| edge.0);
    edges
}
