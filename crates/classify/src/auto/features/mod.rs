//! Features of the nodes that need no label, and so are made once for a graph.

mod attributes;
mod degrees;
mod smoothed;
pub(crate) mod spectral;

pub(crate) use attributes::Encoded;
pub(crate) use degrees::Degrees;
use nodekin_graph::Node;
use nodekin_learn::{Features, Matrix};
pub(crate) use smoothed::Smoothed;

/// The first columns of some matrices, side by side.
pub(crate) struct Joined<'a>(pub Vec<(&'a Matrix, usize)>);

impl Features for Joined<'_> {
    fn width(&self) -> usize {
        self.0.iter().map(|(_, width)| width).sum()
    }

    fn write(&self, node: Node, mut row: &mut [f32]) {
        for &(matrix, width) in &self.0 {
            let (part, rest) = row.split_at_mut(width);
            part.copy_from_slice(&matrix.row(node as usize)[..width]);
            row = rest;
        }
    }
}
