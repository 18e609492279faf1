//! Several labels a node.

use crate::{Block, ClassId, Known, Node};

/// Some nodes, each with all of its classes. A listed node with no class is known to have none, and a node
/// that is not listed is unknown.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LabelSets {
    classes: usize,
    nodes: Vec<Node>,
    /// Where each node's classes end in `members`.
    ends: Vec<usize>,
    members: Vec<ClassId>,
}

impl LabelSets {
    /// A class that is repeated in a node's set counts once.
    ///
    /// # Panics
    /// If a node comes twice, or a class is not below `classes`.
    pub fn new(classes: usize, sets: impl IntoIterator<Item = (Node, Vec<ClassId>)>) -> Self {
        let mut sets: Vec<_> = sets.into_iter().collect();
        sets.sort_unstable_by_key(|set| set.0);
        assert!(sets.is_sorted_by(|a, b| a.0 < b.0), "a node has one set");
        let mut all = Self { classes, ..Self::default() };
        for (node, mut set) in sets {
            set.sort_unstable();
            set.dedup();
            assert!(set.iter().all(|class| class.index() < classes), "a label is one of the classes");
            all.push(node, &set);
        }
        all
    }

    fn push(&mut self, node: Node, set: &[ClassId]) {
        self.nodes.push(node);
        self.members.extend(set);
        self.ends.push(self.members.len());
    }

    pub fn classes(&self) -> usize {
        self.classes
    }

    /// The count of nodes.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// The nodes, in rising order.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The classes of the node with the place `at` in [`Self::nodes`], in rising order.
    pub fn set(&self, at: usize) -> &[ClassId] {
        &self.members[if at == 0 { 0 } else { self.ends[at - 1] }..self.ends[at]]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Node, &[ClassId])> + Clone {
        self.nodes.iter().enumerate().map(|(at, &node)| (node, self.set(at)))
    }

    pub fn classes_of(&self, node: Node) -> Option<&[ClassId]> {
        self.nodes.binary_search(&node).ok().map(|at| self.set(at))
    }

    /// Those of the nodes for which `keep(place in this list)` holds.
    pub fn select(&self, mut keep: impl FnMut(usize) -> bool) -> Self {
        let mut kept = Self { classes: self.classes, ..Self::default() };
        for at in (0..self.len()).filter(|&at| keep(at)) {
            kept.push(self.nodes[at], self.set(at));
        }
        kept
    }

    /// How many nodes each class has.
    pub fn counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.classes];
        for class in &self.members {
            counts[class.index()] += 1;
        }
        counts
    }

    /// `Y`: a column for each class of each of `all`, side by side, with a 1 at that class's nodes.
    pub fn indicators(all: &[Self], nodes: usize) -> Block {
        let mut block = Block::zeros(nodes, all.iter().map(Self::classes).sum());
        let mut first = 0;
        for sets in all {
            for (node, set) in sets.iter() {
                for class in set {
                    block.row_mut(node)[first + class.index()] = 1.0;
                }
            }
            first += sets.classes;
        }
        block
    }
}

impl From<&Known> for LabelSets {
    fn from(known: &Known) -> Self {
        let (nodes, members) = known.iter().unzip();
        Self { classes: known.classes(), nodes, ends: (1..=known.len()).collect(), members }
    }
}
