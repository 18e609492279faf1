//! The baseline that ignores the graph: every known node votes for every node.

use nodekin_graph::{Block, Graph, Known};

pub(super) fn scores(graph: &Graph, known: &Known) -> Block {
    let counts: Vec<f64> = known.counts().into_iter().map(|count| count as f64).collect();
    Block::from_rows(graph.nodes(), known.classes(), |_, row| row.copy_from_slice(&counts))
}
