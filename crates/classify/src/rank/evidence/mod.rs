//! The kinds of evidence that a node belongs with the seeds. A kind is linear in the seeds.
//!
//! In the formulas `A` is the adjacency matrix, `D` the degrees and `y` the seeds' indicator. With directions,
//! evidence flows against the arrows, so that a node counts the seeds that it leads to, as with an index.

mod attributes;
mod neighbours;
mod shared;
mod walk;

use nodekin_graph::{Graph, Node};

use self::attributes::Embedding;
use super::sparse::{NodeIndex, SparseBlock};
use crate::sources::Source;

static FROM_EDGES: [Kind; 4] = [neighbours::BY_SEED, neighbours::BY_BOTH, shared::KIND, walk::KIND];
static FROM_ATTRIBUTES: [Kind; 2] = [attributes::OWN, attributes::NEIGHBOURS];

pub struct Kind {
    pub name: &'static str,
    /// Its weight in a set that is too small to say otherwise.
    pub prior: f64,
    pub source: Source,
    /// The evidence from each column of seeds. A column must not affect another, since one may be hidden.
    pub spread: fn(&Context, &SparseBlock, &mut NodeIndex) -> SparseBlock,
    pub sources: fn(&Context, &Sources, Node) -> Credits,
}

/// Seeds with their parts of one node's evidence, up to a common factor. A seed may be listed several times.
pub type Credits = Vec<(Node, f64)>;

/// The kinds that this graph has.
pub fn kinds(graph: &Graph) -> impl Iterator<Item = &'static Kind> {
    let has_attributes = graph.attributes().is_some();
    FROM_EDGES.iter().chain(FROM_ATTRIBUTES.iter().filter(move |_| has_attributes))
}

/// What is computed once for a graph.
pub struct Context<'g> {
    pub graph: &'g Graph,
    /// `D^-½` by the edges that evidence leaves a node on, and by those that it arrives on.
    sending: Vec<f64>,
    receiving: Vec<f64>,
    embedding: Option<Embedding>,
    /// Whether there are attributes that have nothing to do with the edges: then either may be noise.
    pub has_unrelated_sources: bool,
}

impl<'g> Context<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        let inverse_root = |degree: f64| degree.sqrt().recip();
        let embedding = graph.attributes().map(|attributes| Embedding::new(attributes));
        Self {
            graph,
            sending: graph.backward().map_degrees(inverse_root),
            receiving: graph.forward().map_degrees(inverse_root),
            has_unrelated_sources: embedding.as_ref().is_some_and(|own| !own.follows(graph.forward())),
            embedding,
        }
    }

    fn sending(&self, node: Node) -> f64 {
        self.sending[node as usize]
    }

    fn receiving(&self, node: Node) -> f64 {
        self.receiving[node as usize]
    }

    /// `A D^-½ x`
    fn half_step(&self, x: SparseBlock, scratch: &mut NodeIndex) -> SparseBlock {
        x.scaled(|node| self.sending(node)).pushed(self.graph.backward(), scratch)
    }

    /// `A D⁻¹ x`: one step of a random walk.
    fn step(&self, x: SparseBlock, scratch: &mut NodeIndex) -> SparseBlock {
        self.half_step(x.scaled(|node| self.sending(node)), scratch)
    }
}

/// The seeds' edges, by their other ends.
pub struct Sources<'s> {
    seeds: &'s [Node],
    /// A node, a seed that it is linked to, and the weight; sorted.
    edges: Vec<(Node, Node, f64)>,
}

impl<'s> Sources<'s> {
    pub fn new(graph: &Graph, seeds: &'s [Node]) -> Self {
        let of_seed =
            |&seed: &Node| graph.backward().edges(seed).map(move |(node, weight)| (node, seed, weight));
        let mut edges: Vec<_> = seeds.iter().flat_map(of_seed).collect();
        edges.sort_unstable_by_key(|&(node, seed, _)| (node, seed));
        Self { seeds, edges }
    }

    /// The seeds that a node is linked to, with the weights.
    fn linked_seeds(&self, node: Node) -> impl Iterator<Item = (Node, f64)> {
        let first = self.edges.partition_point(|edge| edge.0 < node);
        self.edges[first..].iter().take_while(move |edge| edge.0 == node).map(|edge| (edge.1, edge.2))
    }
}
