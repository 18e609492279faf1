//! What the edges alone can teach.

use super::*;

#[test]
fn learns_that_neighbours_agree() {
    let planted = Planted::assortative(1, &[200; 3], 0.1);
    let fit = planted.assert_learned(&planted.graph(), 30, 0.9);
    assert!(fit.parts.iter().all(|(part, weight)| part != "degrees" || *weight < 0.1), "{:?}", fit.parts);
}

#[test]
fn learns_that_neighbours_differ() {
    let sides = Planted::new(2, &[300; 2], |a, b| if a == b { 0.05 } else { 1.0 });
    assert_eq!(sides.assert_learned(&sides.graph(), 20, 0.9).parts[0].0, "labels two steps away");
    let cycle = Planted::new(3, &[150; 5], |a, b| if (a + 1) % 5 == b { 1.0 } else { 0.02 });
    cycle.assert_learned(&cycle.graph(), 200, 0.85);
}

#[test]
fn learns_that_a_class_is_the_hubs() {
    let activity = |class| if class == 0 { 1.0 } else { 0.2 };
    let planted = Planted::new(4, &[300; 2], |a, b| activity(a) * activity(b));
    assert_eq!(planted.assert_learned(&planted.graph(), 60, 0.9).parts[0].0, "degrees");
}

#[test]
fn falls_back_on_the_majority_where_links_say_nothing() {
    let planted = Planted::new(5, &[700, 200, 100], |_, _| 1.0);
    planted.assert_learned(&planted.graph(), 200, 0.67);
}

#[test]
fn reads_arrows() {
    // Without its arrows this graph is uniformly random.
    let planted = Planted::new(6, &[200; 3], |a, b| [0.5, 1.0, 0.0][((3 + b - a) % 3) as usize]);
    planted.assert_learned(&planted.build(Direction::Out, Vec::new()), 200, 0.8);
    assert!(planted.accuracy(&fit(&planted.graph(), &planted.training(200)), 200) < 0.45);
}

#[test]
fn reads_weights_in_any_unit() {
    let planted = Planted::new(7, &[150; 2], |_, _| 1.0);
    let agree = |[from, to]: &[Node; 2]| planted.truth[*from as usize] == planted.truth[*to as usize];
    let fit_in = |unit: f64| {
        let weights = planted.ends.iter().map(|ends| if agree(ends) { 16.0 * unit } else { unit }).collect();
        planted.assert_learned(&planted.build(Direction::Ignored, weights), 40, 0.9).scores
    };
    let plain = fit_in(1.0);
    for unit in [1e-310, 1e-40, 1e40, 1e305] {
        assert!(fit_in(unit).iter().zip(plain.iter()).all(|(a, b)| (a - b).abs() < 1e-3), "{unit}");
    }
}

#[test]
fn copes_with_hundreds_of_classes() {
    let graph = Graph::from_edges(
        1000,
        (0..1000).flat_map(|u| (u / 5 * 5..u).chain([(u + 5) % 1000]).map(move |v| (u, v))),
    );
    let fit = fit(&graph, &training(200, (0..1000).filter(|u| u % 5 < 2).map(|u| (u, u / 5))));
    assert!((0..1000).filter(|u| u % 5 >= 2).all(|u| best(&fit, u) == [u / 5]));
}

#[test]
fn on_a_path_the_nearer_end_wins_and_the_middle_ties() {
    for nodes in (3..100).chain([2001]) {
        let fit = fit(&path(nodes), &training(2, [(0, 0), (nodes - 1, 1)]));
        for node in 1..nodes - 1 {
            let nearest: Vec<_> =
                (0..2).filter(|&end| [2 * node < nodes, 2 * node + 1 >= nodes][end as usize]).collect();
            assert_eq!(best(&fit, node), nearest, "node {node} of {nodes}");
        }
        assert_eq!((fit.parts.clone(), fit.estimate()), (vec![("nearby labels".to_owned(), 1.0)], None));
    }
}

/// It is large enough to be renumbered, and its nodes come in random order.
#[test]
fn on_a_long_ring_the_nearest_label_wins() {
    let mut order: Vec<Node> = (0..30_000).collect();
    Random::new(1).shuffle(&mut order);
    let graph =
        Graph::from_edges(order.len(), (0..order.len()).map(|at| (order[at], order[(at + 1) % order.len()])));
    assert!(nodekin_graph::Renumbering::for_locality(graph.forward()).is_some());
    let fit = fit(&graph, &training(2, (0..300).map(|at| (order[100 * at], at as u32 / 100 % 2))));
    assert!(fit.estimate().unwrap().accuracy > 0.95);
    assert!(
        (0..30_000)
            .filter(|at| at % 10_000 < 9900)
            .all(|at| best(&fit, order[at]) == [at as u32 / 10_000 % 2])
    );
}

#[test]
fn far_nodes_follow_their_side_whatever_its_count_of_labels() {
    for left in [2, 3, 10] {
        let fit = fit(&path(1000), &training(2, (0..left).map(|u| (u, 0)).chain([(999, 1)])));
        assert!(
            (left..480).all(|u| best(&fit, u) == [0]) && (520..999).all(|u| best(&fit, u) == [1]),
            "{left}"
        );
    }
}

#[test]
fn a_star_with_even_labels_ties_and_otherwise_follows_the_most() {
    let star = Graph::from_edges(12, (1..12).map(|leaf| (0, leaf)));
    for labels in [2, 4, 6] {
        let fit = fit(&star, &training(2, (1..=labels).map(|leaf| (leaf, leaf % 2))));
        assert_eq!([best(&fit, 0), best(&fit, 11)], [[0, 1]; 2], "{labels}");
    }
    let fit = fit(&star, &training(2, [(1, 0), (2, 1), (3, 1), (4, 1)]));
    assert_eq!([best(&fit, 0), best(&fit, 11)], [[1]; 2]);
}

#[test]
fn only_components_with_a_label_have_evidence() {
    let graph = Graph::from_edges(9, [(0, 1), (1, 2), (3, 4), (5, 6)]);
    let fit = fit(&graph, &training(4, [(0, 3), (3, 1), (8, 1)]));
    assert_eq!([best(&fit, 1), best(&fit, 2), best(&fit, 4)], [[3], [3], [1]]);
    assert!([5, 6, 7].iter().all(|&node| !has_evidence(fit.scores.row(node))));
    assert!(fit.scores.chunks_exact(4).all(|row| row[0] == 0.0 && row[2] == 0.0));
}

#[test]
fn copes_with_no_label_one_class_no_edge_and_no_unknown() {
    assert!(!has_evidence(&fit(&path(4), &training(2, [])).scores));
    assert_eq!(fit(&path(4), &training(2, [(0, 1), (1, 1)])).scores.row(3), [0.0, 1.0]);
    let edgeless = fit(&Graph::from_edges(50, []), &training(2, (0..40).map(|u| (u, u % 2))));
    assert!(!has_evidence(edgeless.scores.row(45)));
    assert!(fit(&path(60), &training(2, (0..60).map(|u| (u, u / 30)))).estimate().unwrap().accuracy > 0.9);
}
