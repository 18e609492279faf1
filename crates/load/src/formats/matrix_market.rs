//! Matrix Market (Boisvert, Pozo and Remington 1996): an adjacency matrix, as coordinates or as a dense
//! array. Its nodes are `1..=n`, and the entry in row i and column j is an edge from i to j. With
//! `--bipartite`, the rows and the columns are two kinds of node.

use nodekin_graph::EdgeChunk;
use nodekin_support::text::{counted, quoted};

use super::blocks;
use super::digits::{self, Cell};
use crate::draft::{Arrow, Draft, push_edge};
use crate::error::{Result, refuse};
use crate::keys::{self, Keys};
use crate::options::Options;
use crate::source::{Block, Lines, Text};
use crate::table::{Delimiter, first_line};
use crate::{limits, sides, value};

pub fn read(text: &mut Text, options: &Options) -> Result<Draft> {
    let header = Header::read(text)?;
    header.check_adjacency(options)?;
    let mut draft = Draft::default();
    let (chunks, entries, bytes) = match header.entries {
        Some(_) => {
            let parse =
                |block: &Block, chunk: &mut EdgeChunk| header.coordinates(block, chunk, &draft.keys, options);
            let (chunks, counts) =
                blocks::parse(text, options, |text| Delimiter::Blanks.whole_rows(text), parse)?;
            (chunks, counts.iter().map(|count| count.0).sum(), counts.iter().map(|count| count.1).sum())
        }
        None => header.array(text, &draft.keys, options)?,
    };
    header.check_count(entries)?;
    draft.counted = limits::declared_nodes(header.rows, bytes).map_err(|error| error.at(header.line))?;
    if header.has_values && !options.weighted {
        draft.note_unused_weights(" in the matrix");
    } else if !header.has_values && options.weighted {
        draft.tally.weightless = entries as usize;
    }
    if options.bipartite && !header.symmetric {
        let columns = limits::declared_nodes(header.columns, bytes).map_err(|error| error.at(header.line))?;
        let columns: Vec<String> = columns.map(|id| id.to_string()).collect();
        for row in std::mem::take(&mut draft.counted) {
            draft.nodes.push(&row.to_string(), None);
        }
        draft.chunks = chunks;
        sides::separate_with(&mut draft, ["", ""], false, &columns);
        let chunks = std::mem::take(&mut draft.chunks);
        draft.add(chunks, Arrow::Unstated, options);
    } else if header.symmetric && !has_both_triangles(&chunks) {
        draft.add(chunks, Arrow::Undirected, options);
    } else {
        draft.add_matrix(chunks, options);
    }
    Ok(draft)
}

/// Some collections drop one of the two `%`.
pub fn begins(head: &str) -> bool {
    let banner = head.trim_start_matches('%').trim_start().get(..12);
    head.starts_with('%') && banner.is_some_and(|word| word.eq_ignore_ascii_case("MatrixMarket"))
}

/// A symmetric matrix should store one triangle, but some writers store every entry twice.
fn has_both_triangles(chunks: &[EdgeChunk]) -> bool {
    let ends = || chunks.iter().flat_map(|chunk| &chunk.ends);
    ends().any(|[from, to]| from < to) && crate::draft::is_symmetric(chunks)
}

pub struct Header {
    pub rows: u64,
    pub columns: u64,
    /// A dense array declares none.
    pub entries: Option<u64>,
    pub has_values: bool,
    pub symmetric: bool,
    /// That of the sizes.
    pub line: u64,
}

