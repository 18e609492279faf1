//! How delimited text is laid out: its delimiter, comments, title and header.

use nodekin_support::text::{counted, quoted};

use super::cells::{Delimiter, filled, first_line};
use super::comments::{Comments, Start, is_decoration};
use super::given::{Content, Given};
use super::head::{Head, SAMPLE_ROWS};
use super::header::Verdict;
use super::sample::{Row, guess_delimiter, sample, usual_width};
use crate::error::{Result, refuse};
use crate::source::{Lines, Text};
use crate::value::{clean, is_number};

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
    /// An empty row counts, as it does where a row's place says which node it is for.
    pub keeps_empty_rows: bool,
    /// How many empty lines the file begins with, if the data follow them at once.
    pub empty_rows_above: usize,
    has_dictionaries: bool,
    /// The line of the table's first row.
    pub line: u64,
    /// The end of a message on a row that does not fit.
    pub remedy: String,
}

impl Layout {
    /// Settles the layout, and leaves `text` at the first row of data. A doubt about the header comes last.
    pub fn read(
        text: &mut Text,
        given: &Given,
        notes: &mut Vec<String>,
    ) -> Result<(Self, Head, Option<String>)> {
        let mut comments = match given.comment.map(str::as_bytes) {
            None => Comments::Usual { marked_is_data: false },
            Some(b"none" | b"") => Comments::Given(None),
            Some(&[mark]) if mark.is_ascii_punctuation() => Comments::Given(Some(mark)),
            _ => refuse!("--comment takes one mark or \"none\", not {}", quoted(given.comment.unwrap_or(""))),
        };
        let hint = reach_rows(text, given.skip_rows.unwrap_or(0), comments)?;
        let head = text.head_lines();
        let delimiter = match given.delimiter.map(Delimiter::parse).transpose()?.or(hint) {
            Some(delimiter) => delimiter,
            None => find_delimiter(head, comments, given, notes),
        };
        let all = sample(head, delimiter, comments, SAMPLE_ROWS);
        let is_empty = |line: &str| line.trim().is_empty() || is_decoration(line, comments);
        let is_whole =
            text.has_ended() && all.last().is_none_or(|row| head[row.span.end..].lines().all(is_empty));
        let marked_ids = given.has_marked_ids(&all);
        let width = usual_width(&all.iter().filter(|row| row.start != Start::Comment).collect::<Vec<_>>());
        let is_data = |row: &&Row| {
            row.start == Start::Plain || marked_ids && row.start == Start::Marked && row.cells.len() == width
        };
        let mut rows: Vec<Row> = all.iter().filter(is_data).cloned().collect();
        let shown = |row: &Row| quoted(first_line(&head[row.span.start..]).trim());

        let title = if given.skip_rows.is_some() { 0 } else { given.title_rows(&rows) };
        if title > 0 {
            let (count, remedy) = (counted(title, "row"), given.remedy("skip-rows decides"));
            notes.push(format!("skipped {count} above the table, from {}{remedy}", shown(&rows[0])));
            rows.drain(..title);
        }
        let Some(first) = rows.first().cloned() else {
            refuse!("there are no rows in this file; check that it is complete")
        };
        let line = Lines::new(head, text.line()).at(first.span.start);
        let above = all.iter().rfind(|row| row.span.end <= first.span.start && row.start != Start::Plain);
        let above =
            above.filter(|row| row.cells.len() == first.cells.len() && given.has_known_names(&row.cells));
        let rule =
            head[first.span.end..].split_inclusive('\n').next().filter(|line| is_decoration(line, comments));
        let verdict = match given.header {
            Some(true) => Verdict::Header,
            Some(false) => Verdict::Data,
            None if rule.is_some() && first.cells.len() > 1 => Verdict::Header,
            None => given.first_row(&rows, above.is_some(), delimiter),
        };
        let header_end = first.span.end + rule.map_or(0, str::len);
        let (mut names, mut data_start) = match (verdict, above) {
            (Verdict::Header | Verdict::LikelyHeader, _) => (first.cells.clone(), header_end),
            (_, Some(above)) if given.header.is_none() => (above.cells.clone(), first.span.start),
            _ => (Vec::new(), first.span.start),
        };
        let doubt = match verdict {
            Verdict::LikelyHeader => Some(("took", "the header", "header no reads it as data")),
            Verdict::LikelyData => Some(("read", "data", "header yes takes it as the header")),
            Verdict::Header | Verdict::Data => None,
        };
        let doubt = doubt.map(|(verb, reading, remedy)| {
            format!("{verb} line {line}, {}, as {reading}{}", shown(&first), given.remedy(remedy))
        });

        rows.retain(|row| row.span.start >= data_start);
        if let [units, below @ ..] = &rows[..]
            && !names.is_empty()
            && given.header.is_none()
            && given.is_units(units, below)
        {
            let remedy = given.remedy("header yes reads it as data");
            notes.push(format!("skipped {} below the header, as units or types{remedy}", shown(units)));
            data_start = rows.remove(0).span.end;
        }
        let mut rows: Vec<Vec<String>> = rows.into_iter().map(|row| row.cells).collect();
        if lacks_name_for_row_names(&names, &rows, head[first.span.clone()].starts_with('"')) {
            names.insert(0, String::new());
        }
        let repeats_header = given.has_known_names(&names);
        rows.retain(|row| !repeats_header || *row != names);
        if let Comments::Usual { marked_is_data } = &mut comments {
            // Programs that write a header and delimiters write no comments below them.
            let text_ids = rows.iter().any(|row| !is_number(&row[0]));
            let is_delimited = !names.is_empty() && delimiter != Delimiter::Blanks && names.len() > 1;
            *marked_is_data = marked_ids || is_delimited && text_ids;
        }
        let (width, least) = given.shape(&names, &rows, delimiter);
        let skipped = &head[..data_start];
        let layout = Self {
            delimiter,
            comments,
            names: names.clone(),
            repeats_header,
            width,
            least,
            keeps_empty_rows: false,
            empty_rows_above: if skipped.trim_matches(['"', '\r', '\n']).is_empty() {
                skipped.lines().count()
            } else {
                0
            },
            has_dictionaries: rows.iter().any(|row| row.last().is_some_and(|cell| cell.starts_with("{'"))),
            line,
            remedy: given.remedy(match given.content {
                Content::Nodes(_) if names.is_empty() => {
                    "delimiter names another, and --multi-label reads a node's labels"
                }
                _ => "delimiter names another",
            }),
        };
        text.advance(data_start);
        let mut head =
            Head { is_whole, is_split_at_spaces: delimiter == Delimiter::Blanks, ..Head::new(names, rows) };
        if !given.ragged || head.has_header() {
            head.width = width;
        }
        Ok((layout, head, doubt))
    }

