//! Adjacency lists, as networkx and Gephi write them: a line is a node and then its neighbours. A colon or
//! an arrow may follow the node.

use std::borrow::Cow;
use std::collections::HashSet;

use nodekin_support::text::quoted;

use super::lines::{self, Line, Neighbours};
use crate::draft::{Arrow, Draft, is_symmetric};
use crate::error::{Result, refuse};
use crate::options::Options;
use crate::sides;
use crate::source::Text;
use crate::table::{Delimiter, Role, names};

const MARKS: &[u8] = b";,\t";

pub fn read(text: &mut Text, options: &Options) -> Result<Draft> {
    let layout = Layout::of(text.head_lines(), options)?;
    let (mut found, mut is_first) = (Neighbours::default(), true);
    lines::for_each(text, |line| {
        let is_header = |words: &Line| options.header.unwrap_or_else(|| is_header(words));
        let words = if lines::is_comment(line) { Vec::new() } else { layout.words(line)? };
        let [node, neighbours @ ..] = &words[..] else { return Ok(()) };
        if std::mem::take(&mut is_first) && is_header(&words) {
            found
                .draft
                .notes
                .push(format!("took {} as the header; --header no reads it as data", quoted(line.trim())));
        } else if neighbours.iter().any(|word| word.starts_with('{')) {
            refuse!(
                "{} has attributes, which an adjacency list cannot hold; save the graph as an edge list",
                quoted(line.trim())
            );
        } else {
            found.add(node, neighbours, options);
        }
        Ok(())
    })?;
    let Neighbours { mut draft, chunks } = found;
    if options.format.is_none() {
        draft.notes.push(
            "read each line as a node and its neighbours; --format edge-list reads it as one edge".into(),
        );
    }
    if options.bipartite {
        draft.add(chunks, Arrow::Unstated, options);
        sides::separate(&mut draft, ["", ""], false);
    } else if is_symmetric(&chunks) {
        draft.add_matrix(chunks, options);
    } else {
        draft.add(chunks, Arrow::Unstated, options);
    }
    Ok(draft)
}

/// Whether the lines are too uneven for a table, each begins with a node of its own, and the rest are
/// nodes. `is_whole` says that `head` is the whole file.
pub fn begins(head: &str, is_whole: bool) -> bool {
    // networkx signs the file with the command and the time.
    if head.starts_with('#') && head.lines().nth(1).is_some_and(|line| line.starts_with("# GMT ")) {
        return true;
    }
    let Ok(layout) = Layout::of(head, &Options::default()) else { return false };
    let Ok(mut rows) = lines::first_lines(head).map(|line| layout.words(line)).collect::<Result<Vec<Line>>>()
    else {
        return false;
    };
    rows.retain(|row| !row.is_empty());
    if rows.first().is_some_and(is_header) {
        rows.remove(0);
    }
    // An edge list with a title and a row counter is uneven too.
    let names_ends =
        |row: &Line| names::names_ends(&row.iter().map(|word| word.to_string()).collect::<Vec<_>>());
    if rows
        .iter()
        .take(13)
        .any(|row| names_ends(row) && !rows.iter().any(|other| row[1..].contains(&other[0])))
    {
        return false;
    }
    let nodes: HashSet<&str> = rows.iter().map(|row| &*row[0]).collect();
    if rows.len() < 3 || nodes.len() < rows.len() {
        return false;
    }
    let widths: HashSet<usize> = rows.iter().map(Vec::len).collect();
    let usual = widths.iter().map(|&width| rows.iter().filter(|row| row.len() == width).count()).max();
    // Two or three words may be an edge with or without a weight, and one odd line is a slip.
    let is_uneven =
        (widths.len() > 2 || widths.iter().any(|&width| width > 3)) && usual < Some(rows.len() - 1);
    let neighbours = || rows.iter().flat_map(|row| &row[1..]);
    let listed = neighbours().filter(|word| nodes.contains(&***word)).count();
    let are_whole_numbers = rows.iter().flatten().all(|word| word.bytes().all(|byte| byte.is_ascii_digit()));
    let are_nodes = 4 * listed > 3 * neighbours().count()
        || are_whole_numbers && widths.len() > 3
        || !is_whole && widths.len() > 5 && listed > 0;
    (is_uneven || layout.arrow.is_some()) && are_nodes
}

fn is_header(words: &Line) -> bool {
    let is_plural = |word: &Cow<str>| {
        let word = word.to_lowercase();
        ["neighbo", "adjacen", "target"].iter().any(|start| word.starts_with(start))
    };
    matches!(&words[..], [node, next, ..] if is_plural(next) && (Role::Node.rank(node).is_some() || node.eq_ignore_ascii_case("source")))
}

struct Layout {
    delimiter: Delimiter,
    /// What stands between the node and its neighbours, if it is not the delimiter.
    arrow: Option<&'static str>,
}

impl Layout {
    fn of(head: &str, options: &Options) -> Result<Self> {
        let follows_node = |arrow: &&str| {
            let has = |line: &str| {
                line.split_once(*arrow).is_some_and(|(node, rest)| {
                    !node.trim().contains([' ', ',', ';', '\t'])
                        && rest.chars().next().is_none_or(|c| c.is_whitespace() || c == '[')
                })
            };
            lines::first_lines(head).all(has)
        };
        let arrow = [":", "->"].into_iter().find(follows_node);
        let mut delimiter = lines::delimiter(head, MARKS, options)?;
        // Behind an arrow, only the lines with several neighbours show the mark.
        if arrow.is_some()
            && options.delimiter.is_none()
            && lines::first_lines(head).any(|line| line.contains(','))
        {
            delimiter = Delimiter::Mark(b',');
        }
        Ok(Self { delimiter, arrow })
    }

    fn words<'a>(&self, line: &'a str) -> Result<Line<'a>> {
        let Some((node, rest)) = self.arrow.and_then(|arrow| line.split_once(arrow)) else {
            let mut words = lines::words(line, self.delimiter)?;
            // networkx lets a comment follow the data.
            words.truncate(words.iter().position(|word| word == "#").unwrap_or(words.len()));
            return Ok(words);
        };
        let rest = rest.trim();
        let rest = rest.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(rest);
        let node = lines::words(node, Delimiter::Mark(b'\t'))?;
        if node.is_empty() {
            refuse!("the line {} has no node before its neighbours; give it one", quoted(line.trim()));
        }
        Ok([node, lines::words(rest, self.delimiter)?].concat())
    }
}
