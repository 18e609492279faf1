//! How often predictions are right: by how sure they are, and by how many of them are kept.

use nodekin_evaluate::Accuracy;
use plotters::style::Color;

use super::axis::{Axis, Unit};
use super::canvas::{Symbol, WIDTH, draw};
use super::style::Style;

const HEIGHT: f64 = 210.0;
const LEFT: f64 = 58.0;

/// The reliability diagram. `confidence` is the name of what a prediction is made with.
pub(crate) fn reliability(bins: &[Accuracy], confidence: &str) -> String {
    let [x, y] = [confidence, "Right"].map(|title| Axis::over(title, Unit::Percent, [0.0, 1.0]));
    draw(WIDTH, |canvas| {
        canvas.heading("Reliability", "Hidden labels in bins, with 95% intervals");
        let (frame, style) = (canvas.axes(&x, &y, LEFT, HEIGHT), Style::nth(0));
        canvas.reference(&[frame.at(0.0, 0.0), frame.at(1.0, 1.0)]);
        for bin in bins {
            canvas.path(&bin.interval.map(|end| frame.at(bin.confidence, end)), style.colour, 1.2, None);
            canvas.marker(frame.at(bin.confidence, bin.value), 3.4, style);
        }
        canvas.legend(&[(Symbol::Reference, "as often right as it is sure".into())]);
    })
}

/// Accuracy against the share of the predictions that is kept, by rising share. `guessing` is its baseline.
pub(crate) fn coverage(points: &[(f64, Accuracy)], kept: &str, guessing: Option<f64>) -> String {
    let [x, y] = [kept, "Right"].map(|title| Axis::over(title, Unit::Percent, [0.0, 1.0]));
    draw(WIDTH, |canvas| {
        canvas.heading("Accuracy against coverage", "The surest are kept first; the band is a 95% interval");
        let (frame, style) = (canvas.axes(&x, &y, LEFT, HEIGHT), Style::nth(0));
        let side = |end: usize| points.iter().map(move |(share, accuracy)| (*share, accuracy.interval[end]));
        let band: Vec<_> = side(0).chain(side(1).rev()).map(|(x, y)| frame.at(x, y)).collect();
        canvas.polygon(&band, style.colour.mix(0.16));
        let curve: Vec<_> = points.iter().map(|(share, accuracy)| frame.at(*share, accuracy.value)).collect();
        canvas.curve(&curve, style);
        if let Some(guessing) = guessing {
            canvas.reference(&[frame.at(0.0, guessing), frame.at(1.0, guessing)]);
            canvas.legend(&[(Symbol::Reference, "guessing the largest class, on all nodes".into())]);
        }
    })
}
