//! The weight that each term is expected to have, once it has been tried alone.
//!
//! A dozen weights can fit a few dozen examples by chance. So a term first has to show, by itself, that it
//! says anything at all; the weight expected of it falls with the chance that it does not. Where edges and
//! attributes have nothing to do with each other, each of the two has to show that as a whole.

use statrs::function::erf::erfc;

use super::evidence::{Source, Term};
use super::stack::{Weighted, add_term};
use crate::estimate::chance_of_real;

/// With this many examples, the terms that need checking are expected to have half their usual weight.
const HALF_TRUST: f64 = 2.0;
/// The z-score that a useful term typically gets from one example; it grows with the root of their count.
const TYPICAL_EFFECT: f64 = 0.3;
const MAX_TYPICAL_Z: f64 = 3.0;
const MIN_SUPPORT: f64 = 1e-3;
/// A source whose best term has this z-score is as likely noise as not. It is the best of several, and linked
/// examples share their luck.
const EVEN_ODDS: f64 = 4.0;
/// A source that is less likely than this to count, against the other one, is dropped.
const MIN_SOURCE_SUPPORT: f64 = 0.25;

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
        let expected = |(term, score): (&Term, &Option<f64>)| {
            let trust = if term.is_presumed { 1.0 } else { checks / (checks + HALF_TRUST) };
            let source = term.source.map_or(1.0, |source| self.source_support(source, &scores));
            term.prior * trust * source * score.map_or(1.0, |z| support(z, checks))
        };
        self.terms.iter().zip(&scores).map(expected).collect()
    }

    /// How likely a source is to say anything, against the likelier of the two.
    fn source_support(&self, source: Source, scores: &[Option<f64>]) -> f64 {
        if !self.has_unrelated_sources {
            return 1.0;
        }
        let [edges, attributes, both] = [Source::Edges, Source::Attributes, Source::Both].map(|source| {
            let own = self.terms.iter().zip(scores).filter(|(term, _)| term.source == Some(source));
            own.filter_map(|(_, score)| *score).fold(0.0, f64::max)
        });
        let real = |z: f64| chance_of_real(z.max(0.0).powi(2), EVEN_ODDS);
        let likelier = real(edges.max(attributes));
        let support = match source {
            Source::Edges => real(edges) / likelier,
            Source::Attributes => real(attributes) / likelier,
            // The two together may say what neither does alone.
            Source::Both => (real(edges.min(attributes)) / likelier).max(real(both - edges.max(attributes))),
        };
        if support < MIN_SOURCE_SUPPORT { 0.0 } else { support }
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
