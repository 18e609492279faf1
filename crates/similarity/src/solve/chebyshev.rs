//! How a [`Series`](super::Series) steps, and how it tells that it is getting on.

use multiversion::multiversion;

/// Writes the next iterate over `previous`, given `images = b + M·x`, and measures the residual of x.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub(super) fn advance(
    outputs: &[f64],
    x: &[f64],
    previous: &mut [f64],
    [omega, gamma]: [f64; 2],
    group: usize,
) -> Progress {
    for ((output, x), previous) in outputs.iter().zip(x).zip(previous) {
        *previous = omega * (x + gamma * (output - x)) + (1.0 - omega) * *previous;
    }
    let mut progress = Progress::NONE;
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

/// The coefficients of `x′ = ω·(x + γ·residual) + (1 − ω)·previous`.
pub(super) struct Chebyshev {
    gamma: f64,
    /// Mixing by γ centres M's spectrum on [−spread, spread]; 0 for the plain series.
    pub spread: f64,
    omega: Option<f64>,
    /// The steps that the slowest part of the error needs to fall tenfold.
    pub steps_a_digit: f64,
}

impl Chebyshev {
    pub fn plain(radius: f64) -> Self {
        Self { gamma: 1.0, spread: 0.0, omega: None, steps_a_digit: -1.0 / radius.log10() }
    }

    /// For a real spectrum within `radius`, which for a square is not negative.
    pub fn new(radius: f64, squared: bool) -> Self {
        let low = if squared { 0.0 } else { -radius };
        let gamma = 2.0 / (2.0 - radius - low);
        let spread = gamma * (radius - low) / 2.0;
        Self { gamma, spread, ..Self::plain(spread / (1.0 + (1.0 - spread * spread).sqrt())) }
    }

    /// ω and γ for the next step.
    pub fn next(&mut self) -> [f64; 2] {
        let before = self
            .omega
            .replace(self.omega.map_or(2.0, |omega| 1.0 / (1.0 - self.spread.powi(2) * omega / 4.0)));
        [before.and(self.omega).unwrap_or(1.0), self.gamma]
    }
}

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

    /// The branches are seldom taken, which makes them cheaper than a division for each node.
    #[inline(always)]
    fn take_in(&mut self, residual: f64, sum: f64) {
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
