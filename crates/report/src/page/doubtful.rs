//! The nodes of a labelling that are most worth labelling next.

use std::cmp::Reverse;

use minijinja::{Value, context};
use nodekin_classify::{Outcome, Predictions};
use nodekin_graph::{Network, Node};

use super::labelling::percent;
use crate::overview::name;
use crate::words::thousands;

const MAX_DOUBTFUL: usize = 15;
/// Nodes without evidence are all equally uncertain, and would crowd out the close calls.
const MAX_WITHOUT_EVIDENCE: usize = 5;

/// The closest calls, and then some nodes without evidence. Among equals, those with more edges come
/// first: their labels would tell the most about others.
pub(super) fn rows(network: &Network, predictions: &Predictions, outcomes: &[Outcome]) -> Value {
    let certainty = certainty(predictions);
    let (mut close, mut without_evidence) = (Vec::new(), Vec::new());
    for (node, outcome) in (0..).zip(outcomes) {
        let edges = edges_of(network, node);
        match outcome {
            Outcome::Predicted(_) | Outcome::Tie(_) => {
                // Rounding keeps the last bits of a tie from deciding the order.
                let certainty = (1e6 * certainty(node)).round() as i64;
                keep_least(&mut close, MAX_DOUBTFUL, (certainty, Reverse(edges), node));
            }
            Outcome::NoEvidence(_) if edges > 0 && !is_known(network, node) => {
                keep_least(&mut without_evidence, MAX_WITHOUT_EVIDENCE, (0, Reverse(edges), node));
            }
            _ => {}
        }
    }
    let nodes = close.into_iter().chain(without_evidence).map(|(.., node)| node);
    nodes.map(|node| row(network, predictions, node, outcomes[node as usize])).collect()
}

/// A node that is known to have no class has no outcome of its own.
fn is_known(network: &Network, node: Node) -> bool {
    network.labels.sets.as_ref().is_some_and(|sets| sets.classes_of(node).is_some())
}

/// The lead of a node's first class over its second; with several labels, minus the variance of its set.
fn certainty(predictions: &Predictions) -> impl Fn(Node) -> f64 {
    // The shares of signed scores say little about how close a call was, so there the scores are used.
    let signed = match predictions {
        Predictions::Single(labelling) => labelling.scores.as_ref().filter(|it| it.iter().any(|&x| x < 0.0)),
        _ => None,
    };
    let unit = signed.map_or(1.0, |scores| scores.iter().fold(0.0, |unit, score| score.abs().max(unit)));
    move |node| {
        let leaders = match (predictions, signed) {
            (Predictions::Multiple(labelling), _) => {
                return labelling.probabilities.row(node).iter().map(|p| p * (p - 1.0)).sum();
            }
            (_, Some(scores)) => two_largest(scores.row(node).iter().copied().enumerate()),
            (_, None) => two_largest(shares(predictions, node).into_iter()),
        };
        let [first, second] = leaders.map(|leader| leader.map_or(0.0, |(_, value)| value / unit));
        first - second
    }
}

/// The classes that the table has for a node, each with its share or probability.
fn shares(predictions: &Predictions, node: Node) -> Vec<(usize, f64)> {
    let row = match predictions {
        Predictions::Single(labelling) => labelling.shares.row(node),
        Predictions::Multiple(labelling) => labelling.probabilities.row(node),
        Predictions::Top(lists) => return lists.of(node).iter().map(|it| (it.class.index(), it.p)).collect(),
    };
    row.iter().copied().enumerate().collect()
}

fn keep_least<T: Ord>(least: &mut Vec<T>, count: usize, item: T) {
    if least.len() < count || least.last().is_some_and(|last| item < *last) {
        least.insert(least.partition_point(|kept| *kept < item), item);
        least.truncate(count);
    }
}

fn two_largest(shares: impl Iterator<Item = (usize, f64)>) -> [Option<(usize, f64)>; 2] {
    shares.fold([None, None], |[first, second], next| {
        let beats = |other: Option<(usize, f64)>| other.is_none_or(|other| next.1 > other.1);
        if beats(first) {
            [Some(next), first]
        } else if beats(second) {
            [first, Some(next)]
        } else {
            [first, second]
        }
    })
}

fn edges_of(network: &Network, node: Node) -> usize {
    let graph = &network.graph;
    graph.forward().neighbours(node).len()
        + if graph.is_directed() { graph.backward().neighbours(node).len() } else { 0 }
}

fn row(network: &Network, predictions: &Predictions, node: Node, outcome: Outcome) -> Value {
    let shares = shares(predictions, node);
    let class = outcome.class().filter(|_| !matches!(outcome, Outcome::NoEvidence(_)));
    let label = class.and_then(|class| shares.iter().copied().find(|share| share.0 == class.index()));
    let rival =
        two_largest(shares.into_iter()).into_iter().flatten().find(|&it| Some(it) != label && it.1 > 0.0);
    let vote = |(class, share): (usize, f64)| (name(&network.labels.classes[class]), percent(share));
    let id = network.ids.get(node).to_string();
    context! {
        id => name(&id),
        name => network.name(node).filter(|&it| it != id).map(name),
        label => label.map(vote),
        rival => label.and(rival).map(vote),
        tie => matches!(outcome, Outcome::Tie(_)),
        edges => thousands(edges_of(network, node)),
    }
}
