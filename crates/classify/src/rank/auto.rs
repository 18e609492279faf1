//! The default ranking: `score = (Π (1 + xₖ / sₖ)^wₖ − 1) · degree^γ`, scaled to sum to 1.
//!
//! `xₖ` is a node's evidence of kind k, and `sₖ` the size of that kind's largest values. The weights `wₖ` and the
//! exponent `γ` are fitted for each set. The prior of `γ` is 0, so hubs gain only in a set whose own seeds are
//! hubs, and a node without evidence scores 0 whatever its degree.

use std::collections::VecDeque;

use nalgebra::DMatrix;
use nodekin_graph::Node;

use super::evidence::{self, Context, Kind, Sources};
use super::order::strongest;
use super::seeds::{Seeds, Split};
use super::sparse::{NodeIndex, Row, SparseBlock, dot};
use super::weights::{self, Prior};
use super::{Scorer, Scores};
use crate::Result;
use crate::sources::Support;

/// A kind's scale is half the root mean square of this many of its largest values.
const SCALE_SAMPLE: usize = 100;
/// The weights are fitted on this many best nodes of each kind, since only the head of a ranking is read.
const SHORTLIST: usize = 300;
const WEIGHT_PRECISION: f64 = 3.0;
/// Above 0, so that a node that only one kind reaches still comes before those that none does.
const MIN_WEIGHT: f64 = 0.02;
const DEGREE_EXPONENT: Prior = Prior { mean: 0.0, precision: 20.0, lower_bound: f64::NEG_INFINITY };

/// The evidence of every kind. `index` then holds all the nodes that any kind reached.
pub fn gather(context: &Context, seeds: &Seeds, index: &mut NodeIndex) -> Vec<Evidence> {
    let one_hot = seeds.one_hot();
    let blocks: Vec<(_, SparseBlock)> =
        evidence::kinds(context.graph).map(|kind| (kind, (kind.spread)(context, &one_hot, index))).collect();
    let evidence = blocks.into_iter().map(|(kind, block)| Evidence {
        kind,
        positions: block.nodes.into_iter().map(|node| index.insert(node) as u32).collect(),
        rows: block.rows,
    });
    evidence.collect()
}

/// One kind's evidence, for the nodes at some positions of the index.
pub struct Evidence {
    kind: &'static Kind,
    positions: Vec<u32>,
    rows: Vec<Row>,
}

impl Evidence {
    /// The positive sums over the folds in `mask(position)`, with their positions.
    fn sums<'a>(&'a self, mask: impl Fn(usize) -> &'a Row) -> Vec<(usize, f64)> {
        let entries = self.positions.iter().map(|&position| position as usize).zip(&self.rows);
        let mut sums = Vec::with_capacity(self.rows.len());
        sums.extend(entries.map(|(at, row)| (at, dot(row, mask(at)))).filter(|&(_, sum)| sum > 0.0));
        sums
    }
}

pub struct Blend<'a> {
    context: &'a Context<'a>,
    seeds: &'a Seeds,
    index: &'a NodeIndex,
    evidence: Vec<Evidence>,
    log_degrees: Vec<f64>,
    hashes: Vec<u32>,
}

/// One kind's evidence from the training seeds, for the other nodes.
struct Totals {
    sums: Vec<(usize, f64)>,
    scale: f64,
}

impl<'a> Blend<'a> {
    pub fn new(
        context: &'a Context,
        seeds: &'a Seeds,
        index: &'a NodeIndex,
        evidence: Vec<Evidence>,
    ) -> Self {
        let log_degree = |&node: &Node| (context.graph.forward().neighbours(node).len().max(1) as f64).ln();
        let log_degrees = index.nodes().iter().map(log_degree).collect();
        let hashes = index.nodes().iter().map(|&node| seeds.hash(node)).collect();
        Self { context, seeds, index, evidence, log_degrees, hashes }
    }

    /// The fold of the training seed at each position.
    fn seed_folds(&self, split: Split) -> Vec<Option<u8>> {
        let mut folds = vec![None; self.index.nodes().len()];
        for (seed, fold) in split.training() {
            if let Some(position) = self.index.position(seed) {
                folds[position] = Some(fold as u8);
            }
        }
        folds
    }

