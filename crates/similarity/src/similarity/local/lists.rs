//! Many short lists in one allocation.

use nodekin_graph::Block;

/// A list of places and numbers for each of some owners.
pub(super) struct Lists {
    starts: Vec<usize>,
    items: Vec<(usize, f64)>,
}

impl Lists {
    /// `items` gives each item with its owner, and is called twice.
    pub fn new<I: Iterator<Item = (usize, (usize, f64))>>(owners: usize, items: impl Fn() -> I) -> Self {
        let mut starts = vec![0; owners + 2];
        for (owner, _) in items() {
            starts[owner + 2] += 1;
        }
        for at in 2..starts.len() {
            starts[at] += starts[at - 1];
        }
        let mut placed = vec![(0, 0.0); starts[owners + 1]];
        for (owner, item) in items() {
            placed[starts[owner + 1]] = item;
            starts[owner + 1] += 1;
        }
        Self { starts, items: placed }
    }

    /// For each row of a block, its columns that are not zero and their values.
    pub fn of_nonzeros(block: &Block) -> Self {
        Self::new(block.rows(), || {
            let nonzeros = block.iter().enumerate().filter(|entry| *entry.1 != 0.0);
            nonzeros.map(|(at, &value)| (at / block.width(), (at % block.width(), value)))
        })
    }

    #[inline]
    pub fn get(&self, owner: usize) -> &[(usize, f64)] {
        &self.items[self.starts[owner]..self.starts[owner + 1]]
    }
}
