//! Ids as 32-bit keys, until all are known and the nodes can be numbered in their order.
//!
//! A small plain number is its own key, doubled, so the commonest files need no hashing. Any other id
//! gets an odd key from a hash table that is cut into shards, which threads fill side by side.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::sync::{Mutex, MutexGuard, PoisonError};

use hashbrown::{DefaultHashBuilder, HashTable};
use nodekin_graph::{EdgeChunk, Node, NodeIds, TextList, plain_number};
use nodekin_support::text::counted;
use rayon::prelude::*;

use crate::error::{Result, refuse};
use crate::limits;

pub type Key = u32;

/// Numbers below this are their own keys: a [`KeySet`] of them takes 32 MB at most.
pub const SMALL: u64 = 1 << 27;
const SHARDS: usize = 16;

#[inline]
pub fn small(number: u64) -> Option<Key> {
    (number < SMALL).then_some((number as Key) << 1)
}

#[derive(Default)]
pub struct Keys {
    hasher: DefaultHashBuilder,
    shards: [Mutex<Shard>; SHARDS],
}

#[derive(Default)]
struct Shard {
    entries: HashTable<Entry>,
    texts: TextList,
}

/// Holds a short id whole, so that looking it up misses the cache once.
#[repr(align(32))]
struct Entry {
    start: u128,
    length: u32,
    place: u32,
}

impl Keys {
    pub fn of(&self, id: &str) -> Key {
        plain_number(id.as_bytes()).and_then(small).unwrap_or_else(|| {
            let (hash, shard) = self.hash(id);
            odd_key(shard, self.lock(shard).place(hash, id, &self.hasher))
        })
    }

    #[inline]
    pub fn of_number(&self, id: u64) -> Key {
        small(id).unwrap_or_else(|| self.of(&id.to_string()))
    }

    pub fn text(&self, key: Key) -> String {
        let half = (key >> 1) as usize;
        if key & 1 == 0 { half.to_string() } else { self.lock(half % SHARDS).texts.get(half / SHARDS).into() }
    }

    #[inline]
    fn hash(&self, id: &str) -> (u64, usize) {
        let hash = self.hasher.hash_one(id);
        // The table itself uses the lowest and the highest bits.
        (hash, (hash >> 40) as usize % SHARDS)
    }

