//! One of several equal shares of a plan.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Share `number` of `count`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct Shard {
    number: usize,
    count: usize,
}

const MAX_COUNT: usize = 1_000_000;
pub(super) const ENDING: &str = "nks";

impl Shard {
    /// Units are dealt round, and each round starts one further on. So each shard gets its share of
    /// every cell, also when the cells' costs repeat with the count of shards.
    pub(super) fn owns(self, unit: usize) -> bool {
        (unit + unit / self.count) % self.count + 1 == self.number
    }

    /// All the shards of the same division.
    pub(super) fn siblings(self) -> impl Iterator<Item = Self> {
        (1..=self.count).map(move |number| Self { number, ..self })
    }

    pub(super) fn stem(self) -> String {
        format!("shard-{}-of-{}", self.number, self.count)
    }

    pub(super) fn file(self) -> String {
        format!("{}.{ENDING}", self.stem())
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let shard = text.split_once('/').and_then(|(number, count)| {
            Some(Self { number: number.parse().ok()?, count: count.parse().ok()? })
        });
        let shard =
            shard.filter(|shard| (1..=shard.count).contains(&shard.number) && shard.count <= MAX_COUNT);
        shard.ok_or_else(|| format!("write I/N, such as 2/8, with I from 1 to N and N up to {MAX_COUNT}"))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}
