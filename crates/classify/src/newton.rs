//! Newton's step where some weights may not fall below 0.

use nalgebra::{DMatrix, DVector};

const MAX_SWEEPS: usize = 500;

/// The step `s` that minimises `gradient·s + ½ sᵀ·hessian·s` with `s ≥ lowest`, by coordinate descent.
pub(crate) fn bounded_step(hessian: &DMatrix<f64>, gradient: &DVector<f64>, lowest: &[f64]) -> DVector<f64> {
    let mut step = DVector::zeros(gradient.len());
    for _ in 0..MAX_SWEEPS {
        let mut moved = 0.0_f64;
        for (at, &lowest) in lowest.iter().enumerate() {
            let derivative = gradient[at] + hessian.column(at).dot(&step);
            let next = (step[at] - derivative / hessian[(at, at)]).max(lowest);
            moved = moved.max((next - step[at]).abs());
            step[at] = next;
        }
        if moved < 1e-9 {
            break;
        }
    }
    step
}
