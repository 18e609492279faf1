//! The inverse of a large positive definite matrix, in place.
//!
//! nalgebra's own factorisations work a column at a time, at the speed of memory. Sweeping out a panel
//! of columns at a time (Gauss–Jordan, on the lower triangle only) puts nearly all of the n³ operations
//! into matrix products, which run at the speed of the processor, a panel to a thread.

use nalgebra::{DMatrix, DMatrixViewMut};
use nodekin_support::progress;
use rayon::prelude::*;

const PANEL: usize = 256;

/// Inverts a symmetric matrix. `None` if rounding has left it not positive definite.
pub(super) fn invert(matrix: &mut DMatrix<f64>) -> Option<()> {
    let size = matrix.nrows();
    for first in (0..size).step_by(PANEL) {
        progress("inverting", first, size);
        let width = PANEL.min(size - first);
        let panel =
            DMatrix::from_fn(size, width, |row, at| matrix[(row.max(first + at), row.min(first + at))]);
        let pivot = panel.rows(first, width).into_owned().cholesky()?.inverse();
        let (swept, across) = (&panel * &pivot, panel.transpose());
        matrix.as_mut_slice().par_chunks_mut(size * PANEL).with_max_len(1).enumerate().for_each(
            |(at, columns)| {
                let (top, count) = (at * PANEL, columns.len() / size);
                let mut columns = DMatrixViewMut::from_slice(columns, size, count);
                if top == first {
                    columns.rows_range_mut(top..).copy_from(&swept.rows_range(top..));
                    columns.rows_mut(top, width).copy_from(&-&pivot);
                    return;
                }
                columns.rows_range_mut(top..).gemm(
                    -1.0,
                    &swept.rows_range(top..),
                    &across.columns(top, count),
                    1.0,
                );
                if top < first {
                    swept.rows(top, count).transpose_to(&mut columns.rows_mut(first, width));
                }
            },
        );
    }
    // The sweeps leave minus the inverse, in the lower triangle. Mirror it tile by tile, for the cache.
    for left in (0..size).step_by(32) {
        for row in left..size {
            for column in left..(left + 32).min(row + 1) {
                let value = -matrix[(row, column)];
                (matrix[(row, column)], matrix[(column, row)]) = (value, value);
            }
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_matrix_of_several_panels_times_its_inverse_is_the_identity() {
        let size = 2 * PANEL + 37;
        let entry =
            |a: usize, b: usize| if a == b { 300.0 } else { ((a * b + a + b) % 7) as f64 / 7.0 - 0.5 };
        let matrix = DMatrix::from_fn(size, size, entry);
        let mut inverse = matrix.clone();
        invert(&mut inverse).unwrap();
        assert!((matrix * inverse - DMatrix::identity(size, size)).amax() < 1e-12);
    }
}
