//! Counts of terms: one sparse feature for each category, item or word.

use hashbrown::HashMap;
use nodekin_graph::{Node, SparseRows, TextList, natural_order};
use unicode_normalization::UnicodeNormalization;

use crate::limits;

/// Takes the terms of each node in turn, by rising node.
#[derive(Default)]
pub struct Counter {
    places: HashMap<String, u32>,
    /// How many nodes have each term.
    frequencies: Vec<u32>,
    /// The last entry of each term.
    latest: Vec<usize>,
    entries: Vec<(Node, u32, f32)>,
}

pub struct Counts {
    pub terms: TextList,
    pub matrix: SparseRows,
    /// How many terms were left out for the limit.
    pub dropped: usize,
}

impl Counter {
    pub fn add(&mut self, node: Node, term: &str) {
        let next = self.places.len() as u32;
        let place = *self.places.entry_ref(term).or_insert(next) as usize;
        if place == self.latest.len() {
            self.frequencies.push(0);
            self.latest.push(0);
        } else if self.entries[self.latest[place]].0 == node {
            self.entries[self.latest[place]].2 += 1.0;
            return;
        }
        self.frequencies[place] += 1;
        self.latest[place] = self.entries.len();
        self.entries.push((node, place as u32, 1.0));
    }

    /// Counts each term as the commonest of those that differ from it only in case, width or a last full stop.
    /// Returns the first such pair. In short codes, as in `Aa` and `AA`, the case may be the point.
    pub fn merge_spellings(&mut self) -> Option<[String; 2]> {
        let folded =
            |term: &str| term.nfkc().collect::<String>().to_lowercase().trim_end_matches('.').to_owned();
        let long = self.places.iter().filter(|(term, _)| term.chars().nth(2).is_some());
        let mut terms: Vec<_> = long
            .map(|(term, &place)| (folded(term), !self.frequencies[place as usize], term, place))
            .collect();
        terms.sort_unstable();
        let (mut targets, mut example): (Vec<u32>, _) = ((0..self.places.len() as u32).collect(), None);
        for spellings in terms.chunk_by(|a, b| a.0 == b.0) {
            let (_, _, usual, target) = spellings[0];
            for &(_, _, other, place) in &spellings[1..] {
                targets[place as usize] = target;
                self.frequencies[target as usize] += std::mem::take(&mut self.frequencies[place as usize]);
                example.get_or_insert_with(|| [other.clone(), usual.clone()]);
            }
        }
        for entry in &mut self.entries {
            entry.1 = targets[entry.1 as usize];
        }
        example
    }

    /// A term of one node alone cannot carry a label to another, and is left out.
    pub fn finish(self, nodes: usize) -> Counts {
        let frequency = |place: u32| self.frequencies[place as usize];
        let mut kept: Vec<(&str, u32)> = self.places.iter().map(|(term, &place)| (&**term, place)).collect();
        kept.retain(|&(_, place)| frequency(place) > 1);
        let dropped = kept.len().saturating_sub(limits::TERMS);
        if dropped > 0 {
            kept.select_nth_unstable_by_key(limits::TERMS, |&(term, place)| (!frequency(place), term));
            kept.truncate(limits::TERMS);
        }
        kept.sort_unstable_by(|a, b| natural_order(a.0, b.0));
        let mut features = vec![None; self.places.len()];
        for (&(_, place), feature) in kept.iter().zip(0..) {
            features[place as usize] = Some(feature);
        }
        let mut by_node = self.entries.chunk_by(|a, b| a.0 == b.0).peekable();
        let rows = (0..nodes as Node).map(|node| {
            let entries = by_node.next_if(|entries| entries[0].0 == node).unwrap_or_default();
            let feature = |&(_, place, count): &(Node, u32, f32)| Some((features[place as usize]?, count));
            let mut row: Vec<(u32, f32)> = entries.iter().filter_map(feature).collect();
            row.sort_unstable_by_key(|entry| entry.0);
            let spellings = row.chunk_by(|a, b| a.0 == b.0);
            spellings
                .map(|entries| (entries[0].0, entries.iter().map(|entry| entry.1).sum()))
                .collect::<Vec<_>>()
        });
        let matrix = SparseRows::from_rows(kept.len(), rows);
        Counts { terms: kept.iter().map(|term| term.0).collect(), matrix, dropped }
    }
}
