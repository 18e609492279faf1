//! What the default method knows of a graph before it sees a label.

use nodekin_graph::{Graph, Known, Node};

use super::edges::{Edges, UNREACHED};
use super::features::{Degrees, Encoded, Smoothed};

/// What the evidence may be drawn from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sources {
    pub edges: bool,
    pub attributes: bool,
}

/// The graph, and the features that several kinds of evidence share. What is not to be used is `None`.
pub(crate) struct Context<'g> {
    pub nodes: usize,
    pub edges: Option<Edges<'g>>,
    pub degrees: Option<Degrees>,
    pub attributes: Option<Encoded>,
    pub smoothed: Option<Smoothed>,
    /// Whether each node's attributes are known, or those of a node that it is connected to.
    described: Vec<bool>,
}

impl<'g> Context<'g> {
    pub fn new(graph: &'g Graph, sources: Sources) -> Self {
        let nodes = graph.nodes();
        let edges = (sources.edges && graph.edges() > 0).then(|| Edges::new(graph));
        let given = graph.attributes().filter(|attributes| sources.attributes && attributes.features() > 0);
        let attributes = given.map(|attributes| Encoded::new(attributes));
        let smoothed = attributes.as_ref().map(|encoded| Smoothed::new(encoded, edges.as_ref()));
        let mut described: Vec<_> =
            (0..nodes as Node).map(|node| given.is_some_and(|given| given.describes(node))).collect();
        if let Some(edges) = edges.as_ref().filter(|_| given.is_some() && described.contains(&false)) {
            let distances = edges.distances((0..nodes as Node).filter(|&node| described[node as usize]));
            described = distances.iter().map(|&distance| distance != UNREACHED).collect();
        }
        Self { nodes, degrees: edges.as_ref().map(Degrees::new), edges, attributes, smoothed, described }
    }

    /// Roughly the bytes of the features that are made from the attributes.
    pub fn memory(graph: &Graph, sources: Sources) -> f64 {
        let Some(given) = graph.attributes().filter(|_| sources.attributes) else { return 0.0 };
        let encoded = 4 * graph.nodes() * given.dense.width + 8 * given.sparse.values.len();
        let entries = if sources.edges { graph.forward().entries() } else { 0 };
        encoded as f64 + Smoothed::memory(graph.nodes(), given.features(), entries)
    }

    /// Whether there are both edges and attributes, and nothing links the two: then either may be noise.
    pub fn has_unrelated_sources(&self) -> bool {
        self.smoothed.iter().flat_map(|smoothed| &smoothed.around).any(|around| !around.follow_edges)
    }

    /// Where the nodes lie with respect to some labelled ones.
    pub fn reach(&self, labelled: &[Node]) -> Reach<'_> {
        let distances = match &self.edges {
            Some(edges) => edges.distances(labelled.iter().copied()),
            None => {
                let mut distances = vec![UNREACHED; self.nodes];
                for &node in labelled {
                    distances[node as usize] = 0;
                }
                distances
            }
        };
        let teaches = labelled.iter().any(|&node| self.described[node as usize]);
        Reach { distances, described: teaches.then_some(&self.described) }
    }

    pub fn reach_of(&self, known: &Known) -> Reach<'_> {
        self.reach(&known.iter().map(|(node, _)| node).collect::<Vec<_>>())
    }
}

pub(crate) struct Reach<'c> {
    distances: Vec<u8>,
    described: Option<&'c Vec<bool>>,
}

impl Reach<'_> {
    /// The count of edges to the nearest label, or [`UNREACHED`].
    pub fn distance(&self, node: Node) -> u8 {
        self.distances[node as usize]
    }

    /// Whether a path leads to a label, or attributes say something of the node.
    pub fn has_evidence(&self, node: Node) -> bool {
        self.distance(node) != UNREACHED || self.described.is_some_and(|described| described[node as usize])
    }

    /// The unlabelled nodes that have evidence.
    pub fn predicted(&self) -> impl Iterator<Item = Node> {
        (0..self.distances.len() as Node).filter(|&node| self.distance(node) > 0 && self.has_evidence(node))
    }
}
