//! A graph's edges, as the evidence uses them: sums and means over neighbours, and distances.

use std::borrow::Cow;

use nodekin_graph::{Adjacency, Direction, EdgeChunk, Graph, Node, Renumbering};
use nodekin_learn::Matrix;
use nodekin_support::interrupt;

/// Weights within this factor of 1 can be squared, summed and inverted without leaving the range of f64.
const SAFE_WEIGHT: f64 = 1e50;
/// Smaller numbers count as 0, since arithmetic on subnormal ones is slow.
pub(crate) const NEGLIGIBLE: f32 = 1e-30;
/// The distance of a node to which no path leads. Longer paths count as one less.
pub(crate) const UNREACHED: u8 = u8::MAX;

pub(crate) struct Edges<'g> {
    graph: Cow<'g, Graph>,
    /// The same without arrows, if it has any. Labels spread along an edge whichever way it points.
    undirected: Option<Graph>,
    /// 1 / degree, and 0 at a node without an edge.
    inverse_degrees: Vec<f64>,
}

impl<'g> Edges<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        Self::of(with_safe_weights(graph))
    }

    pub fn renumbered(&self, order: &Renumbering) -> Edges<'static> {
        Edges::of(Cow::Owned(order.graph(&self.graph)))
    }

    fn of(graph: Cow<'g, Graph>) -> Self {
        let undirected = graph.is_directed().then(|| graph.undirected());
        let inverse_degrees = undirected.as_ref().unwrap_or(&graph).forward().map_degrees(f64::recip);
        Self { graph, undirected, inverse_degrees }
    }

    /// The edges, without their arrows.
    pub fn rows(&self) -> Adjacency<'_> {
        self.undirected.as_ref().unwrap_or(&self.graph).forward()
    }

    /// The edges with the arrows and against them; nothing if the graph is undirected.
    pub fn arrows(&self) -> Vec<Adjacency<'_>> {
        if self.graph.is_directed() { vec![self.graph.forward(), self.graph.backward()] } else { Vec::new() }
    }

    pub fn nodes(&self) -> usize {
        self.graph.nodes()
    }

    pub fn inverse_degree(&self, node: Node) -> f64 {
        self.inverse_degrees[node as usize]
    }

    /// How many steps a walk takes: about 200 over the mean degree, and even. On a sparse graph a walk needs
    /// more steps to get anywhere, and each costs less.
    pub fn walk_length(&self) -> usize {
        2 * (100 * self.nodes() / self.rows().entries().max(1)).clamp(4, 20)
    }

    /// For each node, the mean of its neighbours' rows.
    pub fn mean(&self, x: &Matrix) -> Matrix {
        let mut mean = Matrix::zeros(x.rows(), x.width());
        scaled_product(self.rows(), &|node| self.inverse_degree(node), x, &mut mean);
        mean
    }

    /// Replaces `x` by its [`Self::mean`], and leaves the old rows in `old`.
    pub fn step(&self, x: &mut Matrix, old: &mut Matrix) {
        self.damped_step(1.0, x, old);
    }

    /// The same, times `damping`.
    pub fn damped_step(&self, damping: f64, x: &mut Matrix, old: &mut Matrix) {
        std::mem::swap(x, old);
        scaled_product(self.rows(), &|node| damping * self.inverse_degree(node), old, x);
    }

    /// Each node's count of edges to the nearest of the sources, by breadth-first search.
    pub fn distances(&self, sources: impl Iterator<Item = Node>) -> Vec<u8> {
        let (rows, mut distances) = (self.rows(), vec![UNREACHED; self.nodes()]);
        let mut frontier: Vec<_> = sources.collect();
        let (mut distance, mut unvisited) = (0, self.nodes());
        while !frontier.is_empty() {
            for &node in &frontier {
                distances[node as usize] = distance;
            }
            unvisited -= frontier.len();
            distance = (distance + 1).min(UNREACHED - 1);
            frontier = if 8 * frontier.len() > unvisited && 64 * frontier.len() > self.nodes() {
                // Bottom-up (Beamer et al. 2012): most of the nodes that are left find a visited one at once.
                let is_visited = |&node: &Node| distances[node as usize] != UNREACHED;
                let left = (0..self.nodes() as Node).filter(|node| !is_visited(node));
                left.filter(|&node| rows.neighbours(node).iter().any(is_visited)).collect()
            } else {
                let (mut next, mut met) = (Vec::new(), Vec::new());
                for nodes in frontier.chunks(64) {
                    rows.gather_neighbours(nodes, &mut met);
                    for &node in &met {
                        if distances[node as usize] == UNREACHED {
                            distances[node as usize] = distance;
                            next.push(node);
                        }
                    }
                }
                next
            };
        }
        distances
    }
}

/// Writes `diag(scale)·A·X` over `out`. The sums are taken in double precision, so that their order hardly
/// ever shows, and symmetric nodes tie.
pub(crate) fn scaled_product(
    rows: Adjacency,
    scale: &(dyn Fn(Node) -> f64 + Sync),
    x: &Matrix,
    out: &mut Matrix,
) {
    interrupt::check();
    let width = x.width();
    rows.map_pieces(width, out, |nodes, out| {
        let (first, scales): (_, Vec<_>) =
            (nodes.start, nodes.clone().map(|node| scale(node as Node)).collect());
        rows.sum_rows(nodes, x, width, out, |node, sums, out| {
            store(out, scales[node as usize - first], sums)
        });
    });
}

/// Writes `scale · sums` over `out`, in single precision.
#[inline(always)]
pub(crate) fn store(out: &mut [f32], scale: f64, sums: &[f64]) {
    for (out, sum) in out.iter_mut().zip(sums) {
        let x = (scale * sum) as f32;
        *out = if x.abs() < NEGLIGIBLE { 0.0 } else { x };
    }
}

/// The mean weight of an edge.
pub(crate) fn mean_weight(rows: Adjacency) -> f64 {
    let total: f64 = rows.parts().2.unwrap_or_default().iter().sum();
    if total > 0.0 { total / rows.entries() as f64 } else { 1.0 }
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

#[cfg(test)]
mod tests {
    use nodekin_graph::Random;

    use super::*;

    /// A distance is one more than the least of the neighbours', whichever way the search went.
    #[test]
    fn distances_obey_their_definition() {
        let mut random = Random::new(1);
        let ends: Vec<_> = (0..700).map(|_| (random.below(500) as Node, random.below(500) as Node)).collect();
        let graph = Graph::from_edges(500, ends);
        let distances = Edges::new(&graph).distances(0..3);
        for node in 3..500 {
            let nearest = graph.forward().neighbours(node).iter().map(|&to| distances[to as usize]).min();
            assert_eq!(distances[node as usize], nearest.unwrap_or(UNREACHED).saturating_add(1));
        }
        assert!(distances[..3] == [0; 3] && distances.contains(&UNREACHED) && distances.contains(&6));
    }
}
