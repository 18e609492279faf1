//! Common neighbours: `S = A²`.
//!
//! - **Source:** the paper's index 1.
//! - **Isolated nodes** score 0.
//! - **Weights:** Σ w(x,z)·w(y,z), which is still `A²`. With `signed`, an edge between known nodes of
//!   different classes is negative.
//! - **Directions:** shared successors, `A·Aᵀ`.
//! - **Cost:** two products, whatever the hubs.
//! - **Example:** on the square a–b–c–d–a, s(a,c) = 2 and s(a,b) = 0.

use nodekin_graph::Block;
use nodekin_plugin::{About, Columns, Graph, Index, Product, Result, Row, Rows, Settings};

pub struct CommonNeighbours;

impl Index for CommonNeighbours {
    const ABOUT: About = About::new("cn", "common neighbours: A²").weights().directions().signs();

    fn prepare(_: Graph, _: &Settings) -> Result<Self> {
        Ok(Self)
    }
}

impl Product for CommonNeighbours {
    fn product(&self, graph: Graph, x: Columns, out: &mut [f64]) -> Result<()> {
        two_step_product(graph, None, x, out)
    }
}

impl Rows for CommonNeighbours {
    fn row(&self, graph: Graph, node: u32, row: &mut Row) -> Result<()> {
        two_step_row(graph, None, node, row)
    }
}

/// `A·diag(worth)·Aᵀ·X`: each common neighbour counts for its worth, or for 1.
pub(super) fn two_step_product(
    graph: Graph,
    worth: Option<&[f64]>,
    x: Columns,
    out: &mut [f64],
) -> Result<()> {
    let mut middle = Block::zeros(graph.nodes() as usize, x.width());
    graph.reversed().multiply(&x, &mut middle);
    if let Some(worth) = worth {
        middle.update_rows(|node, row| {
            for sum in row.iter_mut() {
                *sum *= worth[node];
            }
        });
    }
    graph.multiply(&middle, out);
    Ok(())
}

/// One row of the same matrix.
pub(super) fn two_step_row(graph: Graph, worth: Option<&[f64]>, node: u32, row: &mut Row) -> Result<()> {
    for (middle, first) in graph.edges(node) {
        let carried = first * worth.map_or(1.0, |worth| worth[middle as usize]);
        for (other, second) in graph.reversed().edges(middle) {
            row.add(other, carried * second);
        }
    }
    Ok(())
}