    fn totals(&self, split: Split, seed_folds: &[Option<u8>]) -> Vec<Totals> {
        let (mask, nothing) = (split.mask(), Row::default());
        let totals = self.evidence.iter().map(|evidence| {
            let sums = evidence.sums(|at| if seed_folds[at].is_some() { &nothing } else { &mask });
            Totals { scale: scale(&sums), sums }
        });
        totals.collect()
    }

    /// A seed's features come from the other folds. So do every other node's, from a fold that it is given at
    /// random: or the seeds would stand out by having less evidence.
    fn fit(&self, split: Split, seed_folds: &[Option<u8>], totals: &[Totals]) -> Vec<f64> {
        let folds: Vec<usize> = split.folds().collect();
        let without = |fold| std::array::from_fn(|at| f64::from(at != fold && folds.contains(&at)));
        let masks: Vec<Row> = (0..Row::default().len()).map(without).collect();
        let random_fold =
            |at: usize| folds[((u64::from(self.hashes[at]) * folds.len() as u64) >> 32) as usize];
        let mask = |at: usize| &masks[seed_folds[at].map_or_else(|| random_fold(at), usize::from)];
        let out_of_fold: Vec<_> = self.evidence.iter().map(|evidence| evidence.sums(mask)).collect();

        let support = self.support(seed_folds, totals, &out_of_fold);
        let mut shortlist = Vec::new();
        for (sums, _) in
            out_of_fold.iter().zip(&self.evidence).filter(|(_, it)| support.of(it.kind.source) > 0.0)
        {
            let cutoff = largest(sums, SHORTLIST + 1).get(SHORTLIST).copied().unwrap_or(0.0);
            shortlist.extend(sums.iter().filter(|&&(_, sum)| sum > cutoff).map(|&(at, _)| at));
        }
        shortlist.sort_unstable();
        shortlist.dedup();

        let kinds = self.evidence.len();
        let mut features = DMatrix::zeros(shortlist.len(), kinds + 1);
        let mut rows = vec![u32::MAX; seed_folds.len()];
        for (row, &at) in shortlist.iter().enumerate() {
            rows[at] = row as u32;
            features[(row, kinds)] = self.log_degrees[at];
        }
        for (kind, sums) in out_of_fold.iter().enumerate() {
            for &(at, sum) in sums.iter().filter(|&&(at, _)| rows[at] != u32::MAX) {
                features[(rows[at] as usize, kind)] = totals[kind].feature(sum);
            }
        }
        let is_seed: Vec<bool> = shortlist.iter().map(|&at| seed_folds[at].is_some()).collect();
        let priors = self.evidence.iter().map(|Evidence { kind, .. }| {
            let support = support.of(kind.source).max(MIN_WEIGHT);
            Prior {
                mean: support * kind.prior,
                precision: WEIGHT_PRECISION / support.powi(2),
                lower_bound: MIN_WEIGHT,
            }
        });
        weights::fit(&features, &is_seed, &priors.chain([DEGREE_EXPONENT]).collect::<Vec<_>>())
    }

    /// Which sources show that they are no noise, by how far the seeds' features stand above all nodes'.
    fn support(
        &self,
        seed_folds: &[Option<u8>],
        totals: &[Totals],
        out_of_fold: &[Vec<(usize, f64)>],
    ) -> Support {
        if !self.context.has_unrelated_sources {
            return Support::FULL;
        }
        let (nodes, seeds) = (self.context.graph.nodes() as f64, seed_folds.iter().flatten().count() as f64);
        let z_score = |(totals, sums): (&Totals, &Vec<(usize, f64)>)| {
            let (mut mean, mut mean_square, mut at_seeds) = (0.0, 0.0, 0.0);
            for &(at, sum) in sums {
                let x = totals.feature(sum);
                mean += x / nodes;
                mean_square += x * x / nodes;
                at_seeds += if seed_folds[at].is_some() { x } else { 0.0 };
            }
            // Each pair of seeds counts at both, which doubles the variance.
            (at_seeds - seeds * mean) / (2.0 * seeds * (mean_square - mean * mean)).max(1e-12).sqrt()
        };
        let sources = self.evidence.iter().map(|evidence| evidence.kind.source);
        Support::new(sources.zip(totals.iter().zip(out_of_fold).map(z_score)))
    }

