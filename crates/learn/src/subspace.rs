//! The leading eigenvectors of a matrix that is known only by its products: randomised subspace iteration
//! (Halko, Martinsson and Tropp 2011).

use nalgebra::DMatrix;
use nodekin_graph::Random;
use nodekin_support::interrupt;

use crate::Matrix;
use crate::least_squares::factor_with_ridge;

/// Against the largest eigenvalue of a Gram matrix, one this small is rounding.
const NEGLIGIBLE: f64 = 1e-6;

/// Orthonormal columns that span about the same as the `rank` leading eigenvectors of a positive
/// semi-definite matrix M with `size` rows. `product(X)` is `M·X`, and is called `iterations` times.
pub fn leading_basis(
    size: usize,
    rank: usize,
    iterations: usize,
    product: &dyn Fn(&Matrix) -> Matrix,
) -> Matrix {
    let mut basis = random_matrix(size, rank.min(size), &Random::new(0).with_text("subspace"));
    for _ in 0..iterations {
        interrupt::check();
        basis = orthonormalise(&product(&basis));
    }
    basis
}

/// By the Cholesky factor of the Gram matrix. A column that the earlier ones span fades towards zero.
fn orthonormalise(x: &Matrix) -> Matrix {
    let gram = x.transpose_times(x);
    let ridge = (1e-7 * gram.diagonal().max()).max(1e-30);
    let mut inverse = DMatrix::identity(x.width(), x.width());
    factor_with_ridge(&gram, ridge).l_dirty().solve_lower_triangular_mut(&mut inverse);
    x.times(&Matrix::from(&inverse.transpose()))
}

/// `V·Σ^power` for the singular value decomposition `X = U·Σ·Vᵀ`, the largest singular value first. With the
/// power 0 these are X's principal axes. Directions in which X is only rounding become zero.
pub fn scaled_axes(x: &Matrix, power: f64) -> Matrix {
    let eigen = x.transpose_times(x).symmetric_eigen();
    let mut order: Vec<_> = (0..x.width()).collect();
    order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    let floor = NEGLIGIBLE * eigen.eigenvalues.max();
    Matrix::from(&DMatrix::from_fn(x.width(), x.width(), |row, column| {
        let square = eigen.eigenvalues[order[column]];
        if square > floor { eigen.eigenvectors[(row, order[column])] * square.powf(power / 2.0) } else { 0.0 }
    }))
}

/// Entries that are uniform between −1 and 1.
pub fn random_matrix(rows: usize, width: usize, random: &Random) -> Matrix {
    Matrix::from_rows(rows, width, |index, row| {
        let mut random = random.clone().with(index as u64);
        row.fill_with(|| 2.0 * random.unit() as f32 - 1.0);
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_leading_axes_of_a_diagonal_matrix_in_order() {
        let eigenvalue = |index: usize| [9.0, 5.0, 3.0].get((index + 20) % 50).copied().unwrap_or(0.1);
        let product = |x: &Matrix| {
            Matrix::from_rows(50, x.width(), |at, row| crate::add_scaled(row, eigenvalue(at), x.row(at)))
        };
        let basis = leading_basis(50, 5, 4, &product);
        let axes = basis.times(&scaled_axes(&product(&basis), 0.0));
        for column in 0..3 {
            assert!((axes.row(30 + column)[column].abs() - 1.0).abs() < 1e-3);
        }
    }

    #[test]
    fn a_matrix_of_zeros_gives_zeros() {
        let basis = leading_basis(6, 4, 2, &|x| Matrix::zeros(6, x.width()));
        assert!(basis.iter().chain(scaled_axes(&basis, -0.5).iter()).all(|&x| x == 0.0));
    }
}
