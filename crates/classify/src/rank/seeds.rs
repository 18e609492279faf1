//! A set's seeds, their folds, and which of the folds a fit may see.

use nodekin_graph::{Node, Random};

use super::sparse::{FOLDS, Row, SparseBlock};

pub struct Seeds {
    /// Rising and distinct.
    nodes: Vec<Node>,
    folds: Vec<usize>,
    random: Random,
}

impl Seeds {
    pub fn new(nodes: &[Node], seed: u64) -> Self {
        let mut nodes = nodes.to_vec();
        nodes.sort_unstable();
        nodes.dedup();
        let mut random = Random::new(seed).with_text("seed folds");
        let mut folds: Vec<usize> = (0..nodes.len()).map(|at| at % FOLDS).collect();
        random.shuffle(&mut folds);
        Self { nodes, folds, random }
    }

    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// Each seed with its fold.
    pub fn iter(&self) -> impl Iterator<Item = (Node, usize)> {
        self.nodes.iter().copied().zip(self.folds.iter().copied())
    }

    /// A small set has a fold for each seed.
    pub fn fold_count(&self) -> usize {
        self.nodes.len().min(FOLDS)
    }

    pub fn fold_of(&self, node: Node) -> Option<usize> {
        self.nodes.binary_search(&node).ok().map(|at| self.folds[at])
    }

    /// `Y`: a 1 for each seed, in the column of its fold.
    pub fn one_hot(&self) -> SparseBlock {
        let row = |&fold: &usize| std::array::from_fn(|column| f64::from(column == fold));
        SparseBlock { nodes: self.nodes.clone(), rows: self.folds.iter().map(row).collect() }
    }

    /// Random bits that depend on the node alone, and not on whether it is a seed.
    pub fn hash(&self, node: Node) -> u32 {
        self.random.clone().with(node.into()).bits() as u32
    }

    pub fn all(&self) -> Split<'_> {
        Split { seeds: self, hidden: None }
    }

    pub fn hiding(&self, fold: usize) -> Split<'_> {
        Split { seeds: self, hidden: Some(fold) }
    }
}

/// The training seeds. To whoever holds a split, a hidden seed is a node like any other.
#[derive(Clone, Copy)]
pub struct Split<'s> {
    seeds: &'s Seeds,
    hidden: Option<usize>,
}

impl Split<'_> {
    /// Each training seed with its fold.
    pub fn training(self) -> impl Iterator<Item = (Node, usize)> {
        self.seeds.iter().filter(move |&(_, fold)| Some(fold) != self.hidden)
    }

    pub fn is_training(self, node: Node) -> bool {
        self.seeds.fold_of(node).is_some_and(|fold| Some(fold) != self.hidden)
    }

    pub fn folds(self) -> impl Iterator<Item = usize> {
        (0..self.seeds.fold_count()).filter(move |&fold| Some(fold) != self.hidden)
    }

    /// 1 for each training fold. Multiplying by it, unlike subtracting from a total, leaves no rounding
    /// error by which a hidden seed could be told.
    pub fn mask(self) -> Row {
        std::array::from_fn(|fold| f64::from(Some(fold) != self.hidden))
    }
}
