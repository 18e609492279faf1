//! Connected components.

use crate::{Adjacency, Node};

/// The connected components of a graph, numbered in the order of their first nodes. Arrows are ignored.
#[derive(Clone, Debug)]
pub struct Components {
    /// Each node's component.
    pub of: Vec<u32>,
    /// Each component's count of nodes.
    pub sizes: Vec<usize>,
}

impl Components {
    pub fn new(adjacency: Adjacency) -> Self {
        // Union-find, in which a node's parent is never above it: a root is its component's first node.
        let mut parent: Vec<Node> = (0..adjacency.nodes() as Node).collect();
        for node in 0..adjacency.nodes() as Node {
            let mut own = root(&mut parent, node);
            for &other in adjacency.neighbours(node) {
                let other = root(&mut parent, other);
                parent[own.max(other) as usize] = own.min(other);
                own = own.min(other);
            }
        }
        let (mut of, mut sizes) = (parent, Vec::new());
        for node in 0..of.len() {
            if of[node] as usize == node {
                of[node] = sizes.len() as u32;
                sizes.push(0);
            } else {
                of[node] = of[of[node] as usize];
            }
            sizes[of[node] as usize] += 1;
        }
        Self { of, sizes }
    }

    /// Takes each component's mean row from its rows of `block`.
    pub fn centre(&self, block: &mut [f64], width: usize) {
        let mut sums = vec![0.0; self.sizes.len() * width];
        for (row, &component) in block.chunks_exact(width).zip(&self.of) {
            for (sum, x) in sums[component as usize * width..].iter_mut().zip(row) {
                *sum += x;
            }
        }
        for (sums, &size) in sums.chunks_exact_mut(width).zip(&self.sizes) {
            for sum in sums.iter_mut() {
                *sum /= size as f64;
            }
        }
        crate::Block::update_slice(block, width, |node, row| {
            for (x, mean) in row.iter_mut().zip(&sums[self.of[node] as usize * width..]) {
                *x -= mean;
            }
        });
    }
}

fn root(parent: &mut [Node], mut node: Node) -> Node {
    while parent[node as usize] != node {
        parent[node as usize] = parent[parent[node as usize] as usize];
        node = parent[node as usize];
    }
    node
}
