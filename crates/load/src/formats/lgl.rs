//! LGL, the Large Graph Layout's format, as igraph writes it: a line `# node`, and then a line for each of
//! its neighbours, with a weight or without. The graph is undirected.

use std::collections::HashSet;

use nodekin_support::text::quoted;

use super::lines::{self, Neighbours};
use crate::draft::{Arrow, Draft};
use crate::error::{Result, refuse};
use crate::options::Options;
use crate::source::Text;
use crate::table::Delimiter;
use crate::value::{self, clean, is_number};

pub fn read(text: &mut Text, options: &Options) -> Result<Draft> {
    let (mut found, mut from, mut has_weights) = (Neighbours::default(), None, false);
    lines::for_each(text, |line| {
        let heading = line.trim_start().strip_prefix('#');
        let words = lines::words(heading.unwrap_or(line), Delimiter::Blanks)?;
        match (heading, from, &words[..]) {
            (Some(_), _, [node]) => {
                found.add(node, &[], options);
                from = Some(found.draft.keys.of(node));
            }
            (None, Some(from), [to]) => found.add_edge(from, to, None, options),
            (None, Some(from), [to, weight]) if is_number(weight) || options.weighted => {
                has_weights |= weight.parse() != Ok(1.0);
                let weight = options.weighted.then(|| value::weight(weight, options.decimal)).transpose()?;
                found.add_edge(from, to, weight, options);
            }
            _ => refuse!(
                "the line {} is neither \"# node\" nor a neighbour below one; correct it, or give --format edge-list",
                quoted(line.trim())
            ),
        }
        Ok(())
    })?;
    let Neighbours { mut draft, chunks } = found;
    if has_weights && !options.weighted {
        draft.note_unused_weights("");
    }
    draft.add(chunks, Arrow::Undirected, options);
    Ok(draft)
}

/// Whether the lines that begin with `#` name nodes, and are not the comments of an edge list.
pub fn begins(head: &str, is_named: bool) -> bool {
    let (mut nodes, mut neighbours, mut has_weights) = (Vec::new(), HashSet::new(), false);
    for line in head.lines().map(str::trim).filter(|line| !line.is_empty()).take(10_000) {
        let heading = line.strip_prefix('#');
        match (heading, &heading.unwrap_or(line).split_whitespace().take(3).collect::<Vec<_>>()[..]) {
            (Some(_), &[node]) => nodes.push(clean(node)),
            (None, &[to]) if !nodes.is_empty() && !to.contains([',', ';', '|']) => {
                _ = neighbours.insert(clean(to))
            }
            (None, &[to, weight]) if !nodes.is_empty() && is_number(weight) => {
                neighbours.insert(clean(to));
                has_weights = true;
            }
            _ => return is_named && !nodes.is_empty(),
        }
    }
    let recurring = nodes.iter().filter(|node| neighbours.contains(*node)).count();
    !nodes.is_empty()
        && (is_named
            || !has_weights && !neighbours.is_empty()
            || nodes.len() > 2 && 2 * recurring >= nodes.len())
}
