//! Neighbours shared with the seeds: `D^-½ A D^-½ A D^-½ y`.
//!
//! It finds nodes that play the seeds' role without being linked to them, as proteins of one function often do.

use nodekin_graph::Node;

use super::{Context, Credits, Kind, Source, Sources};

pub const KIND: Kind = Kind {
    name: "shared neighbours",
    prior: 1.6,
    source: Source::Edges,
    spread: |context, seeds, scratch| {
        let neighbours = context.half_step(seeds.clone(), scratch);
        context.half_step(neighbours, scratch).scaled(|node| context.receiving(node))
    },
    sources,
};

fn sources(context: &Context, sources: &Sources, node: Node) -> Credits {
    let mut credits = Vec::new();
    for (middle, first) in context.graph.forward().edges(node) {
        for (seed, second) in sources.linked_seeds(middle) {
            credits.push((seed, first * context.sending(middle) * second * context.sending(seed)));
        }
    }
    credits
}
