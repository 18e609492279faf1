//! Graphs of two kinds of node, whose columns number their nodes apart: user 1 is not film 1.

use std::borrow::Cow;

use hashbrown::HashMap;
use nodekin_support::text::quoted;

use crate::draft::{Draft, Sides};
use crate::keys::{Key, KeySet};
use crate::nodes::NodeTable;

/// So few nodes may differ in number by chance.
const MIN_SIDE: Key = 5;

/// Gives the targets a prefix if they share ids with the sources, and the sources too if `marks_both`.
/// `titles` are the columns' names, which may be empty.
pub fn separate(draft: &mut Draft, titles: [&str; 2], marks_both: bool) {
    separate_with(draft, titles, marks_both, &[]);
}

/// As [`separate`]. The draft's declared nodes are sources, and `targets` are declared too.
pub fn separate_with(draft: &mut Draft, titles: [&str; 2], marks_both: bool, targets: &[String]) {
    let Draft { keys, chunks, nodes, notes, .. } = draft;
    let mut sides = sides_of(chunks.iter().flat_map(|chunk| &chunk.ends));
    sides[0].extend(nodes.ids.iter().map(|id| keys.of(id)));
    sides[1].extend(targets.iter().map(|id| keys.of(id)));
    let shared = sides[1].iter().filter(|&key| sides[0].contains(key)).map(|key| keys.text(key)).min();
    let name = |side: usize| if titles[side].is_empty() { ["left", "right"][side] } else { titles[side] };
    let prefix = |side: usize| match shared.is_some() && (marks_both || side == 1) {
        true => format!("{}:", name(side)),
        false => String::new(),
    };
    let marks = Sides { names: [0, 1].map(|side| name(side).into()), prefixes: [0, 1].map(prefix) };
    for (side, prefix) in marks.prefixes.iter().enumerate().filter(|(_, prefix)| !prefix.is_empty()) {
        let renamed = |key| (key, keys.of(&format!("{prefix}{}", keys.text(key))));
        let renamed: HashMap<Key, Key> = sides[side].iter().map(renamed).collect();
        for ends in chunks.iter_mut().flat_map(|chunk| &mut chunk.ends) {
            ends[side] = renamed[&ends[side]];
        }
    }
    let mut declared = NodeTable::default();
    for (side, id) in nodes.ids.iter().map(|id| (0, id)).chain(targets.iter().map(|id| (1, id.as_str()))) {
        declared.push(&[&marks.prefixes[side], id].concat(), None);
    }
    *nodes = declared;
    if let Some(shared) = shared {
        let [source, target] = [0, 1].map(|side| quoted(&[&*marks.prefixes[side], &shared].concat()));
        notes.push(format!("the two kinds of node share ids, so they are named as in {source} and {target}"));
        draft.sides = Some(marks);
    }
}

/// A note, if ids that both columns have may be different nodes. `are_two_kinds` is what their names suggest.
pub fn doubt(draft: &Draft, are_two_kinds: bool) -> Option<String> {
    let ends = || draft.chunks.iter().flat_map(|chunk| &chunk.ends);
    let [a, b] = ends().fold([0, 0], |last, ends| [last[0].max(ends[0]), last[1].max(ends[1])]);
    // In a graph of one kind, both columns reach about the same highest number.
    if !are_two_kinds && (a.max(b) / 5 * 4 < a.min(b) || a.min(b) < 2 * MIN_SIDE) {
        return None;
    }
    let is_tangled = || ends().any(|ends| ends[0] < ends[1]) && ends().any(|ends| ends[0] > ends[1]);
    let [sources, targets] = (are_two_kinds || is_tangled()).then(|| sides_of(ends()))?;
    // The key of a small number is its double.
    let counts_up = |side: &KeySet, last: Key| {
        side.iter().all(|key| key % 2 == 0) && side.len() as u64 * 20 >= u64::from(last) * 9
    };
    if !(are_two_kinds || counts_up(&sources, a) && counts_up(&targets, b)) {
        return None;
    }
    let shared = sources.iter().find(|&key| targets.contains(key) && key % 2 == 0)?;
    Some(format!(
        "an id such as {} is one node in both columns; if they are two kinds of node, give --bipartite",
        quoted(&draft.keys.text(shared))
    ))
}

fn sides_of<'a>(edges: impl Iterator<Item = &'a [Key; 2]>) -> [KeySet; 2] {
    let mut sides = [KeySet::default(), KeySet::default()];
    for &[source, target] in edges {
        sides[0].insert(source);
        sides[1].insert(target);
    }
    sides
}

impl Sides {
    /// The side that a table of nodes is for, by the name of its column of ids.
    pub fn of_column(&self, name: &str) -> usize {
        let stem = |name: &str| {
            let letters = name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
            letters.strip_suffix("id").unwrap_or(&letters).to_owned()
        };
        usize::from(stem(name) == stem(&self.names[1]) && stem(name) != stem(&self.names[0]))
    }

    /// The graph's id for one in a table of `side`. An id may name its own side, as `right:4` and `movieId:4` do.
    pub fn id<'a>(&self, id: &'a str, side: usize) -> Cow<'a, str> {
        let named = id.split_once(':').and_then(|(name, rest)| {
            let side = (0..2).find(|&side| name == self.names[side] || name == ["left", "right"][side])?;
            Some((side, rest))
        });
        let (side, id) = named.unwrap_or((side, id));
        if self.prefixes[side].is_empty() { id.into() } else { [&self.prefixes[side], id].concat().into() }
    }
}
