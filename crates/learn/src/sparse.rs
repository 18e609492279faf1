//! Products of sparse rows with a dense matrix.

use multiversion::multiversion;
use nodekin_graph::{Node, SparseRows};

use crate::{Matrix, add_scaled};

/// `sums += X·W`, where `weights` holds W's rows, one for each column of X.
pub fn add_product(x: &SparseRows, weights: &[f32], sums: &mut Matrix) {
    if x.width > 0 {
        sums.update_rows(|node, row| gather(x, node as Node, weights, row));
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn gather(x: &SparseRows, node: Node, weights: &[f32], sums: &mut [f32]) {
    for (feature, value) in x.row(node) {
        add_scaled(sums, value, &weights[feature * sums.len()..]);
    }
}

/// `Xᵀ·Y`
#[multiversion(targets("x86_64+avx2"))]
pub fn transpose_times(x: &SparseRows, y: &Matrix) -> Matrix {
    let mut product = Matrix::zeros(x.width, y.width());
    for node in 0..x.rows() {
        let row = y.row(node);
        for (feature, value) in x.row(node as Node) {
            add_scaled(product.row_mut(feature), value, row);
        }
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_agree_with_values_worked_by_hand() {
        let x = SparseRows::from_rows(3, [vec![(0, 2.0), (2, -1.0)], vec![(2, 3.0)]]);
        let mut sums = Matrix::from_rows(2, 2, |_, row| row.fill(1.0));
        add_product(&x, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0], &mut sums);
        assert_eq!(sums[..], [-2.0, -1.0, 16.0, 19.0]);
        assert_eq!(transpose_times(&x, &sums)[..], [-4.0, -2.0, 0.0, 0.0, 50.0, 58.0]);
    }
}
