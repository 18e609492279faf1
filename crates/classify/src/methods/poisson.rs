//! Poisson learning (Calder, Cook, Thorpe and Slepčev 2020): `F = L⁺·(Y − mean)`.
//!
//! Each known node is a source of its own class and a sink of the others, so even one label a class is
//! felt across the whole graph. The mean is that of the known nodes of the same component; a component
//! whose known nodes all agree has no sources, and so no evidence.

use nodekin_graph::{Block, Components, Graph, Known};
use nodekin_similarity::solve;

pub(super) fn scores(graph: &Graph, known: &Known) -> crate::Result<Block> {
    let components = Components::new(graph.forward());
    let mut counts = Block::zeros(components.sizes.len(), known.classes());
    for (node, class) in known.iter() {
        counts.row_mut(components.of[node as usize])[class.index()] += 1.0;
    }
    let mut sources = Known::one_hot(std::slice::from_ref(known), graph.nodes());
    for (node, _) in known.iter() {
        let counts = counts.row(components.of[node as usize]);
        let total: f64 = counts.iter().sum();
        for (source, count) in sources.row_mut(node).iter_mut().zip(counts) {
            *source -= count / total;
        }
    }
    solve::pseudoinverse_times(graph.forward(), &components, sources)
}
