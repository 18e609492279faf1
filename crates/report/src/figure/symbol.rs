//! How the nodes of a class look in a drawing.

use plotters::style::RGBColor;
use serde::Serialize;

use super::style::{COLOURS, MAX_SERIES, MUTED, Style};

#[derive(Serialize)]
pub(crate) struct NodeSymbol {
    /// As in CSS.
    pub colour: String,
    /// The corners of a shape about as large as a circle of radius 1; none for that circle.
    pub corners: Vec<[f64; 2]>,
}

impl NodeSymbol {
    /// So many classes each have a colour and shape of their own.
    pub const DISTINCT: usize = COLOURS.len() * MAX_SERIES;

    /// Colours alone would be lost on the colour-blind, so the shape changes too.
    pub fn nth(n: usize) -> Self {
        let style = if n < Self::DISTINCT { Style::nth(n) } else { Style { colour: MUTED, ..Style::nth(0) } };
        let RGBColor(red, green, blue) = style.colour;
        let rounded = |(x, y)| [x, y].map(|it: f64| (100.0 * it).round() / 100.0 + 0.0);
        Self {
            colour: format!("#{red:02x}{green:02x}{blue:02x}"),
            corners: style.marker.outline().into_iter().flatten().map(rounded).collect(),
        }
    }
}
