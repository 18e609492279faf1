//! From keys to nodes, which are numbered in the order of their ids.

use std::sync::PoisonError;

use nodekin_graph::{Node, NodeIds, TextList, plain_number};
use nodekin_support::text::counted;
use rayon::prelude::*;

use super::{Key, KeySet, Keys, SHARDS};
use crate::error::{Result, refuse};
use crate::limits;

/// The node of each key.
pub struct Numbering {
    present: KeySet,
    /// How many keys come before each word of `present`.
    before: Vec<u32>,
    /// The node at each rank; empty if all ids are small numbers, whose keys are in order already.
    nodes: Vec<Node>,
}

impl Numbering {
    pub fn new(keys: Keys, present: KeySet) -> Result<(Self, NodeIds)> {
        let shards =
            keys.shards.map(|shard| shard.into_inner().unwrap_or_else(PoisonError::into_inner).into_texts());
        if present.len() > limits::NODES || shards.iter().any(|texts| texts.len() > (1 << 31) / SHARDS) {
            refuse!("the graph has more than the limit of {}", counted(limits::NODES, "node"));
        }
        let count = |total: &mut u32, word: &u64| Some(std::mem::replace(total, *total + word.count_ones()));
        let before = present.0.iter().scan(0, count).collect();
        let (mut numbers, mut texts) = (Vec::new(), TextList::default());
        if present.iter().all(|key| key & 1 == 0) {
            numbers = present.iter().map(|key| u64::from(key >> 1)).collect();
            return Ok((Self { present, before, nodes: Vec::new() }, NodeIds::from_sorted(numbers, texts)));
        }
        // An `Ok` sorts before an `Err`, which is the natural order. A text's first bytes come along so
        // that few comparisons have to fetch the rest.
        let id = |key: Key| {
            let half = (key >> 1) as usize;
            if key & 1 == 0 {
                return Ok(half as u64);
            }
            let text = shards[half % SHARDS].get(half / SHARDS);
            let start = std::array::from_fn(|at| text.as_bytes().get(at).copied().unwrap_or(0));
            plain_number(text.as_bytes()).ok_or((u64::from_be_bytes(start), text))
        };
        let mut ranked: Vec<_> = present.iter().map(id).zip(0u32..).collect();
        ranked.par_sort_unstable();
        let mut nodes = vec![0; ranked.len()];
        for (node, (id, rank)) in ranked.into_iter().enumerate() {
            nodes[rank as usize] = node as Node;
            match id {
                Ok(number) => numbers.push(number),
                Err((_, text)) => texts.push(text),
            }
        }
        Ok((Self { present, before, nodes }, NodeIds::from_sorted(numbers, texts)))
    }

    /// The key must be one of those that were present.
    #[inline]
    pub fn node(&self, key: Key) -> Node {
        let word = key as usize / 64;
        let rank = self.before[word] + (self.present.0[word] & ((1 << (key % 64)) - 1)).count_ones();
        if self.nodes.is_empty() { rank } else { self.nodes[rank as usize] }
    }
}
