//! What the stack learns from: the evidence about labelled nodes while their labels are hidden.

use nodekin_graph::{ClassId, LabelSets, Node, Random};
use rayon::prelude::*;

use super::context::{Context, Reach};
use super::evidence::{Batch, Prepared, Task};
use crate::TrainingSet;
use crate::folds::{self, Fold};

/// More examples than this would not change a dozen weights.
pub(crate) const PLENTY: usize = 4000;
/// Budget for cross-validation, in multiply-adds (about one second). Larger graphs get fewer folds.
const WORK: usize = 2_000_000_000;
const MAX_FOLDS: usize = 30;
/// From this many labels on, the learners on attributes cost more than further folds would gain.
const MANY_LABELS: usize = 300;
/// Unlabelled nodes that the folds are asked about too, to show what the labelled ones should be like.
const UNLABELLED_SAMPLE: usize = 1000;

pub(crate) struct Examples {
    pub classes: usize,
    pub labelled: Vec<Example>,
    /// A sample of the unlabelled nodes, as the same folds see them.
    pub unlabelled: Vec<Unlabelled>,
}

pub(crate) struct Unlabelled {
    pub node: Node,
    pub distance: u8,
    pub terms: Vec<f32>,
}

pub(crate) struct Example {
    pub node: Node,
    pub class: ClassId,
    /// See [`folds::weights`].
    pub weight: f64,
    /// To the nearest label of its fold's training set.
    pub distance: u8,
    /// A number for each class from each term.
    pub terms: Vec<f32>,
}

impl Examples {
    /// A hidden node without evidence is left out: the stack is never asked about its like.
    pub fn gather(context: &Context, evidence: &Prepared, training: &TrainingSet, reach: &Reach) -> Self {
        let classes = training.known.classes();
        let folds = plan(context, training);
        let hidden: Vec<_> = folds.iter().flat_map(|fold| fold.test.iter()).collect();
        let mut weights = folds::weights(&training.known, &hidden).into_iter();
        let sample = unlabelled_sample(reach, training.seed);
        let mut samples = sample.chunks(sample.len().div_ceil(folds.len().max(1)).max(1));

        let mut examples = Self { classes, labelled: Vec::new(), unlabelled: Vec::new() };
        for folds in folds.chunks((batch_width(context.nodes) / classes).max(1)) {
            let (mut tasks, mut rows) = (Vec::new(), Vec::new());
            let reaches: Vec<_> = folds.par_iter().map(|fold| context.reach_of(&fold.train)).collect();
            for (Fold { train, test }, reach) in folds.iter().zip(reaches) {
                let hidden = test
                    .iter()
                    .zip(&mut weights)
                    .map(|((node, class), weight)| (node, Some((class, weight))));
                let sampled = samples.next().unwrap_or_default().iter().map(|&node| (node, None));
                let asked: Vec<_> =
                    hidden.chain(sampled).filter(|&(node, _)| reach.has_evidence(node)).collect();
                rows.extend(asked.iter().map(|&(node, label)| (node, reach.distance(node), label)));
                tasks.push(Task {
                    train: LabelSets::from(train),
                    asked: asked.iter().map(|row| row.0).collect(),
                });
            }
            let terms = terms_of(context, evidence, &Batch::new(tasks, context.nodes, training.seed));
            for ((node, distance, label), terms) in rows.into_iter().zip(terms) {
                match label {
                    Some((class, weight)) => {
                        examples.labelled.push(Example { node, class, weight, distance, terms })
                    }
                    None => examples.unlabelled.push(Unlabelled { node, distance, terms }),
                }
            }
        }
        examples
    }
}

/// For each node that the batch asks about, a number for each class from each term.
pub(super) fn terms_of(context: &Context, evidence: &Prepared, batch: &Batch) -> Vec<Vec<f32>> {
    let (asked, classes) = (batch.tasks.iter().map(|task| task.asked.len()).sum(), batch.classes());
    let mut rows = vec![vec![0.0; evidence.terms.len() * classes]; asked];
    evidence.evaluate(context, batch, &|_| true, &mut |term, values| {
        for (row, logits) in rows.iter_mut().zip(values.logits.chunks_exact(classes)) {
            row[term * classes..][..classes].copy_from_slice(logits);
        }
    });
    rows
}

/// The columns that folds may take side by side. On a large graph more than a cache line of them would cost
/// memory and save no time.
pub(crate) fn batch_width(nodes: usize) -> usize {
    if nodes < 100_000 { 64 } else { 16 }
}

/// The folds to hide. More folds leave a task more like the real one, so few labels on a small graph get up
/// to thirty, and a large graph five, or two of four. Of many labels only as many folds are hidden as give enough examples.
fn plan(context: &Context, training: &TrainingSet) -> Vec<Fold> {
    let (labels, classes) = (training.known.len(), training.known.classes());
    if classes == 1 {
        return Vec::new();
    }
    let walks = context.edges.as_ref().map_or(0, |edges| 2 * edges.walk_length() * edges.rows().entries());
    let attributes = context.attributes.as_ref().map_or(0, |attributes| 8 * attributes.entries());
    let (count, wanted) = match WORK / (classes * (walks + attributes)).max(1) {
        30.. if labels <= 2 * MAX_FOLDS => (MAX_FOLDS, PLENTY),
        0 if labels >= 100 => (4, (labels / 2).min(PLENTY / 2)),
        _ if attributes > 0 && labels >= MANY_LABELS => (5, PLENTY),
        10.. => (10, PLENTY),
        _ => (5, PLENTY / 2),
    };
    let count = count.max(labels / wanted);
    folds::split(training, count).take((wanted * count).div_ceil(labels)).collect()
}

fn unlabelled_sample(reach: &Reach, seed: u64) -> Vec<Node> {
    let mut nodes: Vec<_> = reach.predicted().collect();
    Random::new(seed).with_text("unlabelled").sample(&mut nodes, UNLABELLED_SAMPLE);
    nodes.truncate(UNLABELLED_SAMPLE);
    nodes
}
