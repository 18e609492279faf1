//! Linear classifiers on dense features, by regularised least squares.
//!
//! Ridge regression on targets of ±1 also punishes an example for being far on the right side. So each
//! round after the first moves such targets out to their predictions, and solves again with the same
//! Cholesky factor. That is majorisation-minimisation of the squared hinge loss.

use nalgebra::{Cholesky, DMatrix, Dyn};
use nodekin_graph::Node;

use crate::Features;
use crate::matrix::{Matrix, add_scaled, multiply};

/// A fitted model. It has no intercept: the average example gets 0 for every class.
pub struct Linear {
    means: Vec<f32>,
    /// A row of classes for each feature.
    pub slopes: Matrix,
}

impl Linear {
    /// Approaches the minimum of `Σ max(0, 1 − y(xW + b))² + penalty·W²`. One round is ridge regression.
    pub fn fit(x: Matrix, targets: &Matrix, penalty: f64, rounds: usize) -> Self {
        let ridge = Ridge::new(x, penalty);
        let mut aims = targets.clone();
        for _ in 1..rounds {
            let intercepts = aims.centre();
            aims = ridge.x.times(&ridge.fit(&aims).slopes);
            aims.update_rows(|example, row| {
                for ((aim, &target), intercept) in row.iter_mut().zip(targets.row(example)).zip(&intercepts) {
                    *aim = target * (target * (*aim + intercept)).max(1.0);
                }
            });
        }
        aims.centre();
        ridge.fit(&aims)
    }

    /// A row of margins for each of the nodes.
    pub fn predict(&self, features: &dyn Features, nodes: &[Node]) -> Matrix {
        features.map_panels(nodes, self.slopes.width(), |panel, out| {
            for row in panel.chunks_exact_mut(self.means.len()) {
                add_scaled(row, -1.0, &self.means);
            }
            multiply(panel, &self.slopes, out);
        })
    }
}

/// Ridge regression on fixed examples, ready for any targets.
pub struct Ridge {
    /// The examples' features, centred.
    x: Matrix,
    means: Vec<f32>,
    /// That of `XᵀX + penalty·I`, or of `XXᵀ + penalty·I` if that is smaller.
    factor: Cholesky<f64, Dyn>,
}

impl Ridge {
    pub fn new(mut x: Matrix, penalty: f64) -> Self {
        let means = x.centre();
        let gram = if x.rows() < x.width() {
            let transposed = x.transpose();
            transposed.transpose_times(&transposed)
        } else {
            x.transpose_times(&x)
        };
        Self { x, means, factor: factor_with_ridge(&gram, penalty) }
    }

    /// The model for targets whose columns have the mean 0.
    pub fn fit(&self, targets: &Matrix) -> Linear {
        let slopes = if self.x.rows() < self.x.width() {
            let y = DMatrix::from_row_iterator(
                targets.rows(),
                targets.width(),
                targets.iter().map(|&y| y.into()),
            );
            self.x.transpose_times(&Matrix::from(&self.factor.solve(&y)))
        } else {
            self.factor.solve(&self.x.transpose_times(targets))
        };
        Linear { means: self.means.clone(), slopes: Matrix::from(&slopes) }
    }
}

/// The Cholesky factor of `gram + ridge·I`. If rounding has left that indefinite, the ridge is raised.
pub(crate) fn factor_with_ridge(gram: &DMatrix<f64>, ridge: f64) -> Cholesky<f64, Dyn> {
    let identity = DMatrix::identity(gram.nrows(), gram.nrows());
    let mut ridges = (0..40).map(|tries| ridge * 10.0_f64.powi(tries));
    ridges.find_map(|ridge| (gram + &identity * ridge).cholesky()).expect("the features are finite")
}

#[cfg(test)]
mod tests {
    use nodekin_graph::Random;

    use super::*;
    use crate::subspace::random_matrix;

    /// The gradient is written from the formula, for more examples than features and for fewer.
    #[test]
    fn the_slopes_minimise_the_squared_hinge_loss() {
        for (examples, width) in [(60, 5), (8, 20)] {
            let x = random_matrix(examples, width, &Random::new(2));
            let targets =
                Matrix::from_rows(examples, 1, |at, y| y[0] = (x.row(at)[0] + x.row(at)[1]).signum());
            let model = Linear::fit(x.clone(), &targets, 2.0, 3000);
            let margins = model.predict(&x, &(0..examples as Node).collect::<Vec<_>>());
            let slack = |b: f32, at: usize| targets[at] * (1.0 - targets[at] * (margins[at] + b)).max(0.0);
            let step = |b: f32| (0..examples).map(|at| slack(b, at)).sum::<f32>() / examples as f32;
            let intercept = (0..500).fold(0.0, |b, _| b + step(b));
            for feature in 0..width {
                let pull: f32 = (0..examples).map(|at| slack(intercept, at) * x.row(at)[feature]).sum();
                assert!((pull - 2.0 * model.slopes[feature]).abs() < 1e-3, "{examples}: {feature}");
            }
            assert!(model.slopes[0] > 0.05);
        }
    }
}
