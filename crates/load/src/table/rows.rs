//! The data rows of a block of a table whose layout is known.

use nodekin_support::text::{counted, quoted};

use super::cells::{Cells, Delimiter, Splitter, filled, first_line};
use super::comments::{Comments, Start, drop_remark, is_decoration};
use super::layout::Layout;
use crate::error::{Error, Result};
use crate::source::{Block, Lines};

pub struct Rows<'a> {
    layout: &'a Layout,
    text: &'a str,
    /// Where the next row starts.
    pub at: usize,
    /// Where the last one did.
    start: usize,
    splitter: Splitter,
    lines: Lines<'a>,
    pub anomalies: Anomalies,
}

/// Rows that the user is told of.
#[derive(Clone, Copy, Default)]
pub struct Anomalies {
    /// Those that begin like a comment and are shaped like data.
    marked: usize,
    headers: usize,
}

impl<'a> Rows<'a> {
    pub fn new(block: &'a Block, layout: &'a Layout) -> Self {
        let (splitter, lines) = (Splitter::new(layout.delimiter), Lines::new(&block.text, block.first_line));
        Self { layout, text: &block.text, at: 0, start: 0, splitter, lines, anomalies: Anomalies::default() }
    }

    /// Reads the next row of data into `cells`, and returns whether there was one.
    #[inline]
    pub fn next(&mut self, cells: &mut Cells<'a>) -> Result<bool> {
        let Layout { delimiter, comments, width, least, ref names, .. } = *self.layout;
        while self.at < self.text.len() {
            self.start = self.at;
            let rest = &self.text[self.at..];
            let start = Start::of(rest, comments);
            if is_decoration(rest, comments) && !self.layout.keeps_empty_rows {
                self.at += first_line(rest).len() + 1;
                continue;
            } else if start == Start::Plain {
                self.at += self.splitter.split(rest, cells).map_err(|error| error.at(self.line()))?;
                drop_remark(cells, delimiter, comments);
            } else {
                let line = first_line(rest);
                self.at += line.len() + 1;
                let below_header = !names.is_empty() && delimiter != Delimiter::Blanks;
                let fewest = match start {
                    Start::Marked => least.max(2).min(width),
                    _ if below_header && matches!(comments, Comments::Usual { .. }) => width.max(2),
                    _ => continue,
                };
                let shaped = self.splitter.split(line, cells).is_ok()
                    && cells.len() >= fewest
                    && filled(cells) <= width;
                self.anomalies.marked += usize::from(shaped);
                if !shaped || comments != (Comments::Usual { marked_is_data: true }) {
                    continue;
                }
            }
            let count = filled(cells);
            if count > width || count > 0 && cells.len() < least {
                return Err(self.misshapen(if count > width { count } else { cells.len() }));
            } else if count > 1
                && self.layout.repeats_header
                && names.iter().take(count).eq(cells.iter().take(count))
            {
                self.anomalies.headers += 1;
            } else if count > 0 || self.layout.keeps_empty_rows {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The line of the last row.
    pub fn line(&mut self) -> u64 {
        self.lines.at(self.start)
    }

    /// An error that shows the last row.
    #[cold]
    pub fn fault(&mut self, fault: &str) -> Error {
        let row = quoted(first_line(&self.text[self.start..]).trim_end());
        Error::new(format!("the row {row} {fault}")).at(self.line())
    }

    #[cold]
    fn misshapen(&mut self, cells: usize) -> Error {
        let Layout { delimiter, width, ref remedy, .. } = *self.layout;
        let (cells, delimiter) = (counted(cells, "cell"), delimiter.name());
        self.fault(&format!(
            "has {cells} where the table has {width}, split at {delimiter}; complete it, or put quotes around \
             a cell that holds the delimiter{remedy}"
        ))
    }
}

impl Anomalies {
    pub fn notes(self, layout: &Layout) -> impl Iterator<Item = String> {
        let rows = counted(self.marked, "row");
        let marked = match layout.comments {
            Comments::Usual { marked_is_data: true } => {
                format!("read {rows} beginning with # or % as data; --comment '#' skips such rows")
            }
            _ => format!("skipped {rows} beginning with # or % as comment; --comment none reads such rows"),
        };
        let headers = format!("skipped {} of the header", counted(self.headers, "repeat"));
        [(self.marked, marked), (self.headers, headers)]
            .into_iter()
            .filter(|note| note.0 > 0)
            .map(|note| note.1)
    }
}

impl std::ops::AddAssign for Anomalies {
    fn add_assign(&mut self, other: Self) {
        self.marked += other.marked;
        self.headers += other.headers;
    }
}
