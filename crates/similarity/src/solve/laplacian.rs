//! `L⁺`, the pseudoinverse of the Laplacian of an undirected graph, taken component by component.

use nodekin_graph::{Adjacency, Block, Components, Node, Random};
use nodekin_plugin::{Graph, Parameter, Settings};
use nodekin_support::progress;
use nodekin_support::text::counted;

use super::conjugate::conjugate_gradients;
use super::elimination::{Elimination, interpolate};
use crate::host::adjacency;
use crate::{Misuse, Result};

const TOLERANCE: f64 = 1e-12;
/// A dense core of this many nodes takes 1.2 GB.
const MAX_CORE: usize = 12_000;
/// Random vectors behind an estimated diagonal.
const PROBES: usize = 256;

pub(crate) const PSEUDOINVERSE_PARAMETERS: &[Parameter] = &[
    Parameter::integer(
        "max_core",
        MAX_CORE as i64,
        "the most nodes to invert densely; past it, diag(L⁺) is estimated",
    )
    .at_least(0.0),
    Parameter::flag(
        "exact",
        false,
        "never estimate: past max_core, solve once for each node, however long it takes",
    ),
    Parameter::integer("seed", 0, "the seed of the estimate").at_least(0.0),
];

/// Products with `L⁺`, which are always exact, and its diagonal, which is exact where that is affordable.
pub(crate) struct Pseudoinverse {
    pub components: Components,
    pub diagonal: Vec<f64>,
    elimination: Option<Elimination>,
}

impl Pseudoinverse {
    pub fn new(graph: Graph, settings: &Settings) -> Self {
        let rows = adjacency(graph);
        let (components, max_core) = (Components::new(rows), settings.integer("max_core") as usize);
        let elimination = (max_core > 0).then(|| Elimination::new(rows, &components, max_core)).flatten();
        let diagonal = match &elimination {
            Some(elimination) => {
                tracing::debug!("the dense core has {}", counted(elimination.core_size(), "node"));
                centred_diagonal(elimination, &components)
            }
            None if settings.flag("exact") => solved_diagonal(rows, &components),
            None => {
                graph.note_approximation(&format!(
                    "the graph does not thin out to {}, so diag(L⁺) is estimated \
                     from {PROBES} random probes; exact=true solves for it instead, far more slowly",
                    counted(max_core, "node")
                ));
                estimated_diagonal(rows, &components, Random::new(settings.integer("seed") as u64))
            }
        };
        Self { components, diagonal, elimination }
    }

    pub fn times(&self, graph: Graph, b: Block) -> Block {
        times(adjacency(graph), &self.components, self.elimination.as_ref(), b)
    }

    /// The effective resistances from each node to each of `nodes`; infinite between components.
    pub fn resistances(&self, graph: Graph, nodes: &[Node]) -> Block {
        let mut units = Block::zeros(self.diagonal.len(), nodes.len());
        for (at, &node) in nodes.iter().enumerate() {
            units.row_mut(node)[at] = 1.0;
        }
        // Any generalised inverse gives the same resistances, and the grounded one keeps the units sparse.
        let (mut block, diagonal) = match &self.elimination {
            Some(elimination) => (elimination.solve(&units), elimination.diagonal()),
            None => (self.times(graph, units), self.diagonal.as_slice()),
        };
        let ends: Vec<_> = nodes.iter().map(|&y| (y as usize, 1.0 / graph.degree(y))).collect();
        block.update_rows(|x, row| {
            let own = 1.0 / graph.degree(x as Node);
            for (entry, &(y, other)) in row.iter_mut().zip(&ends) {
                // No resistance is below that of either end's own edges, so neither is an estimate.
                *entry = match self.components.of[x] == self.components.of[y] {
                    true if x == y => 0.0,
                    true => (diagonal[x] + diagonal[y] - 2.0 * *entry).max(own.max(other)),
                    false => f64::INFINITY,
                };
            }
        });
        block
    }
}

/// `L⁺·b`. Conjugate gradients cannot feel an edge far weaker than the rest, so such a graph is eliminated.
pub fn pseudoinverse_times(rows: Adjacency, components: &Components, b: Block) -> Block {
    let weights = rows.parts().2.unwrap_or_default().iter().copied();
    let far_apart = weights.clone().fold(0.0, f64::max) > 1e6 * weights.fold(f64::INFINITY, f64::min);
    let elimination = far_apart.then(|| Elimination::new(rows, components, MAX_CORE)).flatten();
    times(rows, components, elimination.as_ref(), b)
}

fn times(rows: Adjacency, components: &Components, elimination: Option<&Elimination>, mut b: Block) -> Block {
    let width = b.width();
    components.centre(&mut b, width);
    let mut x = match elimination {
        Some(elimination) => elimination.solve(&b),
        None => solve(rows, b, TOLERANCE, |_| ()),
    };
    components.centre(&mut x, width);

    // Where symmetry makes an entry 0, rounding leaves a trace that must not pass for evidence.
    let mut noise = Block::zeros(components.sizes.len(), width);
    for (row, &component) in x.chunks_exact(width).zip(&components.of) {
        for (noise, x) in noise.row_mut(component).iter_mut().zip(row) {
            *noise = noise.max(1e-13 * x.abs());
        }
    }
    x.update_rows(|node, row| {
        for (x, _) in
            row.iter_mut().zip(noise.row(components.of[node])).filter(|(x, noise)| x.abs() <= **noise)
        {
            *x = 0.0;
        }
    });
    x
}

