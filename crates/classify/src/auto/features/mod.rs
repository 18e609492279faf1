//! Features of the nodes that need no label, and so are made once for a graph.

mod attributes;
mod degrees;
mod smoothed;
pub(crate) mod spectral;

pub(crate) use attributes::Encoded;
pub(crate) use degrees::Degrees;
use nodekin_graph::Node;
use nodekin_learn::Features;
pub(crate) use smoothed::Smoothed;

/// The first columns of several features, side by side. Only a matrix can be cut short.
pub(crate) struct Joined<'a>(pub Vec<(&'a dyn Features, usize)>);

impl Features for Joined<'_> {
    fn width(&self) -> usize {
        self.0.iter().map(|(_, width)| width).sum()
    }

    fn write(&self, node: Node, mut row: &mut [f32]) {
        for &(features, width) in &self.0 {
            let (part, rest) = row.split_at_mut(width);
            features.write(node, part);
            row = rest;
        }
    }
}