impl Header {
    pub fn read(text: &mut Text) -> Result<Self> {
        let (_, banner) = next_line(text, |line| !line.is_empty())?;
        let lower = banner.to_ascii_lowercase();
        let words: Vec<&str> = lower.trim_start_matches('%').split_whitespace().collect();
        let (dense, field, symmetry) = match words[..] {
            [_, _, _, "complex", _] | [_, _, _, _, "skew-symmetric" | "hermitian"] => {
                refuse!(at 1, "{} is not an adjacency matrix; save one of real numbers that are not negative", quoted(&banner))
            }
            [
                "matrixmarket",
                "matrix",
                form @ ("coordinate" | "array"),
                field,
                symmetry @ ("general" | "symmetric"),
            ] => (form == "array", field, symmetry),
            _ => {
                refuse!(at 1, "{} is not a banner such as \"%%MatrixMarket matrix coordinate real general\"", quoted(&banner))
            }
        };
        let (line, sizes) = next_line(text, is_entry)?;
        let numbers: Option<Vec<u64>> = sizes.split_whitespace().map(|word| word.parse().ok()).collect();
        let (rows, columns, entries) = match (numbers.as_deref(), dense) {
            (Some(&[rows, columns]), true) => (rows, columns, None),
            (Some(&[rows, columns, entries]), false) => (rows, columns, Some(entries)),
            _ => {
                refuse!(at line, "{} is not the matrix's size; give its rows, columns and entries", quoted(&sizes))
            }
        };
        let symmetric = symmetry == "symmetric";
        if symmetric && rows != columns {
            refuse!(at line, "the matrix is {rows} × {columns}, so it cannot be symmetric; correct the banner");
        }
        Ok(Self { rows, columns, entries, has_values: field != "pattern", symmetric, line })
    }

    /// Refuses a file with more or fewer entries than it declares.
    pub fn check_count(&self, entries: u64) -> Result<()> {
        let (rows, columns) = (u128::from(self.rows), u128::from(self.columns));
        let dense = if self.symmetric { rows * (rows + 1) / 2 } else { rows * columns };
        let declared = self.entries.map_or(dense, u128::from);
        if u128::from(entries) != declared {
            refuse!(
                at self.line,
                "the size line promises {declared} entries, and the file has {entries}; check that it is complete"
            );
        }
        Ok(())
    }

    fn check_adjacency(&self, options: &Options) -> Result<()> {
        let Self { rows, columns, line, .. } = *self;
        if rows != columns && !options.bipartite {
            refuse!(at line, "the matrix is {rows} × {columns}, not square; give --bipartite if its rows and columns are two kinds of node");
        } else if rows > limits::NODES as u64 {
            refuse!(at line, "the header declares {rows} nodes, more than the limit of {}", counted(limits::NODES, "node"));
        }
        Ok(())
    }

    /// Appends a block's edges, and returns how many entries and bytes it has.
    fn coordinates(
        &self,
        block: &Block,
        chunk: &mut EdgeChunk,
        keys: &Keys,
        options: &Options,
    ) -> Result<(u64, u64)> {
        let (text, first) = (&block.text, chunk.ends.len());
        let cells = &[Cell::End(0), Cell::End(1), Cell::Weight][..2 + usize::from(self.has_values)];
        // Values are read even if they are not used, because an entry of zero is no edge.
        let mut values = EdgeChunk { ends: std::mem::take(&mut chunk.ends), weights: Vec::new() };
        let mut at = digits::read_rows(text, 0, cells, Delimiter::Blanks, &mut values);
        let [rows, columns] =
            [self.rows, self.columns].map(|size| keys::small(1)..=keys::small(size.min(keys::SMALL - 1)));
        if !values.ends[first..]
            .iter()
            .all(|&[row, column]| rows.contains(&Some(row)) && columns.contains(&Some(column)))
        {
            values.ends.truncate(first);
            values.weights.clear();
            at = 0;
        }
        for line in text[at..].split_inclusive('\n') {
            if is_entry(line.trim()) {
                let entry = self
                    .entry(line, |word| number(word, options))
                    .map_err(|error| error.at(Lines::new(text, block.first_line).at(at)));
                let (ends, value) = entry?;
                values.ends.push(ends.map(|end| keys.of_number(end)));
                values.weights.extend(value);
            }
            at += line.len();
        }
        let entries = values.ends.len() - first;
        chunk.ends = values.ends;
        if values.weights.contains(&0.0) {
            let read = chunk.ends.split_off(first);
            chunk.ends.extend(
                read.into_iter().zip(&values.weights).filter(|entry| *entry.1 != 0.0).map(|entry| entry.0),
            );
            values.weights.retain(|&value| value != 0.0);
        }
        if options.weighted {
            chunk.weights.append(&mut values.weights);
            chunk.weights.resize(chunk.ends.len(), 1.0);
        }
        Ok((entries as u64, text.len() as u64))
    }