    /// For each indexed node, the seed that is fewest steps away, by a breadth-first search among those nodes.
    fn nearest_seeds(&self) -> Vec<Option<Node>> {
        let mut nearest = vec![None; self.index.nodes().len()];
        let mut queue: VecDeque<_> = self.seeds.nodes().iter().map(|&seed| (seed, seed)).collect();
        while let Some((node, seed)) = queue.pop_front() {
            for &next in self.context.graph.backward().neighbours(node) {
                if let Some(at) = self.index.position(next).filter(|&at| nearest[at].is_none()) {
                    nearest[at] = Some(seed);
                    queue.push_back((next, seed));
                }
            }
        }
        nearest
    }
}

impl Scorer for Blend<'_> {
    fn scores(&self, split: Split) -> Scores {
        let seed_folds = self.seed_folds(split);
        let totals = self.totals(split, &seed_folds);
        let weights = self.fit(split, &seed_folds, &totals);
        let mut values = vec![0.0; seed_folds.len()];
        for (totals, weight) in totals.iter().zip(&weights) {
            for &(at, sum) in &totals.sums {
                values[at] += weight * totals.feature(sum);
            }
        }
        let exponent = weights[totals.len()];
        for (value, log_degree) in values.iter_mut().zip(&self.log_degrees).filter(|entry| *entry.0 > 0.0) {
            *value = value.exp_m1() * (exponent * log_degree).exp();
        }
        let total = values.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        for value in &mut values {
            *value /= total;
        }
        let names = self.evidence.iter().map(|evidence| evidence.kind.name).chain(["degree exponent"]);
        Scores { values, weights: names.zip(weights).collect() }
    }

    /// Each kind's term of a node's score is shared among the seeds as their evidence of that kind is.
    fn explain(&self, nodes: &[Node], scores: &Scores, count: usize) -> Result<Vec<Vec<Node>>> {
        let split = self.seeds.all();
        let sources = Sources::new(self.context.graph, self.seeds.nodes());
        let terms = self.totals(split, &self.seed_folds(split)).into_iter().zip(&scores.weights);
        let terms = terms.map(|(totals, &(_, weight))| {
            let mut sums = vec![0.0; scores.values.len()];
            for &(at, sum) in &totals.sums {
                sums[at] = sum;
            }
            move |at: usize| weight * totals.feature(sums[at])
        });
        let terms: Vec<_> = terms.collect();

        let mut nearest = None;
        let explain = |&node: &Node| {
            let Some(at) = self.index.position(node) else { return Vec::new() };
            let mut credits = Vec::new();
            for (evidence, term) in self.evidence.iter().zip(terms.iter().map(|term| term(at))) {
                if term > 0.0 {
                    let mut parts = (evidence.kind.sources)(self.context, &sources, node);
                    parts.retain(|&(_, part)| part > 0.0);
                    let total: f64 = parts.iter().map(|&(_, part)| part).sum();
                    credits.extend(parts.into_iter().map(|(seed, part)| (seed, term * part / total)));
                }
            }
            if credits.is_empty() {
                return Vec::from_iter(nearest.get_or_insert_with(|| self.nearest_seeds())[at]);
            }
            strongest(&mut credits, count)
        };
        Ok(nodes.iter().map(explain).collect())
    }
}

impl Totals {
    #[inline]
    fn feature(&self, sum: f64) -> f64 {
        (sum / self.scale).ln_1p()
    }
}

/// Infinite without any value, so that the kind's features are 0.
fn scale(sums: &[(usize, f64)]) -> f64 {
    let head = largest(sums, SCALE_SAMPLE);
    let Some(max) = head.iter().copied().reduce(f64::max) else { return f64::INFINITY };
    let mean_square = head.iter().map(|value| (value / max).powi(2)).sum::<f64>() / SCALE_SAMPLE as f64;
    0.5 * max * mean_square.sqrt()
}

/// Up to `count` largest values. If there are that many, the smallest of them is the last.
fn largest(sums: &[(usize, f64)], count: usize) -> Vec<f64> {
    let mut values: Vec<f64> = sums.iter().map(|&(_, sum)| sum).collect();
    if count <= values.len() {
        values.select_nth_unstable_by(count - 1, |a, b| b.total_cmp(a));
        values.truncate(count);
    }
    values
}
