//! How much each term counts: a logistic regression with one weight for a term, shared by all classes.
//!
//! An example's logits are `Σ weight·term + bias`. A weight has a gamma prior that peaks at the expected
//! weight, and keeps it positive. The likelihood is tempered (the generalised cross-entropy of Zhang and
//! Sabuncu 2018), so that nodes which nothing predicts do not blunt the weights for the rest.
//!
//! A class without an example is left out of the fit. It could only ever be wrong there, and the weights
//! would learn to silence it.

use nalgebra::{DMatrix, DVector};
use nodekin_support::interrupt;

use super::examples::Example;
use crate::vectors::{add, dot, softmax};

/// The prior's shape, less 1: its worth in examples, roughly.
const CONFIDENCE: f64 = 0.2;
/// The variance of a class's bias under its normal prior.
const BIAS_VARIANCE: f64 = 0.25;
/// An example counts by this power of the probability that it gets for its class.
const TEMPER: f64 = 0.3;
const MAX_ITERATIONS: usize = 30;
/// The search ends when a step gains less than this share of the loss.
const TOLERANCE: f64 = 1e-4;
/// A class this unlikely adds too little to the Hessian to be worth its time.
const NEGLIGIBLE: f64 = 1e-3;

/// A term that makes up less than this share of all movement is dropped, if enough examples show it.
const MIN_SHARE: f64 = 0.01;
const MIN_EXAMPLES_TO_PRUNE: usize = 500;

#[derive(Clone, Debug)]
pub(crate) struct Stack {
    pub weights: Vec<f64>,
    pub biases: Vec<f64>,
}

/// An example, and how much it counts.
pub(crate) type Weighted<'a> = (&'a Example, f64);

impl Stack {
    pub fn new(expected: &[f64], classes: usize) -> Self {
        Self { weights: expected.to_vec(), biases: vec![0.0; classes] }
    }

    /// The likeliest stack, searched for from this one. A term that is expected to weigh 0 keeps that weight.
    pub fn fit(self, examples: &[Weighted], expected: &[f64]) -> Self {
        if examples.is_empty() {
            return self;
        }
        let mut problem = Problem::new(examples, expected, self.biases.len());
        let mut stack = self;
        let mut probabilities = problem.probabilities(&stack);
        for _ in 0..MAX_ITERATIONS {
            interrupt::check();
            problem.temper(&probabilities);
            let loss = problem.loss(&stack, &probabilities);
            let Some(step) = problem.newton_step(&stack, &probabilities) else { break };
            let lower = (0..8).find_map(|halvings| {
                let next = stack.moved(&step, 0.5_f64.powi(halvings));
                let probabilities = problem.probabilities(&next);
                let gain = loss - problem.loss(&next, &probabilities);
                (gain > 0.0).then_some((next, probabilities, gain))
            });
            let Some((next, next_probabilities, gain)) = lower else { break };
            (stack, probabilities) = (next, next_probabilities);
            if gain < TOLERANCE * loss {
                break;
            }
        }
        stack
    }

    /// Drops the terms that hardly move the examples' logits, so that they need not be worked out for all nodes.
    pub fn prune(&mut self, examples: &[Weighted]) {
        let classes = self.biases.len();
        let mut sizes = vec![0.0; self.weights.len()];
        for (example, _) in examples.iter().filter(|_| examples.len() >= MIN_EXAMPLES_TO_PRUNE) {
            for ((size, weight), term) in
                sizes.iter_mut().zip(&self.weights).zip(example.terms.chunks_exact(classes))
            {
                let (low, high) =
                    term.iter().fold((f32::MAX, f32::MIN), |(low, high), &x| (low.min(x), high.max(x)));
                *size += weight * f64::from(high - low);
            }
        }
        let floor = MIN_SHARE * sizes.iter().sum::<f64>();
        for (weight, _) in self.weights.iter_mut().zip(sizes).filter(|(_, size)| *size < floor) {
            *weight = 0.0;
        }
    }

