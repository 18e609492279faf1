//! What the method says of single nodes, and of its hidden labels.

use super::*;
use crate::Reason;

fn reasons(graph: &Graph, training: &TrainingSet) -> (Fit, Vec<Reason>) {
    let known: Vec<_> = training.known.iter().map(|(node, _)| node).collect();
    let mut reasons = Reason::of_nearest(graph, &known, &(0..graph.nodes() as Node).collect::<Vec<_>>());
    (Auto::new(graph, BOTH).fit_with_reasons(training, &mut reasons), reasons)
}

#[test]
fn the_known_node_beside_a_node_counts_most_and_its_rival_counts_against() {
    let (graph, training) = (path(60), training(2, [(0, 0), (20, 0), (27, 1), (59, 1)]));
    let influences = Auto::new(&graph, BOTH).explain(&training, 22).influences;
    let effect = |node| influences.iter().find(|it| it.node == node).map_or(0.0, |it| it.effect);
    assert_eq!((influences[0].node, influences[0].class), (20, ClassId(0)));
    assert!(effect(20) > effect(0).abs() && effect(27) < 0.0, "{influences:?}");
}

#[test]
fn a_wrong_label_beside_a_node_is_named_among_many() {
    let planted = Planted::assortative(3, &[200, 200], 0.05);
    let graph = planted.graph();
    let known_neighbours =
        |node: Node| graph.forward().neighbours(node).iter().copied().filter(|&to| to < 80);
    let is_apt =
        |&node: &Node| graph.forward().neighbours(node).len() <= 4 && known_neighbours(node).count() == 1;
    let node = (80..400).find(is_apt).unwrap();
    let (wrong, class) = (known_neighbours(node).next().unwrap(), 1 - planted.truth[node as usize]);
    let labels = (0..80).map(|u| (u, if u == wrong { class } else { planted.truth[u as usize] }));
    let influences = Auto::new(&graph, BOTH).explain(&training(2, labels), node).influences;
    let named = influences[..5].iter().find(|it| it.node == wrong).unwrap();
    assert_eq!(named.effect > 0.0, named.class == ClassId(class));
}

/// With two classes the log-odds are linear in the logits, so the parts are exact.
#[test]
fn the_parts_of_a_reason_add_up_to_the_log_odds_and_change_no_score() {
    let (graph, training) = (path(30), training(2, [(3, 1), (20, 0)]));
    let (with_reasons, reasons) = reasons(&graph, &training);
    assert_eq!((reasons.len(), &with_reasons.scores[..]), (28, &fit(&graph, &training).scores[..]));
    for Reason { node, parts, voters, .. } in reasons {
        let row = with_reasons.scores.row(node);
        let sum: f64 = parts.iter().map(|part| part.1).sum();
        assert!((sum - (row[0] / row[1]).ln().abs()).abs() < 0.01, "{node}: {parts:?}, {row:?}");
        assert_eq!(voters[0].0, if node < 12 { 3 } else { 20 });
    }
}

#[test]
fn the_held_out_predictions_have_the_users_classes_and_average_the_estimate() {
    let planted = Planted::assortative(5, &[100, 200, 300], 0.1);
    let validation = fit(&planted.graph(), &planted.training(150)).validation.unwrap();
    let (mut right, mut sure, mut total) = (0.0, 0.0, 0.0);
    for held_out in &validation.held_out {
        assert_eq!(held_out.labels, [ClassId(planted.truth[held_out.node as usize])]);
        right += held_out.weight * f64::from(held_out.predicted[0].0 == held_out.labels[0]);
        sure += held_out.weight * held_out.predicted[0].1;
        total += held_out.weight;
    }
    assert!((validation.discount * right / total - validation.estimate.accuracy).abs() < 1e-9);
    assert!((sure / total - validation.estimate.accuracy).abs() < 0.05);
}
