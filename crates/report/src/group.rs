//! Grouping that keeps the order of first appearance, which is the order of the config.

use std::collections::HashMap;
use std::hash::Hash;

/// The items that share each key.
pub(crate) fn group_by<T, K: Clone + Eq + Hash>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<(K, Vec<T>)> {
    let mut keys = Distinct::default();
    let mut groups: Vec<Vec<T>> = Vec::new();
    for item in items {
        let place = keys.place(key(&item));
        if place == groups.len() {
            groups.push(Vec::new());
        }
        groups[place].push(item);
    }
    keys.into_vec().into_iter().zip(groups).collect()
}

pub(crate) fn distinct<T: Clone + Eq + Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Distinct::default();
    for item in items {
        seen.place(item);
    }
    seen.into_vec()
}

/// Numbers values as they first appear.
pub(crate) struct Distinct<T> {
    places: HashMap<T, usize>,
    values: Vec<T>,
}

impl<T> Default for Distinct<T> {
    fn default() -> Self {
        Self { places: HashMap::new(), values: Vec::new() }
    }
}

impl<T: Clone + Eq + Hash> Distinct<T> {
    pub fn place(&mut self, value: T) -> usize {
        *self.places.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }

    pub fn into_vec(self) -> Vec<T> {
        self.values
    }
}
