//! Relational neighbours: `S = A`.
//!
//! - **Source:** Macskassy and Provost 2003; the paper's baseline.
//! - **Isolated nodes** score 0.
//! - **Weights:** a neighbour votes with the weight of its edge.
//! - **Directions:** the nodes that x points to vote for x.
//! - **Cost:** one product.
//! - **Example:** on the path a–b–c, s(a,b) = 1 and s(a,c) = 0.

use nodekin_plugin::{About, Columns, Graph, Index, Product, Result, Row, Rows, Settings};

pub struct RelationalNeighbours;

impl Index for RelationalNeighbours {
    const ABOUT: About = About::new("rn", "relational neighbours: A, the baseline").weights().one_way();

    fn prepare(_: Graph, _: &Settings) -> Result<Self> {
        Ok(Self)
    }
}

impl Product for RelationalNeighbours {
    fn product(&self, graph: Graph, x: Columns, out: &mut [f64]) -> Result<()> {
        graph.multiply(&x, out);
        Ok(())
    }
}

impl Rows for RelationalNeighbours {
    fn row(&self, graph: Graph, node: u32, row: &mut Row) -> Result<()> {
        for (other, weight) in graph.reversed().edges(node) {
            row.add(other, weight);
        }
        Ok(())
    }
}
