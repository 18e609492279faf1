//! Colours, markers and dashes. A series differs from its neighbours in all three, so that a figure
//! also reads in grey and to the colour-blind.

use std::f64::consts::TAU;

use plotters::style::RGBColor;

use crate::overview::Overview;

pub(super) const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);
pub(super) const SLATE: RGBColor = RGBColor(0x12, 0x35, 0x4a);
pub(super) const MUTED: RGBColor = RGBColor(0x5f, 0x5f, 0x5f);
pub(super) const GREY: RGBColor = RGBColor(0x99, 0x99, 0x99);
pub(super) const FAINT: RGBColor = RGBColor(0xe9, 0xe9, 0xe9);
pub(super) const PAPER: RGBColor = RGBColor(0xff, 0xff, 0xff);

/// Six of Okabe and Ito's colour-blind safe colours, and four that stay as distinct without red or green.
pub(super) const COLOURS: [RGBColor; 10] = [
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0x33, 0x22, 0x88),
    RGBColor(0x88, 0x22, 0x55),
    RGBColor(0x11, 0x55, 0x22),
    RGBColor(0x88, 0x66, 0xff),
];

/// The lengths of a dash and of a gap.
pub(super) type Dash = Option<(f64, f64)>;
const DASHES: [Dash; 4] = [None, Some((7.0, 3.0)), Some((3.0, 2.5)), Some((13.0, 4.0))];

/// A regular polygon or star: its corners, how far it is turned, and its outer and inner radius.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Marker {
    Circle,
    Star { corners: u8, turn: f64, outer: f64, inner: Option<f64> },
}

const MARKERS: [Marker; 7] = [
    Marker::Circle,
    Marker::Star { corners: 4, turn: 0.125, outer: 1.25, inner: None },
    Marker::Star { corners: 3, turn: 0.0, outer: 1.45, inner: None },
    Marker::Star { corners: 4, turn: 0.0, outer: 1.3, inner: None },
    Marker::Star { corners: 3, turn: 0.5, outer: 1.45, inner: None },
    Marker::Star { corners: 5, turn: 0.0, outer: 1.55, inner: Some(0.7) },
    Marker::Star { corners: 4, turn: 0.125, outer: 1.6, inner: Some(0.55) },
];

/// The most series that one panel can show with a marker each.
pub(super) const MAX_SERIES: usize = MARKERS.len();

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Style {
    pub colour: RGBColor,
    pub marker: Marker,
    pub dash: Dash,
    /// Whether the marker is an outline, as a baseline's is.
    pub hollow: bool,
}

impl Style {
    /// The counts of colours, markers and dashes share few factors, so seventy in a row all differ.
    pub fn nth(n: usize) -> Self {
        let (colour, marker) = (COLOURS[n % COLOURS.len()], MARKERS[n % MARKERS.len()]);
        Self { colour, marker, dash: DASHES[n % DASHES.len()], hollow: false }
    }

    /// A style for each method, for the whole of a report.
    ///
    /// A family shares its panels, so markers and dashes go round within it. Colours go first to the
    /// winners, who meet in the map, and are then those that the method's family has used least.
    pub fn of_methods(overview: &Overview) -> Vec<Self> {
        let family = |method: usize| &*overview.methods[method].family;
        let mut styles = vec![Self::nth(0); overview.methods.len()];
        let mut by_family: Vec<_> = (0..styles.len()).collect();
        by_family.sort_by_key(|&method| family(method));
        let (baselines, others): (Vec<usize>, Vec<usize>) =
            by_family.iter().partition(|&&it| family(it) == "baseline");
        for (at, &method) in baselines.iter().enumerate() {
            let colour = if overview.methods[method].index == "majority" { GREY } else { INK };
            styles[method] = Self { colour, hollow: true, ..Self::nth(at) };
        }
        for (at, &method) in others.iter().enumerate() {
            styles[method] = Self::nth(at);
        }

        let mut given: Vec<(&str, RGBColor)> = Vec::new();
        for method in
            overview.standings.iter().map(|standing| standing.method).filter(|&it| family(it) != "baseline")
        {
            let uses = |colour: &RGBColor| {
                let users = || given.iter().filter(|(_, used)| used == colour);
                (users().filter(|(user, _)| *user == family(method)).count(), users().count())
            };
            styles[method].colour = COLOURS.into_iter().min_by_key(uses).unwrap_or(INK);
            given.push((family(method), styles[method].colour));
        }
        styles
    }
}

impl Marker {
    /// The corners around the origin, for a marker about as large as a circle of radius 1.
    pub fn outline(self) -> Option<Vec<(f64, f64)>> {
        let Self::Star { corners, turn, outer, inner } = self else { return None };
        let radii: Vec<_> = (0..corners).flat_map(|_| [Some(outer), inner]).flatten().collect();
        let corner = |(at, radius): (usize, &f64)| {
            let (sin, cos) = (TAU * (turn + at as f64 / radii.len() as f64)).sin_cos();
            (radius * sin, -radius * cos)
        };
        Some(radii.iter().enumerate().map(corner).collect())
    }
}

/// The colour at this strength on white paper.
pub(super) fn tint(RGBColor(red, green, blue): RGBColor, strength: f64) -> RGBColor {
    let [red, green, blue] =
        [red, green, blue].map(|part| 255 - (f64::from(255 - part) * strength).round() as u8);
    RGBColor(red, green, blue)
}

/// Black or white, whichever reads better on this colour.
pub(super) fn ink_on(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    let [red, green, blue] = [red, green, blue].map(|part| (f64::from(part) / 255.0).powf(2.2));
    if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.25 { RGBColor(0, 0, 0) } else { PAPER }
}
