//! Ranking from positive examples alone: which other nodes belong with a set of seeds?
//!
//! The seeds are split into folds, and evidence is spread from all folds at once, a column for each. Evidence is
//! linear in the seeds, so that of any subset of folds is a sum of columns. One spreading therefore serves the
//! ranking itself, the fit of its weights, and the nested cross-validation that estimates its recall.

mod auto;
mod evidence;
mod index;
mod method;
mod order;
mod recall;
mod seeds;
mod sparse;
#[cfg(test)]
mod tests;
mod weights;

use std::sync::{Mutex, PoisonError};

use nodekin_graph::{Graph, Node};
use nodekin_support::interrupt;

pub use self::method::RankMethod;
use self::order::Order;
pub use self::recall::Recall;
use self::seeds::{Seeds, Split};
use self::sparse::NodeIndex;
use crate::Result;

/// A method that is prepared for a graph. Threads may share it, and each ranks one set at a time.
pub struct Ranker<'g> {
    graph: &'g Graph,
    engine: Engine<'g>,
    order: Order,
    seed: u64,
    /// Reused, so that a small set on a large graph costs only what it touches.
    scratch: Mutex<Vec<NodeIndex>>,
}

enum Engine<'g> {
    Auto(evidence::Context<'g>),
    Degree,
    Index(index::Index<'g>),
}

/// What to find out about each set.
#[derive(Clone, Copy, Debug)]
pub struct Query {
    /// How many nodes to list.
    pub top: usize,
    /// The K of the estimated recall at K.
    pub recall_at: usize,
    /// How many seeds to name for each listed node.
    pub explain: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ranking {
    /// The best first, without the seeds.
    pub candidates: Vec<Candidate>,
    /// A single seed cannot be hidden.
    pub recall: Option<Recall>,
    /// What `auto` fitted for this set: a weight for each kind of evidence, and the exponent of the degree.
    pub weights: Vec<(&'static str, f64)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    pub node: Node,
    /// 0 where there is no evidence.
    pub score: f64,
    /// The seeds that add most to the score, the largest first.
    pub seeds: Vec<Node>,
}

/// One set's evidence, on the nodes of a [`NodeIndex`].
trait Scorer {
    /// A score for each indexed node, from the training seeds alone.
    fn scores(&self, split: Split) -> Scores;

    /// For each of `nodes`, up to `count` seeds that add most to its score.
    fn explain(&self, nodes: &[Node], scores: &Scores, count: usize) -> Result<Vec<Vec<Node>>>;
}

struct Scores {
    values: Vec<f64>,
    weights: Vec<(&'static str, f64)>,
}

impl<'g> Ranker<'g> {
    /// `seed` decides the folds and the order of ties.
    pub fn new(method: &RankMethod, graph: &'g Graph, seed: u64) -> Result<Self> {
        let engine = match method {
            RankMethod::Auto => Engine::Auto(evidence::Context::new(graph)),
            RankMethod::Degree => Engine::Degree,
            RankMethod::Index(choice) => Engine::Index(index::Index::new(choice, graph)?),
        };
        Ok(Self { graph, engine, order: Order::new(graph, seed), seed, scratch: Mutex::default() })
    }

    /// What the index had to say, such as the value that it chose for a parameter.
    pub fn notes(&self) -> Vec<String> {
        match &self.engine {
            Engine::Index(index) => index.notes(),
            _ => Vec::new(),
        }
    }

    /// What the index estimates instead of computing it, if anything.
    pub fn approximation(&self) -> Option<&str> {
        match &self.engine {
            Engine::Index(index) => index.approximation(),
            _ => None,
        }
    }

    /// Ranks the other nodes by how well they fit these seeds, which may come in any order.
    pub fn rank(&self, seeds: &[Node], query: Query) -> Result<Ranking> {
        self.with_scorer(seeds, |seeds, nodes, scorer| {
            let scores = scorer.scores(seeds.all());
            let best = self.order.best(nodes, &scores.values, seeds.all(), query.top);
            let supported: Vec<Node> =
                best.iter().filter(|entry| entry.1 != 0.0).map(|entry| entry.0).collect();
            let reasons = match query.explain {
                0 => Vec::new(),
                count => scorer.explain(&supported, &scores, count)?,
            };
            let mut reasons = reasons.into_iter();
            let candidates = best.into_iter().map(|(node, score)| {
                let seeds = if score == 0.0 { None } else { reasons.next() };
                Candidate { node, score, seeds: seeds.unwrap_or_default() }
            });
            let recall = Recall::estimate(seeds, &self.order, query.recall_at, |split| {
                interrupt::check();
                self.order.best(nodes, &scorer.scores(split).values, split, query.recall_at)
            });
            Ok(Ranking { candidates: candidates.collect(), recall, weights: scores.weights })
        })
    }

    /// Every node's score, as [`Self::rank`] gives it. The seeds' own are 0.
    pub fn scores(&self, seeds: &[Node]) -> Result<Vec<f64>> {
        self.with_scorer(seeds, |seeds, nodes, scorer| {
            let mut all = vec![0.0; self.graph.nodes()];
            for (&node, score) in nodes.nodes().iter().zip(scorer.scores(seeds.all()).values) {
                all[node as usize] = score;
            }
            for &seed in seeds.nodes() {
                all[seed as usize] = 0.0;
            }
            Ok(all)
        })
    }

    fn with_scorer<T>(
        &self,
        seeds: &[Node],
        work: impl FnOnce(&Seeds, &NodeIndex, &dyn Scorer) -> Result<T>,
    ) -> Result<T> {
        interrupt::check();
        let seeds = Seeds::new(seeds, self.seed);
        let pool = || self.scratch.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = pool().pop();
        let mut nodes = spare.unwrap_or_else(|| NodeIndex::new(self.graph.nodes()));
        let result = match &self.engine {
            Engine::Auto(context) => {
                let evidence = auto::gather(context, &seeds, &mut nodes);
                work(&seeds, &nodes, &auto::Blend::new(context, &seeds, &nodes, evidence))
            }
            Engine::Degree => {
                let degrees = order::Degrees::new(self.graph, &mut nodes);
                work(&seeds, &nodes, &degrees)
            }
            Engine::Index(index) => {
                let votes = index.votes(&seeds, &mut nodes)?;
                work(&seeds, &nodes, &votes)
            }
        };
        nodes.clear();
        pool().push(nodes);
        result
    }
}
