//! How much each term counts: a logistic regression with one weight for a term, shared by all classes.
//!
//! An example's logits are `Σ weight·term + bias`. A weight has a gamma prior that peaks at the expected
//! weight. It keeps the weight positive, which matters: a hidden node's own class is one label short, and a
//! negative weight would learn to read that gap. The likelihood is tempered (the generalised cross-entropy
//! of Zhang and Sabuncu 2018), so that nodes which nothing predicts do not blunt the weights for the rest.

use nalgebra::{DMatrix, DVector};
use nodekin_support::interrupt;

use super::examples::Example;
use crate::logistic::{add, dot, softmax};

/// The prior's shape, less 1: its worth in examples, roughly.
const CONFIDENCE: f64 = 0.3;
/// The variance of a class's bias under its normal prior.
const BIAS_VARIANCE: f64 = 0.25;
/// An example counts by this power of the probability that it gets for its class.
const TEMPER: f64 = 0.3;
const MAX_STEPS: usize = 30;
/// The search ends when a step gains less than this share of the loss.
const TOLERANCE: f64 = 1e-4;
/// A class this unlikely adds too little to the curvature to be worth its time.
const NEGLIGIBLE: f64 = 1e-3;

#[derive(Clone, Debug)]
pub(super) struct Weights {
    pub terms: Vec<f64>,
    pub biases: Vec<f64>,
}

impl Weights {
    pub fn new(expected: &[f64], classes: usize) -> Self {
        Self { terms: expected.to_vec(), biases: vec![0.0; classes] }
    }

    /// The likeliest weights, searched for from these.
    pub fn fit(self, examples: &[&Example], expected: &[f64]) -> Self {
        if examples.is_empty() {
            return self;
        }
        let mut weights = self;
        let mut problem = Problem { examples, expected, emphasis: Vec::new() };
        let mut shares = weights.shares(examples);
        for _ in 0..MAX_STEPS {
            interrupt::check();
            problem.temper(&shares);
            let loss = problem.loss(&weights, &shares);
            let Some(step) = problem.newton_step(&weights, &shares) else { break };
            let lower = (0..8).find_map(|halvings| {
                let next = weights.moved(&step, 0.5_f64.powi(halvings));
                let shares = next.shares(examples);
                let gain = loss - problem.loss(&next, &shares);
                (gain > 0.0).then_some((next, shares, gain))
            });
            let Some((next, next_shares, gain)) = lower else { break };
            (weights, shares) = (next, next_shares);
            if gain < TOLERANCE * loss {
                break;
            }
        }
        weights
    }

    /// Writes an example's logits over `out`.
    pub fn logits(&self, example: &Example, out: &mut [f64]) {
        out.copy_from_slice(&self.biases);
        let terms = example.terms.chunks_exact(self.biases.len());
        for (term, &weight) in terms.zip(&self.terms) {
            add(out, weight, term);
        }
    }

    /// Each example's probabilities, row after row.
    fn shares(&self, examples: &[&Example]) -> Vec<f64> {
        let mut shares = vec![0.0; examples.len() * self.biases.len()];
        for (row, example) in shares.chunks_exact_mut(self.biases.len()).zip(examples) {
            self.logits(example, row);
            softmax(row);
        }
        shares
    }

    fn moved(&self, step: &Self, length: f64) -> Self {
        let mut next = self.clone();
        for (w, step) in next.terms.iter_mut().zip(&step.terms) {
            *w = (*w + length * step).max(*w / 10.0);
        }
        add(&mut next.biases, length, &step.biases);
        next
    }
}

struct Problem<'a> {
    examples: &'a [&'a Example],
    expected: &'a [f64],
    /// How much each example counts; 1 on average.
    emphasis: Vec<f64>,
}

