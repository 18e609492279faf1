//! What the evidence is worth: a logistic regression for each class, with partial pooling.
//!
//! A class's log-odds are `logit(rate) + x·(shared + own)`, where `x` is the evidence for it and then a 1.
//! The shared weights learn from all classes at once, and are never negative. A class's own weights are drawn
//! towards 0, so a rare class borrows from the others while a common one may go its own way.
//!
//! The Hessian is an arrow: the classes meet only in the shared weights. Newton's method eliminates each
//! class's own weights first, so a step takes time in proportion to the count of classes.

use nalgebra::{DMatrix, DVector};
use nodekin_support::interrupt;
use rayon::prelude::*;

use super::examples::Examples;
use crate::newton::bounded_step;

/// Precisions of the Gaussian priors.
const SHARED_PRECISION: f64 = 1.0;
const OWN_PRECISION: f64 = 20.0;
const OWN_BIAS_PRECISION: f64 = 1.0;
/// The standard deviation of a label at which evidence is taken as it is: that of a class with a tenth of
/// the nodes.
const UNIT_DEVIATION: f64 = 0.3;
const MAX_STEPS: usize = 30;
/// The fit ends once a step gains less log-likelihood than this.
const TOLERANCE: f64 = 0.01;

#[derive(Clone)]
pub(super) struct Model {
    /// The fraction of nodes in each class, smoothed so that it is neither 0 nor 1.
    rates: Vec<f64>,
    /// Whether each class has two members. If not, hiding its one leaves no evidence, and it would teach only
    /// that evidence misleads.
    teaches: Vec<bool>,
    prior: DVector<f64>,
    shared: DVector<f64>,
    own: Vec<DVector<f64>>,
}

/// One class's loss, with its derivatives by that class's weights.
struct Expansion {
    gradient: DVector<f64>,
    hessian: DMatrix<f64>,
}

impl Model {
    /// The model before any example. Of `nodes` known nodes, `counts` are in each class.
    pub fn new(prior_weights: &[f64], counts: &[usize], nodes: usize) -> Self {
        let prior =
            DVector::from_iterator(prior_weights.len() + 1, prior_weights.iter().copied().chain([0.0]));
        let own = vec![DVector::zeros(prior.len()); counts.len()];
        let teaches = counts.iter().map(|&count| count >= 2).collect();
        Self { rates: Vec::new(), teaches, shared: prior.clone(), prior, own }.with_counts(counts, nodes)
    }

    #[must_use]
    pub fn with_counts(self, counts: &[usize], nodes: usize) -> Self {
        Self {
            rates: counts.iter().map(|&count| (count as f64 + 0.5) / (nodes as f64 + 1.0)).collect(),
            ..self
        }
    }

    pub fn rates(&self) -> &[f64] {
        &self.rates
    }

    /// A class's log-odds before any evidence.
    pub fn bias(&self, class: usize) -> f64 {
        let (rate, last) = (self.rates[class], self.prior.len() - 1);
        (rate / (1.0 - rate)).ln() + self.shared[last] + self.own[class][last]
    }

    /// What a unit of one term of the evidence adds to a class's log-odds.
    pub fn weight(&self, class: usize, term: usize) -> f64 {
        self.scale(class) * (self.shared[term] + self.own[class][term])
    }

    pub fn log_odds(&self, class: usize, evidence: &[f32]) -> f64 {
        let weights = self.shared.iter().zip(&self.own[class]).map(|(shared, own)| shared + own);
        self.bias(class)
            + self.scale(class) * weights.zip(evidence).map(|(w, &x)| w * f64::from(x)).sum::<f64>()
    }

    /// Evidence that is linear in the labels varies little for a rare class, so it is standardised.
    fn scale(&self, class: usize) -> f64 {
        UNIT_DEVIATION / (self.rates[class] * (1.0 - self.rates[class])).sqrt()
    }

    /// The weights with the largest posterior, given the examples at `rows`.
    #[must_use]
    pub fn fit(mut self, examples: &Examples, rows: &[usize]) -> Self {
        let mut loss = self.loss(examples, rows);
        for _ in 0..MAX_STEPS {
            interrupt::check();
            let (shared, own) = self.newton_step(examples, rows);
            let tries = (0..20).map(|halvings| {
                let moved = self.moved(0.5_f64.powi(halvings), &shared, &own);
                (moved.loss(examples, rows), moved)
            });
            let Some((lower, model)) = tries.into_iter().find(|(tried, _)| *tried <= loss) else { break };
            self = model;
            if std::mem::replace(&mut loss, lower) - lower < TOLERANCE {
                break;
            }
        }
        self
    }

    fn moved(&self, length: f64, shared: &DVector<f64>, own: &[DVector<f64>]) -> Self {
        let mut moved = self.clone();
        moved.shared.axpy(length, shared, 1.0);
        for (weights, step) in moved.own.iter_mut().zip(own) {
            weights.axpy(length, step, 1.0);
        }
        moved
    }

