//! The triangular factor that taking nodes out of a network leaves, and substitution with it.
//!
//! Nodes are renumbered by *position*: in the order in which they went, and then those that are left. No two
//! nodes of a round are neighbours, so a round's rows are one sparse product, on all threads.

use std::ops::Range;

use nodekin_graph::{Adjacency, Block, Direction, EdgeChunk, Graph, Node};
use rayon::prelude::*;

pub(super) struct Factor {
    nodes: Vec<Node>,
    pub positions: Vec<Node>,
    /// The position at which each round starts, and then that of the nodes that are left.
    round_starts: Vec<usize>,
    /// One over each node's weighted degree when it went; 0 if it had none, which grounds it.
    pub resistances: Vec<f64>,
    /// An arrow to each of its neighbours at that time, weighted by its share of that degree.
    shares: Graph,
}

/// Entries in a chunk of the builder.
const CHUNK: usize = 1 << 18;
/// Numbers that are worth handing to another thread.
const GRAIN: usize = 1 << 13;
/// Numbers of a round that are substituted at a time, so that their products stay in the cache.
const SLAB: usize = 1 << 18;

impl Factor {
    /// The bytes at the peak of building a factor of this size.
    pub fn memory(nodes: usize, entries: usize) -> usize {
        32 * nodes + 40 * entries
    }

    pub fn shares(&self) -> Adjacency<'_> {
        self.shares.forward()
    }

    /// Writes the potentials for the currents `b` over `out`.
    ///
    /// `solve_rest` replaces the currents of the nodes that are left by their potentials, in the order of
    /// their positions. `x` is scratch of the same shape as the others.
    pub fn solve(&self, b: &Block, out: &mut Block, x: &mut Block, solve_rest: impl FnOnce(&mut [f64])) {
        let rounds = || self.round_starts.windows(2).map(|ends| ends[0]..ends[1]);
        let rest = self.resistances.len()..self.nodes.len();
        x.gather(b, &self.nodes);
        for round in rounds().skip(1).chain([rest.clone()]) {
            substitute(self.shares.backward(), round, x, out, |_| 1.0);
        }
        solve_rest(&mut x[rest.start * b.width()..]);
        for round in rounds().rev() {
            substitute(self.shares.forward(), round, x, out, |position| self.resistances[position]);
        }
        out.gather(x, &self.positions);
    }
}

/// `x ← diag(scale)·x + A·x`, on some rows that do not depend on each other.
fn substitute(
    a: Adjacency,
    rows: Range<usize>,
    x: &mut Block,
    scratch: &mut [f64],
    scale: impl Fn(usize) -> f64 + Sync,
) {
    let (width, piece, slab) = (x.width(), GRAIN.div_ceil(x.width()), SLAB.div_ceil(x.width()));
    for rows in rows.clone().step_by(slab).map(|first| first..rows.end.min(first + slab)) {
        let products = &mut scratch[..rows.len() * width];
        products.par_chunks_mut(piece * width).enumerate().for_each(|(at, products)| {
            let first = rows.start + at * piece;
            a.multiply_rows(first..first + products.len() / width, x, width, products);
        });
        Block::update_slice(&mut x[rows.start * width..rows.end * width], width, |at, row| {
            let scale = scale(rows.start + at);
            for (x, product) in row.iter_mut().zip(&products[at * width..]) {
                *x = scale * *x + product;
            }
        });
    }
}

#[derive(Default)]
pub(super) struct FactorBuilder {
    nodes: Vec<Node>,
    round_ends: Vec<usize>,
    resistances: Vec<f64>,
    chunks: Vec<EdgeChunk>,
    pub entries: usize,
}

impl FactorBuilder {
    /// Records that `node` went, with these edges and this weighted degree.
    pub fn push(&mut self, node: Node, total: f64, edges: &[(Node, f64)]) {
        let resistance = if total > 0.0 { total.recip() } else { 0.0 };
        let chunk = match self.chunks.last_mut() {
            Some(chunk) if chunk.ends.len() + edges.len() <= CHUNK => chunk,
            _ => self.chunks.push_mut(EdgeChunk::default()),
        };
        chunk.ends.extend(edges.iter().map(|edge| [node, edge.0]));
        // An entry of 0 would be dropped, and the diagonal of the inverse needs them all.
        chunk.weights.extend(edges.iter().map(|edge| (edge.1 / total).max(f64::MIN_POSITIVE)));
        self.nodes.push(node);
        self.resistances.push(resistance);
        self.entries += edges.len();
    }

    pub fn end_round(&mut self) {
        self.round_ends.push(self.nodes.len());
    }

    /// `rest` are all the nodes that are left, in the order that they are to have.
    pub fn finish(self, rest: &[Node]) -> Factor {
        let Self { mut nodes, round_ends, resistances, mut chunks, .. } = self;
        nodes.extend(rest);
        let mut positions = vec![0; nodes.len()];
        for (position, &node) in (0..).zip(&nodes) {
            positions[node as usize] = position;
        }
        chunks.par_iter_mut().for_each(|chunk| {
            for end in chunk.ends.as_flattened_mut() {
                *end = positions[*end as usize];
            }
        });
        let shares = Graph::build(nodes.len(), chunks, Direction::Out, true).0;
        Factor { nodes, positions, round_starts: [vec![0], round_ends].concat(), resistances, shares }
    }
}
