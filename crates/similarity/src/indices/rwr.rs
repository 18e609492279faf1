//! Random walk with restart: `S = Q + Qᵀ`, with `Q = (1 − c)(I − c·A·D⁻¹)⁻¹`.
//!
//! - **Source:** Brin and Page 1998; the paper's index 9. As there, c is the chance of *walking on*, not
//!   of restarting.
//! - **Isolated nodes** score 0.
//! - **Weights:** a step is chosen in proportion to its weight.
//! - **Directions:** steps follow the arrows, and a walk ends at a node without successors.
//! - **Cost:** two series, side by side.
//! - **Example:** the ends of a single edge have s = 2c / (1 + c).

use nodekin_graph::Block;
use nodekin_plugin::{About, Columns, Graph, Index, Parameter, Product, Result, Settings};

use crate::host::adjacency;
use crate::solve::{Series, Sources};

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

impl Product for RandomWalk {
    fn product(&self, graph: Graph, x: Columns, out: &mut [f64]) -> Result<()> {
        walk_both_ways(graph, self.c, false, x, out)
    }
}

/// `(Q + Qᵀ)·X`, for a walk that takes one step at a time, or two if `squared`.
pub(super) fn walk_both_ways(graph: Graph, c: f64, squared: bool, x: Columns, out: &mut [f64]) -> Result<()> {
    let (forward, backward) = (adjacency(graph), adjacency(graph.reversed()));
    let degree = |node: u32| match forward.degree(node) {
        0.0 if backward.neighbours(node).is_empty() => 0.0,
        // No step leaves this node, so any degree will do.
        0.0 => 1.0,
        k => k,
    };
    let degrees: Vec<f64> = (0..graph.nodes()).map(degree).collect();
    let damping = if squared { c.sqrt() } else { c };
    let scale: Vec<f64> = degrees.iter().map(|&k| if k > 0.0 { damping / k } else { 0.0 }).collect();

    // Qᵀ is a series in D⁻¹A. Q is one in AᵀD⁻¹, which is D·(D⁻¹Aᵀ)·D⁻¹: the same, between two scalings.
    // Without arrows both have the same matrix, and on a narrow block share its passes over the edges.
    let passes: &[(_, &[bool])] = match !graph.is_directed() && x.width() <= 8 {
        true => &[(forward, &[false, true])],
        false => &[(forward, &[false]), (backward, &[true])],
    };
    for &(rows, by_degree) in passes {
        let factor = |node: usize, copy: usize| if by_degree[copy] { degrees[node] } else { 1.0 };
        let start =
            |node: usize, copy| if degrees[node] > 0.0 { (1.0 - c) / factor(node, copy) } else { 0.0 };
        let series = Series { rows, scale: &scale, squared, symmetric: !graph.is_directed(), radius: c };
        let sum = series.sum(&Sources::side_by_side(&x, x.width(), by_degree.len(), start), x.group())?;
        Block::update_slice(out, x.width(), |node, row| {
            for (copy, sums) in sum.row(node as u32).chunks_exact(x.width()).enumerate() {
                for (out, sum) in row.iter_mut().zip(sums) {
                    *out += factor(node, copy) * sum;
                }
            }
        });
    }
    Ok(())
}
