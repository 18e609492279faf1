//! How far to trust a difference between two methods that saw the same splits.
//!
//! The trials all draw on the same N labelled nodes, so their mean keeps the luck of those nodes however
//! many trials there are. With s² the variance of the differences over J distinct splits, in which a
//! fraction q of the nodes trains, the variance of their mean is taken as the sum of three terms.
//!
//! - **The splits:** s²/J.
//! - **Pairs of nodes.** Two nodes that help or mislead each other do so whenever one trains and the other
//!   is tested, either way round. That correlates two trials by ρ = 2q(1 − q), and adds s²ρ/(1 − ρ).
//! - **The test nodes.** Nadeau and Bengio (2003) add s²(1 − q)/q in all, which is right if s² comes wholly
//!   from which nodes are tested. What this has beyond the second term is added, but no more than the
//!   binomial variance of two rates on N nodes: with few labels, s² comes mostly from which nodes train.
//!
//! Nadeau and Bengio's term alone is half the second one when most nodes train, and then calls about one
//! difference in ten significant on noise.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};
use statrs::function::factorial::ln_binomial;

use crate::{Measure, SplitSizes};

/// The chance on each side of a 95% interval.
const TAIL: f64 = 0.025;

/// The trials of one setting, as far as their statistics depend on how they were drawn.
#[derive(Clone, Copy, Debug)]
pub struct Resampling {
    sizes: SplitSizes,
    /// The trials, or the possible splits if those are fewer: a repeat of a split adds nothing.
    distinct: f64,
    /// Student's factor for a 95% interval; none with a single split.
    quantile: Option<f64>,
}

impl Resampling {
    pub fn new(sizes: SplitSizes, trials: usize) -> Self {
        let possible = ln_binomial(sizes.nodes as u64, sizes.test as u64).exp().round();
        let distinct = possible.min(trials as f64);
        Self { sizes, distinct, quantile: student(distinct, TAIL) }
    }

    /// The 95% interval of `own` minus `other`, had other nodes of this network been the labelled ones.
    pub fn interval(&self, own: &Measure, other: &Measure) -> Option<[f64; 2]> {
        let margin = self.quantile? * self.variance_of_difference(own, other).sqrt();
        let difference = mean(differences(own, other));
        Some([(difference - margin).max(-1.0), (difference + margin).min(1.0)])
    }

    /// Half the width of the 95% interval of a mean over all splits of these very nodes.
    pub fn margin_over_splits(&self, measure: &Measure) -> Option<f64> {
        Some(self.quantile? * (self.variance(measure.trials.iter().copied()) / self.distinct).sqrt())
    }

    /// Whether the best of some methods beats a baseline. Bonferroni's correction pays for the choice.
    pub fn beats(&self, best: &Measure, baseline: &Measure, methods: usize) -> bool {
        let (gain, tail) = (best.mean - baseline.mean, TAIL / methods as f64);
        let over_trials = student(self.distinct, tail)
            .map(|quantile| quantile * self.variance_of_difference(best, baseline).sqrt());
        // A method that knows nothing is right on each test node by chance, so one trial's luck is binomial,
        // and a mean of trials has no more. This bound needs no s², and so serves where trials are few.
        let one_trial = binomial(best, baseline).max(gain) / self.sizes.test as f64;
        let in_one_trial = Normal::standard().inverse_cdf(1.0 - tail) * one_trial.sqrt();
        gain > in_one_trial.min(over_trials.unwrap_or(f64::INFINITY))
    }

    fn variance_of_difference(&self, own: &Measure, other: &Measure) -> f64 {
        let nodes = self.sizes.nodes as f64;
        let q = 1.0 - self.sizes.test as f64 / nodes;
        let correlation = 2.0 * q * (1.0 - q);
        let variance = self.variance(differences(own, other));
        let pairs = variance * correlation / (1.0 - correlation);
        let test_nodes = (variance * (1.0 - q) / q - pairs).clamp(0.0, binomial(own, other) / nodes);
        // A few small trials can agree by chance. McNemar's variance keeps a lead of a node or two in doubt.
        let floor = (own.mean - other.mean).abs() / nodes;
        (variance / self.distinct + pairs + test_nodes).max(floor)
    }

    /// s², with Bessel's correction for the distinct splits.
    fn variance(&self, values: impl Iterator<Item = f64> + Clone) -> f64 {
        let centre = mean(values.clone());
        mean(values.map(|value| (value - centre).powi(2))) * self.distinct / (self.distinct - 1.0)
    }
}

/// 0 if there are no values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / f64::max(count, 1.0)
}

/// Of a mean over splits, as if they were independent. `None` for a single one.
pub(crate) fn standard_error(values: &[f64], mean: f64) -> Option<f64> {
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (values.len() > 1).then(|| (squares / (values.len() * (values.len() - 1)) as f64).sqrt())
}

pub(crate) fn differences<'a>(own: &'a Measure, other: &'a Measure) -> impl Iterator<Item = f64> + Clone {
    own.trials.iter().zip(&other.trials).map(|(own, other)| own - other)
}

/// The variance of the difference of two rates, on one node.
fn binomial(own: &Measure, other: &Measure) -> f64 {
    [own.mean, other.mean].iter().map(|rate| (rate * (1.0 - rate)).max(0.0)).sum()
}

fn student(splits: f64, tail: f64) -> Option<f64> {
    Some(StudentsT::new(0.0, 1.0, splits - 1.0).ok()?.inverse_cdf(1.0 - tail))
}
