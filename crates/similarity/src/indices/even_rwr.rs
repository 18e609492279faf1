//! Even-step random walk with restart: `rwr` with `(A·D⁻¹)²` for its step, so that it passes over a
//! node's own neighbours.
//!
//! - **Source:** Gallagher, Tong, Eliassi-Rad and Faloutsos 2008; the paper's index 10. c is the chance
//!   of walking on for two more steps.
//! - **Isolated nodes** score 0.
//! - **Weights** and **directions:** as `rwr`.
//! - **Cost:** two series, with two products a step.
//! - **Example:** on the path a–b–c, s(a,c) = c and s(a,b) = 0.

use nodekin_plugin::{About, Graph, Index, Result, Settings, SparseColumns, SparseProduct};

use super::rwr::{WALK_ON, walk_both_ways};

pub struct EvenRandomWalk {
    c: f64,
}

impl Index for EvenRandomWalk {
    const ABOUT: About = About::new("even-rwr", "random walk with restart, two steps at a time")
        .parameters(WALK_ON)
        .weights()
        .directions()
        .global();

    fn prepare(_: Graph, settings: &Settings) -> Result<Self> {
        Ok(Self { c: settings.real("c") })
    }
}

impl SparseProduct for EvenRandomWalk {
    fn sparse_product(&self, graph: Graph, x: SparseColumns, out: &mut [f64]) -> Result<()> {
        walk_both_ways(graph, self.c, true, x, out)
    }
}
