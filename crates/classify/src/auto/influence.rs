//! Which known nodes count most at one node: how its log-odds fall when each in turn loses its label.
//!
//! The evidence is worked out again for every such node, and the stack's weights stay. So only candidates are
//! tried: the known nodes nearest in the network, and those with the likest attributes.

use std::collections::HashMap;

use nodekin_graph::{ClassId, LabelSets, Node};
use rayon::prelude::*;

use super::context::Context;
use super::evidence::{Batch, Prepared, Task};
use super::examples::{batch_width, terms_of};
use super::features::Encoded;
use crate::Influence;
use crate::nearest::{Walk, keep_largest};

/// Budget for the candidates, in entries of the graph × classes. Larger graphs get fewer of them.
const WORK: usize = 200_000_000;
const MIN_CANDIDATES: usize = 6;
const MAX_CANDIDATES: usize = 24;
/// A smaller change of the log-odds may be rounding.
const MIN_EFFECT: f64 = 1e-3;

/// The rising `known` nodes that are worth trying at `node`.
pub(crate) fn candidates(context: &Context, known: &[Node], classes: usize, node: Node) -> Vec<Node> {
    let entries = context.edges.as_ref().map_or(0, |edges| edges.rows().entries())
        + context.attributes.as_ref().map_or(0, Encoded::entries);
    let count = (WORK / (entries * classes).max(1)).clamp(MIN_CANDIDATES, MAX_CANDIDATES);
    if known.len() <= count {
        return known.to_vec();
    }
    let mut found = Vec::new();
    if let Some(edges) = &context.edges {
        let count = if context.attributes.is_some() { count * 2 / 3 } else { count };
        found = Walk::new(edges, known, usize::MAX).nearest(node, count);
    }
    if let Some(attributes) = &context.attributes {
        found.extend(likest(attributes, known, node, count - found.len()));
    }
    let mut found: Vec<_> = found.into_iter().map(|entry| entry.0).collect();
    found.sort_unstable();
    found.dedup();
    found
}

/// By the cosine of their attributes.
fn likest(attributes: &Encoded, known: &[Node], node: Node, count: usize) -> Vec<(Node, f64)> {
    let own: HashMap<usize, f32> = attributes.row(node).collect();
    let cosine = |&other: &Node| {
        let (mut product, mut square) = (0.0, f32::MIN_POSITIVE);
        for (feature, x) in attributes.row(other) {
            product += x * own.get(&feature).unwrap_or(&0.0);
            square += x * x;
        }
        (other, f64::from(product / square.sqrt()))
    };
    let mut all: Vec<_> = known.par_iter().map(cosine).filter(|entry| entry.1 > 0.0).collect();
    keep_largest(&mut all, count);
    all
}

/// The terms at `node` from all of `known`, and then without each of `candidates`.
pub(crate) fn terms_without(
    context: &Context,
    evidence: &Prepared,
    known: &LabelSets,
    seed: u64,
    node: Node,
    candidates: &[Node],
) -> Vec<Vec<f32>> {
    let hidden: Vec<_> = [None].into_iter().chain(candidates.iter().map(Some)).collect();
    let task = |&hidden: &Option<&Node>| Task {
        train: known.select(|at| Some(&known.nodes()[at]) != hidden),
        asked: vec![node],
    };
    let batches = hidden.chunks((batch_width(context.nodes) / known.classes()).max(1));
    let batches = batches.map(|some| Batch::new(some.iter().map(task).collect(), context.nodes, seed));
    batches.flat_map(|batch| terms_of(context, evidence, &batch)).collect()
}

/// The candidates that matter, the strongest first. `log_odds` are those of `class` with all labels, and then
/// without each candidate.
pub(crate) fn ranked(candidates: &[Node], class: ClassId, log_odds: &[f64]) -> Vec<Influence> {
    let Some((with_all, without)) = log_odds.split_first() else { return Vec::new() };
    let influence = |(&node, without): (&Node, &f64)| Influence { node, class, effect: with_all - without };
    let all = candidates.iter().zip(without).map(influence);
    let mut all: Vec<_> = all.filter(|it| it.effect.is_finite() && it.effect.abs() >= MIN_EFFECT).collect();
    all.sort_by(|a, b| b.effect.abs().total_cmp(&a.effect.abs()));
    all
}
