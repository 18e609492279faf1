//! How a table is laid out: its delimiter, comments, title and header.

use nodekin_support::text::{counted, quoted};

use super::cells::{Delimiter, first_line};
use super::guess::{Guess, Verdict};
use super::rows::{Start, filled};
use super::sample::{Row, SAMPLE_ROWS, guess_delimiter, sample, usual_width};
use crate::error::{Result, refuse};
use crate::source::{Lines, Text};
use crate::value::is_number;

pub struct Layout {
    pub delimiter: Delimiter,
    pub comments: Comments,
    /// The header's cells; empty if there is none.
    pub names: Vec<String>,
    /// The header is so plainly one that a row like it is a repeat, left by joining files.
    pub repeats_header: bool,
    /// A row has at most `width` cells that are filled, and at least `least` cells.
    pub width: usize,
    pub least: usize,
    /// The first rows of data.
    pub sample: Vec<Vec<String>>,
    /// The line of the table's first row.
    pub line: u64,
    /// What this table's flags begin with.
    pub prefix: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comments {
    /// The user's mark, or none.
    Given(Option<u8>),
    /// `#`, `%` and `//`.
    Usual { marked_is_data: bool },
}

/// What the user says of a table.
#[derive(Clone, Copy, Default)]
pub struct Given<'a> {
    pub delimiter: Option<&'a str>,
    pub header: Option<bool>,
    pub skip_rows: Option<usize>,
    pub comment: Option<&'a str>,
    /// The names of columns that the user asked for.
    pub columns: [Option<&'a str>; 2],
}

/// What a table holds.
#[derive(Clone, Copy)]
pub enum Content<'a> {
    Edges,
    /// With a test of whether the graph has an id.
    Nodes(&'a dyn Fn(&str) -> bool),
}

impl Layout {
    /// Settles the layout, and leaves `text` at the first row of data.
    pub fn read(text: &mut Text, given: Given, content: Content, notes: &mut Vec<String>) -> Result<Self> {
        let prefix = if matches!(content, Content::Edges) { "" } else { "labels-" };
        let mut comments = match given.comment.map(str::as_bytes) {
            None => Comments::Usual { marked_is_data: false },
            Some(b"none" | b"") => Comments::Given(None),
            Some(&[mark]) if mark.is_ascii_punctuation() => Comments::Given(Some(mark)),
            _ => refuse!("--comment takes one mark or \"none\", not {}", quoted(given.comment.unwrap_or(""))),
        };
        let hint = reach_rows(text, given.skip_rows.unwrap_or(0), comments)?;
        let head = text.head_lines();
        let guess = Guess { given, content };
        let delimiter = match given.delimiter.map(Delimiter::parse).transpose()?.or(hint) {
            Some(delimiter) => delimiter,
            None => {
                let (delimiter, rival) = guess_delimiter(head, comments, |row| guess.has_known_names(row));
                notes.extend(rival.map(|rival| {
                    format!(
                        "split the rows at {}, not at {}; --{prefix}delimiter decides",
                        delimiter.name(),
                        rival.name()
                    )
                }));
                delimiter
            }
        };
        let all = sample(head, delimiter, comments, SAMPLE_ROWS);
        let marked_ids = guess.has_marked_ids(&all);
        let width = usual_width(&all.iter().filter(|row| row.start != Start::Comment).collect::<Vec<_>>());
        let is_data = |row: &&Row| {
            row.start == Start::Plain || marked_ids && row.start == Start::Marked && row.cells.len() == width
        };
        let mut rows: Vec<Row> = all.iter().filter(is_data).cloned().collect();
        let mut lines = Lines::new(head, text.line());

        let title = if given.skip_rows.is_some() { 0 } else { guess.title_rows(&rows) };
        if title > 0 {
            let (count, first) =
                (counted(title, "row"), quoted(first_line(&head[rows[0].span.start..]).trim()));
            notes.push(format!("skipped {count} above the table, from {first}; --{prefix}skip-rows decides"));
            rows.drain(..title);
        }
        let Some(first) = rows.first() else {
            refuse!("there are no rows in this file; check that it is complete")
        };
        let (line, shown) =
            (lines.at(first.span.start), quoted(first_line(&head[first.span.clone()]).trim()));
        let above = all.iter().rfind(|row| row.span.end <= first.span.start && row.start != Start::Plain);
        let above =
            above.filter(|row| row.cells.len() == first.cells.len() && guess.has_known_names(&row.cells));
        let verdict = match given.header {
            Some(true) => Verdict::Header,
            Some(false) => Verdict::Data,
            None => guess.first_row(&rows, above.is_some(), delimiter),
        };
        let (mut names, data_start) = match verdict {
            Verdict::Header | Verdict::LikelyHeader => (first.cells.clone(), first.span.end),
            _ => (
                above.filter(|_| given.header.is_none()).map_or(Vec::new(), |row| row.cells.clone()),
                first.span.start,
            ),
        };
        match verdict {
            Verdict::LikelyHeader => {
                notes.push(format!(
                    "took line {line}, {shown}, as the header; --{prefix}header no reads it as data"
                ));
            }
            Verdict::LikelyData => {
                notes.push(format!(
                    "read line {line}, {shown}, as data; --{prefix}header yes takes it as the header"
                ));
            }
            Verdict::Header | Verdict::Data => {}
        }
        let quoted_header = head[first.span.clone()].starts_with('"');
        rows.retain(|row| row.span.start >= data_start);
        let sample: Vec<Vec<String>> = rows.into_iter().map(|row| row.cells).collect();
        // R names no column for its row names.
        let numbered = sample.iter().zip(1u32..).all(|(row, number)| row[0] == number.to_string());
        let longer = !sample.is_empty() && sample.iter().all(|row| filled(row) == names.len() + 1);
        if names.len() > 1 && longer && (numbered || quoted_header) {
            names.insert(0, String::new());
        }
        let repeats_header = guess.has_known_names(&names);
        if let Comments::Usual { marked_is_data } = &mut comments {
            // Programs that write a header and delimiters write no comments below them.
            let text_ids = sample.iter().any(|row| !is_number(&row[0]) && *row != names);
            *marked_is_data = marked_ids || !names.is_empty() && delimiter != Delimiter::Blanks && text_ids;
        }
        let (width, least) = guess.shape(&names, &sample, delimiter);
        text.advance(data_start);
        Ok(Self { delimiter, comments, names, repeats_header, width, least, sample, line, prefix })
    }

