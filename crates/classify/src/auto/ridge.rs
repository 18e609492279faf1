//! Ridge regression of the classes on some features, with leave-one-out predictions in closed form.

use nalgebra::DMatrix;
use nodekin_graph::ClassId;

use crate::logistic::add;

/// Predicts how much likelier than usual each class is.
pub(super) struct Ridge {
    classes: usize,
    /// A row of classes for each feature.
    slopes: Vec<f64>,
    /// The prediction where all features are 0.
    pub intercepts: Vec<f64>,
}

/// From a change of a probability to that of a logit, roughly.
const TO_LOGITS: f64 = 2.0;

impl Ridge {
    /// The regression that predicts nothing.
    pub fn silent(features: usize, classes: usize) -> Self {
        Self { classes, slopes: vec![0.0; features * classes], intercepts: vec![0.0; classes] }
    }

    /// Fits a row of `x` to each label. Also returns, row after row, what is predicted for each example by
    /// the regression on all the others.
    pub fn fit(mut x: DMatrix<f64>, labels: &[ClassId], classes: usize, penalty: f64) -> (Self, Vec<f64>) {
        let (examples, features) = x.shape();
        let nothing = || (Self::silent(features, classes), vec![0.0; examples * classes]);
        if examples < 2 {
            return nothing();
        }
        let mut y = DMatrix::from_fn(examples, classes, |at, class| f64::from(labels[at].index() == class));
        let means = x.row_mean();
        for matrix in [&mut x, &mut y] {
            for mut column in matrix.column_iter_mut() {
                column.add_scalar_mut(-column.mean());
            }
        }
        let transposed = x.transpose();
        let Some(factor) = (&transposed * &x + DMatrix::identity(features, features) * penalty).cholesky()
        else {
            return nothing();
        };
        let influence = factor.inverse() * &transposed;
        let slopes = &influence * &y;
        let fitted = &x * &slopes;

        let mut held_out = Vec::with_capacity(examples * classes);
        for at in 0..examples {
            let leverage = influence.column(at).dot(&transposed.column(at)) + 1.0 / examples as f64;
            // Against the other examples' mean, which lies a little to the far side of this one.
            let from_mean = examples as f64 / (examples - 1) as f64;
            let predict = |y: f64, fitted: f64| y * from_mean - (y - fitted) / (1.0 - leverage);
            held_out.extend((0..classes).map(|c| TO_LOGITS * predict(y[(at, c)], fitted[(at, c)])));
        }
        let slopes = slopes * TO_LOGITS;
        let intercepts = (-means * &slopes).as_slice().to_vec();
        (Self { classes, slopes: slopes.transpose().as_slice().to_vec(), intercepts }, held_out)
    }

    /// Adds `weight` times the effect of some features, the first of which has the place `first`.
    pub fn add_effect(
        &self,
        first: usize,
        features: impl Iterator<Item = f64>,
        weight: f64,
        out: &mut [f64],
    ) {
        let slopes = self.slopes[first * self.classes..].chunks_exact(self.classes);
        for (x, slopes) in features.zip(slopes) {
            add(out, weight * x, slopes);
        }
    }
}

#[cfg(test)]
mod tests {
    use nodekin_graph::Random;

    use super::*;

    #[test]
    fn the_closed_form_equals_fitting_without_each_example() {
        let mut random = Random::new(2);
        let x = DMatrix::from_fn(12, 4, |_, _| 3.0 * random.unit());
        let labels: Vec<_> = (0..12).map(|_| ClassId(random.below(3) as u32)).collect();
        let (_, held_out) = Ridge::fit(x.clone(), &labels, 3, 2.0);
        for (at, held_out) in held_out.chunks_exact(3).enumerate() {
            let others = [&labels[..at], &labels[at + 1..]].concat();
            let (ridge, _) = Ridge::fit(x.clone().remove_row(at), &others, 3, 2.0);
            let mut predicted = ridge.intercepts.clone();
            ridge.add_effect(0, x.row(at).iter().copied(), 1.0, &mut predicted);
            assert!(predicted.iter().zip(held_out).all(|(a, b)| (a - b).abs() < 1e-12 && a.abs() > 1e-6));
        }
    }
}
