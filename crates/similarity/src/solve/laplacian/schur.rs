//! An electrical network from which nodes are taken out: the Schur complement of its Laplacian.
//!
//! Taking a node out joins its neighbours pairwise, and changes no resistance between the others. Nodes go in
//! *rounds*: each takes nodes of low degree, no two of them neighbours. Nothing is ever subtracted, so the
//! weights keep their digits however far apart they are.

use nodekin_graph::{Adjacency, Node, Random};
use nodekin_support::interrupt;
use rayon::prelude::*;

use super::factor::FactorBuilder;

pub(super) struct Schur {
    lists: Vec<List>,
    /// The nodes that are still in, rising.
    left: Vec<Node>,
    states: Vec<State>,
    /// Each node's count of neighbours. That of a hub may be too large by a quarter, until its list is tidied.
    degrees: Vec<u32>,
    /// The sum of `degrees`.
    entries: usize,
    /// Whether no node's clique has been sampled.
    pub is_exact: bool,
}

/// A node's edges. New ones are appended and old ones left in place, so that a change at a hub costs little.
#[derive(Default)]
struct List {
    edges: Vec<(Node, f64)>,
    /// The changes since the list was last sorted and merged.
    changes: usize,
    /// The weight of its edges to the ground.
    grounding: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    In,
    /// A neighbour has gone in this round.
    Touched,
    Out,
}

/// Up to this many edges, a list is tidied after every round that changes it.
const SHORT_LIST: usize = 32;

impl Schur {
    /// Grounded nodes are merged into the ground, and stay behind without edges.
    pub fn new(rows: Adjacency, is_grounded: impl Fn(Node) -> bool + Sync) -> Self {
        let list = |node: Node| {
            let mut list = List::default();
            if !is_grounded(node) {
                list.edges.reserve_exact(rows.neighbours(node).len());
                for (other, weight) in rows.edges(node) {
                    if is_grounded(other) {
                        list.grounding += weight
                    } else {
                        list.edges.push((other, weight))
                    }
                }
            }
            list
        };
        let left: Vec<Node> = (0..rows.nodes() as Node).collect();
        let lists: Vec<List> = left.par_iter().with_min_len(1 << 10).map(|&node| list(node)).collect();
        let degrees: Vec<u32> = lists.iter().map(|list| list.edges.len() as u32).collect();
        let entries = degrees.iter().map(|&degree| degree as usize).sum();
        Self { lists, left, states: vec![State::In; rows.nodes()], degrees, entries, is_exact: true }
    }

    /// About the bytes that a network of this size takes.
    pub fn memory(nodes: usize, entries: usize) -> usize {
        72 * nodes + 24 * entries
    }

    pub fn left(&self) -> &[Node] {
        &self.left
    }

    pub fn entries(&self) -> usize {
        self.entries
    }

    /// The degree that one in `parts` of the nodes do not exceed. A node must be left.
    pub fn low_degree(&self, parts: usize) -> usize {
        let mut degrees: Vec<u32> = self.left.iter().map(|&node| self.degrees[node as usize]).collect();
        *degrees.select_nth_unstable(self.left.len() / parts).1 as usize
    }

