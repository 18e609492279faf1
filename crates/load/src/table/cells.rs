//! One row of text, split into cells.

use std::borrow::Cow;

use csv_core::{ReadFieldResult, ReaderBuilder, Terminator};
use memchr::{memchr, memchr2, memrchr};
use nodekin_support::text::{counted, quoted};

use crate::error::{Result, refuse};
use crate::limits;
use crate::value::clean;

pub type Cells<'a> = Vec<Cow<'a, str>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    /// Any run of spaces and tabs.
    Blanks,
    /// An ASCII character.
    Mark(u8),
    /// MovieLens' `::`, which knows no quotes.
    DoubleColon,
}

pub struct Splitter {
    delimiter: Delimiter,
    /// Built at the first quote, as that takes a while.
    csv: Option<Box<csv_core::Reader>>,
}

impl Delimiter {
    pub fn parse(text: &str) -> Result<Self> {
        Ok(match (text.to_ascii_lowercase().as_str(), text.as_bytes()) {
            ("space" | "spaces" | "whitespace" | " ", _) => Self::Blanks,
            ("tab" | "\\t", _) => Self::Mark(b'\t'),
            ("::", _) => Self::DoubleColon,
            ("comma", _) => Self::Mark(b','),
            ("semicolon", _) => Self::Mark(b';'),
            (_, &[mark]) if !matches!(mark, b'"' | b'\n' | b'\r') && !mark.is_ascii_alphanumeric() => {
                Self::Mark(mark)
            }
            _ => {
                refuse!("{} is not a delimiter; give comma, semicolon, tab, space or one mark", quoted(text))
            }
        })
    }

    pub fn name(self) -> String {
        match self {
            Self::Blanks => "spaces".into(),
            Self::DoubleColon => quoted("::"),
            Self::Mark(b'\t') => "tabs".into(),
            Self::Mark(mark) => quoted(&char::from(mark).to_string()),
        }
    }

    /// How many bytes at the start of `text` are complete rows: a line end between quotes ends none.
    pub fn whole_rows(self, text: &str) -> usize {
        let bytes = text.as_bytes();
        let line_start = |at: usize| memrchr(b'\n', &bytes[..at]).map_or(0, |end| end + 1);
        let (Self::Mark(mark), end) = (self, line_start(bytes.len())) else { return line_start(bytes.len()) };
        // `row` starts the row that the last quoted cell belongs to, and `at` is past that cell.
        let (mut at, mut row) = (0, 0);
        while let Some(open) = memchr(b'"', &bytes[at..end]).map(|found| at + found) {
            row = memrchr(b'\n', &bytes[at..open]).map_or(row, |found| at + found + 1);
            let before = bytes[at..open].iter().rfind(|&&byte| byte != b' ').copied();
            at = open + 1;
            if before.map_or(open == row || bytes[row] == b' ', |byte| byte == mark || byte == b'\n') {
                match closing_quote(&bytes[at..end]).map(|found| at + found) {
                    Some(close) if !is_comment(&bytes[row..]) || !bytes[at..close].contains(&b'\n') => {
                        at = close + 1
                    }
                    None if !is_comment(&bytes[row..]) => return row,
                    _ => at += memchr(b'\n', &bytes[at..end]).unwrap_or(0),
                }
            }
        }
        end
    }
}

fn is_comment(row: &[u8]) -> bool {
    matches!(row.first(), Some(b'#' | b'%'))
}

/// The first quote that is not doubled.
fn closing_quote(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr(b'"', &bytes[at..])?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

impl Splitter {
    pub fn new(delimiter: Delimiter) -> Self {
        Self { delimiter, csv: None }
    }

    /// Splits the row at the start of `text`, and returns its length with its line end.
    ///
    /// The `{…}` in which networkx writes an edge's attributes is one cell, and so is its `(0, 1)` for a node.
    #[inline]
    pub fn split<'a>(&mut self, text: &'a str, cells: &mut Cells<'a>) -> Result<usize> {
        cells.clear();
        let Delimiter::Mark(mark) = self.delimiter else {
            let line = first_line(text);
            if self.delimiter == Delimiter::DoubleColon {
                for cell in line.split("::") {
                    push(cells, tidy(cell.into()))?;
                }
            } else {
                for word in Words::new(line).with_braces_from(2) {
                    push(cells, tidy(word?))?;
                }
            }
            return Ok(text.len().min(line.len() + 1));
        };
        let (bytes, mut at) = (text.as_bytes(), 0);
        loop {
            at += bytes[at..].iter().take_while(|&&byte| byte == b' ').count();
            let rest = &text[at..];
            let (cell, length) = match bytes.get(at) {
                Some(b'"') => self.quoted(rest, mark)?,
                Some(b'{') if cells.len() >= 2 && is_dictionary(first_line(rest)) => {
                    (first_line(rest).into(), first_line(rest).len())
                }
                Some(b'(')
                    if mark == b','
                        && let Some(length) = tuple(rest, &[mark]) =>
                {
                    (rest[..length].into(), length)
                }
                _ => unquoted(rest, mark),
            };
            push(cells, tidy(cell))?;
            at += length + 1;
            if bytes.get(at - 1) != Some(&mark) {
                return Ok(at.min(text.len()));
            }
        }
    }

    /// The cell that opens with a quote, and its length up to the delimiter or line end.
    fn quoted<'a>(&mut self, text: &'a str, mark: u8) -> Result<(Cow<'a, str>, usize)> {
        let Some(close) = closing_quote(&text.as_bytes()[1..]).map(|found| found + 1) else {
            refuse!("the quote that opens {} is never closed; close it", quoted(first_line(text)))
        };
        let (inside, (after, length)) = (&text[1..close], unquoted(&text[close + 1..], mark));
        if !after.trim().is_empty() {
            if inside.contains([char::from(mark), '\n']) {
                refuse!(
                    "the quotes in {} do not pair up; double each quote inside a cell",
                    quoted(first_line(text))
                );
            }
            // A name such as `"Weird Al" Yankovic`, from a writer that never quotes.
            return Ok(unquoted(text, mark));
        } else if !inside.contains(['"', '\r']) {
            return Ok((inside.into(), close + 1 + length));
        }
        let build =
            || Box::new(ReaderBuilder::new().delimiter(mark).terminator(Terminator::Any(b'\n')).build());
        let (csv, mut cell) = (self.csv.get_or_insert_with(build), vec![0; close + 1]);
        csv.reset();
        let (state, _, written) = csv.read_field(&text.as_bytes()[..=close], &mut cell);
        debug_assert!(state == ReadFieldResult::InputEmpty);
        Ok((String::from_utf8_lossy(&cell[..written]).replace("\r\n", "\n").into(), close + 1 + length))
    }
}

