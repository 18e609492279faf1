//! The graph itself.

use std::sync::Arc;

use crate::build::{self, Cleaning, EdgeChunk};
use crate::{Adjacency, Attributes, Known, Node};

/// What to make of the order of an edge's two ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    #[default]
    Ignored,
    /// Walks go with the arrows.
    Out,
    /// Walks go against the arrows.
    In,
}

/// A simple graph: no self-loop, no repeated edge.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    forward: Csr,
    /// The transpose; an undirected graph is its own.
    backward: Option<Csr>,
    attributes: Option<Arc<Attributes>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Csr {
    pub offsets: Vec<u64>,
    pub targets: Vec<Node>,
    pub weights: Option<Vec<f64>>,
}

impl Graph {
    /// Builds the graph from edges in any order, and counts what it had to drop or merge.
    ///
    /// Chunks are worked on in parallel and freed as they are used; 10⁴ to 10⁶ edges in each is best.
    /// With `weighted`, every chunk has a weight for each edge; repeated edges add up, and a weight of
    /// zero is no edge.
    ///
    /// # Panics
    /// If an end is not below `nodes`.
    pub fn build(
        nodes: usize,
        chunks: Vec<EdgeChunk>,
        direction: Direction,
        weighted: bool,
    ) -> (Self, Cleaning) {
        let (forward, backward, cleaning) = build::rows(nodes, chunks, direction, weighted);
        (Self::from_rows(forward, backward), cleaning)
    }

    pub(crate) fn from_rows(forward: Csr, backward: Option<Csr>) -> Self {
        Self { forward, backward, attributes: None }
    }

    /// The undirected, unweighted graph on these edges.
    pub fn from_edges(nodes: usize, edges: impl IntoIterator<Item = (Node, Node)>) -> Self {
        let ends = edges.into_iter().map(|(from, to)| [from, to]).collect();
        Self::build(nodes, vec![EdgeChunk { ends, weights: Vec::new() }], Direction::Ignored, false).0
    }

    /// The same graph, with these attributes on its nodes.
    ///
    /// # Panics
    /// If they have not a row for each node.
    #[must_use]
    pub fn with_attributes(self, attributes: impl Into<Arc<Attributes>>) -> Self {
        let attributes = attributes.into();
        assert_eq!(attributes.nodes(), self.nodes(), "each node has a sparse row");
        assert_eq!(attributes.dense.values.len(), self.nodes() * attributes.dense.width, "and a dense one");
        Self { attributes: Some(attributes), ..self }
    }

    pub fn attributes(&self) -> Option<&Arc<Attributes>> {
        self.attributes.as_ref()
    }

    pub fn nodes(&self) -> usize {
        self.forward.offsets.len() - 1
    }

    pub fn edges(&self) -> usize {
        self.forward.targets.len() / if self.is_directed() { 1 } else { 2 }
    }

    pub fn is_directed(&self) -> bool {
        self.backward.is_some()
    }

    pub fn is_weighted(&self) -> bool {
        self.forward.weights.is_some()
    }

    /// `A`: row u holds the nodes that a walk can step to from u.
    pub fn forward(&self) -> Adjacency<'_> {
        self.forward.view()
    }

    /// `Aᵀ`: row u holds the nodes that a walk can step to u from.
    pub fn backward(&self) -> Adjacency<'_> {
        self.backward.as_ref().unwrap_or(&self.forward).view()
    }

    /// The same graph with every arrow turned round.
    pub fn reversed(&self) -> Self {
        match self.backward.clone() {
            Some(backward) => Self {
                forward: backward,
                backward: Some(self.forward.clone()),
                attributes: self.attributes.clone(),
            },
            None => self.clone(),
        }
    }

    /// The undirected graph on the same edges; the weights of opposite arrows add up.
    pub fn undirected(&self) -> Self {
        if !self.is_directed() {
            return self.clone();
        }
        let mut chunk = EdgeChunk::default();
        for from in 0..self.nodes() as Node {
            chunk.ends.extend(self.forward().neighbours(from).iter().map(|&to| [from, to]));
        }
        chunk.weights = self.forward.weights.clone().unwrap_or_default();
        let graph = Self::build(self.nodes(), vec![chunk], Direction::Ignored, self.is_weighted()).0;
        Self { attributes: self.attributes.clone(), ..graph }
    }

    /// The same graph, with the weight negated on each edge between known nodes of different classes.
    pub fn signed(&self, known: &Known) -> Self {
        let class = known.by_node(self.nodes());
        let sign = |csr: &Csr| {
            let mut weights = csr.weights.clone().unwrap_or_else(|| vec![1.0; csr.targets.len()]);
            for (from, own) in known.iter() {
                for at in csr.view().span(from) {
                    if class[csr.targets[at] as usize].is_some_and(|other| other != own) {
                        weights[at] = -weights[at];
                    }
                }
            }
            Csr { offsets: csr.offsets.clone(), targets: csr.targets.clone(), weights: Some(weights) }
        };
        Self {
            forward: sign(&self.forward),
            backward: self.backward.as_ref().map(sign),
            attributes: self.attributes.clone(),
        }
    }
}

impl Csr {
    fn view(&self) -> Adjacency<'_> {
        Adjacency { offsets: &self.offsets, targets: &self.targets, weights: self.weights.as_deref() }
    }
}
