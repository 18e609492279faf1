//! The default method: several kinds of evidence, weighed by how well they predict hidden labels.
//!
//! 1. Each kind of [`evidence`] turns a set of labels into numbers for every node and class. It draws on the
//!    graph's [`context`]: its [`edges`], and the [`features`] that need no label.
//! 2. [`examples`] hides each fold of the labels in turn, and records the evidence about the hidden nodes.
//! 3. The [`stack`] learns from these what each term of the evidence is worth, starting from a [`prior`].
//! 4. The [`model`] is the stack after [`calibration`], and after allowing for a [`shift`] between the
//!    labelled nodes and the rest. It is applied to the evidence from all the labels.
//!
//! With very many classes on a large graph, a [`sparse`] form takes the place of all this.

mod calibration;
mod classes;
pub(crate) mod context;
pub(crate) mod edges;
pub(crate) mod evidence;
pub(crate) mod examples;
mod explain;
mod features;
mod model;
mod prior;
mod shift;
pub(crate) mod sparse;
mod stack;
#[cfg(test)]
mod tests;

use nodekin_graph::{Block, Graph, LabelSets, Node};

use crate::explain::Explanation;
use crate::vectors::softmax;
use crate::{Fit, TrainingSet};
use classes::Renumbered;
pub(crate) use context::Sources;
use context::{Context, Reach};
use evidence::{Batch, Prepared};
use examples::Examples;
pub(crate) use explain::AttributeSlopes;
use model::Model;
use sparse::SparseFit;

/// The default method, prepared for one graph.
pub(crate) struct Auto<'g> {
    pub context: Context<'g>,
    pub evidence: Prepared,
    graph: &'g Graph,
    sources: Sources,
}

impl<'g> Auto<'g> {
    pub fn new(graph: &'g Graph, sources: Sources) -> Self {
        let context = Context::new(graph, sources);
        Self { evidence: Prepared::new(&context), context, graph, sources }
    }

    /// The scores are calibrated probabilities.
    pub fn fit(&self, training: &TrainingSet) -> Fit {
        if training.known.is_empty() {
            return Block::zeros(self.context.nodes, training.known.classes().max(1)).into();
        }
        if let Some(fit) = self.sparse_fit(training) {
            let scores = fit.probabilities(self.context.nodes);
            return Fit { parts: fit.parts, estimate: fit.estimate, ..scores.into() };
        }
        let classes = Renumbered::new(training);
        let (reach, examples, model) = self.learn(&classes.training);
        let (probabilities, slopes) = self.apply(&classes.training, &reach, &model, &mut |_, _| ());
        let effects = self.context.attributes.as_ref().map(|attributes| slopes.overall(attributes));
        Fit {
            scores: classes.restore(&probabilities),
            parts: explain::parts(&model.stack, &self.evidence.terms, &examples),
            attributes: classes.restore_effects(effects.unwrap_or_default()),
            estimate: model.estimate,
        }
    }

    /// What each part adds to the node's probabilities, or takes away. They sum to those of [`Self::fit`].
    pub fn explain(&self, training: &TrainingSet, node: Node) -> Explanation {
        let (classes, terms) = (Renumbered::new(training), &self.evidence.terms);
        if !self.context.reach_of(&training.known).has_evidence(node) {
            return Explanation::from_parts(training.known.classes(), Vec::new());
        }
        if let Some(fit) = self.sparse_fit(training) {
            let explanation = Explanation::from_parts(training.known.classes(), fit.contributions(node));
            return Explanation { estimate: fit.estimate, ..explanation };
        }
        let (reach, examples, model) = self.learn(&classes.training);
        let mut values = vec![0.0; terms.len() * examples.classes];
        let (probabilities, slopes) = self.apply(&classes.training, &reach, &model, &mut |term, logits| {
            values[term * examples.classes..][..examples.classes].copy_from_slice(logits.row(node as usize));
        });
        let mut parts =
            explain::contributions(&model.stack, model.sharpness, terms, &values, probabilities.row(node));
        for part in &mut parts {
            part.scores = classes.restore_row(&part.scores);
        }
        let effects = self.context.attributes.as_ref().map(|attributes| slopes.at(attributes, node));
        let attributes = classes.restore_effects(effects.unwrap_or_default());
        Explanation {
            attributes,
            estimate: model.estimate,
            ..Explanation::from_parts(training.known.classes(), parts)
        }
    }

    /// The peak of bytes that a fit takes, roughly.
    pub fn memory(nodes: usize, known: usize, classes: usize) -> f64 {
        let width = classes.min(known).max(examples::batch_width(nodes)) as f64;
        let (nodes, known) = (nodes as f64, known as f64);
        let evidence = (6.0 * nodes + 2.0 * known) * width;
        let examples = 20.0 * known.min(2.0 * examples::PLENTY as f64) * width;
        4.0 * (evidence + examples) + 8.0 * nodes * (2.0 * classes as f64 + 12.0)
    }

    fn sparse_fit(&self, training: &TrainingSet) -> Option<SparseFit> {
        let suits = sparse::suits(self.graph, self.sources, training.known.classes());
        Some(SparseFit::new(self.context.edges.as_ref().filter(|_| suits)?, training))
    }

    fn learn(&self, training: &TrainingSet) -> (Reach<'_>, Examples, Model) {
        let reach = self.context.reach_of(&training.known);
        let examples = Examples::gather(&self.context, &self.evidence, training, &reach);
        let model = Model::learn(&self.context, &self.evidence.terms, training, &reach, &examples);
        (reach, examples, model)
    }

    /// Every node's probabilities, by the evidence from all the labels. `visit` is shown each term's logits.
    fn apply(
        &self,
        training: &TrainingSet,
        reach: &Reach,
        Model { stack, sharpness, .. }: &Model,
        visit: &mut dyn FnMut(usize, &nodekin_learn::Matrix),
    ) -> (Block, AttributeSlopes) {
        let nodes = self.context.nodes;
        let batch = Batch::of_all(LabelSets::from(&training.known), nodes, training.seed);
        let mut scores =
            Block::from_rows(nodes, batch.classes(), |_, row| row.copy_from_slice(&stack.biases));
        let mut slopes = AttributeSlopes::default();
        self.evidence.evaluate(
            &self.context,
            &batch,
            &|term| stack.weights[term] > 0.0,
            &mut |term, values| {
                let weight = stack.weights[term];
                scores.update_rows(|node, row| stack::add_term(row, weight, values.logits.row(node)));
                if let Some(own) = &values.slopes {
                    slopes.add(sharpness * weight, own);
                }
                visit(term, &values.logits);
            },
        );
        scores.update_rows(|node, row| {
            if !reach.has_evidence(node as Node) {
                return row.fill(0.0);
            }
            model::merge_ties(row);
            for logit in row.iter_mut() {
                *logit *= sharpness;
            }
            softmax(row);
        });
        (scores, slopes.centred())
    }
}
