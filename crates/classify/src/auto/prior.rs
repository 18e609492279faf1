//! The weight that each term is expected to have, once it has been tried alone.
//!
//! A dozen weights can fit a few dozen examples by chance. So a term first has to show, by itself, that it
//! says anything at all; the weight expected of it falls with the chance that it does not.

use super::evidence::Term;
use super::stack::Weighted;

/// With this many examples, the terms that need checking are expected to have half their usual weight.
const HALF_TRUST: f64 = 2.0;

pub(crate) fn expected_weights(terms: &[Term], examples: &[Weighted], classes: usize) -> Vec<f64> {
    let mut shares = vec![0.0; classes];
    let count: f64 = examples.iter().map(|(_, weight)| weight).sum();
    for (example, weight) in examples {
        shares[example.class.index()] += weight / count;
    }
    let checks = if shares.iter().filter(|&&share| share > 0.0).count() > 1 { count } else { 0.0 };
    let trust = checks / (checks + HALF_TRUST);
    let zs: Vec<_> = (0..terms.len()).map(|at| z_score(examples, at, &shares)).collect();
    let best = zs.iter().flatten().copied().fold(0.0, f64::max);
    let expected = |(at, term): (usize, &Term)| {
        let support = zs[at].map_or(1.0, |z| {
            // The Bayes factor of a true score that is half-normal, against one of 0.
            let spread = 0.3 * checks.sqrt().min(10.0) + 0.0 * best;
            let shrink = spread * spread / (1.0 + spread * spread);
            let tail = statrs::function::erf::erfc(-z * (shrink / 2.0).sqrt());
            let factor = (shrink * z * z / 2.0).min(50.0).exp() * tail * (1.0 - shrink).sqrt();
            let p0 = 0.5;
            (factor / (p0 * factor + 1.0 - p0)).clamp(1e-3, 1.0)
        });
        term.prior * support * if term.is_presumed { 1.0 } else { trust }
    };
    terms.iter().enumerate().map(expected).collect()
}

/// The score test of a term's weight, in a model that knows only the classes' shares: about standard normal
/// if the term is noise. `None` if the term is the same for every example.
fn z_score(examples: &[Weighted], term: usize, shares: &[f64]) -> Option<f64> {
    let classes = shares.len();
    let count: f64 = examples.iter().map(|(_, weight)| weight).sum();
    let mut means = vec![0.0; classes];
    for (example, weight) in examples {
        super::stack::add_term(&mut means, weight / count, &example.terms[term * classes..]);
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
