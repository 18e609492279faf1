//! Blocks with few rows that are not zero, and their product with the adjacency matrix.

use nodekin_graph::{Adjacency, Node};

/// A row of this many numbers is one cache line, so all folds cost about as much as one.
pub const FOLDS: usize = 8;

/// A number for each fold.
pub type Row = [f64; FOLDS];

/// An n × [`FOLDS`] matrix. The nodes that are not listed have rows of zeros.
#[derive(Clone, Debug, Default)]
pub struct SparseBlock {
    pub nodes: Vec<Node>,
    pub rows: Vec<Row>,
}

impl SparseBlock {
    pub fn iter(&self) -> impl Iterator<Item = (Node, &Row)> {
        self.nodes.iter().copied().zip(&self.rows)
    }

    /// The product with a diagonal matrix.
    pub fn scaled(mut self, diagonal: impl Fn(Node) -> f64) -> Self {
        for (&node, row) in self.nodes.iter().zip(&mut self.rows) {
            let factor = diagonal(node);
            *row = row.map(|value| value * factor);
        }
        self
    }

    /// Each node sends its row along its edges. The cost is that of the listed nodes' edges.
    pub fn pushed(&self, edges: Adjacency, scratch: &mut NodeIndex) -> Self {
        let mut sum = Accumulator::new(scratch);
        for (from, row) in self.iter().filter(|(_, row)| row.iter().any(|&value| value != 0.0)) {
            for (to, weight) in edges.edges(from) {
                sum.add(to, weight, row);
            }
        }
        sum.finish()
    }
}

#[inline]
pub fn dot(a: &Row, b: &Row) -> f64 {
    let products: Row = std::array::from_fn(|fold| a[fold] * b[fold]);
    // Pairwise, so that the additions need not wait for each other.
    let halves: [f64; FOLDS / 2] = std::array::from_fn(|at| products[at] + products[at + FOLDS / 2]);
    (halves[0] + halves[2]) + (halves[1] + halves[3])
}

#[inline]
pub fn add_scaled<const N: usize>(sum: &mut [f64; N], factor: f64, row: &[f64; N]) {
    for (sum, value) in sum.iter_mut().zip(row) {
        *sum += factor * value;
    }
}

/// Sums rows by node (Gustavson's sparse accumulator).
pub struct Accumulator<'i> {
    index: &'i mut NodeIndex,
    rows: Vec<Row>,
}

impl<'i> Accumulator<'i> {
    /// `scratch` is empty, and [`Self::finish`] leaves it so.
    pub fn new(scratch: &'i mut NodeIndex) -> Self {
        Self { index: scratch, rows: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, node: Node, factor: f64, row: &Row) {
        let at = self.index.insert(node);
        match self.rows.get_mut(at) {
            Some(sum) => add_scaled(sum, factor, row),
            None => self.rows.push(row.map(|value| factor * value)),
        }
    }

    pub fn finish(self) -> SparseBlock {
        let nodes = self.index.nodes.clone();
        self.index.clear();
        SparseBlock { nodes, rows: self.rows }
    }
}

/// Numbers nodes in the order in which they are met. Clearing costs only what was inserted.
pub struct NodeIndex {
    nodes: Vec<Node>,
    /// One more than each node's position, and 0 for the others, so that untouched pages stay unmapped.
    positions: Vec<u32>,
}

impl NodeIndex {
    pub fn new(nodes: usize) -> Self {
        Self { nodes: Vec::new(), positions: vec![0; nodes] }
    }

    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The node's position, which is the next one if it is new.
    #[inline]
    pub fn insert(&mut self, node: Node) -> usize {
        let position = &mut self.positions[node as usize];
        if *position == 0 {
            self.nodes.push(node);
            *position = self.nodes.len() as u32;
        }
        *position as usize - 1
    }

    #[inline]
    pub fn position(&self, node: Node) -> Option<usize> {
        (self.positions[node as usize] as usize).checked_sub(1)
    }

    pub fn clear(&mut self) {
        for node in self.nodes.drain(..) {
            self.positions[node as usize] = 0;
        }
    }
}
