//! A set of keys, as one bit for each.

use nodekin_graph::EdgeChunk;
use rayon::prelude::*;

use super::Key;

#[derive(Clone, Default)]
pub struct KeySet(pub(super) Vec<u64>);

impl KeySet {
    pub fn of_ends(chunks: &[EdgeChunk]) -> Self {
        let share = chunks.len().div_ceil(rayon::current_num_threads()).max(1);
        let of_share = |chunks: &[EdgeChunk]| {
            let mut set = Self::default();
            for chunk in chunks {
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
        for key in keys {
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
