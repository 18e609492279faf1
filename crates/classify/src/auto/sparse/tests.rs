use nodekin_graph::{Known, NodeIds, Random};

use super::*;
use crate::{Decisions, Estimate, Predictions, Shortlists};

const NODES: usize = 6000;
const CLASSES: usize = 150;

/// Node u has the class u mod 150. A fraction `inside` of the edges stay in a class; a fifth of the labels are known.
fn planted(inside: f64) -> (Graph, TrainingSet) {
    let mut random = Random::new(7);
    let edge = |at: usize| {
        let from = at % (NODES - 1);
        let class = if random.unit() < inside { from % CLASSES } else { random.below(CLASSES) };
        (from as Node, (class + CLASSES * random.below(NODES / CLASSES - 1)) as Node)
    };
    let graph = Graph::from_edges(NODES, (0..3 * NODES).map(edge).collect::<Vec<_>>());
    let nodes = (0..NODES as Node - 1).filter(|_| random.unit() < 0.2);
    (
        graph,
        TrainingSet {
            known: Known::new(CLASSES, nodes.map(|node| (node, ClassId(node % CLASSES as u32)))),
            seed: 0,
        },
    )
}

/// The accuracy on the unlabelled nodes, the mean probability of their labels, and the estimate.
fn measure(inside: f64) -> (f64, f64, Estimate) {
    let (graph, training) = planted(inside);
    let fit = SparseFit::new(&Edges::new(&graph), &training);
    let probabilities = fit.probabilities(NODES);
    let unlabelled: Vec<_> =
        (0..NODES as Node - 1).filter(|&node| training.known.class_of(node).is_none()).collect();
    let (mut right, mut sure) = (0.0, 0.0);
    for &node in &unlabelled {
        let row = probabilities.row(node);
        assert!((row.iter().sum::<f64>() - 1.0).abs() < 1e-9);
        let label = winners(row).next().unwrap().index();
        right += f64::from(label == node as usize % CLASSES);
        sure += row[label];
    }
    (right / unlabelled.len() as f64, sure / unlabelled.len() as f64, fit.validation.unwrap().estimate)
}

#[test]
fn it_finds_planted_classes_and_knows_how_well() {
    let (accuracy, sureness, estimate) = measure(0.6);
    assert!(accuracy > 0.7 && (sureness - accuracy).abs() < 0.05, "{accuracy}, {sureness}");
    assert!(
        estimate.beats_guessing && (estimate.accuracy - accuracy).abs() < 0.06,
        "{accuracy}, {estimate:?}"
    );
}

#[test]
fn on_noise_it_says_chance() {
    let (accuracy, sureness, estimate) = measure(0.0);
    assert!(
        accuracy.max(sureness).max(estimate.accuracy) < 0.025 && !estimate.beats_guessing,
        "{estimate:?}"
    );
}

#[test]
fn its_shortlists_and_explanations_agree_with_its_full_table() {
    let ((graph, training), ids) = (planted(0.4), NodeIds::counting(NODES));
    let fit = SparseFit::new(&Edges::new(&graph), &training);
    let (decisions, probabilities) =
        (Decisions::new(&ids, &training.known, 0, false), fit.probabilities(NODES));
    for (class, p) in probabilities.row(10).iter().enumerate() {
        assert!((fit.contributions(10).iter().map(|part| part.scores[class]).sum::<f64>() - p).abs() < 1e-12);
    }
    let Predictions::Top(full) = Predictions::Single(decisions.label_all(probabilities, false)).top(50)
    else {
        panic!()
    };
    let lists = Shortlists::of_candidates(NODES, &decisions, 50, false, |node| fit.likeliest(node, 50));
    assert!(lists.statuses == full.statuses && lists.of(NODES as Node - 1).is_empty());
    for node in 0..NODES as Node - 1 {
        let (got, expected) = (lists.of(node), full.of(node));
        assert_eq!((got.len(), got[0].class), (expected.len(), expected[0].class));
        assert!(got.iter().zip(expected).all(|(a, b)| (a.p - b.p).abs() < 1e-12));
    }
}
