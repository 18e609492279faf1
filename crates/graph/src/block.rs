//! A dense matrix with a row for each node.

use std::ops::{Deref, DerefMut};

use rayon::prelude::*;

use crate::Node;

/// Numbers in a cache line. Rows start on a line, so that a row of eight costs one miss, not two.
const LINE: usize = 8;
/// Numbers that are worth handing to another thread.
const GRAIN: usize = 1 << 15;

/// `rows × width` numbers, row after row. It dereferences to all of them.
#[derive(Debug)]
pub struct Block {
    data: Vec<f64>,
    start: usize,
    rows: usize,
    width: usize,
}

impl Block {
    /// # Panics
    /// If `width` is 0.
    pub fn zeros(rows: usize, width: usize) -> Self {
        assert!(width > 0, "a block has at least one column");
        let data = vec![0.0; rows * width + LINE];
        let start = data.as_ptr().align_offset(LINE * size_of::<f64>()).min(LINE);
        Self { data, start, rows, width }
    }

    /// A block whose rows, zero at first, are filled in parallel by `fill(node, row)`.
    pub fn from_rows(rows: usize, width: usize, fill: impl Fn(usize, &mut [f64]) + Sync) -> Self {
        let mut block = Self::zeros(rows, width);
        block.update_rows(fill);
        block
    }

    /// Calls `update(node, row)` on every row, in parallel.
    pub fn update_rows(&mut self, update: impl Fn(usize, &mut [f64]) + Sync) {
        let width = self.width;
        Self::update_slice(self, width, update);
    }

    /// As [`Self::update_rows`], on rows that someone else owns.
    pub fn update_slice(rows: &mut [f64], width: usize, update: impl Fn(usize, &mut [f64]) + Sync) {
        let rows = rows.par_chunks_exact_mut(width).with_min_len(GRAIN.div_ceil(width));
        rows.enumerate().for_each(|(node, row)| update(node, row));
    }

    /// Row i becomes row `order[i]` of `from`.
    pub fn gather(&mut self, from: &Self, order: &[Node]) {
        /// Rows that are asked for before they are needed.
        const AHEAD: usize = 16;
        self.update_rows(|at, row| {
            if let Some(&ahead) = order.get(at + AHEAD) {
                crate::prefetch(from.row(ahead).as_ptr());
            }
            row.copy_from_slice(from.row(order[at]));
        });
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn row(&self, node: Node) -> &[f64] {
        &self[node as usize * self.width..][..self.width]
    }

    #[inline]
    pub fn row_mut(&mut self, node: Node) -> &mut [f64] {
        let width = self.width;
        &mut self[node as usize * width..][..width]
    }

    /// A copy of `width` columns, from `first` on.
    pub fn columns(&self, first: usize, width: usize) -> Self {
        Self::from_rows(self.rows, width, |u, row| {
            row.copy_from_slice(&self.row(u as Node)[first..][..width])
        })
    }
}

impl Clone for Block {
    fn clone(&self) -> Self {
        self.columns(0, self.width)
    }
}

impl Deref for Block {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.data[self.start..][..self.rows * self.width]
    }
}

impl DerefMut for Block {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.data[self.start..][..self.rows * self.width]
    }
}
