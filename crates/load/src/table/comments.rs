//! Which lines, and ends of lines, are comments.

use super::cells::{Cells, Delimiter};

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
