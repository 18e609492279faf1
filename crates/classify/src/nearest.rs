//! The known nodes nearest to a node, by a random walk from it.

use nodekin_graph::Node;

use crate::auto::edges::Edges;

/// The chance that the walk goes on.
const DAMPING: f64 = 0.7;
/// So that known nodes two and three steps away can rival a known neighbour that is a hub.
const MIN_STEPS: usize = 3;
const MAX_STEPS: usize = 400;

/// Scratch space for walks from one node after another.
pub(crate) struct Walk<'a> {
    edges: &'a Edges<'a>,
    /// Rising.
    known: &'a [Node],
    /// After each step the walk goes on from at most this many nodes, the likeliest.
    beam: usize,
    states: Vec<State>,
}

#[derive(Clone, Copy, Default)]
struct State {
    /// The chance of arriving here in this step.
    arriving: f32,
    /// That, summed over the steps so far.
    visits: f32,
}

impl<'a> Walk<'a> {
    pub fn new(edges: &'a Edges, known: &'a [Node], beam: usize) -> Self {
        Self { edges, known, beam, states: vec![State::default(); edges.nodes()] }
    }

    /// At most `count` known nodes, the nearest first, each with its share of the visits to all of them. Visits
    /// count over the degree, so that this is also how often their own walks would come to `start`.
    pub fn nearest(&mut self, start: Node, count: usize) -> Vec<(Node, f64)> {
        let (mut frontier, mut visited, mut found) = (vec![(start, 1.0)], Vec::new(), Vec::new());
        let mut idle = 0;
        for step in 1..=MAX_STEPS {
            let before = visited.len();
            frontier = self.step(&frontier, &mut visited);
            let new = visited[before..].iter().filter(|node| self.known.binary_search(node).is_ok());
            found.extend(new.copied());
            idle = if visited.len() == before { idle + 1 } else { 0 };
            if step >= MIN_STEPS && (idle >= 2 || found.len() >= count.min(self.known.len())) {
                break;
            }
        }
        let nearness =
            |node: Node| f64::from(self.states[node as usize].visits) * self.edges.inverse_degree(node);
        let mut nearest: Vec<_> = found.into_iter().map(|node| (node, nearness(node))).collect();
        for node in visited {
            self.states[node as usize] = State::default();
        }
        let total: f64 = nearest.iter().map(|entry| entry.1).sum();
        keep_largest(&mut nearest, count);
        nearest.into_iter().map(|(node, nearness)| (node, nearness / total)).collect()
    }

    /// The next frontier. Nodes that are met for the first time are added to `visited`.
    fn step(&mut self, frontier: &[(Node, f64)], visited: &mut Vec<Node>) -> Vec<(Node, f64)> {
        let (rows, mut met) = (self.edges.rows(), Vec::new());
        for &(from, chance) in frontier {
            // A hub passes on next to nothing to each neighbour, at a great cost.
            if frontier.len() > 1 && rows.neighbours(from).len() > self.beam.saturating_mul(self.beam) {
                continue;
            }
            let scale = DAMPING * chance * self.edges.inverse_degree(from);
            for (to, weight) in rows.edges(from).take(self.beam.saturating_pow(3)) {
                let state = &mut self.states[to as usize];
                if state.arriving == 0.0 {
                    met.push(to);
                }
                state.arriving += ((scale * weight) as f32).max(f32::MIN_POSITIVE);
            }
        }
        let arrive = |node: Node| {
            let state = &mut self.states[node as usize];
            if state.visits == 0.0 {
                visited.push(node);
            }
            state.visits += state.arriving;
            (node, f64::from(std::mem::take(&mut state.arriving)))
        };
        let mut next: Vec<_> = met.into_iter().map(arrive).collect();
        if next.len() > self.beam {
            keep_largest(&mut next, self.beam);
        }
        next
    }
}

/// Leaves the `count` entries of the largest magnitude, falling; among equals, the first nodes.
pub(crate) fn keep_largest(entries: &mut Vec<(Node, f64)>, count: usize) {
    let order = |a: &(Node, f64), b: &(Node, f64)| b.1.abs().total_cmp(&a.1.abs()).then(a.0.cmp(&b.0));
    if entries.len() > count {
        entries.select_nth_unstable_by(count, order);
        entries.truncate(count);
    }
    entries.sort_unstable_by(order);
}

#[cfg(test)]
mod tests {
    use nodekin_graph::{Graph, Random};

    use super::*;

    #[test]
    fn the_shares_are_those_of_three_damped_steps_by_the_dense_matrix() {
        let mut random = Random::new(4);
        let ends: Vec<_> = (0..200).map(|_| (random.below(40) as Node, random.below(40) as Node)).collect();
        let (graph, known) = (Graph::from_edges(40, ends), [3, 9, 17, 25, 31]);
        let (edges, rows) = (Edges::new(&graph), graph.forward());
        let degree = |node: usize| rows.neighbours(node as Node).len() as f64;
        let (mut at, mut visits) = (vec![0.0; 40], vec![0.0; 40]);
        at[0] = 1.0;
        for _ in 0..MIN_STEPS {
            let from =
                |to| rows.neighbours(to).iter().map(|&u| DAMPING * at[u as usize] / degree(u as usize)).sum();
            at = (0..40).map(from).collect();
            crate::vectors::add(&mut visits, 1.0, &at);
        }
        let nearness = |node: Node| visits[node as usize] / degree(node as usize);
        let total: f64 = known.map(nearness).iter().sum();

        let mut walk = Walk::new(&edges, &known, usize::MAX);
        walk.nearest(7, 5);
        let nearest = walk.nearest(0, 5);
        assert!(nearest.len() == 5 && nearest.is_sorted_by(|a, b| a.1 >= b.1));
        for (node, share) in nearest {
            assert!((share - nearness(node) / total).abs() < 1e-6);
        }
    }

    #[test]
    fn a_walk_goes_on_until_it_meets_a_label_and_never_leaves_its_component() {
        let graph = Graph::from_edges(103, (0..100).map(|u| (u, u + 1)).chain([(101, 102)]));
        let edges = Edges::new(&graph);
        let mut walk = Walk::new(&edges, &[0, 100, 102], usize::MAX);
        assert_eq!(walk.nearest(30, 3).iter().map(|entry| entry.0).collect::<Vec<_>>(), [0, 100]);
    }
}
