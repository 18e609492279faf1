//! What is known about the nodes apart from their edges.

use std::slice;

use crate::abi;

/// The nodes' attributes, as the numbered features `0..features()`.
///
/// A number or a date is one *dense* feature, in its own unit, and these come first. A category, a list or a
/// text is a *sparse* feature for each value or word, which counts how often the node has it.
#[derive(Clone, Copy, Debug)]
pub struct Attributes<'a> {
    names: &'a [abi::Text],
    dense_features: usize,
    dense: &'a [f32],
    offsets: &'a [u64],
    indices: &'a [u32],
    values: &'a [f32],
}

// SAFETY: the names do not change while they are lent.
unsafe impl Send for Attributes<'_> {}
// SAFETY: as above.
unsafe impl Sync for Attributes<'_> {}

impl<'a> Attributes<'a> {
    /// # Safety
    /// `raw` must be as the ABI describes it, for a graph of this many nodes.
    pub(crate) unsafe fn lent(raw: &'a abi::Attributes, nodes: usize) -> Self {
        let dense_features = raw.dense_features as usize;
        // SAFETY: there is an offset for each node and one more, which counts the sparse entries.
        unsafe {
            let offsets = slice::from_raw_parts(raw.offsets, nodes + 1);
            Self {
                names: slice::from_raw_parts(raw.names, dense_features + raw.sparse_features as usize),
                dense_features,
                dense: slice::from_raw_parts(raw.dense, nodes * dense_features),
                offsets,
                indices: slice::from_raw_parts(raw.indices, offsets[nodes] as usize),
                values: slice::from_raw_parts(raw.values, offsets[nodes] as usize),
            }
        }
    }

    pub fn features(self) -> usize {
        self.names.len()
    }

    /// A feature's name, such as `age`, `country: Peru` or `title: graph`.
    pub fn name(self, feature: usize) -> &'a str {
        let abi::Text { data, length } = self.names[feature];
        // SAFETY: the host lends the text with the attributes.
        std::str::from_utf8(unsafe { slice::from_raw_parts(data, length as usize) }).unwrap_or_default()
    }

    /// A node's features that are neither missing nor zero, rising, each with its value.
    #[inline]
    pub fn row(self, node: u32) -> impl Iterator<Item = (usize, f64)> + 'a {
        let span = self.offsets[node as usize] as usize..self.offsets[node as usize + 1] as usize;
        let features = self.indices[span.clone()].iter().map(move |&at| self.dense_features + at as usize);
        let dense = self.dense(node).iter().enumerate().filter(|(_, value)| value.abs() > 0.0);
        dense.chain(features.zip(&self.values[span])).map(|(feature, &value)| (feature, value.into()))
    }

    /// All of a node's dense features, with NaN for a missing value.
    #[inline]
    pub fn dense(self, node: u32) -> &'a [f32] {
        &self.dense[node as usize * self.dense_features..][..self.dense_features]
    }
}
