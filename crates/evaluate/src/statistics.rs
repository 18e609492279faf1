//! Means over trials, and how far to trust them.

/// The mean of some trials' values. For a paired comparison, the values are the differences.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub mean: f64,
    /// `None` for a single trial.
    pub standard_error: Option<f64>,
    count: usize,
}

impl Sample {
    pub fn of(values: impl ExactSizeIterator<Item = f64> + Clone) -> Self {
        let count = values.len();
        let mean = values.clone().sum::<f64>() / count as f64;
        let squares: f64 = values.map(|value| (value - mean).powi(2)).sum();
        Self {
            mean,
            standard_error: (count > 1).then(|| (squares / (count * (count - 1)) as f64).sqrt()),
            count,
        }
    }

    /// Student's 95% interval for the mean.
    pub fn interval(&self) -> Option<[f64; 2]> {
        let half = self.standard_error? * student_quantile(self.count - 1);
        Some([self.mean - half, self.mean + half])
    }
}

/// The 97.5% point of Student's t: tabulated for few degrees of freedom, and then Fisher's expansion
/// about the normal point, which is right to four digits.
fn student_quantile(freedom: usize) -> f64 {
    const FIRST: [f64; 7] = [12.706205, 4.302653, 3.182446, 2.776445, 2.570582, 2.446912, 2.364624];
    const EXPANSION: [f64; 5] = [1.959964, 2.372271, 2.822499, 2.555850, 1.589534];
    let expanded = || EXPANSION.iter().rev().fold(0.0, |sum, term| sum / freedom as f64 + term);
    FIRST.get(freedom - 1).copied().unwrap_or_else(expanded)
}
