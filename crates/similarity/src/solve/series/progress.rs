//! How a series tells that it is getting on.

/// What a step found out about the iterate that it started from.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    /// The largest ratio of an entry's residual to its node's sum. An overflow leaves NaN, which the host reports.
    pub worst: f64,
    /// The smallest sum above zero.
    pub least: f64,
    largest_residual: f64,
    /// The nodes whose sums have about all their digits.
    settled: u64,
}

/// A residual that is lost in underflow.
const UNDERFLOW: f64 = 1e-316;

impl Progress {
    pub const NONE: Self = Self { worst: 0.0, least: f64::INFINITY, largest_residual: 0.0, settled: 0 };

    /// Of the iterate `x`, given `outputs = b + M·x`. Each run of `group` numbers is judged apart.
    #[inline(always)]
    pub fn of(outputs: &[f64], x: &[f64], group: usize) -> Self {
        let mut progress = Self::NONE;
        for (outputs, x) in outputs.chunks_exact(group).zip(x.chunks_exact(group)) {
            let (mut residual, mut sum) = (0.0, 0.0);
            for (output, x) in outputs.iter().zip(x) {
                let own = (output - x).abs();
                (residual, sum) = (if own > residual { own } else { residual }, sum + x.abs());
            }
            progress.take_in(residual, sum);
        }
        progress
    }

    /// The branches are seldom taken, which makes them cheaper than a division for each node.
    #[inline(always)]
    pub fn take_in(&mut self, residual: f64, sum: f64) {
        if !sum.is_finite() {
            self.worst = f64::NAN;
        } else if residual > self.worst * sum && residual > UNDERFLOW {
            self.worst = residual / sum;
        }
        if sum < self.least && sum > 0.0 {
            self.least = sum;
        }
        if residual > self.largest_residual {
            self.largest_residual = residual;
        }
        self.settled += u64::from(residual < 1e-9 * sum);
    }

    pub fn and(self, other: Self) -> Self {
        Self {
            worst: if other.worst > self.worst || other.worst.is_nan() { other.worst } else { self.worst },
            least: self.least.min(other.least),
            largest_residual: self.largest_residual.max(other.largest_residual),
            settled: self.settled + other.settled,
        }
    }

    /// Takes in whatever is clearly better in `new`, and says whether anything was.
    pub fn improve(&mut self, new: Self) -> bool {
        let mut improved = new.settled > self.settled;
        self.settled = self.settled.max(new.settled);
        for (best, new) in [(&mut self.worst, new.worst), (&mut self.largest_residual, new.largest_residual)]
        {
            if new < *best / 2.0 {
                (*best, improved) = (new, true);
            }
        }
        improved
    }
}