    fn lock(&self, shard: usize) -> MutexGuard<'_, Shard> {
        self.shards[shard].lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Shard {
    #[inline]
    fn place(&mut self, hash: u64, id: &str, hasher: &DefaultHashBuilder) -> u32 {
        let (start, length) = (first_bytes(id.as_bytes()), id.len() as u32);
        let Self { entries, texts } = self;
        let same = |entry: &Entry| {
            entry.start == start
                && entry.length == length
                && (length <= 16 || texts.get(entry.place as usize) == id)
        };
        if let Some(entry) = entries.find(hash, same) {
            return entry.place;
        }
        let place = texts.len() as u32;
        texts.push(id);
        let rehash = |entry: &Entry| hasher.hash_one(texts.get(entry.place as usize));
        entries.insert_unique(hash, Entry { start, length, place }, rehash);
        place
    }
}

/// A value that tells apart texts of one length, if that is at most 16.
#[inline]
fn first_bytes(id: &[u8]) -> u128 {
    if let (Some(&first), Some(&last)) = (id.first_chunk(), id.last_chunk()) {
        u128::from(u64::from_le_bytes(first)) << 64 | u128::from(u64::from_le_bytes(last))
    } else if let (Some(&first), Some(&last)) = (id.first_chunk(), id.last_chunk()) {
        u128::from(u32::from_le_bytes(first)) << 32 | u128::from(u32::from_le_bytes(last))
    } else {
        id.iter().fold(0, |bytes, &byte| bytes << 8 | u128::from(byte))
    }
}

/// Wraps past [`limits::NODES`], which [`Numbering::new`] then refuses.
fn odd_key(shard: usize, place: u32) -> Key {
    ((place as usize * SHARDS + shard) << 1 | 1) as Key
}

/// Ids that wait to be looked up together, so that each shard is locked once for all of them.
pub struct Batch<'a> {
    keys: &'a Keys,
    waiting: [Vec<(u64, &'a str, usize)>; SHARDS],
}

impl<'a> Batch<'a> {
    pub fn new(keys: &'a Keys) -> Self {
        Self { keys, waiting: Default::default() }
    }

    /// The key of `id`, or a placeholder that [`Self::finish`] replaces at `slot`.
    #[inline]
    pub fn key(&mut self, id: Cow<'a, str>, slot: usize) -> Key {
        let Cow::Borrowed(id) = id else { return self.keys.of(&id) };
        plain_number(id.as_bytes()).and_then(small).unwrap_or_else(|| {
            let (hash, shard) = self.keys.hash(id);
            self.waiting[shard].push((hash, id, slot));
            0
        })
    }

    pub fn finish(self, slots: &mut [Key]) {
        // Threads that started at one shard would queue behind each other at all of them.
        let first = rayon::current_thread_index().unwrap_or(0) * SHARDS / rayon::current_num_threads();
        for at in (0..SHARDS).map(|step| (first + step) % SHARDS).filter(|&at| !self.waiting[at].is_empty()) {
            let mut shard = self.keys.lock(at);
            for group in self.waiting[at].chunks(64) {
                // A loop this short has many cache misses under way at once, and the next finds its entries at hand.
                let touch = |&(hash, ..): &(u64, &str, usize)| {
                    shard.entries.find(hash, |_| true).map_or(0, |entry| entry.place)
                };
                std::hint::black_box(group.iter().map(touch).fold(0, u32::wrapping_add));
                for &(hash, id, slot) in group {
                    slots[slot] = odd_key(at, shard.place(hash, id, &self.keys.hasher));
                }
            }
        }
    }
}

#[derive(Clone, Default)]
pub struct KeySet(Vec<u64>);

impl KeySet {
    pub fn of_ends(chunks: &[EdgeChunk]) -> Self {
        let share = chunks.len().div_ceil(rayon::current_num_threads()).max(1);
        let of_share = |chunks: &[EdgeChunk]| {
            let mut set = Self::default();
            for chunk in chunks.iter() {
                set.extend(chunk.ends.as_flattened().iter().copied());
            }
            set
        };
        chunks.par_chunks(share).map(of_share).reduce(Self::default, |mut all, set| {
            all.0.resize(all.0.len().max(set.0.len()), 0);
            for (all, word) in all.0.iter_mut().zip(set.0) {
                *all |= word;
            }
            all
        })
    }

    /// Returns whether the key is new.
    #[inline]
    pub fn insert(&mut self, key: Key) -> bool {
        let (word, bit) = (key as usize / 64, 1 << (key % 64));
        if word >= self.0.len() {
            self.0.resize(word + 1, 0);
        }
        let new = self.0[word] & bit == 0;
        self.0[word] |= bit;
        new
    }

    pub fn remove(&mut self, key: Key) {
        if let Some(word) = self.0.get_mut(key as usize / 64) {
            *word &= !(1 << (key % 64));
        }
    }

    pub fn contains(&self, key: Key) -> bool {
        self.0.get(key as usize / 64).is_some_and(|word| word >> (key % 64) & 1 == 1)
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = Key> {
        self.0.iter().enumerate().filter(|(_, word)| **word != 0).flat_map(|(at, &word)| {
            let left = std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)));
            left.take_while(|&word| word != 0).map(move |word| at as Key * 64 + word.trailing_zeros())
        })
    }
}

impl Extend<Key> for KeySet {
    fn extend<I: IntoIterator<Item = Key>>(&mut self, keys: I) {
        for key in keys.into_iter() {
            _ = self.insert(key);
        }
    }
}

impl FromIterator<Key> for KeySet {
    fn from_iter<I: IntoIterator<Item = Key>>(keys: I) -> Self {
        let mut set = Self::default();
        set.extend(keys);
        set
    }
}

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
            keys.shards.map(|shard| shard.into_inner().unwrap_or_else(PoisonError::into_inner).texts);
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

/// Replaces both ends of every edge.
pub fn map_ends(chunks: &mut [EdgeChunk], map: impl Fn(u32) -> u32 + Sync) {
    let ends = chunks.par_iter_mut().flat_map(|chunk| chunk.ends.as_flattened_mut().par_chunks_mut(1 << 16));
    ends.for_each(|ends| {
        for end in ends {
            *end = map(*end);
        }
    });
}
