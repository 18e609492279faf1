//! Folds of the known labels that do not reveal what they hide.
//!
//! If a fold hid just any labels, the classes that it left short would be those of its hidden nodes, and
//! whatever depends on the class counts could read them off. So every fold hides the same number of labels
//! from a class, and a small class's labels are hidden more than once. A class's only label is never hidden.

use nodekin_graph::{ClassId, Known, Node, Random};

use crate::TrainingSet;

/// The known labels, parted in two.
pub(crate) struct Fold {
    pub train: Known,
    pub test: Known,
}

/// `count` folds that between them hide every label that has a peer in its class; fewer if no class has that
/// many labels. The folds do not depend on the order of the classes.
pub(crate) fn split(training: &TrainingSet, count: usize) -> impl ExactSizeIterator<Item = Fold> {
    let (known, counts) = (&training.known, training.known.counts());
    let largest = counts.iter().copied().max().unwrap_or(0);
    let count = if largest < 2 { 0 } else { count.clamp(2, largest) };
    let ranks = ranks_in_class(training);
    (0..count).map(move |fold| {
        let is_hidden = |at: usize| {
            let size = counts[known.pairs()[at].1.index()];
            let hidden = size.div_ceil(count);
            size > 1 && (ranks[at] + size - fold * hidden % size) % size < hidden
        };
        Fold { train: known.select(|at| !is_hidden(at)), test: known.select(is_hidden) }
    })
}

/// Each label's place in a random order of its class.
pub(crate) fn ranks_in_class(training: &TrainingSet) -> Vec<usize> {
    let pairs = training.known.pairs();
    let random = Random::new(training.seed).with_text("folds");
    let mut order: Vec<_> = (0..pairs.len()).collect();
    order.sort_by_cached_key(|&at| random.clone().with(pairs[at].0.into()).bits());
    let (mut ranks, mut dealt) = (vec![0; pairs.len()], vec![0; training.known.classes()]);
    for at in order {
        ranks[at] = dealt[pairs[at].1.index()];
        dealt[pairs[at].1.index()] += 1;
    }
    ranks
}

/// Weights for the labels that some folds hid, a node as often as it was hidden. With them the classes count
/// in proportion to their labels and a class's nodes count alike; they sum to the count of distinct nodes.
pub(crate) fn weights(known: &Known, hidden: &[(Node, ClassId)]) -> Vec<f64> {
    let mut sorted = hidden.to_vec();
    sorted.sort_unstable();
    let mut distinct = vec![0; known.classes()];
    for run in sorted.chunk_by(PartialEq::eq) {
        distinct[run[0].1.index()] += 1;
    }
    let counts = known.counts();
    let represented: usize = counts.iter().zip(&distinct).filter(|(_, n)| **n > 0).map(|(n, _)| n).sum();
    let sampled = distinct.iter().sum::<usize>() as f64 / represented as f64;
    let weight = |label: &(Node, ClassId)| {
        let times =
            sorted.partition_point(|other| other <= label) - sorted.partition_point(|other| other < label);
        sampled * counts[label.1.index()] as f64 / (distinct[label.1.index()] * times) as f64
    };
    hidden.iter().map(weight).collect()
}

/// Kish's effective sample size. The weights of a node that comes several times add up.
pub(crate) fn effective_size(weights: impl Iterator<Item = (Node, f64)>) -> f64 {
    let mut weights: Vec<_> = weights.collect();
    weights.sort_by_key(|&(node, _)| node);
    let by_node = weights.chunk_by(|a, b| a.0 == b.0).map(|run| run.iter().map(|(_, weight)| weight).sum());
    let (sum, squares) = by_node.fold((0.0, 0.0), |(sum, squares), x: f64| (sum + x, squares + x * x));
    sum * sum / f64::max(squares, f64::MIN_POSITIVE)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn training(sizes: &[usize], names: &[u32]) -> TrainingSet {
        let classes = sizes.iter().zip(names).flat_map(|(&size, &class)| vec![ClassId(class); size]);
        TrainingSet { known: Known::new(sizes.len(), (0..).zip(classes)), seed: 3 }
    }

    #[test]
    fn every_fold_leaves_the_same_class_counts_and_every_label_with_a_peer_counts_once() {
        let training = training(&[23, 10, 2, 1], &[0, 1, 2, 3]);
        let mut hidden = Vec::new();
        for fold in split(&training, 5) {
            assert_eq!((fold.train.counts(), fold.test.counts()), (vec![18, 8, 1, 1], vec![5, 2, 1, 0]));
            assert!(fold.test.iter().all(|(node, _)| fold.train.class_of(node).is_none()));
            hidden.extend(fold.test.iter());
        }
        let weights = weights(&training.known, &hidden);
        let mut by_node = [0.0; 35];
        for (&(node, _), weight) in hidden.iter().zip(&weights) {
            by_node[node as usize] += weight;
        }
        assert!(by_node.iter().all(|weight| (weight - 1.0).abs() < 1e-12));
        assert!((effective_size(hidden.iter().map(|label| label.0).zip(weights)) - 35.0).abs() < 1e-9);
    }

    #[test]
    fn the_order_of_the_classes_changes_no_fold() {
        let hidden = |names: &[u32]| {
            let training = training(&[9, 7, 4], names);
            let nodes = |fold: Fold| fold.test.iter().map(|(node, _)| node).collect::<Vec<_>>();
            split(&training, 4).map(nodes).collect::<Vec<_>>()
        };
        assert_eq!(hidden(&[0, 1, 2]), hidden(&[2, 0, 1]));
    }
}