/// The block that equals `values` where `is_fixed(node)`, and elsewhere is the weighted mean of
/// its neighbours. A row of `values` sums to 1 where it is fixed, and is zero elsewhere.
pub fn harmonic(rows: Adjacency, values: &Block, is_fixed: impl Fn(usize) -> bool + Sync) -> Result<Block> {
    let release = |block: &mut Block| {
        block.update_rows(|node, row| {
            if is_fixed(node) {
                row.fill(0.0)
            }
        });
    };
    let mut inflow = rows.times(values);
    release(&mut inflow);
    let mut x = solve(rows, inflow, TOLERANCE, release);
    x.update_rows(|node, row| {
        for (x, value) in row.iter_mut().zip(values.row(node as Node)) {
            *x = x.max(0.0) + value;
        }
    });

    // Every row that a label can reach must sum to 1. A global residual can miss a weakly attached one.
    let components = Components::new(rows);
    let mut reached = vec![false; components.sizes.len()];
    for node in (0..rows.nodes()).filter(|&node| is_fixed(node)) {
        reached[components.of[node] as usize] = true;
    }
    let is_right =
        |(row, &own): (&[f64], &u32)| !reached[own as usize] || (row.iter().sum::<f64>() - 1.0).abs() < 1e-7;
    if x.chunks_exact(x.width()).zip(&components.of).all(is_right) {
        return Ok(x);
    }
    interpolate(rows, values, is_fixed)
        .ok_or_else(|| Misuse::WeightsTooFarApart("harmonic".to_owned()).into())
}

/// A solution of `L·x = b`, on the entries that `restrict` does not set to zero.
fn solve(rows: Adjacency, b: Block, tolerance: f64, restrict: impl Fn(&mut Block)) -> Block {
    let degrees = rows.map_degrees(|k| k);
    conjugate_gradients(b, &rows.map_degrees(f64::recip), tolerance, |x, out| {
        rows.multiply(x, x.width(), out);
        out.update_rows(|node, row| {
            for (y, x) in row.iter_mut().zip(x.row(node as Node)) {
                *y = degrees[node] * x - *y;
            }
        });
        restrict(out);
    })
}

/// `L⁺ = C·G·C`, where C takes each component's mean away.
fn centred_diagonal(elimination: &Elimination, components: &Components) -> Vec<f64> {
    let share = |node: usize| 1.0 / components.sizes[components.of[node] as usize] as f64;
    let row_means =
        elimination.solve(&Block::from_rows(components.of.len(), 1, |node, x| x[0] = share(node)));
    let mut centred = row_means.clone();
    components.centre(&mut centred, 1);
    elimination.diagonal().iter().enumerate().map(|(node, g)| g - row_means[node] - centred[node]).collect()
}

fn solved_diagonal(rows: Adjacency, components: &Components) -> Vec<f64> {
    let (nodes, mut diagonal) = (rows.nodes(), Vec::new());
    for first in (0..nodes).step_by(16) {
        progress("diag(L⁺)", first, nodes);
        let width = 16.min(nodes - first);
        let mut units = Block::zeros(nodes, width);
        for at in 0..width {
            units.row_mut((first + at) as Node)[at] = 1.0;
        }
        let columns = times(rows, components, None, units);
        diagonal.extend((0..width).map(|at| columns.row((first + at) as Node)[at]));
    }
    diagonal
}

/// Drives a random current ±√w along every edge. The potentials z then have covariance `L⁺` (Spielman and
/// Srivastava 2011). Most of a node's variance comes from its own edges and is known: with m the mean of z
/// over its neighbours, `l⁺xx = (1 − 2/n)/k + E[m²]`. So only the small last term is left to chance.
fn estimated_diagonal(rows: Adjacency, components: &Components, random: Random) -> Vec<f64> {
    const WIDTH: usize = 8;
    let inverse_degrees = rows.map_degrees(f64::recip);
    let own = |node: usize| {
        (1.0 - 2.0 / components.sizes[components.of[node] as usize] as f64) * inverse_degrees[node]
    };
    let mut diagonal: Vec<f64> = (0..rows.nodes()).map(own).collect();
    for batch in 0..PROBES / WIDTH {
        progress("diag(L⁺)", batch, PROBES / WIDTH);
        let random = random.clone().with(batch as u64);
        let currents = Block::from_rows(rows.nodes(), WIDTH, |node, row| {
            for (other, weight) in rows.edges(node as Node) {
                let (low, high) = (u64::from(other).min(node as u64), u64::from(other).max(node as u64));
                let signs = random.clone().with(low << 32 | high).bits()
                    ^ if low == node as u64 { 0 } else { u64::MAX };
                for (c, current) in row.iter_mut().enumerate() {
                    *current += if signs >> c & 1 == 0 { weight.sqrt() } else { -weight.sqrt() };
                }
            }
        });
        // An estimate needs no more digits than this.
        let mut potentials = solve(rows, currents, 1e-5, |_| ());
        components.centre(&mut potentials, WIDTH);
        for ((sum, row), k) in
            diagonal.iter_mut().zip(rows.times(&potentials).chunks_exact(WIDTH)).zip(&inverse_degrees)
        {
            *sum += row.iter().map(|total| (total * k).powi(2)).sum::<f64>() / PROBES as f64;
        }
    }
    diagonal
}
