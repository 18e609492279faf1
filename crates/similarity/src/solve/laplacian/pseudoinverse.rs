//! `L⁺`, the pseudoinverse of the Laplacian of an undirected graph, taken component by component.

use nodekin_graph::{Adjacency, Block, Components, Node, Random};
use nodekin_plugin::{Graph, Parameter, Settings};
use nodekin_support::progress;
use nodekin_support::text::counted;

use super::elimination::Elimination;
use super::estimate::Estimate;
use super::{Solver, TOLERANCE};
use crate::host::adjacency;
use crate::{Error, Result};

/// A dense core of this many nodes takes 1.2 GB.
const MAX_CORE: usize = 12_000;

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
    pub diagonal: Vec<f64>,
    components: Components,
    inverse: Inverse,
    /// The diagonal of the grounded inverse, where the graph was eliminated.
    grounded_diagonal: Vec<f64>,
}

/// A generalised inverse of L.
enum Inverse {
    Direct(Box<Elimination>),
    Iterative(Box<Solver>),
}

impl Pseudoinverse {
    pub fn new(graph: Graph, settings: &Settings) -> Result<Self> {
        let rows = adjacency(graph);
        let (components, max_core) = (Components::new(rows), settings.integer("max_core") as usize);
        let inverse =
            Inverse::new(rows, &components, max_core, "; or estimate diag(L⁺) instead, with max_core=0")?;
        let mut grounded_diagonal = Vec::new();
        let diagonal = match &inverse {
            Inverse::Direct(elimination) => {
                grounded_diagonal = elimination.diagonal();
                centred_diagonal(elimination, &grounded_diagonal, &components)
            }
            Inverse::Iterative(_) if settings.flag("exact") => solved_diagonal(rows, &components, &inverse),
            Inverse::Iterative(solver) => {
                let random = Random::new(settings.integer("seed") as u64);
                let Estimate { diagonal, probes, error } = Estimate::new(rows, &components, solver, &random);
                graph.note_approximation(&format!(
                    "the graph does not thin out to {}, so diag(L⁺) is estimated from {probes} random probes, with \
                     a standard error of {:.1}%; exact=true solves for it instead, far more slowly",
                    counted(max_core, "node"),
                    (100.0 * error).max(0.1)
                ));
                diagonal
            }
        };
        Ok(Self { diagonal, components, inverse, grounded_diagonal })
    }

    pub fn times(&self, graph: Graph, b: Block) -> Block {
        self.inverse.centred(adjacency(graph), &self.components, b)
    }

    /// The effective resistances from each node to each of `nodes`; infinite between components.
    pub fn resistances(&self, graph: Graph, nodes: &[Node]) -> Block {
        let mut units = Block::zeros(self.diagonal.len(), nodes.len());
        for (at, &node) in nodes.iter().enumerate() {
            units.row_mut(node)[at] = 1.0;
        }
        // Any generalised inverse gives the same resistances, and the grounded one keeps the units sparse.
        let (mut block, diagonal) = match &self.inverse {
            Inverse::Direct(elimination) => (elimination.solve(&units), &self.grounded_diagonal),
            Inverse::Iterative(_) => (self.times(graph, units), &self.diagonal),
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
pub fn pseudoinverse_times(rows: Adjacency, components: &Components, b: Block) -> Result<Block> {
    let weights = rows.parts().2.unwrap_or_default().iter().copied();
    let far_apart = weights.clone().fold(0.0, f64::max) > 1e6 * weights.fold(f64::INFINITY, f64::min);
    let remedy = "; or drop the weakest edges, since only weights more than 1e6 apart need this";
    let inverse = Inverse::new(rows, components, if far_apart { MAX_CORE } else { 0 }, remedy)?;
    Ok(inverse.centred(rows, components, b))
}

impl Inverse {
    /// Direct if the graph thins out to `max_core` nodes. If that does not fit, `remedy` ends the refusal.
    fn new(rows: Adjacency, components: &Components, max_core: usize, remedy: &str) -> Result<Self> {
        let elimination = if max_core > 0 { Elimination::new(rows, components, max_core) } else { Ok(None) };
        Ok(match elimination.map_err(|error| Error::Refused(format!("{error}{remedy}")))? {
            Some(elimination) => Self::Direct(Box::new(elimination)),
            None => Self::Iterative(Box::new(Solver::new(rows, components, &[])?)),
        })
    }

    /// `L⁺·b`
    fn centred(&self, rows: Adjacency, components: &Components, mut b: Block) -> Block {
        let width = b.width();
        components.centre(&mut b, width);
        let (mut x, precision) = match self {
            Self::Direct(elimination) => (elimination.solve(&b), 1e-13),
            // A random factor keeps no symmetry, so the solver's error is all that one can count on.
            Self::Iterative(solver) if solver.cholesky.is_some() => (solver.solve(rows, b, TOLERANCE), 1e-11),
            Self::Iterative(solver) => (solver.solve(rows, b, TOLERANCE), 1e-13),
        };
        components.centre(&mut x, width);

        // Where symmetry makes an entry 0, rounding leaves a trace that must not pass for evidence.
        let mut noise = Block::zeros(components.sizes.len(), width);
        for (row, &component) in x.chunks_exact(width).zip(&components.of) {
            for (noise, x) in noise.row_mut(component).iter_mut().zip(row) {
                *noise = noise.max(precision * x.abs());
            }
        }
        x.update_rows(|node, row| {
            for (x, &noise) in row.iter_mut().zip(noise.row(components.of[node])) {
                if x.abs() <= noise {
                    *x = 0.0;
                }
            }
        });
        x
    }
}

/// `L⁺ = C·G·C`, where C takes each component's mean away.
fn centred_diagonal(elimination: &Elimination, grounded: &[f64], components: &Components) -> Vec<f64> {
    let share = |node: usize| 1.0 / components.sizes[components.of[node] as usize] as f64;
    let row_means =
        elimination.solve(&Block::from_rows(components.of.len(), 1, |node, x| x[0] = share(node)));
    let mut centred = row_means.clone();
    components.centre(&mut centred, 1);
    grounded.iter().enumerate().map(|(node, g)| g - row_means[node] - centred[node]).collect()
}

fn solved_diagonal(rows: Adjacency, components: &Components, inverse: &Inverse) -> Vec<f64> {
    let (nodes, mut diagonal) = (rows.nodes(), Vec::new());
    for first in (0..nodes).step_by(16) {
        progress("diag(L⁺)", first, nodes);
        let width = 16.min(nodes - first);
        let mut units = Block::zeros(nodes, width);
        for at in 0..width {
            units.row_mut((first + at) as Node)[at] = 1.0;
        }
        let columns = inverse.centred(rows, components, units);
        diagonal.extend((0..width).map(|at| columns.row((first + at) as Node)[at]));
    }
    diagonal
}
