//! What a kind of evidence is asked, and the steps that several kinds share in answering.

use nodekin_graph::{Adjacency, LabelSets, Node, Random};
use nodekin_learn::least_squares::Linear;
use nodekin_learn::{Features, Matrix};
use rayon::prelude::*;

use crate::auto::edges::{Edges, scaled_product, store};

/// More examples than this would hardly change a linear model on a few hundred features.
pub(super) const MAX_EXAMPLES: usize = 20_000;

/// Some training labels, and the nodes about which evidence is wanted from them.
pub(crate) struct Task {
    pub train: LabelSets,
    pub asked: Vec<Node>,
}

/// Tasks with the same classes, to be worked on side by side: a matrix with a row for each node has a column
/// for each class of each task.
pub(crate) struct Batch {
    pub tasks: Vec<Task>,
    pub random: Random,
    pub nodes: usize,
}

impl Batch {
    /// One task that asks about every node.
    pub fn of_all(train: LabelSets, nodes: usize, seed: u64) -> Self {
        Self::new(vec![Task { train, asked: (0..nodes as Node).collect() }], nodes, seed)
    }

    pub fn new(tasks: Vec<Task>, nodes: usize, seed: u64) -> Self {
        Self { tasks, random: Random::new(seed).with_text("evidence"), nodes }
    }

    pub fn asks_all(&self) -> bool {
        matches!(&self.tasks[..], [task] if task.asked.iter().copied().eq(0..self.nodes as Node))
    }

    pub fn classes(&self) -> usize {
        self.tasks[0].train.classes()
    }

    /// The columns of all tasks.
    pub fn width(&self) -> usize {
        self.tasks.len() * self.classes()
    }

    /// One task's columns of a row.
    pub fn columns(&self, task: usize) -> std::ops::Range<usize> {
        task * self.classes()..(task + 1) * self.classes()
    }

    /// Overwrites the rows of the labelled nodes, in each task's columns: with `value(node)` at a node's
    /// classes, and 0 at the others.
    pub fn put_labels(&self, x: &mut Matrix, value: impl Fn(Node) -> f32) {
        for (at, task) in self.tasks.iter().enumerate() {
            for (node, classes) in task.train.iter() {
                let row = &mut x.row_mut(node as usize)[self.columns(at)];
                row.fill(0.0);
                for class in classes {
                    row[class.index()] = value(node);
                }
            }
        }
    }

    /// Adds `value(node)` at each labelled node's classes, in each task's columns.
    pub fn add_labels(&self, x: &mut Matrix, value: impl Fn(Node) -> f32) {
        for (at, task) in self.tasks.iter().enumerate() {
            for (node, classes) in task.train.iter() {
                for class in classes {
                    x.row_mut(node as usize)[self.columns(at)][class.index()] += value(node);
                }
            }
        }
    }

    /// A term's logits, from those of each task.
    pub fn each_task(&self, logits: impl Fn(usize, &Task) -> Matrix + Sync) -> Matrix {
        Matrix::concatenate(self.tasks.par_iter().enumerate().map(|(at, task)| logits(at, task)).collect())
    }

    /// A term's logits, with each row filled by `fill(task, node, row)`.
    pub fn each_node(&self, fill: impl Fn(usize, Node, &mut [f32]) + Sync) -> Matrix {
        self.each_task(|at, task| {
            Matrix::from_rows(task.asked.len(), self.classes(), |place, row| fill(at, task.asked[place], row))
        })
    }

    /// Calls `update(task, node, row)` on each row of a term's logits.
    pub fn update(&self, logits: &mut Matrix, update: impl Fn(usize, Node, &mut [f32]) + Sync) {
        let starts =
            self.tasks.iter().scan(0, |next, task| Some(std::mem::replace(next, *next + task.asked.len())));
        let starts: Vec<_> = starts.collect();
        logits.update_rows(|place, row| {
            let task = starts.partition_point(|&start| start <= place) - 1;
            update(task, self.tasks[task].asked[place - starts[task]], row);
        });
    }

    /// The rows of `x` that are asked about.
    pub fn pick(&self, x: &Matrix) -> Matrix {
        self.each_node(|task, node, row| row.copy_from_slice(&x.row(node as usize)[self.columns(task)]))
    }

    /// The rows of `diag(scale)·A·X` that are asked about.
    pub fn product(&self, rows: Adjacency, scale: &(dyn Fn(Node) -> f64 + Sync), x: &Matrix) -> Matrix {
        if self.asks_all() {
            let mut product = Matrix::zeros(x.rows(), x.width());
            scaled_product(rows, scale, x, &mut product);
            return product;
        }
        self.each_node(|task, node, row| {
            let mut sums = vec![0.0; row.len()];
            for (to, weight) in rows.edges(node) {
                for (sum, &x) in sums.iter_mut().zip(&x.row(to as usize)[self.columns(task)]) {
                    *sum += weight * f64::from(x);
                }
            }
            store(row, scale(node), &sums);
        })
    }

