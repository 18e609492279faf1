//! What the method says of itself, and what must not change its results.

use super::*;

#[test]
fn the_estimate_is_unbiased_and_its_interval_covers() {
    for across in [0.25, 1.0] {
        let (mut error, mut covered) = (0.0, 0);
        for seed in 0..20 {
            let planted = Planted::assortative(seed, &[150, 100, 50], across);
            let fit = fit(&planted.graph(), &planted.training(100));
            let (truth, estimate) = (planted.accuracy(&fit, 100), fit.estimate().unwrap());
            error += (estimate.accuracy - truth) / 20.0;
            covered += usize::from((estimate.low..=estimate.high).contains(&truth));
        }
        assert!(error.abs() < 0.04 && covered >= 17, "{across}: off by {error}, {covered} covered");
    }
}

/// The mean estimate over some draws of labels that have nothing to do with the graph, and how many of the
/// draws were said to beat guessing.
fn on_noise(graph: &Graph, sizes: &[usize], draws: u64) -> (f64, usize) {
    let auto = Auto::new(graph, BOTH);
    let estimate = |seed| {
        let mut classes: Vec<_> = (0..).zip(sizes).flat_map(|(class, &size)| vec![class; size]).collect();
        let mut nodes: Vec<_> = (1..graph.nodes() as Node).collect();
        Random::new(seed).shuffle(&mut nodes);
        auto.fit(&training(sizes.len(), nodes.into_iter().zip(classes.drain(..)))).estimate().unwrap()
    };
    let estimates: Vec<_> = (0..draws).map(estimate).collect();
    let mean = estimates.iter().map(|estimate| estimate.accuracy).sum::<f64>() / draws as f64;
    (mean, estimates.iter().filter(|estimate| estimate.beats_guessing).count())
}

#[test]
fn on_a_clique_and_a_star_the_estimate_is_that_of_guessing() {
    let clique = Graph::from_edges(80, (0..80).flat_map(|u| (0..u).map(move |v| (u, v))));
    let star = Graph::from_edges(80, (1..80).map(|leaf| (0, leaf)));
    for graph in [clique, star] {
        for (sizes, guessing) in
            [(&[12, 12][..], 0.5), (&[16, 15], 16.0 / 31.0), (&[24, 6], 0.8), (&[9; 4], 0.25)]
        {
            let (estimate, wins) = on_noise(&graph, sizes, 2);
            assert!((estimate - guessing).abs() < 0.04 && wins == 0, "{sizes:?}: {estimate}");
        }
    }
}

#[test]
fn on_random_graphs_the_estimate_is_that_of_guessing() {
    for degree in [6, 60] {
        let mut random = Random::new(degree);
        let ends: Vec<_> =
            (0..100 * degree).map(|_| (random.below(200) as Node, random.below(200) as Node)).collect();
        let graph = Graph::from_edges(200, ends);
        for (sizes, guessing) in [(&[12, 12][..], 0.5), (&[24, 6], 0.8), (&[15; 3], 1.0 / 3.0)] {
            let (estimate, wins) = on_noise(&graph, sizes, 20);
            assert!(
                (estimate - guessing).abs() < 0.06 && wins <= 3,
                "{degree}, {sizes:?}: {estimate}, {wins}"
            );
        }
    }
}

#[test]
fn a_prediction_is_right_as_often_as_its_probability_says() {
    for across in [0.15, 0.4, 1.0] {
        let planted = Planted::assortative(3, &[1000; 3], across);
        let fit = fit(&planted.graph(), &planted.training(900));
        let mut bins = [0.0; 5];
        for node in (900..3000).filter(|&node| has_evidence(fit.scores.row(node))) {
            let class = best(&fit, node)[0];
            let p = fit.scores.row(node)[class as usize];
            bins[((5.0 * p) as usize).min(4)] +=
                (p - f64::from(class == planted.truth[node as usize])) / 2100.0;
        }
        assert!(bins.iter().map(|gap| gap.abs()).sum::<f64>() < 0.05, "{across}: {bins:?}");
    }
}

#[test]
fn labels_on_the_hubs_do_not_flatter_the_estimate() {
    let mut error = 0.0;
    for seed in 0..16 {
        let mut planted = Planted::assortative(seed, &[1000; 2], 0.25);
        planted.ends.truncate(3000);
        let graph = planted.graph();
        let mut random = Random::new(seed).with_text("picked");
        let is_picked = |&node: &Node| 60.0 * random.unit() < graph.forward().degree(node).powi(2);
        let picked = (0..2000).filter(is_picked).map(|node| (node, planted.truth[node as usize]));
        let training = training(2, picked);
        let fit = fit(&graph, &training);
        let is_predicted =
            |&node: &Node| training.known.class_of(node).is_none() && has_evidence(fit.scores.row(node));
        let predicted: Vec<_> = (0..2000).filter(is_predicted).collect();
        let right = predicted.iter().filter(|&&node| best(&fit, node) == [planted.truth[node as usize]]);
        error += (fit.estimate().unwrap().accuracy - right.count() as f64 / predicted.len() as f64) / 16.0;
    }
    assert!(error.abs() < 0.04, "{error}");
}

#[test]
fn a_class_with_one_label_is_heard() {
    let planted = Planted::assortative(4, &[100; 2], 0.01);
    let graph = planted.graph();
    let of = |class| {
        (0..200)
            .filter(|&node| planted.truth[node as usize] == class)
            .map(|node| (node, class))
            .collect::<Vec<_>>()
    };
    for many in [1, 5, 20, 50] {
        let fit = fit(&graph, &training(2, of(0).into_iter().take(many).chain([of(1)[0]])));
        let accuracy = planted.accuracy(&fit, 0);
        assert!(accuracy > 0.85, "{many}: {accuracy}");
    }
}

#[test]
fn renaming_the_classes_changes_no_bit() {
    let planted = Planted::assortative(5, &[150, 100, 50], 0.5);
    let (graph, names) = (planted.graph(), [2, 0, 1]);
    let plain = fit(&graph, &planted.training(60));
    let renamed =
        fit(&graph, &training(3, (0..60).map(|node| (node, names[planted.truth[node as usize] as usize]))));
    for node in 0..300 {
        assert_eq!(plain.scores.row(node), names.map(|class| renamed.scores.row(node)[class as usize]));
    }
    assert_eq!(plain.estimate(), renamed.estimate());
}

#[test]
fn contributions_sum_to_the_scores() {
    let planted = Planted::assortative(8, &[60, 0, 40, 20], 0.2);
    for (graph, labels) in [(planted.graph(), 40), (planted.build(Direction::In, Vec::new()), 3)] {
        let (training, auto) = (planted.training(labels), Auto::new(&graph, BOTH));
        let fit = fit(&graph, &training);
        for node in [0, 50, 119] {
            let explanation = auto.explain(&training, node);
            assert!(explanation.scores.iter().zip(fit.scores.row(node)).all(|(a, b)| (a - b).abs() < 1e-12));
            assert!(explanation.parts.iter().any(|part| part.part == "nearby labels"));
        }
    }
}

#[test]
fn threads_change_no_bit() {
    let planted = Planted::assortative(9, &[1500; 3], 0.2);
    let graph = planted.with_words(0.2);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let fit = pool.install(|| fit(&graph, &planted.training(300)));
        (fit.scores.to_vec(), fit.parts.clone(), fit.estimate())
    };
    assert!(on(1) == on(3));
}