    /// How many bytes at the start of a text are complete rows.
    pub fn whole_rows(&self) -> impl Fn(&str) -> usize + use<> {
        // Quotes mean nothing to CSV inside networkx's attributes.
        let dictionaries =
            self.sample.iter().any(|row| row.last().is_some_and(|cell| cell.starts_with("{'")));
        let delimiter = if dictionaries { Delimiter::Blanks } else { self.delimiter };
        move |text| delimiter.whole_rows(text)
    }
}

/// Skips `lines`, and reads on until the head has rows. Returns the delimiter of Excel's `sep=;` line.
fn reach_rows(text: &mut Text, mut lines: usize, comments: Comments) -> Result<Option<Delimiter>> {
    while lines > 0 {
        let (count, bytes) = text
            .head_lines()
            .split_inclusive('\n')
            .take(lines)
            .fold((0, 0), |sum, line| (sum.0 + 1, sum.1 + line.len()));
        text.advance(bytes);
        lines -= count;
        if lines > 0 && !text.grow()? {
            break;
        }
    }
    let is_row = |line: &&str| !line.trim().is_empty() && Start::of(line, comments) != Start::Comment;
    while text.head_lines().lines().filter(is_row).nth(2).is_none() && text.grow()? {}
    let line = first_line(text.head());
    let hint = line
        .trim_end_matches('\r')
        .trim_matches('"')
        .strip_prefix("sep=")
        .and_then(|mark| Delimiter::parse(mark.get(..1)?).ok());
    if hint.is_some() {
        text.advance(text.head().len().min(line.len() + 1));
    }
    Ok(hint)
}
