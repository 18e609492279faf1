//! Features that tell the classes of the labelled nodes around a node. Its own label never shows in them.

use std::ops::Range;

use nodekin_graph::Node;
use nodekin_learn::{Features, Matrix, add_scaled};

use super::Batch;
use crate::auto::edges::{Edges, mean_weight, scaled_product};

/// Added to the count of labels around a node.
const SMOOTHING: f32 = 0.5;

/// The profiles of all tasks of a batch.
pub(super) struct Profiles(Vec<Matrix>);

impl Profiles {
    pub fn new(edges: &Edges, batch: &Batch) -> Self {
        Self(counts_around(edges, batch))
    }

    pub fn of(&self, batch: &Batch, task: usize) -> Profile<'_> {
        Profile { counts: &self.0, columns: batch.columns(task), shares: batch.tasks[task].shares() }
    }
}

/// The labels of each class among a node's neighbours; two steps away; and along each direction of the arrows.
fn counts_around(edges: &Edges, batch: &Batch) -> Vec<Matrix> {
    let unit = mean_weight(edges.rows()).recip();
    let mut labels = Matrix::zeros(batch.nodes, batch.width());
    batch.put_labels(&mut labels, |_| 1.0);
    let sums = |rows, x: &Matrix| {
        let mut sums = Matrix::zeros(x.rows(), x.width());
        scaled_product(rows, &|_| unit, x, &mut sums);
        sums
    };
    // A neighbour passes on the mean of its own neighbours' labels.
    let one_step = sums(edges.rows(), &labels);
    let means = Matrix::from_rows(batch.nodes, batch.width(), |node, row| {
        add_scaled(row, (edges.inverse_degree(node as Node) / unit).min(1e30) as f32, one_step.row(node));
    });
    let mut two_steps = sums(edges.rows(), &means);
    // A labelled node's own label comes back to it, and would make every example look easy.
    for (at, task) in batch.tasks.iter().enumerate() {
        for (node, classes) in task.train.iter() {
            let echo: f64 =
                edges.rows().edges(node).map(|(to, x)| unit * x * x * edges.inverse_degree(to)).sum();
            for class in classes {
                let count = &mut two_steps.row_mut(node as usize)[batch.columns(at)][class.index()];
                *count = (*count - echo as f32).max(0.0);
            }
        }
    }
    [one_step, two_steps]
        .into_iter()
        .chain(edges.arrows().into_iter().map(|rows| sums(rows, &labels)))
        .collect()
}

/// For one task, how far the classes around a node differ from those of all labels. Few labels differ little.
pub(super) struct Profile<'a> {
    counts: &'a [Matrix],
    columns: Range<usize>,
    shares: Vec<f32>,
}

impl Features for Profile<'_> {
    fn width(&self) -> usize {
        self.counts.len() * self.shares.len()
    }

    fn write(&self, node: Node, row: &mut [f32]) {
        for (row, counts) in row.chunks_exact_mut(self.shares.len()).zip(self.counts) {
            let counts = &counts.row(node as usize)[self.columns.clone()];
            let total: f32 = counts.iter().sum();
            for ((x, count), share) in row.iter_mut().zip(counts).zip(&self.shares) {
                *x = (count - share * total) / (total + SMOOTHING);
            }
        }
    }
}
