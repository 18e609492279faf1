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
pub(crate) mod influence;
mod model;
mod prior;
mod shift;
pub(crate) mod sparse;
mod stack;
#[cfg(test)]
mod tests;

use nodekin_graph::{Block, ClassId, Graph, LabelSets, Node};

use crate::explain::Explanation;
use crate::vectors::argmax;
use crate::{Fit, Influence, Reason, TrainingSet};
use classes::Renumbered;
pub(crate) use context::Sources;
use context::{Context, Reach};
use evidence::{Batch, Prepared, Task};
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
        self.fit_with_reasons(training, &mut [])
    }

    /// The same, and gives `reasons` their parts and attributes.
    pub fn fit_with_reasons(&self, training: &TrainingSet, reasons: &mut [Reason]) -> Fit {
        if training.known.is_empty() {
            return Block::zeros(self.context.nodes, training.known.classes().max(1)).into();
        }
        if let Some(fit) = self.sparse_fit(training) {
            let scores = fit.probabilities(self.context.nodes);
            return Fit { parts: fit.parts, validation: fit.validation, ..scores.into() };
        }
        let classes = Renumbered::new(training);
        let (reach, examples, model) = self.learn(&classes.training);
        let (probabilities, slopes) = self.apply(&classes.training, &reach, &model, &mut |_, _| ());
        let effects = self.context.attributes.as_ref().map(|attributes| slopes.overall(attributes));
        self.name_parts(&classes.training, &model, &probabilities, reasons);
        for reason in reasons.iter_mut().filter(|reason| reach.has_evidence(reason.node)) {
            let Some(attributes) = &self.context.attributes else { break };
            reason.set_attributes(slopes.at(attributes, reason.node), argmax(probabilities.row(reason.node)));
            reason.attributes = classes.restore_effects(std::mem::take(&mut reason.attributes));
        }
        Fit {
            scores: classes.restore(&probabilities),
            parts: explain::parts(&model.stack, &self.evidence.terms, &examples),
            attributes: classes.restore_effects(effects.unwrap_or_default()),
            validation: model.validation.map(|validation| classes.restore_validation(validation)),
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
            let influences = self.sparse_influences(&fit, training, node, argmax(&explanation.scores));
            return Explanation { influences, estimate: fit.validation.map(|it| it.estimate), ..explanation };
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
        let (known, class) = (LabelSets::from(&classes.training.known), argmax(probabilities.row(node)));
        let influences = self.influences(&known, training.seed, node, classes.original(class), &|terms| {
            model.log_odds(terms, class)
        });
        Explanation {
            influences,
            attributes,
            estimate: model.validation.map(|validation| validation.estimate),
            ..Explanation::from_parts(training.known.classes(), parts)
        }
    }

    /// The known nodes that count most at `node`. `log_odds` are those of `class`, given a node's terms.
    pub fn influences(
        &self,
        known: &LabelSets,
        seed: u64,
        node: Node,
        class: ClassId,
        log_odds: &dyn Fn(&[f32]) -> f64,
    ) -> Vec<Influence> {
        if known.len() < 2 || known.classes() < 2 {
            return Vec::new();
        }
        let candidates = influence::candidates(&self.context, known.nodes(), known.classes(), node);
        let terms = influence::terms_without(&self.context, &self.evidence, known, seed, node, &candidates);
        influence::ranked(&candidates, class, &terms.iter().map(|terms| log_odds(terms)).collect::<Vec<_>>())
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

    fn sparse_influences(
        &self,
        fit: &SparseFit,
        training: &TrainingSet,
        node: Node,
        class: usize,
    ) -> Vec<Influence> {
        let (Some(edges), known) = (&self.context.edges, &training.known) else { return Vec::new() };
        let (nodes, class): (Vec<_>, _) = (known.iter().map(|pair| pair.0).collect(), ClassId(class as u32));
        let candidates = influence::candidates(&self.context, &nodes, known.classes(), node);
        let without =
            |hidden| fit.log_odds_given(edges, &known.select(|at| Some(&nodes[at]) != hidden), node, class);
        let log_odds: Vec<_> = [None].into_iter().chain(candidates.iter().map(Some)).map(without).collect();
        influence::ranked(&candidates, class, &log_odds)
    }

    /// The evidence about the nodes is worked out again, now that their labels and rivals are known: keeping
    /// it would take nodes × terms × classes.
    fn name_parts(
        &self,
        training: &TrainingSet,
        model: &Model,
        probabilities: &Block,
        reasons: &mut [Reason],
    ) {
        if reasons.is_empty() {
            return;
        }
        let (terms, stack) = (&self.evidence.terms, &model.stack);
        let asked: Vec<_> = reasons.iter().map(|reason| reason.node).collect();
        let gradients: Vec<_> = asked
            .iter()
            .map(|&node| explain::log_odds_gradient(probabilities.row(node), model.sharpness))
            .collect();
        let task = Task { train: LabelSets::from(&training.known), asked };
        let batch = Batch::new(vec![task], self.context.nodes, training.seed);
        let mut effects = vec![vec![0.0; terms.len()]; reasons.len()];
        self.evidence.evaluate(
            &self.context,
            &batch,
            &|term| stack.weights[term] > 0.0,
            &mut |term, values| {
                for (place, (effects, gradient)) in effects.iter_mut().zip(&gradients).enumerate() {
                    let products =
                        gradient.iter().zip(values.logits.row(place)).map(|(g, &x)| g * f64::from(x));
                    effects[term] = stack.weights[term] * products.sum::<f64>();
                }
            },
        );
        for ((reason, effects), gradient) in reasons.iter_mut().zip(effects).zip(gradients) {
            reason.parts = vec![(evidence::BASE_PART, crate::vectors::dot(&gradient, &stack.biases))];
            reason.set_parts(terms, &effects);
        }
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
            model::to_probabilities(row, *sharpness);
        });
        (scores, slopes.centred())
    }
}
