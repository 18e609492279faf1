//! Adamic–Adar: `s(x,y) = Σ 1/ln k(z)` over the common neighbours z.
//!
//! - **Source:** Adamic and Adar 2003; the paper's index 4. The logarithm is natural, and a z of degree 1,
//!   which joins no two nodes, counts for 0.
//! - **Isolated nodes** score 0.
//! - **Weights:** Σ w(x,z)·w(y,z) / ln(1 + k(z)). The 1 is usual with weights, whose sum may be under 1.
//! - **Directions:** shared successors, each by its in-degree.
//! - **Cost:** two products.
//! - **Example:** on the path a–b–c, s(a,c) = 1/ln 2.

use nodekin_plugin::{About, Graph, Index, Result, Row, Rows, Settings, SparseColumns, SparseProduct};

use super::cn::two_step_row;
use crate::host::adjacency;
use crate::solve::two_steps;

pub struct AdamicAdar {
    worth: Vec<f64>,
}

impl Index for AdamicAdar {
    const ABOUT: About =
        About::new("adamic-adar", "Σ 1/ln k(z) over common neighbours z").weights().directions();

    fn prepare(graph: Graph, _: &Settings) -> Result<Self> {
        let rows = adjacency(graph.reversed());
        let worth = match rows.is_weighted() {
            true => rows.map_degrees(|k| 1.0 / k.ln_1p()),
            false => rows.map_degrees(|k| if k > 1.0 { 1.0 / k.ln() } else { 0.0 }),
        };
        Ok(Self { worth })
    }
}

impl SparseProduct for AdamicAdar {
    fn sparse_product(&self, graph: Graph, x: SparseColumns, out: &mut [f64]) -> Result<()> {
        two_steps(graph, Some(&self.worth), x, out);
        Ok(())
    }
}

impl Rows for AdamicAdar {
    fn row(&self, graph: Graph, node: u32, row: &mut Row) -> Result<()> {
        two_step_row(graph, Some(&self.worth), node, row)
    }
}
