//! The harmonic function (Zhu, Ghahramani and Lafferty 2003): a node's score for a class is the chance
//! that a random walk from it meets that class first among the known nodes.

use nodekin_graph::{Block, Graph, Known};
use nodekin_similarity::solve;

pub(super) fn scores(graph: &Graph, known: &Known) -> crate::Result<Block> {
    solve::harmonic(graph.forward(), known)
}
