//! The default method where the classes are too many for a number at every node and class.
//!
//! The [`signals`] keep only a few candidate classes at each node, in [`rows`] of a fixed size. What they are
//! worth is learned from hidden labels, as a [`choice`] among the candidates and all the other classes.

mod choice;
mod rows;
mod signals;
#[cfg(test)]
mod tests;

use nodekin_graph::{Block, ClassId, Graph, Known, Node};
use rayon::prelude::*;

use super::Sources;
use super::edges::Edges;
use super::evidence::BASE_PART;
use crate::estimate::{self, Trial};
use crate::vectors::{dot, largest};
use crate::{Contribution, TrainingSet, Validation, cross_validation, folds, winners};
use choice::{Distribution, Example, Weights};
use signals::{Candidate, NEARBY, SIGNALS, Signals, TWO_STEPS};

/// This form is used above both of these: classes, and nodes × classes.
const MIN_CLASSES: usize = 100;
const MIN_SCORES: usize = 1 << 24;
const FOLDS: usize = 10;
/// Folds are hidden until they give this many examples, or there have been [`MAX_HIDDEN_FOLDS`].
const EXAMPLES: usize = 2500;
const MAX_HIDDEN_FOLDS: usize = 5;
/// The weights are fitted this many times more, each time without a part of the examples.
const REFITS: usize = 3;

/// Whether the default method takes this form. It reads no attributes, so it does not serve where they count.
pub(crate) fn suits(graph: &Graph, sources: Sources, classes: usize) -> bool {
    let has_only_edges =
        sources.edges && graph.edges() > 0 && !(sources.attributes && graph.attributes().is_some());
    has_only_edges && classes > MIN_CLASSES && graph.nodes() * classes > MIN_SCORES
}

/// The peak of bytes that a fit takes, roughly, before its probabilities are written out.
pub(crate) fn memory(nodes: usize) -> f64 {
    800.0 * nodes as f64
}

pub(crate) struct SparseFit {
    pub parts: Vec<(String, f64)>,
    pub validation: Option<Validation>,
    signals: Signals,
    weights: Weights,
    /// The classes that have a label, the commonest first.
    by_size: Vec<ClassId>,
}

impl SparseFit {
    pub fn new(edges: &Edges, training: &TrainingSet) -> Self {
        let known = &training.known;
        let (nodes, examples) = examples(edges, training);
        let signals = Signals::new(edges, known);
        let shares = &signals.shares;
        let weights = Weights::prior().fit(&examples.iter().collect::<Vec<_>>(), shares);
        let mut by_size: Vec<_> =
            (0..shares.len() as u32).map(ClassId).filter(|it| shares[it.index()] > 0.0).collect();
        by_size.sort_by(|a, b| shares[b.index()].total_cmp(&shares[a.index()]));

        let mut fit = Self { parts: parts(&weights, &examples), validation: None, signals, weights, by_size };
        if estimate::can_estimate(known) && examples.len() >= estimate::MIN_LABELS {
            let (trials, probabilities) = fit.trials(&nodes, &examples);
            fit.validation = Some(cross_validation::of_trials(known, edges.nodes(), &trials, &probabilities));
        }
        fit
    }

    /// Some classes with their probabilities, by rising class: among them are the node's `k` likeliest. There
    /// are none if it has no evidence.
    pub fn likeliest(&self, node: Node, k: usize) -> Vec<(ClassId, f64)> {
        self.distribution(node).map_or_else(Vec::new, |distribution| self.with_commonest(distribution, k))
    }

    /// Every node's probabilities; all 0 where there is no evidence.
    pub fn probabilities(&self, nodes: usize) -> Block {
        Block::from_rows(nodes, self.signals.shares.len(), |node, row| {
            if let Some(distribution) = self.distribution(node as Node) {
                distribution.write(&self.signals.shares, row);
            }
        })
    }

    /// What each part adds to a node's probabilities, when it joins those before it.
    pub fn contributions(&self, node: Node) -> Vec<Contribution> {
        let (candidates, shares) = (self.signals.candidates(node), &self.signals.shares);
        let (mut weights, mut before) = (Weights([0.0; _]), vec![0.0; shares.len()]);
        let join = |part: &str| {
            crate::vectors::add(&mut weights.0, 1.0, &of_part(&self.weights, part).0);
            let mut after = vec![0.0; shares.len()];
            weights.distribution(&candidates, shares).write(shares, &mut after);
            let scores = after.iter().zip(&before).map(|(after, before)| after - before).collect();
            before = after;
            Contribution { part: part.to_owned(), scores }
        };
        [BASE_PART, NEARBY, TWO_STEPS].into_iter().filter(|_| !candidates.is_empty()).map(join).collect()
    }

