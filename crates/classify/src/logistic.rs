//! Multinomial logistic regression, as scikit-learn's `LogisticRegression` defines it by default.
//!
//! The weights W and intercepts b minimise `Σ −ln softmax(xW + b)[y] + ‖W‖²/2`. The intercepts are free, and
//! a class without an example gets the probability 0.

use std::collections::VecDeque;

use nodekin_graph::ClassId;
use nodekin_support::interrupt;

use crate::vectors::{add, dot, softmax};

/// A fitted model.
pub(crate) struct Logistic {
    /// The classes that have an example.
    present: Vec<usize>,
    /// A row for each feature and a last one of intercepts; a column for each class in `present`.
    weights: Vec<f64>,
}

/// An example's features that are not zero, each with its place.
pub(crate) type Features = Vec<(usize, f64)>;

impl Logistic {
    /// Fits the model to examples whose features have places below `features`.
    pub fn fit(examples: &[(Features, ClassId)], features: usize) -> Self {
        let mut present: Vec<_> = examples.iter().map(|(_, class)| class.index()).collect();
        present.sort_unstable();
        present.dedup();
        let width = present.len();
        // Two classes share one vector w in scikit-learn. Here they have w/2 and −w/2, with half its square.
        let penalty = if width == 2 { 2.0 } else { 1.0 };
        let intercepts = features * width;

        // The search runs in units in which the curvature is about the same along every weight.
        let mut hessian_diagonal = vec![penalty; features];
        for &(at, x) in examples.iter().flat_map(|(x, _)| x) {
            hessian_diagonal[at] += x * x / 16.0;
        }
        hessian_diagonal.push(1.0 + examples.len() as f64 / 16.0);
        let units: Vec<_> =
            hessian_diagonal.iter().flat_map(|hessian| vec![hessian.sqrt().recip(); width]).collect();

        let mut probabilities = vec![0.0; width];
        let weights = minimise(vec![0.0; units.len()], &units, |weights, gradient| {
            let mut loss = penalty * dot(&weights[..intercepts], &weights[..intercepts]) / 2.0;
            for (derivative, weight) in gradient.iter_mut().zip(weights) {
                *derivative = penalty * weight;
            }
            gradient[intercepts..].fill(0.0);
            for (x, class) in examples {
                let own = present.partition_point(|&other| other < class.index());
                logits(weights, x.iter().copied(), &mut probabilities);
                loss -= probabilities[own];
                loss += softmax(&mut probabilities);
                probabilities[own] -= 1.0;
                for &(at, x) in x.iter().chain(&[(features, 1.0)]) {
                    add(&mut gradient[at * width..], x, &probabilities);
                }
            }
            loss
        });
        Self { present, weights }
    }

    /// Writes the probability of each class over `row`.
    pub fn predict(&self, features: impl Iterator<Item = (usize, f64)>, row: &mut [f64]) {
        let width = self.present.len();
        logits(&self.weights, features, &mut row[..width]);
        softmax(&mut row[..width]);
        row[width..].fill(0.0);
        for (at, &class) in self.present.iter().enumerate().rev() {
            row.swap(at, class);
        }
    }
}

fn logits(weights: &[f64], features: impl Iterator<Item = (usize, f64)>, out: &mut [f64]) {
    let width = out.len();
    out.copy_from_slice(&weights[weights.len() - width..]);
    for (at, x) in features {
        add(out, x, &weights[at * width..]);
    }
}

/// Steps from which the curvature is estimated.
const HISTORY: usize = 6;
const MAX_STEPS: usize = 500;
/// The search ends when a step promises less than this share of the loss.
const TOLERANCE: f64 = 1e-11;

/// The minimum of a smooth convex `loss(point, gradient)`, by L-BFGS. `units` are the coordinates' scales.
///
/// argmin's takes as many steps, and about twice as long, since it allocates a vector for each operation.
fn minimise(mut point: Vec<f64>, units: &[f64], mut loss: impl FnMut(&[f64], &mut [f64]) -> f64) -> Vec<f64> {
    let mut gradient = vec![0.0; point.len()];
    let mut value = loss(&point, &mut gradient);
    let mut history = VecDeque::new();
    for _ in 0..MAX_STEPS {
        interrupt::check();
        let mut step = descent(&gradient, units, &history);
        let (mut next, mut next_gradient) = (point.clone(), gradient.clone());
        loop {
            let promise = -dot(&step, &gradient);
            if promise.is_nan() || promise <= TOLERANCE * value.max(1.0) {
                return point;
            }
            next.copy_from_slice(&point);
            add(&mut next, 1.0, &step);
            let next_value = loss(&next, &mut next_gradient);
            if next_value <= value - 1e-4 * promise {
                value = next_value;
                break;
            }
            for x in step.iter_mut() {
                *x /= 4.0;
            }
        }
        let mut change = next_gradient.clone();
        add(&mut change, -1.0, &gradient);
        let curvature = dot(&step, &change);
        if curvature > 0.0 {
            history.truncate(HISTORY - 1);
            history.push_front(Step { step, change, curvature });
        }
        (point, gradient) = (next, next_gradient);
    }
    point
}

/// A past step, the change of the gradient over it, and the product of the two.
struct Step {
    step: Vec<f64>,
    change: Vec<f64>,
    curvature: f64,
}

/// `−H⁻¹·gradient`, for the Hessian H that the past steps suggest, the newest first.
fn descent(gradient: &[f64], units: &[f64], history: &VecDeque<Step>) -> Vec<f64> {
    let mut direction: Vec<_> = gradient.iter().map(|x| -x).collect();
    let mut parts = Vec::new();
    for past in history {
        let part = dot(&past.step, &direction) / past.curvature;
        add(&mut direction, -part, &past.change);
        parts.push(part);
    }
    let scale = history.front().map_or(1.0, |last| {
        last.curvature / last.change.iter().zip(units).map(|(x, unit)| (x * unit).powi(2)).sum::<f64>()
    });
    for (x, unit) in direction.iter_mut().zip(units) {
        *x *= scale * unit * unit;
    }
    for (past, part) in history.iter().zip(parts).rev() {
        let back = dot(&past.change, &direction) / past.curvature;
        add(&mut direction, part - back, &past.step);
    }
    direction
}

#[cfg(test)]
mod tests {
    use nodekin_graph::Random;

    use super::*;

    /// At the minimum each weight is minus the misfit's derivative, and the residuals of a class sum to 0.
    #[test]
    fn the_fit_is_stationary_whatever_the_scale_of_the_features() {
        for scale in [0.01, 1.0, 1000.0] {
            let mut random = Random::new(1);
            let mut example = |class: u32| {
                let x =
                    (0..4).map(|at| (at, scale * (2.0 * random.unit() + f64::from(at == class as usize))));
                (x.collect::<Features>(), ClassId(class))
            };
            let examples: Vec<_> = (0..90).map(|at| example(at % 3)).collect();
            let model = Logistic::fit(&examples, 4);
            let mut gradient = [&model.weights[..12], &[0.0; 3]].concat();
            for (x, class) in &examples {
                let mut residuals = [0.0; 3];
                model.predict(x.iter().copied(), &mut residuals);
                residuals[class.index()] -= 1.0;
                for &(at, x) in x.iter().chain(&[(4, 1.0)]) {
                    add(&mut gradient[3 * at..], x, &residuals);
                }
            }
            assert!(gradient.iter().all(|x| x.abs() < 2e-3 * scale.max(1.0)), "{scale}: {gradient:?}");
        }
    }
}