    /// An entry's row and column, from 1, and its value as `number` reads it.
    pub fn entry<T>(&self, line: &str, number: impl Fn(&str) -> Result<T>) -> Result<([u64; 2], Option<T>)> {
        let mut words = line.split_ascii_whitespace();
        let mut index = |size: u64| words.next()?.parse().ok().filter(|index| (1..=size).contains(index));
        match (index(self.rows), index(self.columns), words.next(), words.next()) {
            (Some(row), Some(column), Some(word), None) if self.has_values => {
                Ok(([row, column], Some(number(word)?)))
            }
            (Some(row), Some(column), None, None) if !self.has_values => Ok(([row, column], None)),
            _ => refuse!(
                "{} is not a row from 1 to {} and a column from 1 to {}{}; correct it, or the header",
                quoted(line.trim()),
                self.rows,
                self.columns,
                if self.has_values { " with a value" } else { "" }
            ),
        }
    }

    /// The edges of an array, which lists its columns in turn, and how many entries and bytes it has.
    fn array(&self, text: &mut Text, keys: &Keys, options: &Options) -> Result<(Vec<EdgeChunk>, u64, u64)> {
        let (mut chunks, mut entries, mut bytes, mut row, mut column) = (Vec::new(), 0, 0, 1, 1);
        while let Some(block) = text.block(|text| Delimiter::Blanks.whole_rows(text))? {
            for (line, at) in
                block.text.lines().zip(block.first_line..).filter(|(line, _)| is_entry(line.trim()))
            {
                for word in line.split_ascii_whitespace() {
                    let value = number(word, options).map_err(|error| error.at(at))?;
                    if value != 0.0 && column <= self.columns {
                        let ends = [row, column].map(|end| keys.of_number(end));
                        push_edge(&mut chunks, ends, options.weighted.then_some(value));
                    }
                    (entries, row) = (entries + 1, row + 1);
                    if row > self.rows {
                        column += 1;
                        row = if self.symmetric { column } else { 1 };
                    }
                }
            }
            bytes += block.text.len() as u64;
        }
        Ok((chunks, entries, bytes))
    }
}

pub fn is_entry(line: &str) -> bool {
    !line.is_empty() && !line.starts_with('%')
}

fn number(word: &str, options: &Options) -> Result<f64> {
    if options.weighted { value::checked_weight(real(word)?) } else { real(word) }
}

/// Fortran writes a `D` for the exponent.
pub fn real(word: &str) -> Result<f64> {
    match word.parse().or_else(|_| word.replace(['D', 'd'], "e").parse()) {
        Ok(number) => Ok(number),
        Err(_) => refuse!("the value {} is not a number; correct it", quoted(word)),
    }
}

/// Takes the lines up to the first that is `wanted`, and returns that one and its number.
fn next_line(text: &mut Text, wanted: impl Fn(&str) -> bool) -> Result<(u64, String)> {
    loop {
        let head = text.head_lines();
        let skipped = head.split_inclusive('\n').take_while(|line| !wanted(line.trim())).map(str::len).sum();
        text.advance(skipped);
        let (head, number) = (text.head_lines(), text.line());
        if !head.is_empty() {
            let line = first_line(head).to_owned();
            text.advance(head.len().min(line.len() + 1));
            return Ok((number, line.trim().into()));
        } else if !text.grow()? {
            refuse!(at number, "the file ends before the matrix's size; check that it is complete");
        }
    }
}