    /// The log-odds of a class at a node, by the same weights on the signals of other labels.
    pub fn log_odds_given(&self, edges: &Edges, known: &Known, node: Node, class: ClassId) -> f64 {
        let signals = Signals::new(edges, known);
        let p =
            self.weights.distribution(&signals.candidates(node), &signals.shares).of(class, &signals.shares);
        (p / (1.0 - p)).ln()
    }

    fn distribution(&self, node: Node) -> Option<Distribution> {
        let candidates = self.signals.candidates(node);
        (!candidates.is_empty()).then(|| self.weights.distribution(&candidates, &self.signals.shares))
    }

    /// A class that is no candidate can be among the `k` likeliest only if it is among the `k` commonest.
    fn with_commonest(&self, distribution: Distribution, k: usize) -> Vec<(ClassId, f64)> {
        let other = |&class: &ClassId| (class, distribution.others * self.signals.shares[class.index()]);
        let mut all = distribution.candidates;
        all.extend(self.by_size.iter().take(k).map(other));
        all.sort_by_key(|entry| entry.0);
        all.dedup_by_key(|entry| entry.0);
        all
    }

    /// What each example is predicted to be, by weights that never saw its node; and with what probability.
    fn trials(&self, nodes: &[Node], examples: &[Example]) -> (Vec<Trial>, Vec<(Node, f64)>) {
        let (shares, part) = (&self.signals.shares, |at: usize| nodes[at] as usize % REFITS);
        let refit = |left_out: usize| {
            let kept = (0..examples.len()).filter(|&at| part(at) != left_out).map(|at| &examples[at]);
            self.weights.fit(&kept.collect::<Vec<_>>(), shares)
        };
        let refits: Vec<_> = (0..REFITS).into_par_iter().map(refit).collect();
        let trial = |(at, example): (usize, &Example)| {
            let distribution = refits[part(at)].distribution(&example.candidates, shares);
            let (classes, p): (Vec<_>, Vec<_>) = self.with_commonest(distribution, 1).into_iter().unzip();
            let predicted = winners(&p).map(|place| classes[place.index()]).collect();
            (Trial { class: example.class, predicted, weight: example.weight }, (nodes[at], largest(&p)))
        };
        examples.iter().enumerate().map(trial).unzip()
    }
}

/// The hidden nodes that have evidence, and that evidence.
fn examples(edges: &Edges, training: &TrainingSet) -> (Vec<Node>, Vec<Example>) {
    let (mut hidden, mut candidates) = (Vec::new(), Vec::new());
    for fold in folds::split(training, FOLDS.max(training.known.len() / EXAMPLES)).take(MAX_HIDDEN_FOLDS) {
        let signals = Signals::new(edges, &fold.train);
        hidden.extend(fold.test.iter());
        candidates.extend(fold.test.iter().map(|(node, _)| signals.candidates(node)));
        if hidden.len() >= EXAMPLES {
            break;
        }
    }
    let all = hidden.iter().zip(folds::weights(&training.known, &hidden)).zip(candidates);
    let all = all.map(|((&(node, class), weight), candidates)| (node, Example { class, weight, candidates }));
    all.filter(|(_, example)| !example.candidates.is_empty()).unzip()
}

/// The weights of one part, and 0 for the others.
fn of_part(weights: &Weights, part: &str) -> Weights {
    Weights(std::array::from_fn(|term| if SIGNALS[term / 2].0 == part { weights.0[term] } else { 0.0 }))
}

/// Each part's share of how far the parts raise the logits of the examples' leading candidates.
fn parts(weights: &Weights, examples: &[Example]) -> Vec<(String, f64)> {
    let size = |part: &str| {
        let Weights(weights) = of_part(weights, part);
        let leading = |candidates: &[Candidate]| {
            candidates.iter().map(|it| dot(&weights, &it.terms)).fold(0.0, f64::max)
        };
        let without_examples = weights.iter().sum::<f64>();
        (part.to_owned(), without_examples + examples.iter().map(|it| leading(&it.candidates)).sum::<f64>())
    };
    let mut sizes: Vec<_> = [NEARBY, TWO_STEPS].into_iter().map(size).filter(|part| part.1 > 0.0).collect();
    if sizes.is_empty() {
        sizes.push((BASE_PART.to_owned(), 1.0));
    }
    sizes.sort_by(|a, b| b.1.total_cmp(&a.1));
    let total: f64 = sizes.iter().map(|part| part.1).sum();
    sizes.into_iter().map(|(name, size)| (name, size / total)).collect()
}
