//! A linear or logarithmic axis with round ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::words::{percent, significant};

const MAX_TICKS: f64 = 6.0;
/// Values that span this factor are better seen on a logarithmic axis.
const LOG_SPAN: f64 = 40.0;
/// Room at each end, as a share of the span, so that markers clear the frame.
const PADDING: f64 = 0.035;

#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub title: String,
    low: f64,
    high: f64,
    log: bool,
    ticks: Vec<f64>,
    unit: Unit,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Unit {
    Plain,
    Percent,
    Decimals(usize),
}

impl Axis {
    /// An axis that holds these values, logarithmic if they span orders of magnitude.
    pub fn over(title: &str, unit: Unit, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(values);
        if low <= 0.0 || high / low < LOG_SPAN {
            let whole = low.fract() == 0.0 && high.fract() == 0.0 && high - low > 1.0;
            return Self::linear(
                title,
                unit,
                low,
                high,
                round_step(high - low).max(if whole { 1.0 } else { 0.0 }),
            );
        }
        let (low, high) = (low.log10(), high.log10());
        let padding = PADDING * (high - low);
        let (low, high) = (low - padding, high + padding);
        let multiples: &[f64] = if high - low < 3.0 { &[1.0, 3.0] } else { &[1.0] };
        let powers =
            (low.floor() as i32..=high.ceil() as i32).step_by(((high - low) / MAX_TICKS).ceil() as usize);
        let ticks =
            powers.flat_map(|power| multiples.iter().map(move |multiple| multiple * 10_f64.powi(power)));
        let ticks = ticks.filter(|tick| (low..=high).contains(&tick.log10())).collect();
        Self { title: format!("{title} (log scale)"), low, high, log: true, ticks, unit }
    }

    /// From the tick below these values of a measure to the tick above, and never so close that noise looks large.
    pub fn measure(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(values.into_iter().map(|value| value.clamp(0.0, 1.0)));
        let slack = (0.04 - (high - low)).max(0.0) / 2.0;
        let (low, high) = ((low - slack).max(0.0), (high + slack).min(1.0));
        let step = round_step(high - low);
        let unit = Unit::Decimals(if step < 0.009 {
            3
        } else if step < 0.09 {
            2
        } else {
            1
        });
        Self::linear(title, unit, (low / step).floor() * step, ((high / step).ceil() * step).min(1.0), step)
    }

    /// An axis without ticks or title.
    pub fn blank() -> Self {
        Self { title: String::new(), low: 0.0, high: 1.0, log: false, ticks: Vec::new(), unit: Unit::Plain }
    }

    fn linear(title: &str, unit: Unit, low: f64, high: f64, step: f64) -> Self {
        let padding = PADDING * (high - low);
        let (low, high) = (low - padding, high + padding);
        let ticks = (0..=2 * MAX_TICKS as usize).map(|at| ((low / step).ceil() + at as f64) * step);
        Self {
            title: title.into(),
            low,
            high,
            log: false,
            ticks: ticks.filter(|&tick| tick <= high).collect(),
            unit,
        }
    }

    /// The same axis, without as many ticks as it takes for their labels to fit along this length.
    pub fn thinned(&self, length: f64, width_of: impl Fn(&str) -> f64) -> Self {
        let half_width = |tick: f64| width_of(&self.format_ext(&tick)) / 2.0 + 2.0;
        let apart = |pair: &[f64]| {
            length * (self.position(pair[1]) - self.position(pair[0]))
                >= half_width(pair[0]) + half_width(pair[1])
        };
        let mut choices =
            (1..=self.ticks.len()).map(|step| self.ticks.iter().copied().step_by(step).collect());
        let ticks = choices.find(|ticks: &Vec<_>| ticks.windows(2).all(apart)).unwrap_or_default();
        Self { ticks, ..self.clone() }
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn position(&self, value: f64) -> f64 {
        let value = if self.log { value.log10() } else { value };
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    pub fn ends(&self) -> [f64; 2] {
        [self.low, self.high].map(|end| if self.log { 10_f64.powf(end) } else { end })
    }
}

/// The least and the greatest value, which are never the same.
fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let finite = values.into_iter().filter(|value| value.is_finite());
    match finite.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) {
        Some((low, high)) if high - low > 1e-9 * high.abs() => (low, high),
        Some((only, _)) => (only - 0.01 * only.abs().max(0.1), only + 0.01 * only.abs().max(0.1)),
        None => (0.0, 1.0),
    }
}

/// The least of 1, 2 or 5 times a power of ten that cuts the span into few enough parts.
fn round_step(span: f64) -> f64 {
    let least = span / MAX_TICKS;
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|multiple| multiple * power)
        .into_iter()
        .find(|&step| step >= least)
        .unwrap_or(10.0 * power)
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        start + (self.position(*value) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        let [low, high] = self.ends();
        low..high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        // Adding zero turns a negative zero into the plain one.
        let value = value + 0.0;
        match self.unit {
            Unit::Plain => significant(value, 5),
            Unit::Percent => percent(value),
            Unit::Decimals(digits) => format!("{value:.digits$}"),
        }
    }
}