    /// How many bytes at the start of a text are complete rows.
    pub fn whole_rows(&self) -> impl Fn(&str) -> usize + use<> {
        // Quotes mean nothing to CSV inside networkx's attributes.
        let delimiter = if self.has_dictionaries { Delimiter::Blanks } else { self.delimiter };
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

fn find_delimiter(head: &str, comments: Comments, given: &Given, notes: &mut Vec<String>) -> Delimiter {
    let (delimiter, rival) = guess_delimiter(head, comments, |row| given.has_known_names(row));
    if let Some(rival) = rival {
        let remedy = given.remedy("delimiter decides");
        notes.push(format!("split the rows at {}, not at {}{remedy}", delimiter.name(), rival.name()));
    }
    let (Content::Nodes(is_node) | Content::Sets(is_node)) = given.content else { return delimiter };
    // One column has no delimiter, and its values may hold spaces and commas.
    let rows = sample(head, delimiter, comments, 100);
    let lines = rows.iter().filter(|row| is_node(&clean(&head[row.span.clone()]))).count();
    let with_nodes = rows.iter().filter(|row| row.cells.iter().any(|cell| is_node(cell))).count();
    let is_uneven = || rows.iter().skip(1).any(|row| row.cells.len() == 1);
    let is_column = lines > with_nodes
        || with_nodes <= usize::from(rows.len() > 3) && delimiter == Delimiter::Blanks && is_uneven();
    if is_column { Delimiter::Mark(b'\t') } else { delimiter }
}

/// R writes no name above its row names.
fn lacks_name_for_row_names(names: &[String], rows: &[Vec<String>], header_is_quoted: bool) -> bool {
    let numbered = rows.iter().zip(1u32..).all(|(row, number)| row[0] == number.to_string());
    let longer = !rows.is_empty() && rows.iter().all(|row| filled(row) == names.len() + 1);
    let is_matrix = || names.len() > 2 && rows.iter().all(|row| names.contains(&row[0]));
    names.len() > 1 && longer && (numbered || header_is_quoted || is_matrix())
}
