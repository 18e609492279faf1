//! Seeded random numbers.
//!
//! Stored results name only their seed, so the stream must never change. That is why it is defined here,
//! as SplitMix64 (Steele, Lea and Flood 2014), and not left to a library's next version.

/// A stream of random numbers. `with` derives an independent stream for one piece of work, so that
/// nothing depends on the order in which the pieces run.
#[derive(Clone, Debug)]
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(0).with(seed)
    }

    #[must_use]
    pub fn with(mut self, key: u64) -> Self {
        self.0 = self.bits() ^ key;
        Self(self.bits())
    }

    #[must_use]
    pub fn with_text(self, key: &str) -> Self {
        key.bytes().fold(self.with(key.len() as u64), |random, byte| random.with(byte.into()))
    }

    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ (z >> 31)
    }

    /// Uniform on `0..bound`.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.bits()) * bound as u128) >> 64) as usize
    }

    /// Uniform on `[0, 1)`.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Moves a uniform sample of `count` items, in random order, to the front.
    pub fn sample<T>(&mut self, items: &mut [T], count: usize) {
        for at in 0..count.min(items.len()) {
            items.swap(at, at + self.below(items.len() - at));
        }
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        self.sample(items, items.len());
    }
}
