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
use crate::value::{self, is_number};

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
    let (mut nodes, mut neighbours, mut has_weights, mut loops) = (Vec::new(), Vec::new(), false, 0);
    for line in head.lines().map(str::trim).filter(|line| !line.is_empty()).take(10_000) {
        let heading = line.strip_prefix('#');
        let words: Vec<&str> = heading.unwrap_or(line).split_whitespace().take(3).collect();
        let fits = match words[..] {
            [word] => !word.contains([',', ';', '|']),
            [_, weight] => heading.is_none() && is_number(weight),
            _ => false,
        };
        if !fits || heading.is_none() && nodes.is_empty() {
            return is_named && !nodes.is_empty();
        }
        has_weights |= words.len() == 2;
        loops += usize::from(heading.is_none() && nodes.last() == words.first());
        if heading.is_some() { &mut nodes } else { &mut neighbours }.push(words[0]);
    }
    // An edge list may head each node's edges with its name.
    let is_edge_list = 2 * loops >= neighbours.len();
    let neighbours: HashSet<&str> = neighbours.into_iter().collect();
    let recurring = nodes.iter().filter(|node| neighbours.contains(*node)).count();
    let are_nodes = nodes.len() > 2 && 2 * recurring >= nodes.len() || nodes.len() > MAX_COMMENTS;
    !nodes.is_empty() && (is_named || !is_edge_list && (!has_weights || are_nodes))
}

/// More one-word comments than this among the first lines are no comments.
const MAX_COMMENTS: usize = 50;
