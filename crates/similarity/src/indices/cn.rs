//! Common neighbours: `S = A²`.
//!
//! - **Source:** the paper's index 1.
//! - **Isolated nodes** score 0.
//! - **Weights:** Σ w(x,z)·w(y,z), which is still `A²`. With `signed`, an edge between known nodes of
//!   different classes is negative.
//! - **Directions:** shared successors, `A·Aᵀ`.
//! - **Cost:** two products, whatever the hubs.
//! - **Example:** on the square a–b–c–d–a, s(a,c) = 2 and s(a,b) = 0.

use nodekin_plugin::{About, Graph, Index, Result, Row, Rows, Settings, SparseColumns, SparseProduct};

use crate::solve::two_steps;

pub struct CommonNeighbours;

impl Index for CommonNeighbours {
    const ABOUT: About = About::new("cn", "common neighbours: A²").weights().directions().signs();

    fn prepare(_: Graph, _: &Settings) -> Result<Self> {
        Ok(Self)
    }
}

impl SparseProduct for CommonNeighbours {
    fn sparse_product(&self, graph: Graph, x: SparseColumns, out: &mut [f64]) -> Result<()> {
        two_steps(graph, None, x, out);
        Ok(())
    }
}

impl Rows for CommonNeighbours {
    fn row(&self, graph: Graph, node: u32, row: &mut Row) -> Result<()> {
        two_step_row(graph, None, node, row)
    }
}

/// One row of `A·diag(worth)·Aᵀ`: each common neighbour counts for its worth, or for 1.
pub(super) fn two_step_row(graph: Graph, worth: Option<&[f64]>, node: u32, row: &mut Row) -> Result<()> {
    for (middle, first) in graph.edges(node) {
        let carried = first * worth.map_or(1.0, |worth| worth[middle as usize]);
        for (other, second) in graph.reversed().edges(middle) {
            row.add(other, carried * second);
        }
    }
    Ok(())
}
