//! A few classes for each node, and the steps of a walk on them.

use nodekin_graph::{ClassId, Node};
use nodekin_support::interrupt;
use rayon::prelude::*;

use crate::auto::edges::{Edges, NEGLIGIBLE};

/// With their values, this many classes fill a cache line.
const WIDTH: usize = 8;

/// The largest values of one node, falling. Places that are not used hold 0.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Row([(u32, f32); WIDTH]);

impl Row {
    pub fn single(class: ClassId, value: f32) -> Self {
        let mut row = Self::default();
        row.0[0] = (class.0, value);
        row
    }

    pub fn is_empty(&self) -> bool {
        self.0[0].1 == 0.0
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (ClassId, f64)> + Clone {
        self.0.iter().take_while(|entry| entry.1 > 0.0).map(|&(class, value)| (ClassId(class), value.into()))
    }

    /// The same classes, with values that sum to 1.
    pub fn shares(&self) -> impl Iterator<Item = (ClassId, f64)> {
        let total: f64 = self.iter().map(|entry| entry.1).sum();
        self.iter().map(move |(class, value)| (class, value / total))
    }
}

/// Keeps the largest values. Among equals the first stay, so the classes' names play no part.
impl FromIterator<(ClassId, f64)> for Row {
    #[inline]
    fn from_iter<I: IntoIterator<Item = (ClassId, f64)>>(entries: I) -> Self {
        let mut row = Self::default();
        for (class, value) in entries {
            let value = value as f32;
            if value > row.0[WIDTH - 1].1.max(NEGLIGIBLE) {
                let mut at = WIDTH - 1;
                while at > 0 && row.0[at - 1].1 < value {
                    row.0[at] = row.0[at - 1];
                    at -= 1;
                }
                row.0[at] = (class.0, value);
            }
        }
        row
    }
}

/// For each node, the largest values in the mean of its neighbours' rows.
pub(super) fn step(edges: &Edges, classes: usize, x: &[Row]) -> Vec<Row> {
    means(edges, classes, x, (0..x.len() as Node).into_par_iter())
}

/// Gives the nodes without a row the shares of the nearest nodes that have one, ring by ring.
pub(super) fn extend(edges: &Edges, classes: usize, x: &mut [Row]) {
    let mut visited: Vec<_> = x.iter().map(|row| !row.is_empty()).collect();
    let borders = |&node: &Node| edges.rows().neighbours(node).iter().any(|&to| visited[to as usize]);
    let mut ring: Vec<_> =
        (0..x.len() as Node).filter(|&node| !visited[node as usize]).filter(borders).collect();
    for &node in &ring {
        visited[node as usize] = true;
    }
    while !ring.is_empty() {
        for (mean, &node) in means(edges, classes, x, ring.par_iter().copied()).iter().zip(&ring) {
            x[node as usize] = mean.shares().collect();
        }
        let beyond = ring.iter().flat_map(|&node| edges.rows().neighbours(node)).copied();
        ring = beyond.filter(|&node| !std::mem::replace(&mut visited[node as usize], true)).collect();
    }
}

fn means(
    edges: &Edges,
    classes: usize,
    x: &[Row],
    nodes: impl IndexedParallelIterator<Item = Node>,
) -> Vec<Row> {
    interrupt::check();
    let mean = |(sums, touched, rows): &mut (Vec<f64>, Vec<ClassId>, Vec<Row>), node: Node| {
        // Copying the rows first lets their cache misses overlap.
        rows.clear();
        rows.extend(edges.rows().neighbours(node).iter().map(|&to| x[to as usize]));
        for (row, (_, weight)) in rows.iter().zip(edges.rows().edges(node)) {
            for (class, value) in row.iter() {
                if sums[class.index()] == 0.0 {
                    touched.push(class);
                }
                sums[class.index()] += weight * value;
            }
        }
        let scale = edges.inverse_degree(node);
        touched.drain(..).map(|class| (class, scale * std::mem::take(&mut sums[class.index()]))).collect()
    };
    nodes.with_min_len(1 << 10).map_init(|| (vec![0.0; classes], Vec::new(), Vec::new()), mean).collect()
}

#[cfg(test)]
mod tests {
    use nodekin_graph::{Graph, Random};

    use super::*;

    #[test]
    fn a_step_keeps_the_largest_values_of_the_dense_mean() {
        let mut random = Random::new(1);
        let graph =
            Graph::from_edges(30, (0..120).map(|_| (random.below(30) as Node, random.below(30) as Node)));
        let x: Vec<Row> =
            (0..30).map(|_| (0..20).map(|class| (ClassId(class), random.unit())).collect()).collect();
        for (node, row) in (0..).zip(step(&Edges::new(&graph), 20, &x)) {
            let neighbours = graph.forward().neighbours(node);
            let mut dense: Vec<_> = (0..20).map(|class| (ClassId(class), 0.0)).collect();
            for (class, value) in neighbours.iter().flat_map(|&to| x[to as usize].iter()) {
                dense[class.index()].1 += value / neighbours.len() as f64;
            }
            dense.sort_by(|a, b| b.1.total_cmp(&a.1));
            assert_eq!(row.iter().count(), WIDTH);
            assert!(row.iter().zip(dense).all(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() < 1e-6));
        }
    }
}
