//! What the nodes' attributes add.

use nodekin_graph::{AttributeColumn, AttributeKind, Attributes, DenseRows, SparseRows};

use super::*;

const WORDS: usize = 200;

fn numbers(width: usize, values: Vec<f32>) -> Attributes {
    let column =
        |at| AttributeColumn { name: format!("x{at}"), kind: AttributeKind::Number, features: at..at + 1 };
    let sparse = SparseRows::empty(values.len() / width);
    Attributes {
        columns: (0..width).map(column).collect(),
        dense: DenseRows { width, values },
        sparse,
        ..Default::default()
    }
}

impl Planted {
    /// Ten words a node. With the probability `strength` a word is one of the ten of the node's class.
    pub(super) fn with_words(&self, strength: f64) -> Graph {
        let mut random = Random::new(11);
        let row = |&class: &u32| {
            let mut word = |_| {
                if random.unit() < strength {
                    10 * class as usize + random.below(10)
                } else {
                    random.below(WORDS)
                }
            };
            let words: std::collections::BTreeSet<_> = (0..10).map(&mut word).collect();
            words.into_iter().map(|word| (word as u32, 1.0))
        };
        let sparse = SparseRows::from_rows(WORDS, self.truth.iter().map(row));
        let columns =
            vec![AttributeColumn { name: "text".into(), kind: AttributeKind::Text, features: 0..WORDS }];
        self.graph().with_attributes(Attributes { columns, sparse, ..Default::default() })
    }

    fn accuracy_from(&self, graph: &Graph, labels: Node, edges: bool, attributes: bool) -> f64 {
        self.accuracy(&Auto::new(graph, Sources { edges, attributes }).fit(&self.training(labels)), labels)
    }
}

#[test]
fn edges_and_attributes_together_beat_either_alone() {
    let planted = Planted::assortative(1, &[400; 3], 0.25);
    let graph = planted.with_words(0.15);
    let alone =
        planted.accuracy_from(&graph, 120, true, false).max(planted.accuracy_from(&graph, 120, false, true));
    planted.assert_learned(&graph, 120, alone + 0.05);
}

#[test]
fn attributes_or_edges_that_are_noise_cost_at_most_half_a_point() {
    for (across, strength) in [(0.15, 0.0), (1.0, 0.25)] {
        let mut cost = 0.0;
        for seed in 0..4 {
            let planted = Planted::assortative(seed, &[500; 3], across);
            let graph = planted.with_words(strength);
            let without_noise = planted.accuracy_from(&graph, 150, strength == 0.0, strength > 0.0);
            cost += (without_noise - planted.accuracy_from(&graph, 150, true, true)) / 4.0;
        }
        assert!(cost <= 0.005, "{across}, {strength}: {cost}");
    }
}

#[test]
fn where_both_are_noise_the_estimate_is_chance() {
    let mut mean = 0.0;
    for seed in 0..8 {
        let planted = Planted::assortative(seed, &[150; 2], 1.0);
        mean += fit(&planted.with_words(0.0), &planted.training(100)).estimate().unwrap().accuracy / 8.0;
    }
    assert!((mean - 0.5).abs() < 0.05, "{mean}");
}

#[test]
fn finds_a_class_that_two_numbers_tell_only_together_in_any_unit() {
    let planted = Planted::assortative(2, &[750; 2], 1.0);
    for unit in [1e-30, 1.0, 1e35] {
        let mut random = Random::new(2);
        let row = |&class: &u32| {
            let (x, y) =
                (random.unit() as f32 - 0.5, random.unit() as f32 * if class == 0 { 1.0 } else { -1.0 });
            [unit * x, y * x.signum(), 7.0, if random.unit() < 0.5 { f32::NAN } else { x.powi(-3) }]
        };
        let graph = planted.graph().with_attributes(numbers(4, planted.truth.iter().flat_map(row).collect()));
        assert_eq!(planted.assert_learned(&graph, 700, 0.9).parts[0].0, "attributes in combination");
    }
}

#[test]
fn a_node_with_attributes_needs_no_edge_and_one_with_neither_has_no_evidence() {
    let values = vec![0.0, 0.1, 1.0, 0.9, 0.2, 0.8, f32::NAN];
    for edges in [vec![], vec![(0, 1), (2, 3)]] {
        let graph = Graph::from_edges(7, edges).with_attributes(numbers(1, values.clone()));
        let fit = fit(&graph, &training(2, [(0, 0), (1, 0), (2, 1), (3, 1)]));
        assert_eq!([best(&fit, 4), best(&fit, 5)], [[0], [1]]);
        assert!(!has_evidence(fit.scores.row(6)));
    }
}

#[test]
fn the_words_that_counted_are_those_of_the_class() {
    let planted = Planted::assortative(3, &[200; 3], 0.5);
    let (graph, training) = (planted.with_words(0.4), planted.training(300));
    let effects = fit(&graph, &training).attributes;
    for class in (0..3).map(ClassId) {
        let strongest = effects.iter().find(|effect| effect.class == class && effect.effect > 0.0).unwrap();
        assert_eq!(strongest.feature / 10, class.index());
    }
    let explained = Auto::new(&graph, BOTH).explain(&training, 400).attributes;
    let own: Vec<_> = graph.attributes().unwrap().row(400).map(|(feature, _)| feature).collect();
    assert!(!explained.is_empty() && explained.iter().all(|effect| own.contains(&effect.feature)));
}
