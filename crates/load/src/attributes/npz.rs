//! NumPy's `.npz`: a sparse matrix as `scipy.sparse.save_npz` writes it, or one dense array.

use std::io::Read;

use nodekin_graph::SparseRows;
use nodekin_support::text::{printable, quoted};

use super::matrix::{self, Entry, Matrix};
use super::npy::Array;
use crate::error::{Result, listed, refuse};
use crate::limits;
use crate::source::{Zip, zip_error, zip_names};

/// `check_rows` may refuse a sparse matrix's height, which its file's size does not bound.
pub fn read(mut zip: Zip, check_rows: impl Fn(u64) -> Result<()>) -> Result<Matrix> {
    let names = zip_names(&zip)?;
    let has = |array: &str| names.iter().any(|name| name.strip_suffix(".npy") == Some(array));
    if let [name] = &names[..] {
        return Array::open(zip.by_name(name).map_err(zip_error)?)?.into_matrix();
    } else if !has("data") || !has("shape") {
        refuse!(
            "this holds several arrays, {}; add one to its path, as in FILE.npz/{}",
            listed(&names),
            printable(&names[0])
        );
    }
    let format = if has("format") { array(&mut zip, "format")?.into_word()? } else { "csr".into() };
    let [rows, width] = offsets(&mut zip, "shape")?[..] else {
        refuse!("the sparse array does not have two dimensions; give it a row for each node")
    };
    matrix::check_shape(rows, width)?;
    check_rows(rows)?;
    let (rows, width) = (rows as usize, width as usize);
    let values = array(&mut zip, "data")?.into_values(|value| value as f32)?;
    match format.as_str() {
        "csr" | "csc" => {
            let (offsets, indices) = (offsets(&mut zip, "indptr")?, indices(&mut zip, "indices")?);
            matrix::check_offsets(&offsets, indices.len(), values.len())?;
            let compressed = SparseRows { width, offsets, indices, values };
            if compressed.rows() != if format == "csr" { rows } else { width } {
                refuse!("the sparse matrix's indptr does not fit its shape; save it again");
            } else if format == "csr" {
                return Matrix::sparse(compressed);
            }
            let entries = (0..width as u32).flat_map(|column| {
                compressed.row(column).map(move |(row, value)| (row as u32, column, value))
            });
            Matrix::from_entries(rows, width, entries.collect())
        }
        "coo" => {
            let places = if has("coords") {
                indices(&mut zip, "coords")?
            } else {
                [indices(&mut zip, "row")?, indices(&mut zip, "col")?].concat()
            };
            Matrix::from_entries(rows, width, coordinates(&places, &values)?)
        }
        _ => refuse!("the sparse matrix is in the format {}; save matrix.tocsr()", quoted(&format)),
    }
}

/// `places` holds all the rows, and then all the columns.
fn coordinates(places: &[u32], values: &[f32]) -> Result<Vec<Entry>> {
    if places.len() != 2 * values.len() {
        refuse!("the sparse matrix's rows, columns and data do not fit together; save it again");
    }
    limits::room(2 * size_of::<Entry>() * values.len(), "reading this matrix")?;
    let (rows, columns) = places.split_at(values.len());
    Ok((0..values.len()).map(|at| (rows[at], columns[at], values[at])).collect())
}

fn array<'a>(zip: &'a mut Zip, name: &str) -> Result<Array<impl Read + 'a>> {
    match zip.index_for_name(&format!("{name}.npy")) {
        Some(at) => Array::open(zip.by_index(at).map_err(zip_error)?),
        None => refuse!("the sparse matrix lacks its {name}; save it again with scipy.sparse.save_npz"),
    }
}

/// A negative number becomes one that no check lets pass.
fn offsets(zip: &mut Zip, name: &str) -> Result<Vec<u64>> {
    array(zip, name)?.into_values(|number| if number >= 0.0 { number as u64 } else { u64::MAX })
}

fn indices(zip: &mut Zip, name: &str) -> Result<Vec<u32>> {
    array(zip, name)?.into_values(|number| if number >= 0.0 { number as u32 } else { u32::MAX })
}
