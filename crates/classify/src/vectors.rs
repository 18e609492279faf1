//! Small steps on rows of numbers.

/// Turns logits into probabilities, and returns `ln Σ exp(logit)`.
pub(crate) fn softmax(row: &mut [f64]) -> f64 {
    let top = row.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    for x in row.iter_mut() {
        *x = (*x - top).exp();
    }
    let sum: f64 = row.iter().sum();
    for x in row.iter_mut() {
        *x /= sum;
    }
    top + sum.ln()
}

/// `sum += factor · terms`, as far as the shorter goes.
#[inline]
pub(crate) fn add(sum: &mut [f64], factor: f64, terms: &[f64]) {
    for (sum, term) in sum.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}

/// The inner product, in four running sums so that the additions need not wait for each other.
#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

pub(crate) fn largest(row: &[f64]) -> f64 {
    row.iter().copied().fold(f64::MIN, f64::max)
}

/// The place of the first of the largest numbers.
pub(crate) fn argmax(row: &[f64]) -> usize {
    let top = largest(row);
    row.iter().position(|&x| x == top).unwrap_or(0)
}
