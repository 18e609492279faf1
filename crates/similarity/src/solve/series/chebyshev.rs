//! Chebyshev's recurrence, which needs about the square root of the plain series' steps.

/// The coefficients of `x′ = ω·(x + γ·residual) + (1 − ω)·previous`.
pub(super) struct Chebyshev {
    gamma: f64,
    /// Mixing by γ centres M's spectrum on [−spread, spread]; 0 for the plain series.
    pub spread: f64,
    omega: Option<f64>,
    /// The steps that the slowest part of the error needs to fall tenfold.
    pub steps_per_digit: f64,
}

impl Chebyshev {
    pub fn plain(radius: f64) -> Self {
        Self { gamma: 1.0, spread: 0.0, omega: None, steps_per_digit: -1.0 / radius.log10() }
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
