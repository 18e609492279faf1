//! Ranks the nodes for each set of seeds, a batch of sets at a time.

mod notes;

use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use nodekin_classify::rank::{Query, RankMethod, Ranker, Ranking};
use nodekin_graph::Network;
use nodekin_load::{SeedSet, TableInput};
use nodekin_report::{RankedSet, RankingPage};
use nodekin_support::{memory, progress};
use rayon::prelude::*;

use super::{log, log_unused_attributes, registry};
use crate::{Error, Result};

/// Batches are the row groups of a Parquet file, so their size does not depend on the machine.
const BATCH_ROWS: usize = 1 << 17;
const MAX_BATCH_SETS: usize = 1 << 10;
/// A listed node, in its ranking and in the table that is made of it.
const ROW_BYTES: f64 = 250.0;

/// How to rank, checked before any file is read.
#[derive(Clone, Debug)]
pub struct RankRequest {
    pub method: RankMethod,
    /// How many nodes to list for each set; `None` lists all.
    pub top: Option<usize>,
    /// How many seeds to name for each listed node.
    pub explain: usize,
    pub seed: u64,
}

impl RankRequest {
    pub const DEFAULT_TOP: usize = 100;
    pub const DEFAULT_EXPLAIN: usize = 3;

    pub fn new(index: Option<&str>, plugins: &[PathBuf]) -> Result<Self> {
        let method = RankMethod::choose(&registry(plugins)?, index.map(str::parse).transpose()?.as_ref())?;
        Ok(Self { method, top: Some(Self::DEFAULT_TOP), explain: Self::DEFAULT_EXPLAIN, seed: 0 })
    }

    /// The K of the estimated recall. A list of all nodes would hold every hidden seed.
    pub fn recall_at(&self) -> usize {
        self.top.unwrap_or(Self::DEFAULT_TOP)
    }
}

/// The sets of a file or a frame, once the reader's notes have been logged.
pub fn read_seeds(input: &TableInput, network: &Network) -> Result<Vec<SeedSet>> {
    let (sets, notes) = nodekin_load::read_seeds(input, network)?;
    log(&notes);
    Ok(sets)
}

/// The rankings, which are made as their batches are asked for. If one fails, [`Self::finish`] says why.
pub struct Rankings<'n> {
    ranker: Ranker<'n>,
    query: Query,
    sets: Vec<SeedSet>,
    batch_sets: usize,
    /// How many sets are ranked at once: one for each thread, if the memory allows it.
    workers: usize,
    /// The sets so far, with only the candidates that a page shows.
    done: Vec<RankedSet>,
    failure: Option<Error>,
}

impl<'n> Rankings<'n> {
    pub fn new(network: &'n Network, request: &RankRequest, sets: Vec<SeedSet>) -> Result<Self> {
        notes::missing_seeds(network, &sets)?;
        let uses_attributes = match &request.method {
            RankMethod::Auto => true,
            RankMethod::Degree => false,
            RankMethod::Index(index) => index.definition.needs_attributes(),
        };
        if !uses_attributes {
            log_unused_attributes(network, &request.method.to_string());
        }
        let graph = &network.graph;
        let top = request.top.unwrap_or(usize::MAX).min(graph.nodes());
        let batch_sets = (BATCH_ROWS / top.max(1)).clamp(4, MAX_BATCH_SETS);
        let (rows, each) =
            (ROW_BYTES * (batch_sets.min(sets.len()) * top) as f64, request.method.memory(graph));
        memory::require(rows + each, &format!("ranking by {} on this graph", request.method))
            .map_err(Error::Input)?;
        let ranker = Ranker::new(&request.method, graph, request.seed)?;
        log(&ranker.notes());
        let affordable =
            memory::available().map_or(usize::MAX, |free| ((free - rows) / (2.0 * each)) as usize);
        Ok(Self {
            ranker,
            query: Query { top, recall_at: request.recall_at(), explain: request.explain },
            sets,
            batch_sets,
            workers: affordable.clamp(1, rayon::current_num_threads()),
            done: Vec::new(),
            failure: None,
        })
    }

    /// Logs the estimated recall, and returns what a summary or a page needs of the sets that were ranked.
    pub fn finish(self) -> Result<Vec<RankedSet>> {
        if let Some(failure) = self.failure {
            return Err(failure);
        }
        if self.done.len() == self.sets.len() {
            notes::outcome(&self.done, self.query.recall_at);
        }
        Ok(self.done)
    }

    /// Each worker takes the next set when it is free, since sets differ much in size.
    fn rank(&self, batch: &[SeedSet]) -> Result<Vec<RankedSet>> {
        let next = AtomicUsize::new(0);
        let work = |_| {
            let mut ranked = Vec::new();
            loop {
                let at = next.fetch_add(1, Ordering::Relaxed);
                let Some(set) = batch.get(at) else { return ranked };
                progress("ranking", self.done.len() + at, self.sets.len());
                ranked.push((at, self.rank_one(set)));
            }
        };
        let mut ranked: Vec<_> = (0..self.workers).into_par_iter().flat_map_iter(work).collect();
        ranked.sort_by_key(|&(at, _)| at);
        ranked.into_iter().map(|(_, set)| set).collect()
    }

    fn rank_one(&self, set: &SeedSet) -> Result<RankedSet> {
        let ranking =
            (!set.nodes.is_empty()).then(|| self.ranker.rank(&set.nodes, self.query)).transpose()?;
        Ok(RankedSet {
            name: set.name.clone(),
            seeds: set.nodes.len(),
            missing: set.missing.iter().map(|seed| (seed.id.clone(), seed.near.clone())).collect(),
            ranking: ranking.unwrap_or_default(),
        })
    }

    fn remember(&mut self, set: &RankedSet) {
        let Ranking { candidates, recall, weights } = &set.ranking;
        let shown = if self.done.len() < RankingPage::SECTIONS { RankingPage::NODES } else { 0 };
        let candidates = candidates.iter().take(shown).cloned().collect();
        self.done.push(RankedSet {
            name: set.name.clone(),
            seeds: set.seeds,
            missing: set.missing.clone(),
            ranking: Ranking { candidates, recall: *recall, weights: weights.clone() },
        });
    }
}

impl Iterator for Rankings<'_> {
    type Item = io::Result<Vec<RankedSet>>;

    fn next(&mut self) -> Option<Self::Item> {
        let batch = self.sets[self.done.len()..].chunks(self.batch_sets).next();
        match self.rank(batch.filter(|_| self.failure.is_none())?) {
            Ok(ranked) => {
                for set in &ranked {
                    self.remember(set);
                }
                Some(Ok(ranked))
            }
            Err(failure) => Some(Err(io::Error::other(self.failure.insert(failure).clone()))),
        }
    }
}
