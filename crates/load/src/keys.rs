//! Ids as 32-bit keys, until all are known and the nodes can be numbered in their order.
//!
//! A small plain number is its own key, doubled, so the commonest files need no hashing. Any other id
//! gets an odd key from a hash table that is cut into shards, which threads fill side by side.

mod interner;
mod numbering;
mod set;

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::sync::{Mutex, MutexGuard, PoisonError};

use hashbrown::DefaultHashBuilder;
use interner::Interner;
use nodekin_graph::{EdgeChunk, plain_number};
pub use numbering::Numbering;
use rayon::prelude::*;
pub use set::KeySet;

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
    shards: [Mutex<Interner>; SHARDS],
}

impl Keys {
    pub fn of(&self, id: &str) -> Key {
        plain_number(id.as_bytes()).and_then(small).unwrap_or_else(|| {
            let (hash, shard) = self.hash(id);
            odd_key(shard, self.lock(shard).place(hash, id))
        })
    }

    #[inline]
    pub fn of_number(&self, id: u64) -> Key {
        small(id).unwrap_or_else(|| self.of(&id.to_string()))
    }

    pub fn text(&self, key: Key) -> String {
        let half = (key >> 1) as usize;
        if key & 1 == 0 {
            half.to_string()
        } else {
            self.lock(half % SHARDS).texts().get(half / SHARDS).into()
        }
    }

    #[inline]
    fn hash(&self, id: &str) -> (u32, usize) {
        let hash = self.hasher.hash_one(id);
        (hash as u32, (hash >> 40) as usize % SHARDS)
    }

    fn lock(&self, shard: usize) -> MutexGuard<'_, Interner> {
        self.shards[shard].lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Wraps past [`crate::limits::NODES`], which [`Numbering::new`] then refuses.
fn odd_key(shard: usize, place: u32) -> Key {
    ((place as usize * SHARDS + shard) << 1 | 1) as Key
}

/// Ids that wait to be looked up together, so that each shard is locked once for all of them.
pub struct Batch<'a> {
    keys: &'a Keys,
    waiting: [Vec<(u32, &'a str, usize)>; SHARDS],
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
                shard.prefetch(group.iter().map(|&(hash, id, _)| (hash, id.len())));
                for &(hash, id, slot) in group {
                    slots[slot] = odd_key(at, shard.place(hash, id));
                }
            }
        }
    }
}

/// Replaces both ends of every edge.
pub fn map_ends(chunks: &mut [EdgeChunk], map: impl Fn(u32) -> u32 + Sync) {
    /// Numbering counts bits, which the baseline x86-64 has no instruction for.
    #[multiversion::multiversion(targets("x86_64+popcnt+bmi1+bmi2"))]
    fn map_all<F: Fn(u32) -> u32>(ends: &mut [u32], map: &F) {
        for end in ends {
            *end = map(*end);
        }
    }
    let ends = chunks.par_iter_mut().flat_map(|chunk| chunk.ends.as_flattened_mut().par_chunks_mut(1 << 16));
    ends.for_each(|ends| map_all(ends, &map));
}