    /// For each node that is asked about, the mean of its neighbours' rows.
    pub fn mean(&self, edges: &Edges, x: &Matrix) -> Matrix {
        self.product(edges.rows(), &|node| edges.inverse_degree(node), x)
    }

    /// Turns rows of sums into how far each class's share of them exceeds its share of the labels.
    pub fn excess(&self, mut sums: Matrix, scale: impl Fn(Node) -> f32 + Sync) -> Matrix {
        let shares: Vec<_> = self.tasks.iter().map(Task::shares).collect();
        self.update(&mut sums, |task, node, row| {
            if to_shares(row) {
                let scale = scale(node);
                for (x, share) in row.iter_mut().zip(&shares[task]) {
                    *x = scale * (*x - share);
                }
            }
        });
        sums
    }

    /// The nodes that any task has a label for, and their targets in each task: 0 where it has none.
    pub fn targets(&self) -> (Vec<Node>, Matrix) {
        let mut nodes: Vec<_> = self.tasks.iter().flat_map(|task| task.train.nodes()).copied().collect();
        nodes.sort_unstable();
        nodes.dedup();
        let targets = Matrix::from_rows(nodes.len(), self.width(), |at, row| {
            for (row, task) in row.chunks_exact_mut(self.classes()).zip(&self.tasks) {
                task.write_targets(nodes[at], row);
            }
        });
        (nodes, targets)
    }

    /// The margins of a linear model on dense features, and the last task's slopes.
    pub fn linear(&self, features: &dyn Features, penalty: f64, rounds: usize) -> (Matrix, Matrix) {
        let fit = |task: &Task| {
            let (nodes, targets) = task.examples(MAX_EXAMPLES, &self.random);
            let model = Linear::fit(features.gather(&nodes), &targets, penalty, rounds);
            (model.predict(features, &task.asked), model.slopes)
        };
        let (margins, mut slopes): (Vec<_>, Vec<_>) = self.tasks.par_iter().map(fit).unzip();
        (Matrix::concatenate(margins), slopes.pop().expect("a batch has a task"))
    }
}

impl Task {
    /// Each class's share of the labels.
    pub fn shares(&self) -> Vec<f32> {
        let counts = self.train.counts();
        let total = counts.iter().sum::<usize>().max(1);
        counts.iter().map(|&count| count as f32 / total as f32).collect()
    }

    /// The labelled nodes and their targets; a sample of about `limit` of them if they are more.
    pub fn examples(&self, limit: usize, random: &Random) -> (Vec<Node>, Matrix) {
        let is_drawn = |node: &Node| random.clone().with((*node).into()).below(self.train.len()) < limit;
        let nodes: Vec<_> = self.train.nodes().iter().copied().filter(is_drawn).collect();
        let targets = Matrix::from_rows(nodes.len(), self.train.classes(), |at, row| {
            self.write_targets(nodes[at], row)
        });
        (nodes, targets)
    }

    fn write_targets(&self, node: Node, row: &mut [f32]) {
        if let Some(classes) = self.train.classes_of(node) {
            row.fill(-1.0);
            for class in classes {
                row[class.index()] = 1.0;
            }
        }
    }
}

/// Scales a row to the sum 1. Returns `false`, and leaves zeros, if there is nothing in it.
pub(super) fn to_shares(row: &mut [f32]) -> bool {
    let total: f64 = row.iter().map(|&x| f64::from(x)).sum();
    let scale = if total > 0.0 { total.recip() } else { 0.0 };
    for x in row {
        *x = (scale * f64::from(*x)) as f32;
    }
    total > 0.0
}

/// Turns rows of sums into twice the roots of their shares, less that of even shares. The root steadies a
/// share's variance, so that small classes are heard too.
pub(super) fn root_shares(mut sums: Matrix) -> Matrix {
    let even = (sums.width() as f32).recip().sqrt();
    sums.update_rows(|_, row| {
        if to_shares(row) {
            for x in row {
                *x = 2.0 * (x.sqrt() - even);
            }
        }
    });
    sums
}

/// Turns a row of margins into the softmax of `sharpness` times them.
pub(super) fn to_probabilities(row: &mut [f32], sharpness: f32) {
    let top = row.iter().copied().fold(f32::MIN, f32::max);
    for x in row.iter_mut() {
        *x = (sharpness * (*x - top)).max(-30.0).exp();
    }
    to_shares(row);
}
