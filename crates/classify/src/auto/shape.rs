//! A node's place in the network, whatever the labels: is it a hub, and are its neighbours?

use nodekin_graph::{Adjacency, Block, Graph, Node};

/// The standard scores of the log degree at which a bump is centred. The bumps let a class be that of the
/// middling degrees.
const BUMPS: [f64; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];

/// A row of standard scores for each node: its log degree; the mean and the spread of its neighbours'; the
/// mean of their means; and its counts of edges, where weights or arrows make them differ from the degree.
pub(super) struct Shapes(Block);

impl Shapes {
    /// `edges` are the graph's, without arrows.
    pub fn new(graph: &Graph, edges: Adjacency) -> Self {
        let nodes = edges.nodes();
        let degrees = edges.map_degrees(|degree| degree);
        let mean_around = |x: &Block| {
            let mut sums = edges.times(x);
            sums.update_rows(|u, row| {
                for x in row.iter_mut() {
                    *x /= degrees[u].max(f64::MIN_POSITIVE);
                }
            });
            sums
        };
        let own = Block::from_rows(nodes, 2, |u, row| {
            let log = degrees[u].max(f64::MIN_POSITIVE).ln();
            row.copy_from_slice(&[log, log * log]);
        });
        let around = mean_around(&own);
        let further = mean_around(&around.columns(0, 1));
        let counted = match (graph.is_directed(), graph.is_weighted()) {
            (true, _) => vec![graph.forward(), graph.backward()],
            (false, true) => vec![edges],
            (false, false) => Vec::new(),
        };
        let mut rows = Block::from_rows(nodes, 4 + counted.len(), |u, row| {
            let (mean, square) = (around[2 * u], around[2 * u + 1]);
            // The root would magnify rounding where all neighbours are alike.
            let spread = (square - mean * mean - 1e-9).max(0.0).sqrt();
            row[..4].copy_from_slice(&[own[2 * u], mean, spread, further[u]]);
            for (x, edges) in row[4..].iter_mut().zip(&counted) {
                *x = (edges.neighbours(u as Node).len() as f64).ln_1p();
            }
        });
        standardise(&mut rows, |u| degrees[u] > 0.0);
        Self(rows)
    }

    /// The count of [`Self::features`].
    pub fn width(&self) -> usize {
        self.0.width() + BUMPS.len()
    }

    /// The neighbours' degrees count half as much as the node's own.
    pub fn features(&self, node: Node) -> impl Iterator<Item = f64> {
        let row = self.0.row(node);
        let bumps = BUMPS.iter().map(|centre| (-(row[0] - centre).powi(2)).exp());
        [row[0]].into_iter().chain(row[1..].iter().map(|x| x / 2.0)).chain(bumps)
    }
}

/// Gives each column the mean 0 and the variance 1 over the rows that count. Other rows become 0, and so
/// does a column that varies by rounding alone.
fn standardise(block: &mut Block, counts: impl Fn(usize) -> bool + Sync) {
    let width = block.width();
    let rows = || block.chunks_exact(width).enumerate().filter(|(u, _)| counts(*u)).map(|(_, row)| row);
    let total = rows().count().max(1) as f64;
    let (mut means, mut variances) = (vec![0.0; width], vec![0.0; width]);
    for row in rows() {
        for at in 0..width {
            means[at] += row[at] / total;
        }
    }
    for row in rows() {
        for at in 0..width {
            variances[at] += (row[at] - means[at]).powi(2) / total;
        }
    }
    let scales: Vec<_> = variances.iter().map(|&v| if v > 1e-9 { v.sqrt().recip() } else { 0.0 }).collect();
    block.update_rows(|u, row| {
        for at in 0..width {
            row[at] = if counts(u) { (row[at] - means[at]) * scales[at] } else { 0.0 };
        }
    });
}
