//! A matrix of attributes, from a file or from memory.

use nodekin_graph::{DenseRows, SparseRows};
use nodekin_support::text::counted;
use rayon::prelude::*;

use crate::error::{Error, Result, refuse};
use crate::limits;

pub enum Matrix {
    Dense { rows: usize, values: DenseRows },
    Sparse(SparseRows),
}

/// A row, a column and a value.
pub type Entry = (u32, u32, f32);

impl Matrix {
    /// Checks the values, and stores a matrix that is mostly zero as a sparse one.
    pub fn dense(rows: usize, width: usize, values: Vec<f32>) -> Result<Self> {
        check_shape(rows as u64, width as u64)?;
        if values.len() != rows * width {
            refuse!("there are {} for a matrix of {rows} × {width}", counted(values.len(), "value"));
        }
        let census = values.par_chunks(1 << 16).map(Census::of).reduce(Census::default, Census::add);
        if census.infinite > 0 {
            let at = values.iter().position(|value| value.is_infinite()).unwrap_or(0);
            return Err(infinite(at / width, at % width));
        } else if !census.is_mostly_zero() {
            return Ok(Self::Dense { rows, values: DenseRows { width, values } });
        }
        let rows =
            values.chunks(width).map(|row| (0..).zip(row.iter().copied()).filter(|entry| entry.1 != 0.0));
        Ok(Self::Sparse(SparseRows::from_rows(width, rows)))
    }

    /// Checks compressed rows, which may be unsorted and hold repeats, zeros and NaN.
    pub fn sparse(matrix: SparseRows) -> Result<Self> {
        let SparseRows { width, offsets, indices, values } = &matrix;
        check_shape(matrix.rows() as u64, *width as u64)?;
        check_offsets(offsets, indices.len(), values.len())?;
        let is_tidy = |row| {
            let row = matrix.row(row);
            row.clone().is_sorted_by(|a, b| a.0 < b.0)
                && row.clone().all(|(column, value)| column < *width && value.is_finite() && value != 0.0)
        };
        let rows = 0..matrix.rows() as u32;
        if rows.clone().into_par_iter().all(is_tidy) {
            return Ok(Self::Sparse(matrix));
        }
        let entries =
            rows.flat_map(|row| matrix.row(row).map(move |(column, value)| (row, column as u32, value)));
        Self::from_entries(matrix.rows(), *width, entries.collect())
    }

    /// Repeated entries add up, as they do in SciPy.
    pub fn from_entries(rows: usize, width: usize, mut entries: Vec<Entry>) -> Result<Self> {
        check_shape(rows as u64, width as u64)?;
        entries.retain(|entry| !entry.2.is_nan());
        entries.par_sort_by_key(|entry| (entry.0, entry.1));
        let mut matrix = SparseRows { width, ..SparseRows::empty(rows) };
        for repeats in entries.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (row, column) = (repeats[0].0 as usize, repeats[0].1 as usize);
            let value: f32 = repeats.iter().map(|entry| entry.2).sum();
            if row >= rows || column >= width {
                refuse!(
                    "an entry is at [{row}, {column}], outside the matrix of {rows} × {width}; save it again"
                );
            } else if !value.is_finite() {
                return Err(infinite(row, column));
            } else if value != 0.0 {
                matrix.offsets[row + 1] += 1;
                matrix.indices.push(column as u32);
                matrix.values.push(value);
            }
        }
        for row in 0..rows {
            matrix.offsets[row + 1] += matrix.offsets[row];
        }
        Ok(Self::Sparse(matrix))
    }

    pub fn rows(&self) -> usize {
        match self {
            Self::Dense { rows, .. } => *rows,
            Self::Sparse(matrix) => matrix.rows(),
        }
    }
}

/// How many values there are of each sort.
#[derive(Clone, Copy, Default)]
pub struct Census {
    all: usize,
    zero: usize,
    missing: usize,
    infinite: usize,
}

impl Census {
    pub fn of(values: &[f32]) -> Self {
        let mut census = Self { all: values.len(), ..Self::default() };
        for value in values {
            census.zero += usize::from(*value == 0.0);
            census.missing += usize::from(value.is_nan());
            census.infinite += usize::from(value.is_infinite());
        }
        census
    }

    pub fn add(self, other: Self) -> Self {
        Self {
            all: self.all + other.all,
            zero: self.zero + other.zero,
            missing: self.missing + other.missing,
            infinite: self.infinite + other.infinite,
        }
    }

    /// Sparse rows cannot tell a missing value from a zero, so values with gaps stay dense.
    pub fn is_mostly_zero(self) -> bool {
        self.missing == 0 && 3 * self.zero > 2 * self.all
    }
}

/// Refuses a shape before anything is allocated for it.
pub fn check_shape(rows: u64, width: u64) -> Result<()> {
    if rows == 0 || width == 0 {
        refuse!("the matrix is empty, {rows} × {width}; give one with a row for each node");
    } else if rows > limits::NODES as u64 {
        refuse!("the matrix has {rows} rows, more than the limit of {}", counted(limits::NODES, "node"));
    } else if width > limits::FEATURES as u64 {
        refuse!(
            "the matrix has {width} columns, more than the limit of {}; drop the rare ones",
            counted(limits::FEATURES, "feature")
        );
    }
    Ok(())
}

pub fn check_offsets(offsets: &[u64], indices: usize, values: usize) -> Result<()> {
    let spans_all = offsets.first() == Some(&0) && offsets.last() == Some(&(indices as u64));
    if !spans_all || !offsets.is_sorted() || indices != values {
        refuse!("the sparse matrix's indptr, indices and data do not fit together; save it again");
    }
    Ok(())
}

/// Values in the order of `rows` × `width`, from those in the order of the columns.
pub fn transposed(by_column: &[f32], rows: usize, width: usize) -> Vec<f32> {
    let mut by_row = vec![0.0; by_column.len()];
    by_row.par_chunks_mut(width.max(1)).enumerate().for_each(|(row, values)| {
        for (column, value) in values.iter_mut().enumerate() {
            *value = by_column[column * rows + row];
        }
    });
    by_row
}

fn infinite(row: usize, column: usize) -> Error {
    Error::new(format!(
        "the value at [{row}, {column}], counting from 0, is infinite or beyond ±3e38; \
         correct it, or make it NaN for a missing value"
    ))
}
