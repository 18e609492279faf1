//! The votes of a local index through hubs, counted once for each two kinds of node.
//!
//! Weights make many kinds, and so many pairs of them. Each kind counts what it shares in a table with a place
//! for each kind that votes, which stays in the cache, and writes only its own row of sums.

use nodekin_graph::{Block, Node};
use nodekin_support::interrupt;
use rayon::prelude::*;

use super::lists::Lists;
use super::{Kind, TwoSteps};
use crate::Result;
use crate::host::Prepared;

/// Kinds that are worth handing to another thread.
const PIECE: usize = 512;

impl TwoSteps {
    /// Adds the votes that all pairs would cast if hubs were their only common neighbours.
    pub(super) fn add_hub_votes(
        &self,
        index: &Prepared,
        voters: &[Node],
        x: &Block,
        out: &mut Block,
    ) -> Result<()> {
        let voting = VotingKinds::new(self, voters, x);
        let mut sums = Block::zeros(self.kinds.len(), x.width());
        let pieces = self.kinds.par_chunks(PIECE).zip(sums.par_chunks_mut(PIECE * x.width()));
        let outcomes: Vec<_> = pieces.map(|(kinds, sums)| voting.cast(index, kinds, sums)).collect();
        outcomes.into_iter().collect::<Result<()>>()?;
        out.update_rows(|node, row| {
            for (score, sum) in row.iter_mut().zip(sums.row(self.kind_of[node])) {
                *score += sum;
            }
        });
        Ok(())
    }
}

/// The kinds that some voter is of, which go by their places in `degrees`.
struct VotingKinds {
    degrees: Vec<f64>,
    /// For each hub: the voting kinds with an edge to it, and its weight.
    at_hub: Lists,
    /// For each voting kind: the columns of X in which its nodes vote, and by how much in all.
    votes: Lists,
}

impl VotingKinds {
    fn new(steps: &TwoSteps, voters: &[Node], x: &Block) -> Self {
        let mut kinds: Vec<u32> = voters.iter().map(|&voter| steps.kind_of[voter as usize]).collect();
        kinds.sort_unstable();
        kinds.dedup();
        let mut votes = Block::zeros(kinds.len(), x.width());
        for (&voter, row) in voters.iter().zip(x.chunks_exact(x.width())) {
            let place = kinds.partition_point(|&kind| kind < steps.kind_of[voter as usize]);
            for (sum, vote) in votes.row_mut(place as u32).iter_mut().zip(row) {
                *sum += vote;
            }
        }
        let kinds = || kinds.iter().map(|&kind| &steps.kinds[kind as usize]);
        let edges = || {
            kinds().enumerate().flat_map(|(place, kind)| {
                kind.hubs.iter().map(move |&(hub, weight)| (hub as usize, (place, weight)))
            })
        };
        Self {
            degrees: kinds().map(|kind| kind.degree).collect(),
            at_hub: Lists::new(steps.degrees.len(), edges),
            votes: Lists::of_nonzeros(&votes),
        }
    }

    /// Adds to each kind's row of `sums` the votes that it receives.
    fn cast(&self, index: &Prepared, kinds: &[Kind], sums: &mut [f64]) -> Result<()> {
        interrupt::check();
        let (voting, width) = (self.degrees.len(), sums.len() / kinds.len());
        let [mut table, mut common, mut kx, mut ky] = [(); 4].map(|()| vec![0.0; voting]);
        let mut met = vec![0; voting + 1];
        for (kind, sums) in kinds.iter().zip(sums.chunks_exact_mut(width)) {
            let mut count = 0;
            for &(hub, weight) in &kind.hubs {
                for &(voter, other) in self.at_hub.get(hub as usize) {
                    // Whether a voter is new cannot be predicted, so it is listed without a branch.
                    met[count] = voter;
                    count += usize::from(table[voter] == 0.0);
                    table[voter] += if weight < other { weight } else { other };
                }
            }
            for ((&voter, common), ky) in met[..count].iter().zip(&mut common).zip(&mut ky) {
                (*common, *ky) = (std::mem::take(&mut table[voter]), self.degrees[voter]);
            }
            kx[..count].fill(kind.degree);
            for (&voter, score) in
                met.iter().zip(index.local(&common[..count], &kx[..count], &ky[..count])?)
            {
                for &(column, vote) in self.votes.get(voter) {
                    sums[column] += score * vote;
                }
            }
        }
        Ok(())
    }
}
