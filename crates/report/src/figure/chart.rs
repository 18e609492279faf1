//! A measure as curves with error bands, or as a ranked column of dots with error bars.

use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::canvas::{Font, MARGIN, Symbol, WIDTH, draw};
use super::style::{FAINT, Style};
use crate::overview::Terms;
use crate::words::decimal;

/// More markers than this on a line would hide it.
const MAX_MARKERS: usize = 12;

/// A mean, and half the width of its 95% interval.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub mean: f64,
    pub margin: Option<f64>,
}

impl Estimate {
    pub fn ends(self) -> [f64; 2] {
        let margin = self.margin.unwrap_or(0.0);
        [(self.mean - margin).max(0.0), (self.mean + margin).min(1.0)]
    }
}

pub(super) struct Curve {
    pub name: String,
    pub style: Style,
    /// By rising x.
    pub points: Vec<(f64, Estimate)>,
}

/// What the baseline reaches.
pub(super) enum Baseline {
    Constant(f64),
    Varying(Vec<(f64, f64)>),
}

pub(super) struct Curves<'a> {
    pub title: &'a str,
    pub subtitle: &'a str,
    pub x: &'a Axis,
    pub y: &'a Axis,
    pub curves: &'a [Curve],
    pub baseline: &'a Baseline,
    pub terms: &'a Terms,
}

impl Baseline {
    /// An axis for this and some curves, which panels can share.
    pub fn axis_with<'a>(&self, terms: &Terms, curves: impl IntoIterator<Item = &'a Curve>) -> Axis {
        let points =
            curves.into_iter().flat_map(|curve| &curve.points).flat_map(|(_, estimate)| estimate.ends());
        Axis::measure(&terms.title(), points.chain(self.points([0.0; 2]).into_iter().map(|(_, rate)| rate)))
    }

    fn points(&self, ends: [f64; 2]) -> Vec<(f64, f64)> {
        match self {
            Self::Constant(rate) => ends.map(|x| (x, *rate)).into(),
            Self::Varying(points) => points.clone(),
        }
    }
}

impl Curves<'_> {
    pub fn svg(&self) -> String {
        draw(WIDTH, |canvas| {
            canvas.heading(self.title, self.subtitle);
            let frame = canvas.axes(self.x, self.y, 56.0, 230.0);
            for curve in
                self.curves.iter().filter(|curve| curve.points.iter().any(|it| it.1.margin.is_some()))
            {
                let side =
                    |end: usize| curve.points.iter().map(move |&(x, estimate)| (x, estimate.ends()[end]));
                let band: Vec<_> = side(0).chain(side(1).rev()).map(|(x, y)| frame.at(x, y)).collect();
                canvas.polygon(&band, curve.style.colour.mix(0.16));
            }
            let baseline: Vec<_> =
                self.baseline.points(self.x.ends()).iter().map(|&(x, y)| frame.at(x, y)).collect();
            canvas.reference(&baseline);
            for curve in self.curves {
                let points: Vec<_> =
                    curve.points.iter().map(|&(x, estimate)| frame.at(x, estimate.mean)).collect();
                canvas.curve(&points, curve.style);
                for &point in points.iter().step_by(points.len().div_ceil(MAX_MARKERS).max(1)) {
                    canvas.marker(point, 3.0, curve.style);
                }
            }
            let mut legend: Vec<_> =
                self.curves.iter().map(|it| (Symbol::Line(it.style), it.name.clone())).collect();
            legend.push((Symbol::Reference, self.terms.baseline.into()));
            canvas.legend(&legend);
        })
    }
}

/// A row for each method, the best on top.
pub(super) fn dots(
    title: &str,
    subtitle: &str,
    rows: &[(&str, Style, Estimate)],
    baseline: f64,
    terms: &Terms,
) -> String {
    let font = Font::TEXT;
    let mut rows = rows.to_vec();
    rows.sort_by(|a, b| b.2.mean.total_cmp(&a.2.mean));
    let names_width = rows.iter().map(|row| font.width(row.0) + 1.0).fold(20.0, f64::max).min(160.0);
    let names: Vec<_> = rows.iter().map(|row| font.wrap(row.0, names_width)).collect();
    let heights: Vec<_> = names.iter().map(|lines| font.height(lines.len()) + 6.0).collect();
    let (x, y) = (
        Axis::measure(&terms.title(), rows.iter().flat_map(|row| row.2.ends()).chain([baseline])),
        Axis::blank(),
    );

    draw(WIDTH, |canvas| {
        canvas.heading(title, subtitle);
        let frame = canvas.axes(&x, &y, names_width + 50.0, heights.iter().sum::<f64>() + 4.0);
        let across = |value| frame.at(value, 0.0).0;
        let mut top = frame.top;
        for ((&(_, style, estimate), name), height) in rows.iter().zip(&names).zip(&heights) {
            let middle = top + height / 2.0;
            canvas.lines(name, (MARGIN, middle), font, HPos::Left);
            canvas.text(&decimal(estimate.mean), (frame.left - 8.0, middle), Font::NOTE, HPos::Right);
            canvas.path(&[(frame.left + 1.0, middle), (frame.left + frame.width, middle)], FAINT, 0.8, None);
            canvas.path(&estimate.ends().map(|end| (across(end), middle)), style.colour, 1.6, None);
            canvas.marker((across(estimate.mean), middle), 3.6, style);
            top += height;
        }
        canvas.reference(&[(across(baseline), frame.top), (across(baseline), frame.top + frame.height)]);
        canvas.legend(&[(Symbol::Reference, format!("{}, {}", terms.baseline, decimal(baseline)))]);
    })
}
