//! A dense matrix in single precision.

use std::ops::{Deref, DerefMut};

use nalgebra::{DMatrix, DMatrixView, DMatrixViewMut};
use rayon::prelude::*;

/// Numbers in a cache line. The matrix starts on a line, so that a short row costs one miss, not two.
const LINE: usize = 16;
/// Numbers that are worth handing to another thread.
const GRAIN: usize = 1 << 15;
/// Rows that are multiplied at once. It is fixed, so that sums do not depend on the threads.
pub(crate) const PANEL: usize = 512;

/// `rows × width` numbers, row after row. It dereferences to all of them.
#[derive(Debug)]
pub struct Matrix {
    data: Vec<f32>,
    start: usize,
    rows: usize,
    width: usize,
}

impl Matrix {
    pub fn zeros(rows: usize, width: usize) -> Self {
        let data = vec![0.0; rows * width + LINE];
        let start = data.as_ptr().align_offset(LINE * size_of::<f32>()).min(LINE);
        Self { data, start, rows, width }
    }

    /// A matrix whose rows, zero at first, are filled in parallel by `fill(index, row)`.
    pub fn from_rows(rows: usize, width: usize, fill: impl Fn(usize, &mut [f32]) + Sync) -> Self {
        let mut matrix = Self::zeros(rows, width);
        matrix.update_rows(fill);
        matrix
    }

    /// The rows of all the parts, which are equally wide, one part below the other.
    pub fn concatenate(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let mut all = Self::zeros(parts.iter().map(Self::rows).sum(), parts.first().map_or(0, Self::width));
        let mut first = 0;
        for part in parts {
            all[first..][..part.len()].copy_from_slice(&part);
            first += part.len();
        }
        all
    }

