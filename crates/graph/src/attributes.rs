//! What is known about the nodes apart from their edges, as numbers.
//!
//! A *column* is what a user sees: an age, a country, a title, or a whole matrix. It becomes one or more
//! *features*. The dense features come first and the sparse ones after them, numbered in one run.

use std::ops::Range;

use crate::{Node, TextList};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Attributes {
    pub columns: Vec<AttributeColumn>,
    /// A name for each feature as a user would know it, such as `age`, `country: Peru` or `title: graph`.
    pub names: TextList,
    /// Numbers and dates, in their own units. NaN is a missing value.
    pub dense: DenseRows,
    /// Indicators of categories, counts of words and list items, and matrices that are mostly zero.
    pub sparse: SparseRows,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AttributeColumn {
    pub name: String,
    pub kind: AttributeKind,
    /// Its features, which are all dense or all sparse.
    pub features: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AttributeKind {
    Number,
    Date,
    Category,
    List,
    Text,
    Matrix,
}

impl Attributes {
    pub fn nodes(&self) -> usize {
        self.sparse.rows()
    }

    pub fn features(&self) -> usize {
        self.dense.width + self.sparse.width
    }

    /// A node's features that are neither missing nor zero, by rising feature.
    pub fn row(&self, node: Node) -> impl Iterator<Item = (usize, f32)> {
        let dense = self.dense.row(node).iter().copied().enumerate();
        let sparse = self.sparse.row(node).map(|(feature, value)| (self.dense.width + feature, value));
        dense.filter(|(_, value)| !value.is_nan() && *value != 0.0).chain(sparse)
    }

    /// Whether anything is known of this node.
    pub fn describes(&self, node: Node) -> bool {
        self.dense.row(node).iter().any(|value| !value.is_nan()) || self.sparse.row(node).len() > 0
    }
}

/// `width` numbers for each node, row after row. The width may be 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DenseRows {
    pub width: usize,
    pub values: Vec<f32>,
}

impl DenseRows {
    #[inline]
    pub fn row(&self, node: Node) -> &[f32] {
        &self.values[node as usize * self.width..][..self.width]
    }
}

/// Compressed rows, one for each node even if the width is 0. A row's indices rise, and its values are
/// finite and not zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SparseRows {
    pub width: usize,
    pub offsets: Vec<u64>,
    pub indices: Vec<u32>,
    pub values: Vec<f32>,
}

impl SparseRows {
    /// Rows without an entry.
    pub fn empty(rows: usize) -> Self {
        Self { offsets: vec![0; rows + 1], ..Self::default() }
    }

    pub fn from_rows<R: IntoIterator<Item = (u32, f32)>>(
        width: usize,
        rows: impl IntoIterator<Item = R>,
    ) -> Self {
        let mut matrix = Self { width, ..Self::empty(0) };
        for row in rows {
            for (index, value) in row {
                matrix.indices.push(index);
                matrix.values.push(value);
            }
            matrix.offsets.push(matrix.indices.len() as u64);
        }
        matrix
    }

    pub fn rows(&self) -> usize {
        self.offsets.len().saturating_sub(1)
    }

    #[inline]
    pub fn row(&self, node: Node) -> impl ExactSizeIterator<Item = (usize, f32)> + Clone {
        let span = self.offsets[node as usize] as usize..self.offsets[node as usize + 1] as usize;
        self.indices[span.clone()]
            .iter()
            .zip(&self.values[span])
            .map(|(&index, &value)| (index as usize, value))
    }
}
