//! Systems in the Laplacian `L = D − A` of an undirected graph.
//!
//! On a small-world graph, conjugate gradients with the degrees for a preconditioner need a few dozen steps.
//! On a mesh, a tree or a chain they need as many as the graph is long, so there they get an approximate
//! Cholesky factor instead. A short trial on a fixed right-hand side tells the two apart: the choice depends
//! on the graph alone.

mod cholesky;
mod dense;
mod elimination;
mod estimate;
mod factor;
mod harmonic;
mod pseudoinverse;
mod schur;

use cholesky::Cholesky;
pub use harmonic::harmonic;
use nodekin_graph::{Adjacency, Block, Components, Graph, Node, Random, Renumbering};
pub use pseudoinverse::pseudoinverse_times;
pub(crate) use pseudoinverse::{PSEUDOINVERSE_PARAMETERS, Pseudoinverse};

use super::conjugate::{ConjugateGradients, Preconditioner, Solution, diagonal_minus_product};
use crate::{Error, Result};

/// The residual to reach where the answer must be exact, and must keep its ties.
const TOLERANCE: f64 = 1e-12;
/// Any method is quick on fewer nodes, and the degrees keep a graph's symmetries to the last digits.
const MIN_NODES_TO_FACTOR: usize = 2048;

/// Solves `L·x = b` on one graph, with x held at 0 on any grounded nodes.
struct Solver {
    /// The graph in an order that suits the cache, if there is one. The fields below are in that order.
    renumbered: Option<(Renumbering, Graph)>,
    degrees: Vec<f64>,
    /// 0 at a grounded node.
    inverse_degrees: Vec<f64>,
    cholesky: Option<Cholesky>,
}

impl Solver {
    fn new(rows: Adjacency, components: &Components, grounded: &[Node]) -> Result<Self> {
        let renumbered = Renumbering::for_locality(rows).map(|order| {
            let graph = order.undirected(rows);
            (order, graph)
        });
        let local = renumbered.as_ref().map_or(rows, |(_, graph)| graph.forward());
        let (degrees, mut inverse_degrees) = (local.map_degrees(|k| k), local.map_degrees(f64::recip));
        for &node in grounded {
            let position = renumbered.as_ref().map_or(node, |(order, _)| order.position(node));
            inverse_degrees[position as usize] = 0.0;
        }
        let mut solver = Self { renumbered, degrees, inverse_degrees, cholesky: None };
        if rows.nodes() >= MIN_NODES_TO_FACTOR && !solver.converges_quickly(rows, components) {
            let is_grounded = |node: Node| solver.inverse_degrees[node as usize] == 0.0;
            solver.cholesky = Some(Cholesky::new(solver.local(rows), is_grounded)?);
        }
        Ok(solver)
    }

    /// Where a component has no grounded node, its rows of b must sum to 0, and x has an arbitrary mean.
    fn solve(&self, rows: Adjacency, b: Block, tolerance: f64) -> Block {
        self.iterate(rows, b, tolerance, None).x
    }

    fn converges_quickly(&self, rows: Adjacency, components: &Components) -> bool {
        let mut random = Random::new(0);
        let mut b = Block::zeros(rows.nodes(), 1);
        b.fill_with(|| random.unit());
        components.centre(&mut b, 1);
        // The denser the graph, the more steps a factor is worth.
        let max_steps = (30 + 5 * rows.entries() / rows.nodes()).min(200);
        self.iterate(rows, b, 1e-6, Some(max_steps)).converged
    }

    fn iterate(&self, rows: Adjacency, b: Block, tolerance: f64, max_steps: Option<usize>) -> Solution {
        let Some((order, graph)) = &self.renumbered else {
            return self.iterate_locally(rows, b, tolerance, max_steps);
        };
        let permuted = order.permute(&b);
        drop(b);
        let Solution { x, converged } = self.iterate_locally(graph.forward(), permuted, tolerance, max_steps);
        Solution { x: order.restore(&x), converged }
    }

    fn iterate_locally(
        &self,
        rows: Adjacency,
        b: Block,
        tolerance: f64,
        max_steps: Option<usize>,
    ) -> Solution {
        let mut inverse = self.cholesky.as_ref().map(|cholesky| cholesky.inverse(b.width()));
        let preconditioner = match &mut inverse {
            // Steps after an exact solution would only add the rounding of L·x, which a long chain magnifies.
            Some(inverse) if self.cholesky.as_ref().is_some_and(|cholesky| cholesky.is_exact) => {
                let mut x = Block::zeros(b.rows(), b.width());
                inverse(&b, &mut x);
                return Solution { x, converged: true };
            }
            Some(inverse) => Preconditioner::Inverse(inverse),
            None => Preconditioner::Jacobi(&self.inverse_degrees),
        };
        ConjugateGradients { preconditioner, tolerance, max_steps }
            .solve(b, |x, out| diagonal_minus_product(rows, &self.degrees, x, x, out))
    }

    fn local<'a>(&'a self, rows: Adjacency<'a>) -> Adjacency<'a> {
        self.renumbered.as_ref().map_or(rows, |(_, graph)| graph.forward())
    }
}

/// Refuses a job that does not fit. Free memory may stop a method, but never chooses one.
fn require_memory(bytes: usize, job: &str) -> Result<()> {
    // Asking the system takes longer than a small job.
    if bytes < 16 << 20 {
        return Ok(());
    }
    nodekin_support::memory::require(bytes as f64, job).map_err(Error::Refused)
}
