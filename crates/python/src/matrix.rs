//! An adjacency matrix as edges. One that equals its transpose is an undirected graph, whose weights would be
//! doubled by reading both triangles.

use std::ops::Range;

use nodekin_experiment::{Error, Result};
use nodekin_graph::{EdgeChunk, Node, Random};
use nodekin_load::GraphInput;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::arrow::{numbers, optional_numbers};
use crate::input::CHUNK;

/// The fields of `nodekin._arrays.Matrix`: square and in CSR, with no repeated entry and no stored zero.
#[derive(FromPyObject)]
pub struct Matrix {
    #[pyo3(from_py_with = numbers)]
    offsets: Vec<u64>,
    #[pyo3(from_py_with = numbers)]
    columns: Vec<Node>,
    #[pyo3(from_py_with = optional_numbers)]
    weights: Vec<f64>,
    has_weights: bool,
}

impl Matrix {
    pub fn into_input(self) -> Result<GraphInput> {
        if !self.offsets.is_sorted() || self.offsets.last().is_none_or(|&end| end > self.columns.len() as u64)
        {
            return Err(Error::Input(
                "the matrix is damaged: its indptr does not fit its indices".to_owned(),
            ));
        }
        let bands = self.bands();
        let directed =
            bands.par_iter().map(|rows| self.imbalance(rows.clone())).reduce(|| 0, u64::wrapping_add) != 0;
        let chunks = bands.into_par_iter().map(|rows| self.edges(rows, directed)).collect();
        Ok(GraphInput::Memory {
            nodes: self.offsets.len() - 1,
            ids: None,
            chunks,
            has_weights: self.has_weights,
            directed,
        })
    }

    /// Runs of rows with about equally many entries.
    fn bands(&self) -> Vec<Range<usize>> {
        let starts = &self.offsets[..self.offsets.len() - 1];
        let cut = |entry: usize| starts.partition_point(|&start| start < entry as u64);
        (0..self.columns.len()).step_by(CHUNK).map(|first| cut(first)..cut(first + CHUNK)).collect()
    }

    /// Each entry's row, column and place.
    fn entries(&self, rows: Range<usize>) -> impl Iterator<Item = (Node, Node, usize)> {
        rows.flat_map(move |row| {
            let places = self.offsets[row] as usize..self.offsets[row + 1] as usize;
            places.map(move |at| (row as Node, self.columns[at], at))
        })
    }

    /// The hashes of the entries below the diagonal, less those of the entries above it. Unlike a look at
    /// each mirrored entry, this reads memory in order.
    fn imbalance(&self, rows: Range<usize>) -> u64 {
        self.entries(rows).fold(0, |sum, (from, to, at)| {
            let pair = u64::from(from.min(to)) << 32 | u64::from(from.max(to));
            let hash =
                Random::new(pair).with(self.weights.get(at).map_or(0, |weight| weight.to_bits())).bits();
            sum.wrapping_add(hash.wrapping_mul(from.cmp(&to) as i64 as u64))
        })
    }

    fn edges(&self, rows: Range<usize>, directed: bool) -> EdgeChunk {
        let mut chunk = EdgeChunk::default();
        for (from, to, at) in self.entries(rows).filter(|&(from, to, _)| directed || from <= to) {
            chunk.ends.push([from, to]);
            chunk.weights.extend(self.weights.get(at));
        }
        chunk
    }
}
