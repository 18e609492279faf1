//! Cytoscape's Simple Interaction Format: a line is a source, a type of interaction and its targets, or a
//! node alone. If the file has tabs they separate the names, which may then hold spaces.

use std::collections::HashSet;

use nodekin_support::text::quoted;

use super::lines::{self, Line, Neighbours};
use crate::draft::{Arrow, Draft};
use crate::error::{Result, refuse};
use crate::options::Options;
use crate::source::Text;
use crate::table::Delimiter;
use crate::value::is_number;

pub fn read(text: &mut Text, options: &Options) -> Result<Draft> {
    let delimiter = delimiter(text.head_lines(), options)?;
    let mut found = Neighbours::default();
    lines::for_each(text, |line| {
        let words = if lines::is_comment(line) { Vec::new() } else { lines::words(line, delimiter)? };
        match &words[..] {
            [] => {}
            [node]
                if delimiter == Delimiter::Blanks
                    || node.split_whitespace().count() < 3
                    || !has_type(node) =>
            {
                found.add(node, &[], options);
            }
            [node, _, targets @ ..] if !targets.is_empty() => found.add(node, targets, options),
            _ => refuse!(
                "the line {} is not a source, a type and targets, split at {}; complete it, or give --format edge-list",
                quoted(line.trim()),
                delimiter.name()
            ),
        }
        Ok(())
    })?;
    let Neighbours { mut draft, chunks } = found;
    draft.add(chunks, Arrow::Unstated, options);
    Ok(draft)
}

/// Whether the second word of each line is one of a few that are no nodes. Even lines are left to the reader
/// of tables, unless the file `is_named` as SIF.
pub fn begins(head: &str, is_named: bool) -> bool {
    let rows = delimiter(head, &Options::default()).ok().and_then(|delimiter| lines::sample(head, delimiter));
    let Some(rows) = rows.filter(|rows| !rows.first().is_none_or(is_header)) else { return false };
    let edges: Vec<&Line> = rows.iter().filter(|row| row.len() > 1).collect();
    let has_scores = edges.iter().any(|row| row.len() > 3 && !is_number(&row[2]) && is_number(&row[3]));
    if has_scores || edges.iter().all(|row| row.len() == 2) {
        return false;
    } else if is_named {
        return true;
    }
    let sources: HashSet<&str> = rows.iter().map(|row| &*row[0]).collect();
    let types: HashSet<&str> = edges.iter().map(|row| &*row[1]).collect();
    let targets: HashSet<&str> = edges.iter().flat_map(|row| &row[2..]).map(|word| &**word).collect();
    rows.iter().any(|row| row.len() != rows[0].len())
        && edges.iter().all(|row| row.len() > 2)
        && 2 * types.len() <= edges.len()
        && !types.iter().any(|word| is_number(word) || sources.contains(word) || targets.contains(word))
        // `a -> b, c` is a list of neighbours.
        && !targets.iter().any(|word| word.ends_with(','))
        && !sources.is_disjoint(&targets)
        && (rows.iter().any(|row| row.len() == 1)
            || types.iter().any(|word| TYPES.contains(word))
            || edges.iter().filter(|row| row.len() > 3).count() > 1)
}

/// The types that Cytoscape's manual names.
const TYPES: [&str; 9] = ["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts"];

/// Tells a line that has spaces for tabs from a name with spaces.
fn has_type(line: &str) -> bool {
    line.split_whitespace().nth(1).is_some_and(|word| TYPES.contains(&word))
}

fn delimiter(head: &str, options: &Options) -> Result<Delimiter> {
    if options.delimiter.is_none() && lines::first_lines(head).any(|line| line.trim().contains('\t')) {
        return Ok(Delimiter::Mark(b'\t'));
    }
    lines::delimiter(head, b";,", options)
}

/// SIF has no header, so a file with one is a table.
fn is_header(row: &Line) -> bool {
    let is_title = |word: &str| {
        ["interaction", "interaction_type", "type", "relation", "relationship", "predicate", "target", "to"]
            .contains(&word)
    };
    row.iter().skip(1).take(2).any(|word| is_title(&word.to_lowercase().replace(' ', "_")))
}
