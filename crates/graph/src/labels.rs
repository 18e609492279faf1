//! Classes, and which nodes are known to belong to them.

use crate::{Block, LabelSets, Node};

/// A class's place among a task's classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(pub u32);

impl ClassId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The labels that came with a network.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Labels {
    /// The classes' names, in [`crate::natural_order`]; a [`ClassId`] is a place in this list.
    pub classes: Vec<String>,
    /// Empty, but for its count of classes, where a node may have several labels.
    pub known: Known,
    /// The labels, where a node may have several.
    pub sets: Option<LabelSets>,
}

/// Some nodes and their classes: all that a classifier is given.
///
/// A node that is not listed is unknown, so a held-out label has nowhere to hide in this type.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Known {
    classes: usize,
    pairs: Vec<(Node, ClassId)>,
}

impl Known {
    /// `classes` counts the classes of the whole task, also those that no node here has.
    ///
    /// # Panics
    /// If a node comes twice, or a class is not below `classes`.
    pub fn new(classes: usize, pairs: impl IntoIterator<Item = (Node, ClassId)>) -> Self {
        let mut pairs: Vec<_> = pairs.into_iter().collect();
        pairs.sort_unstable();
        assert!(pairs.is_sorted_by(|a, b| a.0 < b.0), "a node has one label");
        assert!(pairs.iter().all(|(_, class)| class.index() < classes), "a label is one of the classes");
        Self { classes, pairs }
    }

    pub fn classes(&self) -> usize {
        self.classes
    }

    pub fn len(&self) -> usize {
        self.pairs.len()
    }

    pub fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    /// The nodes and their classes, by rising node.
    pub fn pairs(&self) -> &[(Node, ClassId)] {
        &self.pairs
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Node, ClassId)> + Clone {
        self.pairs.iter().copied()
    }

    pub fn class_of(&self, node: Node) -> Option<ClassId> {
        self.pairs.binary_search_by_key(&node, |pair| pair.0).ok().map(|at| self.pairs[at].1)
    }

    /// Those of the nodes for which `keep(place in this list)` holds.
    pub fn select(&self, mut keep: impl FnMut(usize) -> bool) -> Self {
        let pairs = self.iter().enumerate().filter(|&(at, _)| keep(at)).map(|(_, pair)| pair).collect();
        Self { classes: self.classes, pairs }
    }

    /// How many nodes each class has.
    pub fn counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.classes];
        for (_, class) in self.iter() {
            counts[class.index()] += 1;
        }
        counts
    }

    /// Each node's class, where it is known.
    pub fn by_node(&self, nodes: usize) -> Vec<Option<ClassId>> {
        let mut classes = vec![None; nodes];
        for (node, class) in self.iter() {
            classes[node as usize] = Some(class);
        }
        classes
    }

    /// `Y`: a column for each class of each set, side by side, with a 1 at that class's nodes.
    pub fn one_hot(sets: &[Self], nodes: usize) -> Block {
        let mut block = Block::zeros(nodes, sets.iter().map(Self::classes).sum());
        let mut first = 0;
        for set in sets {
            for (node, class) in set.iter() {
                block.row_mut(node)[first + class.index()] = 1.0;
            }
            first += set.classes;
        }
        block
    }
}
