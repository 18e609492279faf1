//! Shortlists that are made a few classes at a time, against those cut from all the scores.

use nodekin_classify::{Classifier, Decisions, Predictions, Shortlister, Status, TrainingSet};
use nodekin_graph::{ClassId, Graph, Known, Node, NodeIds, Random};

use crate::method;

const NODES: usize = 400;
/// Three batches, of which the last is not full.
const CLASSES: usize = 70;

/// Random edges among 390 nodes, a pair that no label reaches, and nodes without an edge.
fn graph() -> Graph {
    let mut random = Random::new(1);
    let edges: Vec<_> = (0..900).map(|at| (at % 390, random.below(390) as Node)).collect();
    Graph::from_edges(NODES, edges.into_iter().chain([(390, 391)]))
}

#[test]
fn they_are_the_first_classes_of_the_full_table_and_draw_ties_alike() {
    let (graph, ids) = (graph(), NodeIds::counting(NODES));
    let known = Known::new(CLASSES, (0..160).map(|at| (2 * at, ClassId(at % CLASSES as u32))));
    let training = TrainingSet { known: known.clone(), seed: 5 };
    let decisions = Decisions::new(&ids, &known, 5, true);
    let methods = [
        ("cn", "vote"),
        ("jaccard", "balanced"),
        ("cn", "top-k"),
        ("rwr", "vote"),
        ("act", "balanced"),
        ("harmonic", "vote"),
        ("poisson", "vote"),
        ("majority", "vote"),
    ];
    for (index, rule) in methods {
        let method = method(index, rule);
        let scores = Classifier::new(&method, &graph, 1).unwrap().fit(&training).unwrap().scores;
        let labelling = decisions.label_all(scores, false);
        assert!(index != "cn" || labelling.outcomes.iter().any(|it| Status::from(*it) == Status::Tie));
        for k in [1, 3, 100] {
            let Predictions::Top(full) = Predictions::Single(labelling.clone()).top(k) else { panic!() };
            let lists =
                Shortlister::new(&method, &graph, CLASSES).unwrap().fit(&decisions, k, false).unwrap().lists;
            assert_eq!(lists.statuses, full.statuses, "{method}");
            for node in 0..NODES as Node {
                let (got, expected) = (lists.of(node), full.of(node));
                assert_eq!(
                    (got.len(), got[0].class),
                    (expected.len(), expected[0].class),
                    "{method}, {node}"
                );
                for (got, expected) in got.iter().zip(expected) {
                    let is_known = known.class_of(node).is_some();
                    let share = if is_known { 1.0 } else { labelling.shares.row(node)[got.class.index()] };
                    assert!((got.p - expected.p).abs() < 1e-5 && (got.p - share).abs() < 1e-5, "{method}");
                }
            }
        }
    }
}

#[test]
fn a_method_that_needs_all_classes_at_once_has_none() {
    for (index, rule) in [("cn:signed=true", "vote"), ("cn", "learned"), ("link", "vote")] {
        assert!(Shortlister::new(&method(index, rule), &graph(), CLASSES).is_none(), "{index}");
    }
}
