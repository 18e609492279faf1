//! The tokens of DOT.

use std::borrow::Cow;

use nodekin_support::text::quoted;

use crate::error::{Error, Result, refuse};
use crate::source::Lines;
use crate::table::first_line;

pub struct Tokens<'a> {
    text: &'a str,
    /// It never begins with space or a comment.
    rest: &'a str,
    lines: Lines<'a>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut tokens = Self { text, rest: text, lines: Lines::new(text, 1) };
        tokens.take(0);
        tokens
    }

    pub fn line(&mut self) -> u64 {
        self.lines.at(self.text.len() - self.rest.len())
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn sees(&self, mark: &str) -> bool {
        self.rest.starts_with(mark)
    }

    /// Takes a mark, if it comes next.
    pub fn mark(&mut self, mark: &str) -> bool {
        let is_next = self.sees(mark);
        if is_next {
            self.take(mark.len());
        }
        is_next
    }

    /// Takes a keyword in any letter case, if it comes next. In quotes it would be an id.
    pub fn keyword(&mut self, keyword: &str) -> bool {
        let is_next = self.rest[..self.word_length()].eq_ignore_ascii_case(keyword);
        if is_next {
            self.take(keyword.len());
        }
        is_next
    }

    pub fn expect(&mut self, mark: &str) -> Result<()> {
        if self.mark(mark) { Ok(()) } else { Err(self.unexpected(&quoted(mark))) }
    }

    /// A word, a numeral, an HTML string, or quoted strings joined by `+`.
    pub fn id(&mut self) -> Result<Cow<'a, str>> {
        if self.sees("<") {
            return self.html().map(Cow::from);
        } else if !self.sees("\"") {
            return match self.word_length() {
                0 => Err(self.unexpected("a name")),
                length => Ok(self.take(length).into()),
            };
        }
        let mut id = self.string()?;
        while self.mark("+") {
            id.to_mut().push_str(&self.string()?);
        }
        Ok(id)
    }

    /// Graphviz would split `1a` and `a.b` with a warning, but their writer meant one name.
    fn word_length(&self) -> usize {
        let is_part = |c: char| {
            c.is_ascii_alphanumeric() || c == '_' || c == '.' || !c.is_ascii() && !c.is_whitespace()
        };
        let sign = usize::from(matches!(self.rest.as_bytes(), [b'-', b'0'..=b'9' | b'.', ..]));
        let end =
            |from: usize| self.rest[from..].find(|c| !is_part(c)).map_or(self.rest.len(), |at| from + at);
        let (word, after) = self.rest.split_at(end(sign));
        // Python writes a small weight as 1e-05.
        let has_exponent = word.strip_suffix(['e', 'E']).is_some_and(|digits| digits.parse::<f64>().is_ok())
            && matches!(after.as_bytes(), [b'-' | b'+', b'0'..=b'9', ..]);
        match word.len() {
            length if length == sign => 0,
            length if has_exponent => end(length + 1),
            length => length,
        }
    }

    /// A backslash escapes a quote or a line end, and otherwise stands for itself.
    fn string(&mut self) -> Result<Cow<'a, str>> {
        if !self.sees("\"") {
            return Err(self.unexpected("a string"));
        }
        let (bytes, mut at) = (self.rest.as_bytes(), 1);
        while bytes.get(at).is_some_and(|&byte| byte != b'"') {
            at += if bytes[at] == b'\\' { 2 } else { 1 };
        }
        if at >= bytes.len() {
            refuse!(at self.line(), "this string is never closed; check that the file is complete");
        }
        let inside = &self.take(at + 1)[1..at];
        Ok(match inside.contains('\\') {
            true => inside.replace("\\\r\n", "").replace("\\\n", "").replace("\\\"", "\"").into(),
            false => inside.into(),
        })
    }

    fn html(&mut self) -> Result<&'a str> {
        let mut depth = 0;
        let close = self.rest.bytes().position(|byte| {
            depth += isize::from(byte == b'<') - isize::from(byte == b'>');
            depth == 0
        });
        match close {
            Some(close) => Ok(&self.take(close + 1)[1..close]),
            None => refuse!(at self.line(), "this \"<\" is never closed; check that the file is complete"),
        }
    }

    /// Takes a token, and the space and comments after it.
    fn take(&mut self, length: usize) -> &'a str {
        let (token, mut rest) = self.rest.split_at(length);
        loop {
            rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\x1A');
            rest = if rest.starts_with('#') || rest.starts_with("//") {
                &rest[first_line(rest).len()..]
            } else if let Some(comment) = rest.strip_prefix("/*") {
                comment.split_once("*/").map_or("", |parts| parts.1)
            } else {
                self.rest = rest;
                return token;
            };
        }
    }

    pub fn unexpected(&mut self, wanted: &str) -> Error {
        let message = match first_line(self.rest).trim_end() {
            "" => {
                format!("the file ends where {wanted} should come; it is cut off, or lacks a closing bracket")
            }
            found => {
                format!("expected {wanted}, not {}; put quotes around a name with marks in it", quoted(found))
            }
        };
        Error::new(message).at(self.line())
    }
}
