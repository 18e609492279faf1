//! SVG figures, each one column of a paper wide, so that a page can set them side by side or stack them.

mod accuracy;
mod axis;
mod canvas;
mod chart;
mod contraction;
mod grid;
mod layout;
mod mixing;
mod network;
mod profile;
pub(crate) mod reliability;
mod sample;
mod style;
mod sweep;
mod symbol;
mod winners;

use std::collections::HashSet;

use serde::Serialize;

pub(crate) use self::mixing::mixing;
pub(crate) use self::network::{Drawing, neighbours};
use self::profile::Profile;
pub use self::sample::drawn_nodes;
use self::style::Style;
pub(crate) use self::symbol::NodeSymbol;
use crate::overview::Overview;

/// The most characters that one name adds to a file's.
const MAX_PART: usize = 48;

/// Figures to be seen side by side.
#[derive(Serialize)]
pub(crate) struct Gallery {
    pub heading: String,
    pub caption: String,
    pub figures: Vec<Figure>,
}

#[derive(Serialize)]
pub(crate) struct Figure {
    /// The file's name without its ending: small ASCII letters, digits, dots and hyphens.
    pub stem: String,
    pub svg: String,
}

/// All the figures of an experiment, each with a name of its own.
pub(crate) fn galleries(overview: &Overview) -> Vec<Gallery> {
    let styles = Style::of_methods(overview);
    let profiles = Profile::all(overview);
    let mut galleries = winners::galleries(overview, &styles);
    galleries.extend(profiles.iter().map(|profile| accuracy::gallery(overview, &styles, profile)));
    galleries.push(sweep::gallery(overview, &profiles));
    galleries.retain(|gallery| !gallery.figures.is_empty());

    let mut taken = HashSet::new();
    for figure in galleries.iter_mut().flat_map(|gallery| &mut gallery.figures) {
        let (stem, mut copy) = (figure.stem.clone(), 1);
        while !taken.insert(figure.stem.clone()) {
            copy += 1;
            figure.stem = format!("{stem}-{copy}");
        }
    }
    galleries
}

impl Figure {
    fn new(name_parts: &[&str], svg: String) -> Self {
        let parts: Vec<String> =
            name_parts.iter().map(|part| part.chars().take(MAX_PART).collect()).collect();
        let words =
            parts.iter().flat_map(|part| part.split(|c: char| !c.is_ascii_alphanumeric() && c != '.'));
        let words: Vec<_> =
            words.map(|word| word.trim_matches('.')).filter(|word| !word.is_empty()).collect();
        Self { stem: words.join("-").to_ascii_lowercase(), svg }
    }
}
