//! Temperature scaling (Guo et al. 2017): one factor on all logits, so that of the predictions made with
//! probability p, a share p is right. It changes no prediction.

use argmin::core::{CostFunction, Error, Executor, State};
use argmin::solver::brent::BrentOpt;

/// The factor that is expected before any example is seen. The stack's tempered loss makes it too sure.
const EXPECTED: f64 = 0.7;
/// The variance of the factor's logarithm under its normal prior.
const VARIANCE: f64 = 0.5;
/// From the Brier score to a log likelihood, near the probabilities that are usual.
const BRIER_TO_LOG: f64 = 3.0;
const LOG_RANGE: (f64, f64) = (-5.0, 3.0);

/// An example's logits from a stack that was fitted without it.
pub(crate) struct HeldOut {
    pub logits: Vec<f64>,
    /// The chance that the first of the largest logits is right.
    pub credit: f64,
    pub weight: f64,
}

/// The factor under which the predicted classes' probabilities have the least Brier score. That is a proper
/// loss, and a few wrong labels cannot sway it as they would the log loss.
pub(crate) fn sharpness(examples: &[HeldOut]) -> f64 {
    let search =
        Executor::new(Brier(examples), BrentOpt::new(LOG_RANGE.0, LOG_RANGE.1).set_tolerance(1e-6, 1e-4));
    let found = search.configure(|state| state.max_iters(50)).timer(false).run();
    found.ok().and_then(|found| found.state.get_best_param().copied()).map_or(EXPECTED, f64::exp)
}

struct Brier<'a>(&'a [HeldOut]);

impl CostFunction for Brier<'_> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, log_factor: &f64) -> Result<f64, Error> {
        let factor = log_factor.exp();
        let loss = |HeldOut { logits, credit, weight }: &HeldOut| {
            let top = logits.iter().copied().fold(f64::MIN, f64::max);
            let p = logits.iter().map(|logit| (factor * (logit - top)).exp()).sum::<f64>().recip();
            weight * BRIER_TO_LOG * (p - credit).powi(2)
        };
        Ok(self.0.iter().map(loss).sum::<f64>() + (log_factor - EXPECTED.ln()).powi(2) / (2.0 * VARIANCE))
    }
}
