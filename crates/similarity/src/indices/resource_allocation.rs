//! Resource allocation: `s(x,y) = Σ 1/k(z)` over the common neighbours z.
//!
//! - **Source:** Zhou, Lü and Zhang 2009; the paper's index 5.
//! - **Isolated nodes** score 0.
//! - **Weights:** Σ w(x,z)·w(y,z) / k(z), with k the sum of z's weights.
//! - **Directions:** shared successors, each by its in-degree.
//! - **Cost:** two products.
//! - **Example:** two leaves of a star with five leaves have s = 1/5.

use nodekin_plugin::{About, Graph, Index, Result, Row, Rows, Settings, SparseColumns, SparseProduct};

use super::cn::two_step_row;
use crate::host::adjacency;
use crate::solve::two_steps;

pub struct ResourceAllocation {
    worth: Vec<f64>,
}

impl Index for ResourceAllocation {
    const ABOUT: About =
        About::new("resource-allocation", "Σ 1/k(z) over common neighbours z").weights().directions();

    fn prepare(graph: Graph, _: &Settings) -> Result<Self> {
        Ok(Self { worth: adjacency(graph.reversed()).map_degrees(f64::recip) })
    }
}

impl SparseProduct for ResourceAllocation {
    fn sparse_product(&self, graph: Graph, x: SparseColumns, out: &mut [f64]) -> Result<()> {
        two_steps(graph, Some(&self.worth), x, out);
        Ok(())
    }
}

impl Rows for ResourceAllocation {
    fn row(&self, graph: Graph, node: u32, row: &mut Row) -> Result<()> {
        two_step_row(graph, Some(&self.worth), node, row)
    }
}