    pub fn logits(&self, terms: &[f32]) -> Vec<f64> {
        let mut logits = self.biases.clone();
        for (term, &weight) in terms.chunks_exact(logits.len()).zip(&self.weights).filter(|(_, w)| **w > 0.0)
        {
            add_term(&mut logits, weight, term);
        }
        logits
    }

    fn moved(&self, step: &Self, length: f64) -> Self {
        let mut next = self.clone();
        for (weight, step) in next.weights.iter_mut().zip(&step.weights) {
            *weight = (*weight + length * step).max(*weight / 10.0);
        }
        add(&mut next.biases, length, &step.biases);
        next
    }
}

/// `logits += weight · term`
#[inline]
pub(crate) fn add_term(logits: &mut [f64], weight: f64, term: &[f32]) {
    for (logit, &x) in logits.iter_mut().zip(term) {
        *logit += weight * f64::from(x);
    }
}

struct Problem<'a> {
    examples: &'a [Weighted<'a>],
    expected: &'a [f64],
    /// The terms that are fitted.
    active: Vec<usize>,
    /// For each class, 0 if it has an example and −∞ if not.
    mask: Vec<f64>,
    /// How much each example counts in this iteration.
    emphasis: Vec<f64>,
}

impl<'a> Problem<'a> {
    fn new(examples: &'a [Weighted<'a>], expected: &'a [f64], classes: usize) -> Self {
        let mut mask = vec![f64::NEG_INFINITY; classes];
        for (example, _) in examples {
            mask[example.class.index()] = 0.0;
        }
        let active = (0..expected.len()).filter(|&term| expected[term] > 0.0).collect();
        Self { examples, expected, active, mask, emphasis: Vec::new() }
    }

    /// Each example's probabilities, row after row.
    fn probabilities(&self, stack: &Stack) -> Vec<f64> {
        let row = |(example, _): &Weighted| {
            let mut row = stack.logits(&example.terms);
            add(&mut row, 1.0, &self.mask);
            softmax(&mut row);
            row
        };
        self.examples.iter().flat_map(row).collect()
    }

    /// Each example's probability of its own class.
    fn own(&self, probabilities: &[f64]) -> impl Iterator<Item = f64> {
        let rows = probabilities.chunks_exact(self.mask.len()).zip(self.examples);
        rows.map(|(row, (example, _))| row[example.class.index()].max(f64::MIN_POSITIVE))
    }

    fn temper(&mut self, probabilities: &[f64]) {
        let weights = self.examples.iter().map(|(_, weight)| weight);
        self.emphasis =
            self.own(probabilities).zip(weights.clone()).map(|(p, w)| w * p.powf(TEMPER)).collect();
        let scale = weights.sum::<f64>() / self.emphasis.iter().sum::<f64>();
        for x in &mut self.emphasis {
            *x *= scale;
        }
    }

    /// Minus the log of the posterior.
    fn loss(&self, stack: &Stack, probabilities: &[f64]) -> f64 {
        let misfit: f64 = self.own(probabilities).zip(&self.emphasis).map(|(p, times)| -times * p.ln()).sum();
        let ratios = self.active.iter().map(|&term| stack.weights[term] / self.expected[term]);
        misfit
            + CONFIDENCE * ratios.map(|ratio| ratio - 1.0 - ratio.ln()).sum::<f64>()
            + dot(&stack.biases, &stack.biases) / (2.0 * BIAS_VARIANCE)
    }

    /// Newton's step, but for taking the biases as independent of each other: that lets them be eliminated,
    /// so that the cost is linear in the classes.
    fn newton_step(&self, stack: &Stack, probabilities: &[f64]) -> Option<Stack> {
        let Derivatives { mut gradient, mut hessian, coupling, mut bias_gradient, mut bias_hessian } =
            self.derivatives(probabilities);
        add(bias_gradient.as_mut_slice(), BIAS_VARIANCE.recip(), &stack.biases);
        bias_hessian.add_scalar_mut(BIAS_VARIANCE.recip());
        for (at, &term) in self.active.iter().enumerate() {
            let weight = stack.weights[term];
            gradient[at] += CONFIDENCE * (self.expected[term].recip() - weight.recip());
            // The log prior diverges at 0, so the Newton step overshoots there; damp it.
            hessian[(at, at)] += (gradient[at].max(0.0) + CONFIDENCE / weight) / weight;
        }
        let scaled = coupling.map_with_location(|_, class, x| x / bias_hessian[class]);
        let reduced = (hessian - &scaled * coupling.transpose()).cholesky()?;
        let step = reduced.solve(&(&scaled * &bias_gradient - gradient));
        let biases = -(bias_gradient + coupling.tr_mul(&step)).component_div(&bias_hessian);
        let mut weights = vec![0.0; stack.weights.len()];
        for (&term, &step) in self.active.iter().zip(&step) {
            weights[term] = step;
        }
        Some(Stack { weights, biases: biases.data.into() })
    }

    fn derivatives(&self, probabilities: &[f64]) -> Derivatives {
        let (terms, classes) = (self.active.len(), self.mask.len());
        let (mut gradient, mut hessian) = (DVector::zeros(terms), DMatrix::zeros(terms, terms));
        let (mut bias_gradient, mut bias_hessian) = (DVector::zeros(classes), DVector::zeros(classes));
        let mut coupling = DMatrix::zeros(terms, classes);
        let (mut means, mut centred) = (vec![0.0; terms], vec![0.0; terms]);
        let rows = self.examples.iter().zip(probabilities.chunks_exact(classes)).zip(&self.emphasis);
        for (((example, _), probabilities), &times) in rows {
            let value = |at: usize, class: usize| f64::from(example.terms[self.active[at] * classes + class]);
            for (at, mean) in means.iter_mut().enumerate() {
                *mean = probabilities.iter().enumerate().map(|(class, p)| p * value(at, class)).sum();
                gradient[at] += times * (*mean - value(at, example.class.index()));
            }
            for (class, p) in probabilities.iter().enumerate().filter(|(_, p)| **p > NEGLIGIBLE) {
                for (at, centred) in centred.iter_mut().enumerate() {
                    *centred = value(at, class) - means[at];
                }
                // Cholesky reads the lower triangle alone.
                for (at, column) in hessian.as_mut_slice().chunks_exact_mut(terms.max(1)).enumerate() {
                    add(&mut column[at..], times * p * centred[at], &centred[at..]);
                }
                add(&mut coupling.as_mut_slice()[class * terms..], times * p, &centred);
            }
            add(bias_gradient.as_mut_slice(), times, probabilities);
            bias_gradient[example.class.index()] -= times;
            add(bias_hessian.as_mut_slice(), times, probabilities);
        }
        Derivatives { gradient, hessian, coupling, bias_gradient, bias_hessian }
    }
}

