//! Ranking by one index or plugin: the scores are `S·y`, the sum of a node's similarities to the seeds.

use std::collections::HashMap;

use nodekin_graph::{Block, Graph, Node};
use nodekin_similarity::{Choice, Similarity};

use super::order::strongest;
use super::seeds::{Seeds, Split};
use super::sparse::{Accumulator, FOLDS, NodeIndex, Row, dot};
use super::{Scorer, Scores};
use crate::Result;

pub struct Index<'g> {
    similarity: Similarity<'g>,
}

/// `S·Y`, with a column for each fold.
pub struct Votes<'a> {
    similarity: &'a Similarity<'a>,
    seeds: &'a Seeds,
    rows: Vec<Row>,
}

impl<'g> Index<'g> {
    pub fn new(choice: &Choice, graph: &'g Graph) -> Result<Self> {
        choice.check(graph)?;
        Ok(Self { similarity: choice.prepare(graph)? })
    }

    pub fn notes(&self) -> Vec<String> {
        self.similarity.notes()
    }

    pub fn approximation(&self) -> Option<&str> {
        self.similarity.approximation()
    }

    /// Sets never share a product: a solver stops by all of its columns, so they would affect each other.
    pub fn votes<'a>(&'a self, seeds: &'a Seeds, index: &mut NodeIndex) -> Result<Votes<'a>> {
        let one_hot = seeds.one_hot();
        let mut sum = Accumulator::new(index);
        if self.similarity.is_sparse() {
            self.similarity.columns(seeds.nodes(), |at, column| {
                for (node, similarity) in column.iter() {
                    sum.add(node, similarity, &one_hot.rows[at]);
                }
            })?;
        } else {
            let rows =
                Block::from_rows(one_hot.rows.len(), FOLDS, |at, row| row.copy_from_slice(&one_hot.rows[at]));
            let product = self.similarity.sparse_product(seeds.nodes(), &rows, 1)?;
            for (node, row) in (0..).zip(product.as_chunks().0) {
                sum.add(node, 1.0, row);
            }
        }
        let votes = sum.finish();
        for &node in &votes.nodes {
            index.insert(node);
        }
        Ok(Votes { similarity: &self.similarity, seeds, rows: votes.rows })
    }
}

impl Scorer for Votes<'_> {
    fn scores(&self, split: Split) -> Scores {
        let mask = split.mask();
        Scores { values: self.rows.iter().map(|row| dot(row, &mask)).collect(), weights: Vec::new() }
    }

    fn explain(&self, nodes: &[Node], _: &Scores, count: usize) -> Result<Vec<Vec<Node>>> {
        let positions: HashMap<Node, usize> = nodes.iter().copied().zip(0..).collect();
        let mut credits = vec![Vec::new(); nodes.len()];
        let seeds = self.seeds.nodes();
        self.similarity.columns(seeds, |at, column| {
            for (node, similarity) in column.iter() {
                let Some(&position) = positions.get(&node) else { continue };
                let credits = &mut credits[position];
                credits.push((seeds[at], similarity));
                if credits.len() > count.saturating_mul(4) {
                    strongest(credits, count);
                }
            }
        })?;
        Ok(credits.iter_mut().map(|credits| strongest(credits, count)).collect())
    }
}