    /// Takes out nodes of up to `max_degree` neighbours. A node with more than `max_exact` leaves a random tree
    /// in place of its clique.
    pub fn round(&mut self, max_degree: usize, max_exact: usize, factor: &mut FactorBuilder) {
        interrupt::check();
        let (mut left, mut touched, mut sums) = (std::mem::take(&mut self.left), Vec::new(), Vec::new());
        left.retain(|&node| {
            if self.states[node as usize] == State::Touched
                || self.degrees[node as usize] as usize > max_degree
            {
                return true;
            }
            let (mut edges, grounding) = self.take(node);
            let total = grounding + edges.iter().map(|edge| edge.1).sum::<f64>();
            self.states[node as usize] = State::Out;
            factor.push(node, total, &edges);
            for &(other, weight) in &edges {
                if std::mem::replace(&mut self.states[other as usize], State::Touched) == State::In {
                    touched.push(other);
                }
                let list = &mut self.lists[other as usize];
                list.grounding += in_series(weight, grounding, total);
                list.changes += 1;
                self.degrees[other as usize] -= 1;
            }
            self.entries -= edges.len();
            if edges.len() <= max_exact {
                self.add_clique(&edges, total);
            } else {
                self.add_random_tree(&mut edges, total, Random::new(node.into()), &mut sums);
            }
            false
        });
        self.left = left;
        factor.end_round();
        let mut lists: Vec<_> =
            touched.iter().map(|&node| std::mem::take(&mut self.lists[node as usize])).collect();
        let is_due =
            |list: &&mut List| list.edges.len() <= SHORT_LIST || 4 * list.changes >= list.edges.len();
        lists.par_iter_mut().with_min_len(1 << 10).filter(is_due).for_each(|list| list.tidy(&self.states));
        for (node, list) in touched.into_iter().zip(lists) {
            self.states[node as usize] = State::In;
            if list.changes == 0 {
                self.entries -= self.degrees[node as usize] as usize - list.edges.len();
                self.degrees[node as usize] = list.edges.len() as u32;
            }
            self.lists[node as usize] = list;
        }
    }

    /// Moves a node's edges out, by rising neighbour, with the weight of those to the ground.
    pub fn take(&mut self, node: Node) -> (Vec<(Node, f64)>, f64) {
        self.lists[node as usize].tidy(&self.states);
        self.entries -= std::mem::take(&mut self.degrees[node as usize]) as usize;
        let List { edges, grounding, .. } = std::mem::take(&mut self.lists[node as usize]);
        (edges, grounding)
    }

    fn add_clique(&mut self, edges: &[(Node, f64)], total: f64) {
        for &(node, own) in edges {
            let others = edges.iter().filter(|edge| edge.0 != node);
            let list = &mut self.lists[node as usize];
            list.edges.extend(others.map(|&(other, weight)| (other, in_series(own, weight, total))));
            list.changes += edges.len() - 1;
            self.degrees[node as usize] += edges.len() as u32 - 1;
            self.entries += edges.len() - 1;
        }
    }

    /// Joins each neighbour to one of the heavier ones, drawn by weight, so that the tree's mean is the clique
    /// (Gao, Kyng and Spielman 2023).
    fn add_random_tree(
        &mut self,
        edges: &mut [(Node, f64)],
        total: f64,
        mut random: Random,
        sums: &mut Vec<f64>,
    ) {
        self.is_exact = false;
        edges.sort_by(|a, b| b.1.total_cmp(&a.1));
        sums.clear();
        let mut heavier = 0.0;
        for (at, &(node, weight)) in edges.iter().enumerate() {
            if at > 0 {
                let draw = random.unit() * heavier;
                let other = edges[sums[..at - 1].partition_point(|&sum| sum <= draw)].0;
                self.add_arc(node, other, in_series(weight, heavier, total));
                self.add_arc(other, node, in_series(weight, heavier, total));
            }
            heavier += weight;
            sums.push(heavier);
        }
    }

    fn add_arc(&mut self, from: Node, to: Node, weight: f64) {
        let list = &mut self.lists[from as usize];
        list.edges.push((to, weight));
        list.changes += 1;
        self.degrees[from as usize] += 1;
        self.entries += 1;
    }
}

impl List {
    /// Drops the edges to nodes that are out, and merges repeats. The sort is stable, so that both ends of an
    /// edge add its parts in the same order.
    fn tidy(&mut self, states: &[State]) {
        let Self { edges, changes, .. } = self;
        if std::mem::take(changes) == 0 {
            return;
        }
        edges.retain(|edge| states[edge.0 as usize] != State::Out);
        edges.sort_by_key(|edge| edge.0);
        edges.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                kept.1 += next.1;
            }
            next.0 == kept.0
        });
    }
}

/// The conductance that two of a node's edges leave between their far ends, in an order that cannot overflow.
fn in_series(a: f64, b: f64, total: f64) -> f64 {
    if total > 0.0 { a.min(b) * (a.max(b) / total) } else { 0.0 }
}
