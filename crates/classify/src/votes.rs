//! An index as the rules use it: the votes of sets of known nodes.

use nodekin_graph::{Block, Graph, Known, Node};
use nodekin_similarity::{Choice, Similarity};

use crate::nearest::keep_largest;
use crate::reasons::MAX_ITEMS;
use crate::side_by_side::side_by_side;
use crate::{Reason, Result};

pub(crate) struct Votes<'g> {
    index: Choice,
    graph: &'g Graph,
    /// `None` for a signed index, whose graph depends on the labels.
    prepared: Option<Similarity<'g>>,
}

/// A wider block than this many numbers is multiplied in strips, so that a solver's copies stay small.
const MAX_AT_ONCE: usize = 1 << 25;
const STRIP: usize = 32;
/// Budget for naming the voters of many nodes, in entries of the graph that are visited.
const MAX_VOTER_WORK: usize = 2_000_000_000;
/// About how many products a column of a global index takes.
const PRODUCTS_A_COLUMN: usize = 20;

impl<'g> Votes<'g> {
    pub fn new(index: &Choice, graph: &'g Graph, training_sets: usize, reads_columns: bool) -> Result<Self> {
        let mut prepared = (!index.is_signed()).then(|| index.prepare(graph)).transpose()?;
        // Forming S costs a column a node. It pays on a tiny graph, or where each training set wants columns anyway.
        let pays = if reads_columns {
            graph.nodes() <= 4096 && training_sets >= 8
        } else {
            graph.nodes() <= 256 && training_sets >= 64
        };
        if let Some(similarity) = prepared.as_mut().filter(|_| pays) {
            similarity.remember()?;
        }
        Ok(Self { index: index.clone(), graph, prepared })
    }

    pub fn notes(&self) -> Vec<String> {
        self.prepared.as_ref().map(Similarity::notes).unwrap_or_default()
    }

    pub fn approximation(&self) -> Option<&str> {
        self.prepared.as_ref()?.approximation()
    }

    /// Calls `work` with the similarities that hold, given these labels.
    pub fn given<T>(&self, known: &Known, work: impl FnOnce(&Similarity) -> Result<T>) -> Result<T> {
        match &self.prepared {
            Some(similarity) => work(similarity),
            None => work(&self.index.prepare(&self.graph.signed(known))?),
        }
    }

    /// `S·Y` for each set of labels, side by side.
    pub fn sums(&self, sets: &[Known]) -> Result<Block> {
        match &self.prepared {
            Some(similarity) => product(similarity, sets),
            None => side_by_side(sets, |known| {
                self.given(known, |signed| product(signed, std::slice::from_ref(known)))
            }),
        }
    }

    /// Gives each reason its largest votes, unless that takes too long. `weights` are in the order of `known`.
    pub fn name_voters(&self, known: &Known, weights: &[f64], reasons: &mut [Reason]) -> Result<()> {
        let voters: Vec<Node> = known.iter().map(|(node, _)| node).collect();
        let mut places = vec![u32::MAX; self.graph.nodes()];
        for (place, reason) in (0..).zip(reasons.iter()) {
            places[reason.node as usize] = place;
        }
        self.given(known, |similarity| {
            let work = match similarity.is_sparse() {
                true => two_step_walks(self.graph, known),
                false => {
                    known.len() * PRODUCTS_A_COLUMN * (self.graph.forward().entries() + self.graph.nodes())
                }
            };
            if work > MAX_VOTER_WORK {
                return Ok(());
            }
            let mut tallies = vec![(Vec::new(), 0.0); reasons.len()];
            similarity.columns(&voters, |at, column| {
                for (node, score) in column.iter().filter(|entry| entry.1 != 0.0) {
                    let Some((votes, total)) = tallies.get_mut(places[node as usize] as usize) else {
                        continue;
                    };
                    *total += (weights[at] * score).abs();
                    votes.push((voters[at], weights[at] * score));
                    if votes.len() == 8 * MAX_ITEMS {
                        keep_largest(votes, MAX_ITEMS);
                    }
                }
            })?;
            for (reason, (mut votes, total)) in reasons.iter_mut().zip(tallies) {
                keep_largest(&mut votes, MAX_ITEMS);
                reason.voters = votes.into_iter().map(|(voter, vote)| (voter, vote / total)).collect();
                reason.are_votes = true;
            }
            Ok(())
        })
    }

    /// The similarity of `node` to each known node, in their order.
    pub fn of_known(&self, known: &Known, node: Node) -> Result<Vec<f64>> {
        let mut row = vec![0.0; self.graph.nodes()];
        let entries = self.given(known, |similarity| similarity.row(&self.index, node))?;
        for (other, score) in entries.iter() {
            row[other as usize] = score;
        }
        Ok(known.iter().map(|(voter, _)| row[voter as usize]).collect())
    }
}

/// The walks of two steps from the known nodes: about what their columns of a local index cost.
pub(crate) fn two_step_walks(graph: &Graph, known: &Known) -> usize {
    let middles = known.iter().flat_map(|(node, _)| graph.forward().neighbours(node));
    middles.map(|&middle| graph.backward().neighbours(middle).len()).sum()
}

fn product(similarity: &Similarity, sets: &[Known]) -> Result<Block> {
    let (voters, rows) = one_hot_rows(sets);
    let (nodes, width) = (similarity.nodes(), rows.width());
    if nodes * width <= MAX_AT_ONCE || width <= STRIP {
        return similarity.sparse_product(&voters, &rows, sets[0].classes());
    }
    let mut block = Block::zeros(nodes, width);
    for first in (0..width).step_by(STRIP) {
        let strip = similarity.sparse_product(&voters, &rows.columns(first, STRIP.min(width - first)), 1)?;
        block.update_rows(|node, row| row[first..][..strip.width()].copy_from_slice(strip.row(node as Node)));
    }
    Ok(block)
}

/// The nodes that are known in any of the sets, and their rows of [`Known::one_hot`].
fn one_hot_rows(sets: &[Known]) -> (Vec<Node>, Block) {
    let mut voters: Vec<Node> = sets.iter().flat_map(Known::iter).map(|(node, _)| node).collect();
    voters.sort();
    voters.dedup();
    let place = |node| voters.partition_point(|&voter| voter < node) as Node;
    let by_place =
        |set: &Known| Known::new(set.classes(), set.iter().map(|(node, class)| (place(node), class)));
    let rows = Known::one_hot(&sets.iter().map(by_place).collect::<Vec<_>>(), voters.len());
    (voters, rows)
}
