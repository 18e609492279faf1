//! The fast path for rows of plain numbers. It takes only what it is sure of, and leaves the rest alone.

use nodekin_graph::EdgeChunk;

use crate::keys::{self, Key};
use crate::table::Delimiter;

/// What each cell of a row is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cell {
    /// The source (0) or the target (1).
    End(usize),
    Weight,
    Unused,
}

/// Appends the edges of the rows from `at` on, and returns where the first row begins that is not plain.
pub fn read_rows(
    text: &str,
    mut at: usize,
    cells: &[Cell],
    delimiter: Delimiter,
    chunk: &mut EdgeChunk,
) -> usize {
    let marks = match delimiter {
        Delimiter::Blanks => [b' ', b'\t'],
        Delimiter::Mark(mark) => [mark; 2],
        Delimiter::DoubleColon => return at,
    };
    let only_ends = cells == [Cell::End(0), Cell::End(1)];
    loop {
        while only_ends
            && let Some((ends, length)) = text.as_bytes()[at..].first_chunk().and_then(|row| pair(row, marks))
        {
            chunk.ends.push(ends);
            at += length;
        }
        let Some((ends, weight, next)) = row(text, at, cells, marks) else { return at };
        chunk.ends.push(ends);
        chunk.weights.extend(weight);
        at = next;
    }
}

/// A row of two ids and nothing else, and its length.
#[inline]
fn pair(bytes: &[u8; 32], marks: [u8; 2]) -> Option<([Key; 2], usize)> {
    let (from, mark) = id(bytes)?;
    let (to, length) = id(&bytes[mark + 1..])?;
    let end = mark + 1 + length;
    let end = end + usize::from(bytes[end] == b'\r');
    (marks.contains(&bytes[mark]) && bytes[end] == b'\n').then_some(([from, to], end + 1))
}

#[inline]
fn row(text: &str, mut at: usize, cells: &[Cell], marks: [u8; 2]) -> Option<([Key; 2], Option<f64>, usize)> {
    let bytes = text.as_bytes();
    let (mut ends, mut weight) = ([0; 2], None);
    for (place, &cell) in cells.iter().enumerate() {
        if place > 0 {
            marks.contains(bytes.get(at)?).then_some(())?;
            at += 1;
            at += bytes[at..].iter().take_while(|&&byte| byte == b' ').count();
        }
        let length;
        if let Cell::End(end) = cell {
            (ends[end], length) = id(&bytes[at..])?;
        } else {
            let in_number =
                |&&byte: &&u8| (byte.is_ascii_digit() || b".eE+-".contains(&byte)) && byte != marks[0];
            length = Some(bytes[at..].iter().take_while(in_number).count()).filter(|&length| length > 0)?;
            if cell == Cell::Weight {
                weight = Some(
                    text[at..at + length]
                        .parse()
                        .ok()
                        .filter(|weight: &f64| weight.is_finite() && *weight >= 0.0)?,
                );
            }
        }
        at += length;
    }
    at += bytes[at..].iter().take_while(|&&byte| byte == b' ' || byte == b'\r').count();
    (*bytes.get(at)? == b'\n').then_some((ends, weight, at + 1))
}

/// The key of the small plain number that `bytes` begin with, and its length of at most nine digits.
///
/// Eight bytes are tested and summed at once, so the number's length costs no mispredicted branch.
#[inline]
fn id(bytes: &[u8]) -> Option<(Key, usize)> {
    const EACH: u64 = u64::from_le_bytes([1; 8]);
    let digits = u64::from_le_bytes(*bytes.first_chunk()?) ^ (EACH * u64::from(b'0'));
    let others = (digits | digits.wrapping_add(EACH * 0x76)) & (EACH * 0x80);
    let length = others.trailing_zeros() as usize / 8;
    if length == 0 || bytes[0] == b'0' && length > 1 {
        return None;
    }
    // Join neighbouring digits into pairs, then into fours, then into the whole.
    let digits = digits << (64 - 8 * length);
    let pairs = digits.wrapping_mul(10 << 8 | 1) >> 8 & 0x00FF_00FF_00FF_00FF;
    let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_FFFF_0000_FFFF;
    let number = fours.wrapping_mul(10_000 << 32 | 1) >> 32;
    match bytes.get(8) {
        Some(&ninth) if length == 8 && ninth.is_ascii_digit() => {
            Some((keys::small(10 * number + u64::from(ninth - b'0'))?, 9))
        }
        _ => Some((keys::small(number)?, length)),
    }
}
