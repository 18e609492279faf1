//! An exact inverse of the Laplacian, for graphs that thin out.
//!
//! Real networks lose most of their nodes, least degree first, before what is left grows dense; that *core* is
//! then inverted as a dense matrix. Trees, paths and road maps have no core to speak of. One node of each
//! component is grounded, which makes the rest of L invertible, as `G`.
//!
//! The diagonal of G comes from Takahashi's recurrence, which needs G only where the factor has entries.

use nalgebra::DMatrix;
use nodekin_graph::{Adjacency, Block, Components, Node};
use nodekin_support::interrupt;
use nodekin_support::text::counted;
use rayon::prelude::*;

use super::factor::{Factor, FactorBuilder};
use super::schur::Schur;
use super::{dense, require_memory};
use crate::Result;

pub(super) struct Elimination {
    factor: Factor,
    cores: Vec<Core>,
}

/// One component's part of the core, from the position `first`. Its grounded node follows the others.
struct Core {
    first: usize,
    inverse: DMatrix<f64>,
}

/// Past these counts of entries, in the shrinking graph and in the factor, elimination is given up.
const MAX_LIVE: usize = 40_000_000;
const MAX_STORED: usize = 100_000_000;
/// Rows of a core that one thread solves for at a time.
const PIECE: usize = 256;

impl Elimination {
    /// `None` if the graph does not thin out to `max_core` nodes.
    pub fn new(rows: Adjacency, components: &Components, max_core: usize) -> Result<Option<Self>> {
        let Some((mut schur, factor)) = thin_out(rows, max_core, |_| false)? else { return Ok(None) };
        let component = |node: &Node| components.of[*node as usize];
        let mut core: Vec<_> =
            schur.left().to_vec().into_iter().map(|node| (node, schur.take(node).0)).collect();
        drop(schur);
        tracing::debug!("the dense core has {}", counted(core.len(), "node"));
        // The node with the most edges comes last, and is grounded.
        core.sort_by_key(|(node, edges)| (component(node), edges.len()));
        let factor = factor.finish(&core.iter().map(|member| member.0).collect::<Vec<_>>());

        let mut cores = Vec::new();
        for members in core.chunk_by_mut(|a, b| component(&a.0) == component(&b.0)) {
            let (first, size) = (factor.positions[members[0].0 as usize] as usize, members.len() - 1);
            require_memory(8 * size * size, &format!("inverting a core of {}", counted(size + 1, "node")))?;
            let mut inverse = DMatrix::from_vec(size, size, vec![0.0; size * size]);
            for (at, (_, edges)) in members[..size].iter_mut().enumerate() {
                for (other, weight) in std::mem::take(edges) {
                    inverse[(at, at)] += weight;
                    if let Some(entry) =
                        inverse.get_mut((factor.positions[other as usize] as usize - first, at))
                    {
                        *entry = -weight;
                    }
                }
            }
            if dense::invert(&mut inverse).is_none() {
                return Ok(None);
            }
            cores.push(Core { first, inverse });
        }
        Ok(Some(Self { factor, cores }))
    }

    /// Without a core, for a graph with grounded nodes. `None` if it does not thin out.
    pub fn grounded(rows: Adjacency, is_grounded: impl Fn(Node) -> bool + Sync) -> Result<Option<Self>> {
        let thinned = thin_out(rows, 0, is_grounded)?;
        Ok(thinned.map(|(_, factor)| Self { factor: factor.finish(&[]), cores: Vec::new() }))
    }

    /// `G·b`
    pub fn solve(&self, b: &Block) -> Block {
        let [mut x, mut scratch] = [(); 2].map(|()| Block::zeros(b.rows(), b.width()));
        self.factor.solve(b, &mut x, &mut scratch, |mut rest| {
            for core in &self.cores {
                let own;
                (own, rest) = rest.split_at_mut((core.inverse.nrows() + 1) * b.width());
                core.solve(own, b.width());
            }
        });
        x
    }

