//! Which class usually has neighbours of these classes, whether or not they are its own: a linear model on
//! the classes of the labelled nodes one and two steps away (link-based classification, Lu and Getoor 2003).

use nodekin_graph::Node;
use nodekin_learn::least_squares::Linear;
use nodekin_learn::{Features, Matrix};

use super::{Batch, Emit, Evidence, Term};
use crate::auto::context::Context;
use crate::auto::edges::{Edges, mean_weight, scaled_product};

/// A table of which class links to which grows with the square of the classes, and its fit with the cube.
const MAX_CLASSES: usize = 100;
const MAX_EXAMPLES: usize = 20_000;
const PENALTY: f64 = 1.0;

pub(super) fn prepare(context: &Context) -> Option<Box<dyn Evidence>> {
    context.edges.as_ref().map(|_| Box::new(Mixing) as _)
}

struct Mixing;

impl Evidence for Mixing {
    fn terms(&self) -> Vec<Term> {
        vec![Term::new("links between classes", 0.2)]
    }

    fn evaluate(&self, context: &Context, batch: &Batch, emit: Emit) {
        let Some(edges) = context.edges.as_ref().filter(|_| batch.classes() <= MAX_CLASSES) else { return };
        let counts = counts_around(edges, batch);
        let margins = batch.each_task(|at, task| {
            let profile =
                Profile { counts: &counts, columns: batch.columns(at), shares: task.shares(), add: 0.5_f32 };
            let (nodes, targets) = task.examples(MAX_EXAMPLES, &batch.random);
            let model = Linear::fit((&profile as &dyn Features).gather(&nodes), &targets, PENALTY, 1);
            model.predict(&profile, &task.asked)
        });
        emit(margins.into());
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
        nodekin_learn::add_scaled(
            row,
            (edges.inverse_degree(node as Node) / unit).min(1e30) as f32,
            one_step.row(node),
        );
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
struct Profile<'a> {
    counts: &'a [Matrix],
    columns: std::ops::Range<usize>,
    shares: Vec<f32>,
    add: f32,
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
                *x = (count - share * total) / (total + self.add);
            }
        }
    }
}
