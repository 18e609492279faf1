//! What the default method knows of a graph before it sees a label.

use std::borrow::Cow;

use nodekin_graph::{Adjacency, Block, Components, Direction, EdgeChunk, Graph, Known, Node};
use nodekin_support::interrupt;

use super::links::Scaling;
use super::shape::Shapes;

/// Weights within this factor of 1 can be squared, summed and inverted without leaving the range of f64.
const SAFE_WEIGHT: f64 = 1e50;

pub(super) struct Context<'g> {
    graph: Cow<'g, Graph>,
    /// The same without arrows, if it has any. Labels spread along an edge whichever way it points.
    undirected: Option<Graph>,
    /// 1 / degree, and 0 at a node without an edge.
    pub inverse_degrees: Vec<f64>,
    pub components: Components,
    pub shapes: Shapes,
    /// Cosine for the edges, and then plain for the edges and for each of the arrows.
    scalings: Vec<Scaling>,
}

impl<'g> Context<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        let graph = with_safe_weights(graph);
        let undirected = graph.is_directed().then(|| graph.undirected());
        let edges = undirected.as_ref().unwrap_or(&graph).forward();
        let inverse_degrees = edges.map_degrees(f64::recip);
        let (components, shapes) = rayon::join(|| Components::new(edges), || Shapes::new(&graph, edges));
        let scalings = vec![Scaling::cosine(edges), Scaling::plain(edges)];
        let mut context = Self { graph, undirected, inverse_degrees, components, shapes, scalings };
        context.scalings.extend(context.arrows().into_iter().map(Scaling::plain).collect::<Vec<_>>());
        context
    }

    pub fn nodes(&self) -> usize {
        self.graph.nodes()
    }

    /// The edges, without their arrows.
    pub fn edges(&self) -> Adjacency<'_> {
        self.undirected.as_ref().unwrap_or(&self.graph).forward()
    }

    /// The edges with the arrows and against them; nothing if the graph is undirected.
    pub fn arrows(&self) -> Vec<Adjacency<'_>> {
        if self.graph.is_directed() { vec![self.graph.forward(), self.graph.backward()] } else { Vec::new() }
    }

    /// The ways in which a node's links are read as features.
    pub fn link_features(&self) -> impl Iterator<Item = (Adjacency<'_>, &Scaling)> {
        [self.edges(); 2].into_iter().chain(self.arrows()).zip(&self.scalings)
    }

    /// Replaces each row of `x` by the mean of its neighbours' rows, and leaves the old rows in `old`.
    pub fn average(&self, x: &mut Block, old: &mut Block) {
        std::mem::swap(x, old);
        scaled_product(self.edges(), &self.inverse_degrees, old, x);
    }

    /// Tells whether a node shares its component with one of `known`.
    pub fn reached_from<'a>(&'a self, known: &Known) -> impl Fn(Node) -> bool + Sync + use<'a> {
        let of = &self.components.of;
        let mut reached = vec![false; self.components.sizes.len()];
        for (node, _) in known.iter() {
            reached[of[node as usize] as usize] = true;
        }
        move |node| reached[of[node as usize] as usize]
    }
}

/// Writes `diag(scales)·A·X` over `out`.
pub(super) fn scaled_product(edges: Adjacency, scales: &[f64], x: &Block, out: &mut Block) {
    interrupt::check();
    edges.map_pieces(x.width(), out, |rows, out| {
        edges.multiply_rows(rows.clone(), x, x.width(), out);
        for (row, scale) in out.chunks_exact_mut(x.width()).zip(&scales[rows]) {
            for x in row.iter_mut() {
                *x *= scale;
            }
        }
    });
}

/// The graph, with its weights rescaled if they are extreme. The method does not depend on their unit.
fn with_safe_weights(graph: &Graph) -> Cow<'_, Graph> {
    let weights = graph.forward().parts().2.unwrap_or_default();
    if weights.iter().all(|weight| (SAFE_WEIGHT.recip()..=SAFE_WEIGHT).contains(weight)) {
        return Cow::Borrowed(graph);
    }
    let largest = weights.iter().copied().fold(0.0, f64::max);
    let mut chunk = EdgeChunk::default();
    for from in 0..graph.nodes() as Node {
        for (to, weight) in graph.forward().edges(from).filter(|&(to, _)| graph.is_directed() || from < to) {
            chunk.ends.push([from, to]);
            chunk.weights.push((weight / largest).max(SAFE_WEIGHT.recip()));
        }
    }
    let direction = if graph.is_directed() { Direction::Out } else { Direction::Ignored };
    Cow::Owned(Graph::build(graph.nodes(), vec![chunk], direction, true).0)
}