    /// The diagonal of G, by node.
    pub fn diagonal(&self) -> Vec<f64> {
        let Factor { positions, resistances, .. } = &self.factor;
        let (shares, eliminated) = (self.factor.shares(), resistances.len());
        let core_entry = |a: Node, b: Node| {
            let core = &self.cores[self.cores.partition_point(|core| core.first <= a as usize) - 1];
            core.inverse.get((b as usize - core.first, a as usize - core.first)).copied().unwrap_or(0.0)
        };
        let mut diagonal = vec![0.0; eliminated];
        diagonal.extend((eliminated as Node..positions.len() as Node).map(|at| core_entry(at, at)));
        // G between each eliminated node and its neighbours, beside the factor's entries.
        let mut off_diagonal = vec![0.0; shares.entries()];
        let start = |at: Node| shares.parts().0[at as usize] as usize;
        for at in (0..eliminated as Node).rev() {
            interrupt::check();
            let own: Vec<_> = shares.edges(at).collect();
            let mut row: Vec<f64> = own.iter().map(|&(a, share)| share * diagonal[a as usize]).collect();
            for (i, &(a, share_a)) in own.iter().enumerate() {
                let (later, mut cursor) = (shares.neighbours(a), 0);
                for (j, &(b, share_b)) in own.iter().enumerate().skip(i + 1) {
                    let between = if (a as usize) < eliminated {
                        // Taking this node out joined a and b, so b is among a's own neighbours.
                        cursor += later[cursor..].iter().take_while(|&&other| other < b).count();
                        off_diagonal[start(a) + cursor]
                    } else {
                        core_entry(a, b)
                    };
                    row[i] += share_b * between;
                    row[j] += share_a * between;
                }
            }
            let through_others: f64 = own.iter().zip(&row).map(|(edge, g)| edge.1 * g).sum();
            diagonal[at as usize] = resistances[at as usize] + through_others;
            off_diagonal[start(at)..start(at + 1)].copy_from_slice(&row);
        }
        positions.iter().map(|&at| diagonal[at as usize]).collect()
    }
}

impl Core {
    /// Replaces currents by potentials. A single node's current reaches few core nodes, so zeros are skipped.
    fn solve(&self, x: &mut [f64], width: usize) {
        let size = self.inverse.nrows();
        let (x, ground) = x.split_at_mut(size * width);
        ground.fill(0.0);
        let nonzeros = x.iter().enumerate().filter(|entry| *entry.1 != 0.0);
        let currents: Vec<_> = nonzeros.map(|(at, &current)| (at / width, at % width, current)).collect();
        x.par_chunks_mut(PIECE * width).enumerate().for_each(|(piece, x)| {
            let rows = x.len() / width;
            let mut by_column = vec![0.0; x.len()];
            for &(source, column, current) in &currents {
                let responses = &self.inverse.as_slice()[source * size + piece * PIECE..][..rows];
                for (potential, g) in by_column[column * rows..].iter_mut().zip(responses) {
                    *potential += current * g;
                }
            }
            for (at, x) in x.iter_mut().enumerate() {
                *x = by_column[at % width * rows + at / width];
            }
        });
    }
}

/// Takes nodes out, least degree first, for as long as that is cheaper than leaving them to the core.
fn thin_out(
    rows: Adjacency,
    max_core: usize,
    is_grounded: impl Fn(Node) -> bool + Sync,
) -> Result<Option<(Schur, FactorBuilder)>> {
    const JOB: &str = "eliminating the nodes of low degree";
    if rows.entries() > MAX_LIVE {
        return Ok(None);
    }
    require_memory(Schur::memory(rows.nodes(), rows.entries()), JOB)?;
    let (mut schur, mut factor) = (Schur::new(rows, is_grounded), FactorBuilder::default());
    // The entries that each node of the last round added to the graph. On a small-world graph this only rises.
    let (mut growth, mut checked) = (0, 0);
    while let left @ 1.. = schur.left().len() {
        let (degree, entries, to_go) = (schur.low_degree(16), schur.entries(), left.saturating_sub(max_core));
        // A node costs degree² slow updates, and saves the core left² fast ones.
        if to_go == 0 && degree > 8 && degree > left / 24 {
            break;
        }
        if entries + growth * to_go > MAX_LIVE || factor.entries + degree * to_go > MAX_STORED {
            return Ok(None);
        }
        let size = entries + factor.entries;
        if size > checked + checked / 4 {
            checked = size;
            require_memory(
                Schur::memory(0, entries / 4) + Factor::memory(rows.nodes(), factor.entries),
                JOB,
            )?;
        }
        schur.round(degree.max(2), usize::MAX, &mut factor);
        growth = schur.entries().saturating_sub(entries) / (left - schur.left().len());
    }
    Ok(Some((schur, factor)))
}
