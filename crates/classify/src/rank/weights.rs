//! The weights of the evidence: a conditional logit model of which candidates are seeds, with a Gaussian prior.
//!
//! With features `x` for each candidate, the log posterior is
//! `Σ_seeds w·x − seeds · ln Σ_candidates exp(w·x) − ½ Σ precision · (w − mean)²`.
//! It is concave, so projected Newton steps with backtracking reach its maximum.

use nalgebra::{DMatrix, DVector};

const MAX_ITERATIONS: usize = 20;
const MAX_HALVINGS: usize = 20;
/// The Newton decrement below which further steps would not change a ranking.
const TOLERANCE: f64 = 1e-2;

#[derive(Clone, Copy, Debug)]
pub struct Prior {
    pub mean: f64,
    pub precision: f64,
    pub lower_bound: f64,
}

/// `features` has a row for each candidate, and a column for each prior.
pub fn fit(features: &DMatrix<f64>, is_seed: &[bool], priors: &[Prior]) -> Vec<f64> {
    let column = |field: fn(&Prior) -> f64| DVector::from_iterator(priors.len(), priors.iter().map(field));
    let (mean, precision) = (column(|prior| prior.mean), column(|prior| prior.precision));
    let lower_bound = column(|prior| prior.lower_bound);
    let targets = DVector::from_iterator(is_seed.len(), is_seed.iter().map(|&is_seed| f64::from(is_seed)));
    let seeds = targets.sum();
    if seeds == 0.0 {
        return mean.data.into();
    }
    let observed = features.tr_mul(&targets);
    let evaluate = |weights: &DVector<f64>| {
        let logits = features * weights;
        let largest = logits.max();
        let odds = logits.map(|logit| (logit - largest).exp());
        let total = odds.sum();
        let offset = weights - &mean;
        let penalty = 0.5 * offset.dot(&precision.component_mul(&offset));
        (penalty + seeds * (largest + total.ln()) - observed.dot(weights), odds / total)
    };

    let mut weights = mean.clone();
    let (mut loss, mut probabilities) = evaluate(&weights);
    for _ in 0..MAX_ITERATIONS {
        let expected = features.tr_mul(&probabilities);
        let mut gradient = precision.component_mul(&(&weights - &mean)) + seeds * &expected - &observed;
        let mut weighted = features.clone();
        for mut column in weighted.column_iter_mut() {
            column.component_mul_assign(&probabilities);
        }
        let mut hessian = seeds * (features.tr_mul(&weighted) - &expected * expected.transpose());
        for at in 0..priors.len() {
            // A weight that presses against its bound is held there for this step.
            if weights[at] <= lower_bound[at] && gradient[at] > 0.0 {
                gradient[at] = 0.0;
                hessian.row_mut(at).fill(0.0);
                hessian.column_mut(at).fill(0.0);
            }
            hessian[(at, at)] += precision[at];
        }
        let Some(step) = hessian.cholesky().map(|factor| factor.solve(&gradient)) else { break };
        if step.dot(&gradient) < TOLERANCE {
            break;
        }
        let mut trials = (0..MAX_HALVINGS).map(|halvings| {
            let trial = (&weights - &step * 0.5_f64.powi(halvings as i32)).sup(&lower_bound);
            let (loss, probabilities) = evaluate(&trial);
            (trial, loss, probabilities)
        });
        let Some(better) = trials.find(|trial| trial.1 < loss) else { break };
        (weights, loss, probabilities) = better;
    }
    weights.data.into()
}