/// The misfit's first and second derivatives: by the terms' weights, by the biases, and by one of each.
struct Derivatives {
    gradient: DVector<f64>,
    hessian: DMatrix<f64>,
    coupling: DMatrix<f64>,
    bias_gradient: DVector<f64>,
    bias_hessian: DVector<f64>,
}

#[cfg(test)]
mod tests {
    use nodekin_graph::{ClassId, Random};

    use super::*;

    #[test]
    fn a_telling_term_gains_and_noise_and_a_contrary_term_fade() {
        let mut random = Random::new(5);
        let mut example = |node: u32| {
            let class = ClassId(node % 3);
            let term = |at: usize| [1.0, 0.0, -1.0][at / 3] * f32::from(at % 3 == class.index());
            let terms = (0..9).map(|at| term(at) + 2.0 * random.unit() as f32).collect();
            Example { node, class, weight: 1.0, distance: 1, terms }
        };
        let examples: Vec<_> = (0..900).map(&mut example).collect();
        let weighted: Vec<_> = examples.iter().map(|example| (example, 1.0)).collect();
        let stack = Stack::new(&[0.5; 3], 3).fit(&weighted, &[0.5; 3]);
        let [telling, noise, contrary] = stack.weights[..] else { unreachable!() };
        assert!(telling > 2.0 && noise < 0.3 && (0.0..0.01).contains(&contrary), "{stack:?}");
    }
}
