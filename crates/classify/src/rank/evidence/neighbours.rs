//! Edges to the seeds. An edge to a seed with few others says more than one to a hub.

use super::{Kind, Source};

/// `A D⁻¹ y`: each seed shares one vote among its edges.
pub const BY_SEED: Kind = Kind {
    name: "edges to seeds",
    prior: 0.4,
    source: Source::Edges,
    spread: |context, seeds, scratch| context.step(seeds.clone(), scratch),
    sources: |context, sources, node| {
        sources
            .linked_seeds(node)
            .map(|(seed, weight)| (seed, weight * context.sending(seed).powi(2)))
            .collect()
    },
};

/// `D^-½ A D^-½ y`: the node's other edges count against it too.
pub const BY_BOTH: Kind = Kind {
    name: "edges to seeds, for its degree",
    prior: 0.5,
    source: Source::Edges,
    spread: |context, seeds, scratch| {
        context.half_step(seeds.clone(), scratch).scaled(|node| context.receiving(node))
    },
    sources: |context, sources, node| {
        sources.linked_seeds(node).map(|(seed, weight)| (seed, weight * context.sending(seed))).collect()
    },
};
