//! From scores to a list. Ties are in a random order, so that neither ids nor degrees decide them.

use nodekin_graph::{Graph, Node, Random};
use rayon::prelude::*;

use super::seeds::Split;
use super::sparse::NodeIndex;
use super::{Scorer, Scores};
use crate::Result;

pub struct Order {
    shuffled: Vec<Node>,
    /// Each node's position in `shuffled`.
    tie_break: Vec<u32>,
    by_degree: Vec<Node>,
}

impl Order {
    pub fn new(graph: &Graph, seed: u64) -> Self {
        let mut shuffled: Vec<Node> = (0..graph.nodes() as Node).collect();
        Random::new(seed).with_text("ties").shuffle(&mut shuffled);
        let mut tie_break = vec![0; shuffled.len()];
        for (position, &node) in (0..).zip(&shuffled) {
            tie_break[node as usize] = position;
        }
        let mut degrees: Vec<_> = shuffled.par_iter().map(|&node| (degree(graph, node), node)).collect();
        degrees.par_sort_by(|a, b| b.0.total_cmp(&a.0));
        Self { shuffled, tie_break, by_degree: degrees.into_iter().map(|(_, node)| node).collect() }
    }

    pub fn nodes(&self) -> usize {
        self.shuffled.len()
    }

    /// The `top` best nodes that are no training seeds. Nodes that are not in the index score 0.
    pub fn best(&self, index: &NodeIndex, scores: &[f64], split: Split, top: usize) -> Vec<(Node, f64)> {
        let mut scores = scores.to_vec();
        for position in split.training().filter_map(|(seed, _)| index.position(seed)) {
            scores[position] = 0.0;
        }
        let sorted = |keep: fn(f64) -> bool, count: usize| {
            let entries = index.nodes().iter().copied().zip(scores.iter().copied());
            let mut entries: Vec<_> = entries.filter(|&(_, score)| keep(score)).collect();
            let better = |a: &(Node, f64), b: &(Node, f64)| {
                let tie_break = |node: Node| self.tie_break[node as usize];
                b.1.total_cmp(&a.1).then_with(|| tie_break(a.0).cmp(&tie_break(b.0)))
            };
            if count < entries.len() {
                entries.select_nth_unstable_by(count, better);
                entries.truncate(count);
            }
            entries.sort_unstable_by(better);
            entries
        };
        let mut best = sorted(|score| score > 0.0, top);
        let is_zero = |node: Node| index.position(node).is_none_or(|position| scores[position] == 0.0);
        let zeros = self.shuffled.iter().filter(|&&node| is_zero(node) && !split.is_training(node));
        best.extend(zeros.map(|&node| (node, 0.0)).take(top - best.len()));
        if best.len() < top {
            best.extend(sorted(|score| score < 0.0, top - best.len()));
        }
        best.shrink_to_fit();
        best
    }

    /// The nodes that are no training seeds, by falling degree.
    pub fn by_degree(&self, split: Split) -> impl Iterator<Item = Node> {
        self.by_degree.iter().copied().filter(move |&node| !split.is_training(node))
    }
}

/// The baseline as a method: a node's score is its degree.
pub struct Degrees(Vec<f64>);

impl Degrees {
    pub fn new(graph: &Graph, index: &mut NodeIndex) -> Self {
        for node in 0..graph.nodes() as Node {
            index.insert(node);
        }
        Self(index.nodes().iter().map(|&node| degree(graph, node)).collect())
    }
}

impl Scorer for Degrees {
    fn scores(&self, _: Split) -> Scores {
        Scores { values: self.0.clone(), weights: Vec::new() }
    }

    fn explain(&self, nodes: &[Node], _: &Scores, _: usize) -> Result<Vec<Vec<Node>>> {
        Ok(vec![Vec::new(); nodes.len()])
    }
}

/// The weight of a node's edges, in either direction.
fn degree(graph: &Graph, node: Node) -> f64 {
    graph.forward().degree(node) + if graph.is_directed() { graph.backward().degree(node) } else { 0.0 }
}

/// Up to `count` seeds with the largest positive sums of credits.
pub fn strongest(credits: &mut Vec<(Node, f64)>, count: usize) -> Vec<Node> {
    credits.sort_by_key(|&(seed, _)| seed);
    credits.dedup_by(|next, kept| {
        let is_repeat = next.0 == kept.0;
        if is_repeat {
            kept.1 += next.1;
        }
        is_repeat
    });
    credits.retain(|&(_, credit)| credit > 0.0);
    credits.sort_by(|a, b| b.1.total_cmp(&a.1));
    credits.truncate(count);
    credits.iter().map(|&(seed, _)| seed).collect()
}
