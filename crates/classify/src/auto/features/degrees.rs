//! A node's place in the network, whatever the labels: is it a hub, and are its neighbours?

use nodekin_graph::{Block, Node};
use nodekin_learn::{Features, Matrix};

use crate::auto::edges::Edges;

/// The standard scores of the log degree at which a bump is centred. The bumps let a class be that of the
/// middling degrees.
const BUMPS: [f32; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];

/// A row of standard scores for each node: its log degree; the mean and the spread of its neighbours'; the
/// mean of their means; and its counts of edges, where weights or arrows make them differ from the degree.
pub(crate) struct Degrees(pub Matrix);

impl Degrees {
    pub fn new(edges: &Edges) -> Self {
        let (rows, nodes) = (edges.rows(), edges.nodes());
        let has_edge = |node: usize| edges.inverse_degree(node as Node) > 0.0;
        let mean_around = |x: &Block| {
            let mut sums = rows.times(x);
            sums.update_rows(|node, row| {
                for x in row {
                    *x *= edges.inverse_degree(node as Node);
                }
            });
            sums
        };
        let own = Block::from_rows(nodes, 2, |node, row| {
            let log = if has_edge(node) { -edges.inverse_degree(node as Node).ln() } else { 0.0 };
            row.copy_from_slice(&[log, log * log]);
        });
        let around = mean_around(&own);
        let further = mean_around(&around.columns(0, 1));
        let mut counted = edges.arrows();
        if counted.is_empty() && rows.is_weighted() {
            counted.push(rows);
        }
        let raw = Block::from_rows(nodes, 4 + counted.len(), |node, row| {
            let (mean, square) = (around[2 * node], around[2 * node + 1]);
            // The root would magnify rounding where all neighbours are alike.
            let spread = (square - mean * mean - 1e-9).max(0.0).sqrt();
            row[..4].copy_from_slice(&[own[2 * node], mean, spread, further[node]]);
            for (x, rows) in row[4..].iter_mut().zip(&counted) {
                *x = (rows.neighbours(node as Node).len() as f64).ln_1p();
            }
        });
        Self(standardise(&raw, has_edge))
    }

    /// The standard score of a node's log degree.
    pub fn score(&self, node: Node) -> f64 {
        self.0.row(node as usize)[0].into()
    }
}

/// For a linear model. The neighbours' degrees count half as much as the node's own.
impl Features for Degrees {
    fn width(&self) -> usize {
        self.0.width() + BUMPS.len()
    }

    fn write(&self, node: Node, row: &mut [f32]) {
        let scores = self.0.row(node as usize);
        let halves = scores[1..].iter().map(|x| x / 2.0);
        let bumps = BUMPS.iter().map(|centre| (-(scores[0] - centre).powi(2)).exp());
        for (out, x) in row.iter_mut().zip([scores[0]].into_iter().chain(halves).chain(bumps)) {
            *out = x;
        }
    }
}

/// Gives each column the mean 0 and the variance 1 over the rows that count. Other rows become 0, and so
/// does a column that varies by rounding alone.
fn standardise(block: &Block, counts: impl Fn(usize) -> bool + Sync) -> Matrix {
    let width = block.width();
    let rows = || block.chunks_exact(width).enumerate().filter(|(node, _)| counts(*node)).map(|(_, row)| row);
    let total = rows().count().max(1) as f64;
    let (mut means, mut variances) = (vec![0.0; width], vec![0.0; width]);
    for row in rows() {
        for (mean, x) in means.iter_mut().zip(row) {
            *mean += x / total;
        }
    }
    for row in rows() {
        for ((variance, mean), x) in variances.iter_mut().zip(&means).zip(row) {
            *variance += (x - mean).powi(2) / total;
        }
    }
    let scales: Vec<_> = variances.iter().map(|&v| if v > 1e-9 { v.sqrt().recip() } else { 0.0 }).collect();
    Matrix::from_rows(block.rows(), width, |node, row| {
        for (at, x) in row.iter_mut().enumerate().filter(|_| counts(node)) {
            *x = ((block.row(node as Node)[at] - means[at]) * scales[at]) as f32;
        }
    })
}