    fn rows_for<'a>(&self, class: usize, rows: &'a [usize]) -> &'a [usize] {
        if self.teaches[class] { rows } else { &[] }
    }

    fn own_precisions(&self) -> DVector<f64> {
        let last = self.prior.len() - 1;
        DVector::from_fn(last + 1, |at, _| if at < last { OWN_PRECISION } else { OWN_BIAS_PRECISION })
    }

    /// Minus the log posterior, but for a constant.
    fn loss(&self, examples: &Examples, rows: &[usize]) -> f64 {
        let precisions = self.own_precisions();
        let of_class = |class: usize| {
            let log_loss = |&row: &usize| {
                let log_odds = self.log_odds(class, examples.evidence(row, class));
                softplus(if examples.is_member(row, class) { -log_odds } else { log_odds })
            };
            let own = &self.own[class];
            self.rows_for(class, rows).iter().map(log_loss).sum::<f64>()
                + 0.5 * own.component_mul(&precisions).dot(own)
        };
        let losses: Vec<f64> = (0..self.own.len()).into_par_iter().map(of_class).collect();
        losses.iter().sum::<f64>() + 0.5 * SHARED_PRECISION * (&self.shared - &self.prior).norm_squared()
    }

    fn expand(&self, examples: &Examples, rows: &[usize], class: usize) -> Expansion {
        let (size, scale) = (self.prior.len(), self.scale(class));
        let (mut gradient, mut lower, mut x) = (vec![0.0; size], vec![0.0; size * size], vec![1.0; size]);
        for &row in self.rows_for(class, rows) {
            let evidence = examples.evidence(row, class);
            let p = sigmoid(self.log_odds(class, evidence));
            let residual = p - f64::from(examples.is_member(row, class));
            for (x, &evidence) in x.iter_mut().zip(evidence) {
                *x = scale * f64::from(evidence);
            }
            for (at, column) in lower.chunks_exact_mut(size).enumerate() {
                gradient[at] += residual * x[at];
                let factor = p * (1.0 - p) * x[at];
                for (sum, x) in column[at..].iter_mut().zip(&x[at..]) {
                    *sum += factor * x;
                }
            }
        }
        let mut hessian = DMatrix::from_vec(size, size, lower);
        hessian.fill_upper_triangle_with_lower_triangle();
        Expansion { gradient: gradient.into(), hessian }
    }

    /// The steps of the shared weights and of each class's own.
    fn newton_step(&self, examples: &Examples, rows: &[usize]) -> (DVector<f64>, Vec<DVector<f64>>) {
        let (size, precisions) = (self.prior.len(), self.own_precisions());
        // Given the shared step s, a class's own is −(offset + coupling·s).
        let eliminate = |class: usize| {
            let expansion = self.expand(examples, rows, class);
            let curvature = &expansion.hessian + DMatrix::from_diagonal(&precisions);
            let inverse = curvature.cholesky().map_or_else(|| DMatrix::zeros(size, size), |it| it.inverse());
            let offset = &inverse * (&expansion.gradient + self.own[class].component_mul(&precisions));
            (offset, inverse * &expansion.hessian, expansion)
        };
        let classes: Vec<_> = (0..self.own.len()).into_par_iter().map(eliminate).collect();

        let mut gradient = SHARED_PRECISION * (&self.shared - &self.prior);
        let mut schur = SHARED_PRECISION * DMatrix::identity(size, size);
        for (offset, coupling, expansion) in &classes {
            gradient += &expansion.gradient - &expansion.hessian * offset;
            schur += &expansion.hessian - &expansion.hessian * coupling;
        }
        let lowest: Vec<f64> = self.shared.iter().take(size - 1).map(|w| -w).chain([f64::MIN]).collect();
        let shared = bounded_step(&schur, &gradient, &lowest);
        let own = classes.iter().map(|(offset, coupling, _)| -(offset + coupling * &shared)).collect();
        (shared, own)
    }
}

pub(super) fn sigmoid(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

/// `ln(1 + eˣ)`, without overflow.
fn softplus(x: f64) -> f64 {
    x.max(0.0) + (-x.abs()).exp().ln_1p()
}

#[cfg(test)]
mod tests {
    use nodekin_graph::{ClassId, Random};

    use super::*;

    /// The first term tells the truth, and the second tells the opposite.
    fn examples() -> Examples {
        let (mut random, mut examples) = (Random::new(2), Examples::new(3, 2));
        for node in 0..200 {
            let set: Vec<_> =
                (0..3).filter(|&c| random.unit() < 0.2 * f64::from(c + 1)).map(ClassId).collect();
            let row = examples.push(node, &set);
            for class in 0..3 {
                let truth = f64::from(examples.is_member(row, class));
                let noisy = [truth, -truth].map(|x| (x + 3.0 * random.unit() - 1.5) as f32);
                examples.evidence_mut(row, class).copy_from_slice(&noisy);
            }
        }
        examples
    }

    #[test]
    fn no_small_change_of_a_weight_betters_the_fit_and_shared_weights_are_not_negative() {
        let (examples, rows) = (examples(), (0..200).collect::<Vec<_>>());
        let model = Model::new(&[1.0, 1.0], &[40, 80, 120], 200).fit(&examples, &rows);
        assert!(model.shared[0] > 1.0 && model.shared[1].abs() < 1e-12, "{}", model.shared);
        let best = model.loss(&examples, &rows);
        for (at, change) in (0..3).flat_map(|at| [(at, 0.01), (at, -0.01)]) {
            let mut tried = vec![model.clone(); 4];
            tried[3].shared[at] += if at == 1 { f64::abs(change) } else { change };
            for (class, model) in tried[..3].iter_mut().enumerate() {
                model.own[class][at] += change;
            }
            assert!(tried.iter().all(|model| model.loss(&examples, &rows) > best), "{at}, {change}");
        }
    }
}
