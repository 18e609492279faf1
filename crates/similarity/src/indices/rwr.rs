//! Random walk with restart: `S = Q + Qᵀ`, with `Q = (1 − c)(I − c·A·D⁻¹)⁻¹`.
//!
//! - **Source:** Brin and Page 1998; the paper's index 9. As there, c is the chance of *walking on*, not
//!   of restarting.
//! - **Isolated nodes** score 0.
//! - **Weights:** a step is chosen in proportion to its weight.
//! - **Directions:** steps follow the arrows, and a walk ends at a node without successors.
//! - **Cost:** two series, side by side.
//! - **Example:** the ends of a single edge have s = 2c / (1 + c).

use nodekin_plugin::{About, Graph, Index, Parameter, Result, Settings, SparseColumns, SparseProduct};

use crate::host::adjacency;
use crate::solve::{Scaling, Series, Sources};

pub struct RandomWalk {
    c: f64,
}

pub(super) const WALK_ON: &[Parameter] =
    &[Parameter::real("c", 0.1, "the chance of walking on").above(0.0).below(1.0)];

impl Index for RandomWalk {
    const ABOUT: About = About::new("rwr", "random walk with restart: Q + Qᵀ, Q = (1 − c)(I − cAD⁻¹)⁻¹")
        .parameters(WALK_ON)
        .weights()
        .directions()
        .global();

    fn prepare(_: Graph, settings: &Settings) -> Result<Self> {
        Ok(Self { c: settings.real("c") })
    }
}

impl SparseProduct for RandomWalk {
    fn sparse_product(&self, graph: Graph, x: SparseColumns, out: &mut [f64]) -> Result<()> {
        walk_both_ways(graph, self.c, false, x, out)
    }
}

/// `(Q + Qᵀ)·X`, for a walk that takes one step at a time, or two if `squared`.
pub(super) fn walk_both_ways(
    graph: Graph,
    c: f64,
    squared: bool,
    x: SparseColumns,
    out: &mut [f64],
) -> Result<()> {
    let (forward, backward) = (adjacency(graph), adjacency(graph.reversed()));
    let has_edge = |node| !forward.neighbours(node).is_empty() || !backward.neighbours(node).is_empty();
    // Where no step leaves a node, any degree will do.
    let degree = |node| if forward.neighbours(node).is_empty() { 1.0 } else { forward.degree(node) };
    let degrees: Vec<f64> = (0..graph.nodes()).map(degree).collect();
    let damping = if squared { c.sqrt() } else { c };
    let scale = |(node, k)| if has_edge(node) { damping / k } else { 0.0 };
    let scale: Vec<f64> = (0..).zip(degrees.iter().copied()).map(scale).collect();

    // Qᵀ is a series in D⁻¹A. Q is one in AᵀD⁻¹, which is D·(D⁻¹Aᵀ)·D⁻¹: the same, between two scalings.
    // Without arrows both have the same matrix.
    let mut add_sum = |rows, scalings: &[Scaling]| {
        let series = Series { rows, scale: &scale, squared, symmetric: !graph.is_directed(), radius: c };
        let voters = x.rows().filter(|voter| has_edge(voter.0));
        series.add_sum(&Sources::new(voters, [x.width(), x.group()], 1.0 - c, scalings), out)
    };
    if graph.is_directed() {
        add_sum(forward, &[None])?;
        Ok(add_sum(backward, &[Some(&degrees)])?)
    } else {
        Ok(add_sum(forward, &[None, Some(&degrees)])?)
    }
}
