//! Tables with a row for each node and its neighbours: in a list, or in numbered columns as surveys have them.

use super::profile::{Kind, Profile};
use crate::lists;
use crate::options::Options;
use crate::table::{Head, names};

pub struct Neighbours {
    pub node: usize,
    pub columns: Vec<usize>,
    /// The mark between the neighbours in a cell.
    pub separator: Option<char>,
}

pub fn neighbours(head: &Head, options: &Options) -> Option<Neighbours> {
    if options.source_column.is_some() || options.target_column.is_some() || options.weighted {
        return None;
    }
    let used = head.used();
    let node = *used.iter().take(2).find(|&&at| !Profile::new(head, at).is_index(head))?;
    let nodes = Profile::new(head, node);
    let later = &used[used.partition_point(|&at| at <= node)..];
    numbered(head, &nodes, later)
        .map(|columns| Neighbours { node, columns, separator: None })
        .or_else(|| listed(head, &nodes, node, later))
}

/// Three or more columns such as `friend1`, whose values are nodes.
fn numbered(head: &Head, nodes: &Profile, later: &[usize]) -> Option<Vec<usize>> {
    let stem = later.iter().find_map(|&at| names::stem(head.title(at)))?;
    let (columns, others): (Vec<usize>, Vec<usize>) =
        later.iter().partition(|&&at| names::stem(head.title(at)) == Some(stem));
    let cells = || columns.iter().flat_map(|&at| head.cells(at));
    let found = cells().filter(|cell| nodes.distinct.contains(cell)).count();
    // Numbers meet by chance, so they need a name such as `neighbour1` too.
    let are_nodes = match nodes.kind {
        Kind::Text => 10 * found > cells().count(),
        _ => found > 0 && names::is_noun(stem) && others.is_empty(),
    };
    let is_one_of_them = names::stem(nodes.name) == Some(stem);
    (columns.len() > 2 && nodes.is_unique() && are_nodes && !is_one_of_them).then_some(columns)
}

/// A second column of lists, whose items are nodes.
fn listed(head: &Head, nodes: &Profile, node: usize, later: &[usize]) -> Option<Neighbours> {
    let at = *later.first()?;
    // In a wider table, other columns may be the ends.
    if later.len() > 1 && (!head.has_header() || names::names_ends(&head.names[at..])) {
        return None;
    }
    let separator = lists::separator(head.cells(at), true);
    let is_list = |cell: &str| lists::bracketed(cell).is_some() || cell.contains(|c| Some(c) == separator);
    if nodes.count(is_list) > 0 || !nodes.is_unique() {
        return None;
    }
    let cells = head.cells(at).filter(|cell| is_list(cell));
    let items: Vec<String> = cells.flat_map(|cell| lists::split(cell, separator)).collect();
    let found = items.iter().filter(|item| nodes.distinct.contains(item.as_str())).count();
    // `3,5` may be a decimal, and `Oak, Ann` a name.
    let is_plain_list = separator != Some(',') || head.cells(at).any(|cell| cell.matches(',').count() > 1);
    let needed = if head.is_whole { items.len() / 4 } else { 0 };
    (found > needed.max(1) && is_plain_list).then(|| Neighbours { node, columns: vec![at], separator })
}
