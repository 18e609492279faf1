//! The nodes' ids, which are text.
//!
//! Nodes are numbered in the order of their ids, not of their appearance in a file. So the same network
//! is the same graph however it was saved, and so is every sum, split and result made from it.

use std::cmp::Ordering;
use std::fmt;

use crate::{Node, Random, plain_number};

/// Distinct ids in [`crate::natural_order`]: the plain whole numbers, and then the rest.
///
/// A plain number is one that [`plain_number`] accepts, so `7` is kept as a number and `007` as text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NodeIds {
    numbers: Vec<u64>,
    texts: TextList,
}

/// One node's id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeText<'a> {
    Number(u64),
    Text(&'a str),
}

impl NodeIds {
    /// Both lists must be sorted and without repeats, and no text may be a plain number.
    pub fn from_sorted(numbers: Vec<u64>, texts: TextList) -> Self {
        debug_assert!(numbers.is_sorted_by(|a, b| a < b) && texts.iter().is_sorted_by(|a, b| a < b));
        debug_assert!(texts.iter().all(|id| plain_number(id.as_bytes()).is_none()));
        Self { numbers, texts }
    }

    /// The ids `0`, `1`, … of `nodes` nodes.
    pub fn counting(nodes: usize) -> Self {
        Self { numbers: (0..nodes as u64).collect(), texts: TextList::default() }
    }

    pub fn len(&self) -> usize {
        self.numbers.len() + self.texts.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, node: Node) -> NodeText<'_> {
        match self.numbers.get(node as usize) {
            Some(&number) => NodeText::Number(number),
            None => NodeText::Text(self.texts.get(node as usize - self.numbers.len())),
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = NodeText<'_>> {
        (0..self.len() as Node).map(|node| self.get(node))
    }

    pub fn find(&self, id: &str) -> Option<Node> {
        let at = match plain_number(id.as_bytes()) {
            Some(number) => self.numbers.binary_search(&number).ok()?,
            None => self.numbers.len() + self.texts.search(id)?,
        };
        Some(at as Node)
    }
}

impl NodeText<'_> {
    /// Calls `use_text` with the id as text, without allocating.
    #[inline]
    pub fn with<T>(self, use_text: impl FnOnce(&str) -> T) -> T {
        match self {
            Self::Number(number) => use_text(itoa::Buffer::new().format(number)),
            Self::Text(text) => use_text(text),
        }
    }

    /// Random numbers that depend on the seed and on this id alone.
    pub fn random(self, seed: u64) -> Random {
        self.with(|text| Random::new(seed).with_text(text))
    }
}

impl fmt::Display for NodeText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.with(|text| f.pad(text))
    }
}

/// Many short texts in one allocation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TextList {
    joined: String,
    ends: Vec<usize>,
}

impl TextList {
    pub fn push(&mut self, text: &str) {
        self.joined.push_str(text);
        self.ends.push(self.joined.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    #[inline]
    pub fn get(&self, at: usize) -> &str {
        &self.joined[if at == 0 { 0 } else { self.ends[at - 1] }..self.ends[at]]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|at| self.get(at))
    }

    /// Where `text` stands, if the list is sorted.
    fn search(&self, text: &str) -> Option<usize> {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            match self.get(middle).cmp(text) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Some(middle),
                Ordering::Greater => high = middle,
            }
        }
        None
    }
}

impl<S: AsRef<str>> FromIterator<S> for TextList {
    fn from_iter<I: IntoIterator<Item = S>>(texts: I) -> Self {
        let mut list = Self::default();
        for text in texts.into_iter() {
            list.push(text.as_ref());
        }
        list
    }
}
