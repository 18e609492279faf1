//! What the model learns from: the evidence about known nodes while their labels are hidden.

use nodekin_graph::{ClassId, Node};

use super::context::Context;
use super::signals::{self, Signal};
use crate::TrainingSet;
use crate::folds::{self, Fold};

/// More examples than this would not change a dozen weights.
pub(super) const PLENTY: usize = 4000;
/// Products of a number and an edge's weight that the folds may take before they are made fewer: a second's.
const WORK: usize = 2_000_000_000;
const MAX_FOLDS: usize = 30;

pub(super) struct Examples {
    pub classes: usize,
    /// The count of [`Example::terms`].
    pub terms: usize,
    pub rows: Vec<Example>,
}

pub(super) struct Example {
    pub node: Node,
    pub class: ClassId,
    /// Whether another node of its class was shown. If not, it can count as an error but teaches nothing.
    pub has_peer: bool,
    /// A number for each class from each signal, and then from whatever the model derives.
    pub terms: Vec<f64>,
}

impl Examples {
    /// A hidden node that no shown label can reach is left out: the model is never asked about its like.
    pub fn gather(context: &Context, training: &TrainingSet) -> Self {
        let (classes, terms) = (training.known.classes(), Signal::all(context).len());
        let mut rows = Vec::new();
        for batch in plan(context, training).chunks((batch_width(context.nodes()) / classes).max(1)) {
            let (first, mut sets) = (rows.len(), Vec::new());
            for (set, Fold { train, test }) in batch.iter().enumerate() {
                let (reached, counts) = (context.reached_from(train), train.counts());
                for (node, class) in test.iter().filter(|&(node, _)| reached(node)) {
                    let has_peer = counts[class.index()] > 0;
                    rows.push(Example { node, class, has_peer, terms: vec![0.0; terms * classes] });
                    sets.push(set);
                }
            }
            let train: Vec<_> = batch.iter().map(|fold| fold.train.clone()).collect();
            signals::sweep(context, training, &train, &mut |at, evidence| {
                for (row, &set) in rows[first..].iter_mut().zip(&sets) {
                    evidence.read(set, row.node, &mut row.terms[at * classes..][..classes]);
                }
            });
        }
        Self { classes, terms, rows }
    }

    /// Adds a term to every example; `values` has a row of classes for each.
    pub fn append(&mut self, values: &[f64]) {
        for (row, term) in self.rows.iter_mut().zip(values.chunks_exact(self.classes)) {
            row.terms.extend(term);
        }
        self.terms += 1;
    }
}

/// The columns that folds may take side by side. On a large graph more than a cache line of them would cost
/// memory and save no time.
pub(super) fn batch_width(nodes: usize) -> usize {
    if nodes < 100_000 { 32 } else { 8 }
}

/// The folds to hide. More folds leave a task more like the real one, so few labels or a tiny graph get up
/// to thirty, and a large graph five. Of many labels only as many folds are hidden as give enough examples.
fn plan(context: &Context, training: &TrainingSet) -> Vec<Fold> {
    let (labels, classes) = (training.known.len(), training.known.classes());
    // One class leaves nothing to learn, and one label a class nothing to learn from.
    if classes == 1 || classes == labels {
        return Vec::new();
    }
    let fold_work = context.edges().entries().max(1) * classes * 2 * signals::walk_length(context);
    let (count, wanted) = match WORK / fold_work {
        affordable if labels <= affordable.min(MAX_FOLDS) => (labels, PLENTY),
        2000.. => (MAX_FOLDS, PLENTY),
        10.. => (10, PLENTY),
        _ => (5, PLENTY / 2),
    };
    let count = count.max(labels / wanted);
    folds::split(training, count).take((wanted * count).div_ceil(labels)).collect()
}
