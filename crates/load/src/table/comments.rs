//! Which lines, and ends of lines, are comments.

use super::cells::{Cells, Delimiter, first_line};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comments {
    /// The user's mark, or none.
    Given(Option<u8>),
    /// `#`, `%` and `//`.
    Usual { marked_is_data: bool },
}

/// What the start of a line says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    Plain,
    Comment,
    /// As in `#rust,alice`: a comment, or an id such as a hashtag.
    Marked,
}

impl Start {
    #[inline]
    pub fn of(text: &str, comments: Comments) -> Self {
        let mut bytes = text.bytes().skip_while(|&byte| byte == b' ' || byte == b'\t');
        match (comments, bytes.next()) {
            (Comments::Given(mark), first) if mark.is_some() && first == mark => Self::Comment,
            (Comments::Usual { .. }, Some(b'#' | b'%')) => match bytes.next() {
                Some(next) if next.is_ascii_alphanumeric() || next == b'_' || !next.is_ascii() => {
                    Self::Marked
                }
                _ => Self::Comment,
            },
            (Comments::Usual { .. }, Some(b'/')) if bytes.take(2).eq(*b"/ ") => Self::Comment,
            _ => Self::Plain,
        }
    }
}

/// Whether the first line of `text` is what Markdown or a database's shell draws around a table: a rule such as
/// `|---|---|`, a code fence, or a count such as `(12 rows)`.
#[inline]
pub fn is_decoration(text: &str, comments: Comments) -> bool {
    if !text.starts_with(['-', '+', '|', ':', '(', '`']) || comments == Comments::Given(None) {
        return false;
    }
    let line = first_line(text).trim_end();
    match line.strip_prefix('(').and_then(|rest| rest.split_once(' ')) {
        Some((count, rest)) => count.parse::<u64>().is_ok() && ["rows)", "rows affected)"].contains(&rest),
        None if let Some(language) = line.strip_prefix("```") => language.chars().all(char::is_alphabetic),
        None => line.chars().all(|c| "-+|:,; \t".contains(c)) && line.contains("--") && line.len() > 5,
    }
}

/// Whether a rule stands above or below the first line, which makes the text a table.
pub fn has_rule(text: &str) -> bool {
    let is_rule = |line: &str| {
        line.contains(['|', '+']) && is_decoration(line, Comments::Usual { marked_is_data: false })
    };
    text.lines().take(2).any(is_rule)
}

/// Drops a comment that follows the data, as in `1 2 # friends`.
pub fn drop_remark(cells: &mut Cells, delimiter: Delimiter, comments: Comments) {
    let mark = match comments {
        _ if delimiter != Delimiter::Blanks || cells.len() <= 2 => return,
        Comments::Given(None) => return,
        Comments::Given(Some(mark)) => mark,
        Comments::Usual { .. } => b'#',
    };
    let is_colour = |cell: &str| cell.len() == 7 && cell.bytes().skip(1).all(|byte| byte.is_ascii_hexdigit());
    let opens = |cell: &str| cell.as_bytes().first() == Some(&mark) && !is_colour(cell);
    cells.truncate(cells.iter().skip(2).position(|cell| opens(cell)).map_or(cells.len(), |at| at + 2));
}
