//! A matrix of attributes in Matrix Market format. Unlike a graph's, it may have any shape and any sign.

use nodekin_support::text::quoted;

use super::matrix::{self, Entry, Matrix};
use crate::error::{Result, refuse};
use crate::formats::matrix_market::{Header, is_entry, real};
use crate::limits;
use crate::source::Text;

/// `check_rows` may refuse a sparse matrix's height, which its file's size does not bound.
pub fn read(text: &mut Text, check_rows: impl Fn(u64) -> Result<()>) -> Result<Matrix> {
    let header = Header::read(text)?;
    matrix::check_shape(header.rows, header.columns).map_err(|error| error.at(header.line))?;
    check_rows(header.rows)?;
    let (rows, width) = (header.rows as usize, header.columns as usize);
    let (mut entries, mut values) = (Vec::new(), Vec::new());
    while let Some(block) = text.block(|text| text.rfind('\n').map_or(0, |end| end + 1))? {
        for (line, number) in block.text.lines().zip(block.first_line..) {
            if !is_entry(line.trim()) {
                continue;
            } else if header.entries.is_some() {
                let ([row, column], value) = header.entry(line, finite).map_err(|error| error.at(number))?;
                entries.push((row as u32 - 1, column as u32 - 1, value.unwrap_or(1.0)));
            } else {
                for word in line.split_ascii_whitespace() {
                    values.push(finite(word).map_err(|error| error.at(number))?);
                }
            }
        }
        limits::room(2 * size_of::<Entry>() * entries.len() + 4 * values.len(), "reading this matrix")?;
    }
    header.check_count((entries.len() + values.len()) as u64)?;
    if header.entries.is_none() && !header.symmetric {
        return Matrix::dense(rows, width, matrix::transposed(&values, rows, width));
    } else if header.entries.is_none() {
        let lower = (0..width as u32).flat_map(|column| (column..rows as u32).map(move |row| (row, column)));
        entries = lower.zip(values).map(|((row, column), value)| (row, column, value)).collect();
    }
    if header.symmetric {
        let off_diagonal = entries.iter().filter(|entry| entry.0 != entry.1);
        let mirrored: Vec<Entry> = off_diagonal.map(|&(row, column, value)| (column, row, value)).collect();
        entries.extend(mirrored);
    }
    Matrix::from_entries(rows, width, entries)
}

fn finite(word: &str) -> Result<f32> {
    let value = real(word)? as f32;
    if value.is_infinite() {
        refuse!("the value {} is infinite or beyond ±3e38; correct it, or make it NaN", quoted(word));
    }
    Ok(value)
}