#[inline]
fn unquoted(text: &str, mark: u8) -> (Cow<'_, str>, usize) {
    let length = memchr2(mark, b'\n', text.as_bytes()).unwrap_or(text.len());
    (text[..length].strip_suffix('\r').unwrap_or(&text[..length]).into(), length)
}

#[inline(always)]
fn tidy(cell: Cow<'_, str>) -> Cow<'_, str> {
    match cell {
        Cow::Borrowed(text) => savetxt_integer(text).map_or_else(|| clean(text), Cow::Owned),
        Cow::Owned(text) => clean(&text).into_owned().into(),
    }
}

/// `numpy.savetxt` writes 12 as `1.200000000000000000e+01` unless it is told otherwise.
#[inline]
fn savetxt_integer(text: &str) -> Option<String> {
    if text.len() != 24 || text.get(20..22) != Some("e+") || text.get(1..2) != Some(".") {
        return None;
    }
    text.parse::<f64>()
        .ok()
        .filter(|number| number.fract() == 0.0 && *number < 9e15)
        .map(|number| number.to_string())
}

#[inline(always)]
fn push<'a>(cells: &mut Cells<'a>, cell: Cow<'a, str>) -> Result<()> {
    if cells.len() == limits::COLUMNS {
        refuse!("this row has more than the limit of {}", counted(limits::COLUMNS, "column"));
    }
    cells.push(cell);
    Ok(())
}

/// How many cells there are, without the empty ones at the end.
#[inline]
pub fn filled<S: AsRef<str>>(cells: &[S]) -> usize {
    cells.iter().rposition(|cell| !cell.as_ref().is_empty()).map_or(0, |last| last + 1)
}

pub fn first_line(text: &str) -> &str {
    &text[..memchr(b'\n', text.as_bytes()).unwrap_or(text.len())]
}

pub fn is_dictionary(text: &str) -> bool {
    (text.starts_with("{'") || text.starts_with("{\"") || text.starts_with("{}"))
        && text.trim_end().ends_with('}')
}

/// The length of the Python tuple that `text` begins with, if the line or one of the `marks` ends it.
pub fn tuple(text: &str, marks: &[u8]) -> Option<usize> {
    let mut depth = 0;
    let close = text.bytes().take(200).take_while(|&byte| byte != b'\n').position(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    })?;
    let after = text.as_bytes().get(close + 1);
    let length = close + 1 + usize::from(after == Some(&b'\r'));
    let ends = after.is_none_or(|byte| marks.contains(byte) || b"\r\n".contains(byte));
    (ends && text[..close].contains(", ")).then_some(length)
}

/// The words of a line. Quotes hold a word with spaces together, and `\"` or `""` is a quote inside them.
pub struct Words<'a> {
    rest: &'a str,
    until_braces: usize,
}

impl<'a> Words<'a> {
    pub fn new(line: &'a str) -> Self {
        Self { rest: line, until_braces: usize::MAX }
    }

    fn with_braces_from(self, word: usize) -> Self {
        Self { until_braces: word, ..self }
    }

    fn quoted(&mut self) -> Result<Cow<'a, str>> {
        let (text, bytes) = (self.rest, self.rest.as_bytes());
        let ends_word = |at: usize| bytes.get(at + 1).is_none_or(u8::is_ascii_whitespace);
        let escaped = |at: usize| {
            bytes[at - 1] == b'\\'
                || bytes[1..at].iter().rev().take_while(|&&byte| byte == b'"').count() % 2 == 1
        };
        let ends = || (1..bytes.len()).filter(|&at| bytes[at] == b'"' && ends_word(at));
        let Some(close) = ends().take(100).find(|&at| !escaped(at)).or_else(|| ends().next()) else {
            self.rest = "";
            refuse!("the quote that opens {} is never closed; close it", quoted(text))
        };
        self.rest = &text[close + 1..];
        let inside = &text[1..close];
        Ok(if inside.contains('"') {
            inside.replace("\"\"", "\"").replace("\\\"", "\"").into()
        } else {
            inside.into()
        })
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = Result<Cow<'a, str>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.rest = self.rest.trim_ascii_start();
        let length = match self.rest.as_bytes().first()? {
            b'{' if self.until_braces == 0 && is_dictionary(self.rest) => self.rest.len(),
            b'"' => 0,
            b'(' if self.until_braces <= 2
                && let Some(length) = tuple(self.rest, b" \t") =>
            {
                length
            }
            _ => self.rest.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(self.rest.len()),
        };
        self.until_braces = self.until_braces.saturating_sub(1);
        if length == 0 {
            return Some(self.quoted());
        }
        let word;
        (word, self.rest) = self.rest.split_at(length);
        Some(Ok(word.into()))
    }
}
