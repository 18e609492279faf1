//! The first rows of a table, and the delimiter that they show.

use super::cells::{Delimiter, Splitter, filled, first_line, is_dictionary, tuple};
use super::comments::{Comments, Start, drop_remark, is_decoration};
use super::head::SAMPLE_CELLS;
use crate::value::is_number;

#[derive(Clone)]
pub struct Row {
    pub cells: Vec<String>,
    pub start: Start,
    /// Where the row begins and ends in the text.
    pub span: std::ops::Range<usize>,
}

/// Up to `most` rows that are not empty. Of a run of comments, the last is kept, as it may be the header.
pub fn sample(text: &str, delimiter: Delimiter, comments: Comments, most: usize) -> Vec<Row> {
    let (mut splitter, mut cells) = (Splitter::new(delimiter), Vec::new());
    let (mut rows, mut at, mut size) = (Vec::<Row>::new(), 0, 0);
    while at < text.len() && rows.len() < most && (size < SAMPLE_CELLS || rows.len() < 4) {
        let (rest, line) = (&text[at..], first_line(&text[at..]));
        let start = Start::of(line, comments);
        let split = match start {
            Start::Plain => splitter.split(rest, &mut cells),
            Start::Marked => splitter.split(line, &mut cells),
            Start::Comment => {
                splitter.split(line.trim_start().trim_start_matches(['#', '%', '/']), &mut cells)
            }
        };
        // A fault is reported when the row is read in earnest.
        if split.is_err() {
            cells = vec![line.into()];
        }
        drop_remark(&mut cells, delimiter, comments);
        let length = split.ok().filter(|_| start == Start::Plain).unwrap_or(rest.len().min(line.len() + 1));
        if filled(&cells) > 0 && !is_decoration(line, comments) {
            rows.pop_if(|last| last.start == Start::Comment && start == Start::Comment);
            size += if start == Start::Comment { 0 } else { cells.len() };
            rows.push(Row {
                cells: cells.iter().map(|cell| cell.to_string()).collect(),
                start,
                span: at..at + length,
            });
        }
        at += length;
    }
    rows
}

/// The delimiter, and another one that would split every row as well.
pub fn guess_delimiter(
    text: &str,
    comments: Comments,
    is_header: impl Fn(&[String]) -> bool,
) -> (Delimiter, Option<Delimiter>) {
    let split_at = |delimiter| {
        let rows = sample(text, delimiter, comments, 100);
        let kept =
            if rows.iter().any(|row| row.start == Start::Plain) { Start::Plain } else { Start::Marked };
        rows.into_iter().filter(|row| row.start == kept).map(|row| row.cells).collect::<Vec<_>>()
    };
    let words = split_at(Delimiter::Blanks);
    let mut marks: Vec<_> = [b'\t', b';', b'|', b',']
        .into_iter()
        .filter(|&mark| text.as_bytes().contains(&mark))
        .filter_map(|mark| {
            let rows = split_at(Delimiter::Mark(mark));
            let named = rows.iter().take(12).any(|row| row.len() > 1 && is_header(row));
            let split = rows.iter().filter(|row| row.len() > 1).count();
            // Short of a majority, the last rows decide: a long title may stand above a short table.
            let usual =
                2 * split > rows.len() || rows.iter().rev().take(2).filter(|row| row.len() > 1).count() == 2;
            let whole = !only_looks_split(mark, &rows, &words);
            (whole && (named || usual || split == 1 && rows.len() == 2))
                .then(|| (named, 100 * split / rows.len(), mark))
        })
        .collect();
    let named_words = words.iter().take(12).any(|row| is_header(row) && row.len() == usual_width(&words));
    marks.retain(|&(named, share, _)| named || !named_words || share == 100);
    marks.sort_by_key(|&(named, share, _)| std::cmp::Reverse((named, share)));
    match marks[..] {
        [] if !words.is_empty() && words.iter().all(|row| row.len() == 1 && has_double_colons(&row[0])) => {
            (Delimiter::DoubleColon, None)
        }
        [] => (Delimiter::Blanks, None),
        [(false, share, mark), (false, next, rival), ..]
            if share == next && mark != b'\t' && rival != b',' =>
        {
            (Delimiter::Mark(mark), Some(Delimiter::Mark(rival)))
        }
        [(false, share, mark), (false, next, b','), ..]
            if share == next && !has_decimal_commas(&split_at(Delimiter::Mark(mark))) =>
        {
            (Delimiter::Mark(mark), Some(Delimiter::Mark(b',')))
        }
        [(.., mark), ..] => (Delimiter::Mark(mark), None),
    }
}

fn has_double_colons(line: &str) -> bool {
    line.split_once("::").is_some_and(|(first, _)| is_number(first))
}

fn has_decimal_commas(rows: &[Vec<String>]) -> bool {
    rows.iter().flatten().all(|cell| !cell.contains(',') || is_number(cell))
}

/// Whether a table of `words` has the mark for another reason than to split its rows.
fn only_looks_split(mark: u8, rows: &[Vec<String>], words: &[Vec<String>]) -> bool {
    let (width, tail) = (usual_width(words), &words[words.len().min(1)..]);
    let in_attributes = |row: &Vec<String>| {
        let in_word = |word: &String| word.as_bytes().contains(&mark);
        row.len() >= 3
            && row.iter().enumerate().all(|(at, word)| {
                !in_word(word) || at >= 2 && (is_number(word) && !word.ends_with(',') || is_dictionary(word))
            })
    };
    let is_tuple = |word: &String| word.starts_with('(') && tuple(word, b"") == Some(word.len());
    if mark == b',' && width >= 2 && tail.iter().chain(words.last()).all(|row| is_tuple(&row[0])) {
        return true;
    } else if mark != b'\t' {
        return width >= 3 && words.iter().skip(words.len() / 4).all(in_attributes);
    }
    // Tabs and spaces are mixed, or tabs are doubled to line the columns up.
    let even = width >= 2 && tail.iter().all(|row| row.len() == width);
    let title = words.first().is_some_and(|row| !row.iter().all(|word| is_number(word)));
    let width_at_tabs = usual_width(rows);
    let uneven_at_tabs = rows.iter().skip(title.into()).any(|row| row.len() != width_at_tabs);
    let numbers = || {
        tail.iter().flatten().all(|word| is_number(word))
            && rows.iter().flatten().all(|cell| !cell.is_empty())
    };
    even && (uneven_at_tabs
        || width > width_at_tabs && words.first().is_some_and(|row| row.len() == width) && numbers())
}

/// The commonest number of cells; among equals, that of the later rows.
pub fn usual_width<R: AsRef<[String]>>(rows: &[R]) -> usize {
    let widths: Vec<usize> = rows.iter().take(200).map(|row| row.as_ref().len()).collect();
    widths
        .iter()
        .copied()
        .max_by_key(|&width| widths.iter().filter(|&&other| other == width).count())
        .unwrap_or(0)
}

impl AsRef<[String]> for Row {
    fn as_ref(&self) -> &[String] {
        &self.cells
    }
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}