impl Problem<'_> {
    /// Each example's probability of its own class.
    fn own<'a>(&'a self, shares: &'a [f64]) -> impl Iterator<Item = f64> {
        let classes = shares.len() / self.examples.len();
        let own = move |(at, example): (usize, &&Example)| shares[at * classes + example.class.index()];
        self.examples.iter().enumerate().map(own).map(|share| share.max(f64::MIN_POSITIVE))
    }

    fn temper(&mut self, shares: &[f64]) {
        self.emphasis = self.own(shares).map(|share| share.powf(TEMPER)).collect();
        let mean = self.emphasis.iter().sum::<f64>() / self.emphasis.len() as f64;
        for x in self.emphasis.iter_mut() {
            *x /= mean;
        }
    }

    /// Minus the log of the posterior.
    fn loss(&self, weights: &Weights, shares: &[f64]) -> f64 {
        let misfit: f64 =
            self.own(shares).zip(&self.emphasis).map(|(share, times)| -times * share.ln()).sum();
        let ratios = weights.terms.iter().zip(self.expected).map(|(w, e)| w / e);
        misfit
            + CONFIDENCE * ratios.map(|ratio| ratio - 1.0 - ratio.ln()).sum::<f64>()
            + dot(&weights.biases, &weights.biases) / (2.0 * BIAS_VARIANCE)
    }

    /// Newton's step, but for taking the biases as independent of each other: that lets them be eliminated,
    /// so that the cost is linear in the classes.
    fn newton_step(&self, weights: &Weights, shares: &[f64]) -> Option<Weights> {
        let Derivatives { mut gradient, mut hessian, coupling, mut bias_gradient, mut bias_hessian } =
            self.derivatives(weights, shares);
        add(bias_gradient.as_mut_slice(), BIAS_VARIANCE.recip(), &weights.biases);
        bias_hessian.add_scalar_mut(BIAS_VARIANCE.recip());
        for (at, (&weight, &expected)) in weights.terms.iter().zip(self.expected).enumerate() {
            gradient[at] += CONFIDENCE * (expected.recip() - weight.recip());
            // A weight that is pushed towards 0 meets the prior's wall sooner than its curvature tells.
            hessian[(at, at)] += (gradient[at].max(0.0) + CONFIDENCE / weight) / weight;
        }
        let scaled = coupling.map_with_location(|_, class, x| x / bias_hessian[class]);
        let step = (hessian - &scaled * coupling.transpose())
            .cholesky()?
            .solve(&(&scaled * &bias_gradient - gradient));
        let biases = -(bias_gradient + coupling.tr_mul(&step)).component_div(&bias_hessian);
        Some(Weights { terms: step.data.into(), biases: biases.data.into() })
    }

    fn derivatives(&self, weights: &Weights, shares: &[f64]) -> Derivatives {
        let (terms, classes) = (weights.terms.len(), weights.biases.len());
        let (mut gradient, mut hessian) = (DVector::zeros(terms), DMatrix::zeros(terms, terms));
        let (mut bias_gradient, mut bias_hessian) = (DVector::zeros(classes), DVector::zeros(classes));
        let mut coupling = DMatrix::zeros(terms, classes);
        let (mut means, mut centred) = (vec![0.0; terms], vec![0.0; terms]);
        for ((example, shares), &times) in
            self.examples.iter().zip(shares.chunks_exact(classes)).zip(&self.emphasis)
        {
            for (at, term) in example.terms.chunks_exact(classes).enumerate() {
                means[at] = dot(term, shares);
                gradient[at] += times * (means[at] - term[example.class.index()]);
            }
            for (class, share) in shares.iter().enumerate().filter(|(_, share)| **share > NEGLIGIBLE) {
                for at in 0..terms {
                    centred[at] = example.terms[at * classes + class] - means[at];
                }
                // Cholesky reads the lower triangle alone.
                for (at, column) in hessian.as_mut_slice().chunks_exact_mut(terms).enumerate() {
                    add(&mut column[at..], times * share * centred[at], &centred[at..]);
                }
                add(&mut coupling.as_mut_slice()[class * terms..], times * share, &centred);
            }
            add(bias_gradient.as_mut_slice(), times, shares);
            bias_gradient[example.class.index()] -= times;
            add(bias_hessian.as_mut_slice(), times, shares);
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
            let term = |at: usize| [1.0, 0.0, -1.0][at / 3] * f64::from(at % 3 == class.index());
            let terms = (0..9).map(|at| term(at) + 2.0 * random.unit()).collect();
            Example { node, class, has_peer: true, terms }
        };
        let examples: Vec<_> = (0..900).map(&mut example).collect();
        let weights = Weights::new(&[0.5; 3], 3).fit(&examples.iter().collect::<Vec<_>>(), &[0.5; 3]);
        let [telling, noise, contrary] = weights.terms[..] else { unreachable!() };
        assert!(telling > 2.0 && noise < 0.3 && (0.0..0.01).contains(&contrary), "{weights:?}");
    }
}
