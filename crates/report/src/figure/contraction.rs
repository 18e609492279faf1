//! A large graph contracted onto a sample of its nodes, so that the sample can be laid out in its shape.
//!
//! Every node joins the Voronoi cell of the sampled node that is fewest hops away. Two sampled nodes are
//! joined where their cells touch, by the count of edges between the cells.

use std::cmp::Reverse;

use nodekin_graph::{Graph, Node};
use nodekin_support::interrupt;
use rayon::prelude::*;

use super::network::union;
use crate::group::group_by;

/// Bounds the work for a cell, whose inner nodes are read first.
const MAX_EDGES_READ: usize = 1_000;
/// A cell keeps its edges to the cells that it touches most.
const MAX_NEIGHBOURS: usize = 12;
const UNREACHED: Node = Node::MAX;

/// The undirected graph of the cells, numbered as in `sample`.
pub(super) fn contract(graph: &Graph, sample: &[Node]) -> Graph {
    let neighbours = |node: Node| {
        let against = if graph.is_directed() { graph.backward().neighbours(node) } else { &[] };
        graph.forward().neighbours(node).iter().chain(against).copied()
    };

    let mut cell_of = vec![UNREACHED; graph.nodes()];
    for (cell, &node) in (0..).zip(sample) {
        cell_of[node as usize] = cell;
    }
    let mut members = vec![Vec::new(); sample.len()];
    let mut frontier = sample.to_vec();
    while !frontier.is_empty() {
        interrupt::check();
        for node in std::mem::take(&mut frontier) {
            let cell = cell_of[node as usize];
            members[cell as usize].push(node);
            for next in neighbours(node) {
                if cell_of[next as usize] == UNREACHED {
                    cell_of[next as usize] = cell;
                    frontier.push(next);
                }
            }
        }
    }

    let touching = |(cell, members): (usize, &Vec<Node>)| {
        let ends = members.iter().flat_map(|&node| neighbours(node)).map(|node| cell_of[node as usize]);
        let outside = ends.filter(|&other| other as usize != cell).take(MAX_EDGES_READ);
        let mut cells = group_by(outside, |&other| other);
        cells.sort_by_key(|(_, edges)| Reverse(edges.len()));
        cells.iter().take(MAX_NEIGHBOURS).map(|(other, edges)| (*other, edges.len() as f64)).collect()
    };
    union(members.par_iter().enumerate().map(touching).collect())
}