    /// Calls `update(index, row)` on every row, in parallel.
    pub fn update_rows(&mut self, update: impl Fn(usize, &mut [f32]) + Sync) {
        let width = self.width.max(1);
        let rows = self.par_chunks_exact_mut(width).with_min_len(GRAIN.div_ceil(width));
        rows.enumerate().for_each(|(index, row)| update(index, row));
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[f32] {
        &self[index * self.width..][..self.width]
    }

    #[inline]
    pub fn row_mut(&mut self, index: usize) -> &mut [f32] {
        let width = self.width;
        &mut self[index * width..][..width]
    }

    /// `self += factor · other`
    pub fn add(&mut self, factor: f32, other: &Self) {
        let parts = self.par_chunks_mut(GRAIN).zip(other.par_chunks(GRAIN));
        parts.for_each(|(sums, terms)| add_scaled(sums, factor, terms));
    }

    pub fn scale(&mut self, factor: f32) {
        self.par_chunks_mut(GRAIN).for_each(|part| {
            for x in part {
                *x *= factor;
            }
        });
    }

    /// Gives every row that is not zero the length 1.
    pub fn normalise_rows(&mut self) {
        self.update_rows(|_, row| {
            let length = row.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>().sqrt();
            for x in row.iter_mut().filter(|_| length > 0.0) {
                *x = (f64::from(*x) / length) as f32;
            }
        });
    }

    /// Subtracts from each column its mean, and returns the means.
    pub fn centre(&mut self) -> Vec<f32> {
        let mut sums = vec![0.0; self.width];
        for row in self.chunks_exact(self.width.max(1)) {
            for (sum, &x) in sums.iter_mut().zip(row) {
                *sum += f64::from(x);
            }
        }
        let means: Vec<_> = sums.iter().map(|sum| (sum / self.rows.max(1) as f64) as f32).collect();
        self.update_rows(|_, row| add_scaled(row, -1.0, &means));
        means
    }

    /// `self · right`
    pub fn times(&self, right: &Self) -> Self {
        assert_eq!(self.width, right.rows, "the inner sizes agree");
        let mut product = Self::zeros(self.rows, right.width);
        if !self.is_empty() && !right.is_empty() {
            let panels = product.par_chunks_mut(PANEL * right.width).zip(self.par_chunks(PANEL * self.width));
            panels.for_each(|(out, panel)| multiply(panel, right, out));
        }
        product
    }

    /// `selfᵀ · right`. The panels' products are summed in double precision.
    pub fn transpose_times(&self, right: &Self) -> DMatrix<f64> {
        assert_eq!(self.rows, right.rows, "the inner sizes agree");
        let panel = |first: usize| {
            let rows = PANEL.min(self.rows - first);
            let left = DMatrixView::from_slice(&self[first * self.width..], self.width, rows);
            let right = DMatrixView::from_slice(&right[first * right.width..], right.width, rows);
            left * right.transpose()
        };
        let firsts: Vec<_> = (0..self.rows).step_by(PANEL).collect();
        let mut sum = DMatrix::zeros(self.width, right.width);
        for firsts in firsts.chunks(32) {
            for product in firsts.par_iter().map(|&first| panel(first)).collect::<Vec<_>>() {
                sum.zip_apply(&product, |sum, x| *sum += f64::from(x));
            }
        }
        sum
    }

    pub fn transpose(&self) -> Self {
        Self::from_rows(self.width, self.rows, |column, out| {
            for (x, row) in out.iter_mut().zip(self.chunks_exact(self.width)) {
                *x = row[column];
            }
        })
    }
}

/// Writes `panel · right` over `out`. Read by columns, a matrix stored by rows is its own transpose.
pub(crate) fn multiply(panel: &[f32], right: &Matrix, out: &mut [f32]) {
    let rows = panel.len() / right.rows;
    let panel = DMatrixView::from_slice(panel, right.rows, rows);
    let mut out = DMatrixViewMut::from_slice(out, right.width, rows);
    out.gemm(1.0, &DMatrixView::from_slice(right, right.width, right.rows), &panel, 0.0);
}

/// `sums += factor · terms`, as far as the shorter goes.
#[inline]
pub fn add_scaled(sums: &mut [f32], factor: f32, terms: &[f32]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}

impl From<&DMatrix<f64>> for Matrix {
    fn from(source: &DMatrix<f64>) -> Self {
        Self::from_rows(source.nrows(), source.ncols(), |index, row| {
            for (column, x) in row.iter_mut().enumerate() {
                *x = source[(index, column)] as f32;
            }
        })
    }
}

impl Clone for Matrix {
    fn clone(&self) -> Self {
        Self::from_rows(self.rows, self.width, |index, row| row.copy_from_slice(self.row(index)))
    }
}

impl Deref for Matrix {
    type Target = [f32];

    #[inline]
    fn deref(&self) -> &[f32] {
        &self.data[self.start..][..self.rows * self.width]
    }
}

impl DerefMut for Matrix {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.data[self.start..][..self.rows * self.width]
    }
}

#[cfg(test)]
mod tests {
    use nodekin_graph::Random;

    use crate::subspace::random_matrix;

    #[test]
    fn products_agree_with_their_definitions_across_panels() {
        let random = Random::new(1);
        let (tall, other) =
            (random_matrix(1100, 9, &random), random_matrix(1100, 7, &random.clone().with(1)));
        let small = random_matrix(9, 7, &random.with(2));
        let (product, gram) = (tall.times(&small), tall.transpose_times(&other));
        for column in 0..7 {
            for row in 0..1100 {
                let expected: f32 = (0..9).map(|at| tall.row(row)[at] * small.row(at)[column]).sum();
                assert!((product.row(row)[column] - expected).abs() < 1e-5);
            }
            for row in 0..9 {
                let terms = (0..1100).map(|at| f64::from(tall.row(at)[row] * other.row(at)[column]));
                assert!((gram[(row, column)] - terms.sum::<f64>()).abs() < 1e-3);
            }
        }
    }
}
