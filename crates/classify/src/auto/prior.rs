//! The weight that each term is expected to have, once it has been tried alone.
//!
//! A dozen weights can fit a few dozen examples by chance. So a term first has to show, by itself, that it
//! says anything at all; the weight expected of it falls with the chance that it does not. The same goes for
//! each of the [sources](crate::sources) as a whole.

use statrs::function::erf::erfc;

use super::evidence::Term;
use super::stack::{Weighted, add_term};

/// With this many examples, the terms that need checking are expected to have half their usual weight.
const HALF_TRUST: f64 = 2.0;
/// The z-score that a useful term typically gets from one example; it grows with the root of their count.
const TYPICAL_EFFECT: f64 = 0.3;
const MAX_TYPICAL_Z: f64 = 3.0;
const MIN_SUPPORT: f64 = 1e-3;

pub(crate) struct Prior<'a> {
    pub terms: &'a [Term],
    pub has_unrelated_sources: bool,
}

impl Prior<'_> {
    pub fn expected_weights(&self, examples: &[Weighted], classes: usize) -> Vec<f64> {
        let count: f64 = examples.iter().map(|(_, weight)| weight).sum();
        let mut shares = vec![0.0; classes];
        for (example, weight) in examples {
            shares[example.class.index()] += weight / count;
        }
        let checks = if shares.iter().filter(|&&share| share > 0.0).count() > 1 { count } else { 0.0 };
        let scores: Vec<_> = (0..self.terms.len()).map(|term| z_score(examples, term, &shares)).collect();
        let supports = if self.has_unrelated_sources {
            Term::supports(self.terms, &scores)
        } else {
            vec![1.0; scores.len()]
        };
        let expected = |((term, score), source): ((&Term, &Option<f64>), f64)| {
            let trust = if term.is_presumed { 1.0 } else { checks / (checks + HALF_TRUST) };
            term.prior * trust * source * score.map_or(1.0, |z| support(z, checks))
        };
        self.terms.iter().zip(&scores).zip(supports).map(expected).collect()
    }
}

/// Twice the chance that a term with this z-score is useful, at most 1. It comes from even odds, and the
/// Bayes factor of a true score that is half-normal against one of 0.
fn support(z: f64, examples: f64) -> f64 {
    let typical = (TYPICAL_EFFECT * examples.sqrt()).min(MAX_TYPICAL_Z);
    let shrinkage = typical * typical / (1.0 + typical * typical);
    let shrunk = z.clamp(-10.0, 10.0) * (shrinkage / 2.0).sqrt();
    let bayes_factor = (1.0 - shrinkage).sqrt() * (shrunk * shrunk).exp() * erfc(-shrunk);
    (2.0 * bayes_factor / (1.0 + bayes_factor)).clamp(MIN_SUPPORT, 1.0)
}

/// The score test of a term's weight, in a model that knows only the classes' shares: about standard normal
/// if the term is noise. `None` if the term is the same for every example.
fn z_score(examples: &[Weighted], term: usize, shares: &[f64]) -> Option<f64> {
    let classes = shares.len();
    let count: f64 = examples.iter().map(|(_, weight)| weight).sum();
    let mut means = vec![0.0; classes];
    for (example, weight) in examples {
        add_term(&mut means, weight / count, &example.terms[term * classes..]);
    }
    let (mut score, mut variance) = (0.0, 0.0);
    for (example, weight) in examples {
        let value = |class: usize| f64::from(example.terms[term * classes + class]) - means[class];
        let moment =
            |power| shares.iter().enumerate().map(|(class, p)| p * value(class).powi(power)).sum::<f64>();
        let mean = moment(1);
        score += weight * (value(example.class.index()) - mean);
        variance += weight * (moment(2) - mean * mean);
    }
    (variance > 1e-9 * count).then(|| score / variance.sqrt())
}
