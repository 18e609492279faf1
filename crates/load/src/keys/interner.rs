//! A hash table that gives each distinct text a place, counted from 0.
//!
//! Looking up the ids of a large graph is all cache misses. A general table has three or four that wait for each
//! other. Here there are two, the slot and the text's record, and [`Interner::prefetch`] overlaps those of many ids.

use std::hint::black_box;

pub(super) struct Interner {
    /// Open addressing with linear probing, at most half full. The length is a power of two.
    slots: Vec<Slot>,
    texts: Texts,
}

#[derive(Clone, Copy, Default)]
#[repr(align(8))]
struct Slot {
    hash: u32,
    /// Where the record starts, in units of [`HEADER`]; 0 in an empty slot.
    record: u32,
}

/// A record for each text: its place, its length, and its bytes.
pub(super) struct Texts {
    bytes: Vec<u8>,
    records: Vec<u32>,
}

/// The bytes of a record before its text. Records start at multiples of this.
const HEADER: usize = 8;

impl Default for Interner {
    fn default() -> Self {
        Self {
            slots: vec![Slot::default(); 16],
            texts: Texts { bytes: vec![0; HEADER], records: Vec::new() },
        }
    }
}

impl Interner {
    /// The place of `text`, which is added if it is new.
    #[inline]
    pub fn place(&mut self, hash: u32, text: &str) -> u32 {
        let mut at = self.wrap(hash as usize);
        while self.slots[at].record != 0 {
            if self.slots[at].hash == hash {
                let (place, stored) = self.texts.read(self.slots[at].record);
                if stored == text.as_bytes() {
                    return place;
                }
            }
            at = self.wrap(at + 1);
        }
        self.slots[at] = Slot { hash, record: self.texts.push(text) };
        if 2 * self.texts.len() > self.slots.len() {
            self.grow();
        }
        self.texts.len() as u32 - 1
    }

    /// Brings into the cache what [`Self::place`] will read for texts of these hashes and lengths. Neither
    /// loop branches on what it reads, so each has many misses under way at once.
    #[inline]
    pub fn prefetch(&self, texts: impl Iterator<Item = (u32, usize)> + Clone) {
        let slot = |hash: u32, step: usize| self.slots[self.wrap(hash as usize + step)];
        black_box(texts.clone().fold(0, |sum, (hash, _)| sum ^ slot(hash, 0).record));
        let bytes = &self.texts.bytes;
        black_box(texts.fold(0, |sum, (hash, length)| {
            let start = HEADER * slot(hash, usize::from(slot(hash, 0).hash != hash)).record as usize;
            sum ^ bytes[start] ^ bytes[(start + HEADER + length - 1).min(bytes.len() - 1)]
        }));
    }

    pub fn texts(&self) -> &Texts {
        &self.texts
    }

    pub fn into_texts(self) -> Texts {
        self.texts
    }

    #[inline]
    fn wrap(&self, at: usize) -> usize {
        at & (self.slots.len() - 1)
    }

    #[cold]
    fn grow(&mut self) {
        let empty = vec![Slot::default(); 2 * self.slots.len()];
        for slot in std::mem::replace(&mut self.slots, empty).into_iter().filter(|slot| slot.record != 0) {
            let mut at = self.wrap(slot.hash as usize);
            while self.slots[at].record != 0 {
                at = self.wrap(at + 1);
            }
            self.slots[at] = slot;
        }
    }
}

impl Texts {
    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn get(&self, place: usize) -> &str {
        str::from_utf8(self.read(self.records[place]).1).expect("only text is stored")
    }

    /// Returns the new record.
    fn push(&mut self, text: &str) -> u32 {
        let record = u32::try_from(self.bytes.len() / HEADER).expect("a shard holds under 32 GB of ids");
        self.bytes.extend((self.len() as u32).to_le_bytes());
        self.bytes.extend((text.len() as u32).to_le_bytes());
        self.bytes.extend(text.as_bytes());
        self.bytes.resize(self.bytes.len().next_multiple_of(HEADER), 0);
        self.records.push(record);
        record
    }

    /// A record's place and text.
    #[inline]
    fn read(&self, record: u32) -> (u32, &[u8]) {
        let (header, text) = self.bytes[HEADER * record as usize..].split_at(HEADER);
        let [place, length] =
            [0, 4].map(|at| u32::from_le_bytes(std::array::from_fn(|byte| header[at + byte])));
        (place, &text[..length as usize])
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn places_equal_those_of_a_plain_map_even_where_hashes_collide() {
        let (mut interner, mut expected) = (Interner::default(), HashMap::new());
        let mut random = nodekin_graph::Random::new(1);
        for _ in 0..3000 {
            let number = random.below(700);
            let (text, hash) = (format!("{}{}", "é".repeat(number % 20), number / 20), !(number as u32 % 90));
            let next = expected.len() as u32;
            interner.prefetch([(hash, text.len())].into_iter());
            let place = interner.place(hash, &text);
            assert_eq!(interner.texts().get(place as usize), text);
            assert_eq!(place, *expected.entry(text).or_insert(next));
        }
    }
}
