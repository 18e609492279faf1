//! The default method: several kinds of evidence, weighed by how well they predict hidden labels.
//!
//! 1. [`signals`] turns a set of labels into evidence about every node: the labels nearby, those two steps
//!    away, and those of nodes with the same neighbours ([`links`]). [`shape`] describes a node by degrees.
//! 2. [`examples`] hides each fold of the labels in turn, and records the evidence about the hidden nodes.
//! 3. [`model`] learns from these what the evidence is worth ([`weights`]), and what it is a sign of where
//!    linked nodes differ ([`ridge`]). A prior that expects linked nodes to agree rules when labels are few.
//! 4. The model is applied to the evidence from all the labels, and [`estimate`] says how well it will do.

mod context;
mod estimate;
mod examples;
mod explain;
mod links;
mod model;
mod ridge;
mod shape;
mod signals;
#[cfg(test)]
mod tests;
mod weights;

use nodekin_graph::{Block, ClassId, Graph, Known, Node};

pub use explain::Contribution;

pub use crate::folds::Estimate;

use crate::logistic::softmax;
use crate::{Result, TrainingSet};
use context::Context;
use examples::Examples;
use model::Model;

/// The default method, prepared for one graph.
pub struct Auto<'g> {
    context: Context<'g>,
}

/// What the default method made of some labels.
pub struct Fit {
    /// Each node's share for each class. A node in a component without a known node has all zeros.
    pub scores: Block,
    /// The kinds of evidence that were used, with weights that sum to 1, largest first.
    pub parts: Vec<(String, f64)>,
    /// `None` if the labels are too few for one.
    pub estimate: Option<Estimate>,
}

impl<'g> Auto<'g> {
    pub fn new(graph: &'g Graph) -> Result<Self> {
        Ok(Self { context: Context::new(graph) })
    }

    pub fn fit(&self, training: &TrainingSet) -> Result<Fit> {
        let context = &self.context;
        let classes = training.known.classes();
        let (present, training) = without_empty_classes(training);
        if present.is_empty() {
            let scores = Block::zeros(context.nodes(), classes.max(1));
            return Ok(Fit { scores, parts: Vec::new(), estimate: None });
        }
        let mut examples = Examples::gather(context, &training);
        let model = Model::learn(context, &training.known, &mut examples);

        let mut logits = Block::from_rows(context.nodes(), present.len(), |node, logits| {
            model.add_own(&model.weights, context, node as Node, logits);
        });
        signals::sweep(context, &training, std::slice::from_ref(&training.known), &mut |at, evidence| {
            model.add_signal(at, evidence, &mut logits);
        });
        let reached = context.reached_from(&training.known);
        logits.update_rows(|node, row| if reached(node as Node) { _ = softmax(row) } else { row.fill(0.0) });
        let scores = if present.len() == classes {
            logits
        } else {
            Block::from_rows(context.nodes(), classes, |node, row| {
                spread(logits.row(node as Node), &present, row)
            })
        };
        let estimate = estimate::of_model(context, &training.known, classes, &examples, &model);
        Ok(Fit { scores, parts: explain::parts(&model, &examples), estimate })
    }

    /// What each part adds to the node's class scores, or takes away. They sum to those of [`Self::fit`].
    pub fn explain(&self, training: &TrainingSet, node: Node) -> Result<Vec<Contribution>> {
        let classes = training.known.classes();
        let (present, training) = without_empty_classes(training);
        if !self.context.reached_from(&training.known)(node) {
            return Ok(Vec::new());
        }
        let mut contributions = explain::contributions(&self.context, &training, node);
        for contribution in &mut contributions {
            let shares = std::mem::replace(&mut contribution.scores, vec![0.0; classes]);
            spread(&shares, &present, &mut contribution.scores);
        }
        Ok(contributions)
    }

    /// The peak of bytes that a fit takes, roughly.
    pub fn memory(nodes: usize, known: usize, classes: usize) -> f64 {
        let width = classes.min(known).max(examples::batch_width(nodes)) as f64;
        let (nodes, known) = (nodes as f64, known as f64);
        let sweep = (5.0 * nodes + 2.0 * known) * width;
        let examples = 16.0 * known.min(2.0 * examples::PLENTY as f64) * width;
        8.0 * (sweep + examples + nodes * (classes as f64 + 16.0))
    }
}

/// The classes that have a known node, and the case with those alone, numbered anew.
fn without_empty_classes(training: &TrainingSet) -> (Vec<usize>, TrainingSet) {
    let counts = training.known.counts();
    let present: Vec<_> = (0..counts.len()).filter(|&class| counts[class] > 0).collect();
    let place = |class: ClassId| ClassId(present.partition_point(|&other| other < class.index()) as u32);
    let known = Known::new(present.len(), training.known.iter().map(|(node, class)| (node, place(class))));
    (present, TrainingSet { known, seed: training.seed })
}

/// Puts the scores of the `present` classes at their places among all the classes.
fn spread(scores: &[f64], present: &[usize], out: &mut [f64]) {
    for (&class, &score) in present.iter().zip(scores) {
        out[class] = score;
    }
}
