//! Intervals and verdicts: against values worked by hand, and on networks whose truth is known.

use nodekin_classify::{Classifier, Method};
use nodekin_evaluate::measures::one_label::{baseline, expected_baseline, measure};
use nodekin_evaluate::{
    Cell, Measure, Model, Ranking, Resampling, Scheme, Setting, Significance, SplitSizes,
};
use nodekin_graph::{ClassId, Graph, Known, Random};
use nodekin_similarity::Registry;

const INDICES: [&str; 6] = ["rn", "cn", "jaccard", "katz", "rwr", "even-rwr"];

fn half_width(sizes: [usize; 2], own: &[f64], other: &[f64]) -> f64 {
    let resampling = Resampling::new(SplitSizes { nodes: sizes[0], test: sizes[1] }, own.len());
    let [low, high] =
        resampling.interval(&Measure::new("", own.into()), &Measure::new("", other.into())).unwrap();
    (high - low) / 2.0
}

#[test]
fn intervals_match_values_worked_by_hand() {
    // The differences have mean 0 and s² = 0.0004, and Student's factor for three trials is 4.302653.
    let (own, other) = ([0.48, 0.5, 0.52], [0.5; 3]);
    let cases = [
        // Half trains: Nadeau and Bengio's (1/3 + 1)s².
        ([100, 50], 4.0 / 3.0 * 0.0004),
        // A fifth trains: their (1/3 + 4)s².
        ([100, 80], 13.0 / 3.0 * 0.0004),
        // Nine tenths train: ρ = 0.18.
        ([100, 10], (1.0 / 3.0 + 0.18 / 0.82) * 0.0004),
        // A fifth of many trains: ρ = 0.32, and the test nodes add only (0.25 + 0.25)/10,000.
        ([10_000, 8_000], (1.0 / 3.0 + 0.32 / 0.68) * 0.0004 + 0.00005),
    ];
    for (sizes, variance) in cases {
        let expected = 4.302653 * f64::sqrt(variance);
        assert!((half_width(sizes, &own, &other) - expected).abs() < 1e-6, "{sizes:?}");
    }
    // Trials that agree exactly still leave a lead of one node in a hundred in doubt.
    assert!((half_width([100, 50], &[0.51; 3], &other) - 4.302653 * 0.01).abs() < 1e-6);
    assert_eq!(Measure::new("", vec![1.0, 3.0]).standard_error, Some(1.0));
}

#[test]
fn one_trial_has_no_interval() {
    let one = Measure::new("", vec![0.5]);
    assert_eq!(one.standard_error, None);
    assert_eq!(Resampling::new(SplitSizes { nodes: 100, test: 50 }, 1).interval(&one, &one), None);
}

#[test]
fn repeats_of_leave_one_out_add_nothing() {
    let hits = |every: usize| (0..105).map(|node| f64::from(node % every != 0)).collect::<Vec<_>>();
    let once = half_width([105, 1], &hits(5), &hits(7));
    assert!((half_width([105, 1], &hits(5).repeat(30), &hits(7).repeat(30)) - once).abs() < 1e-9);
}

#[test]
fn the_baseline_is_scored_on_the_test_nodes() {
    let test = |classes: &'static [u32]| classes.iter().copied().map(ClassId);
    assert_eq!(baseline(&[60, 40], test(&[0, 0, 0, 1])), 0.75);
    assert_eq!(baseline(&[50, 50, 10], test(&[0, 1, 1, 2])), 0.375);
    assert_eq!([0, 30].map(|count| expected_baseline(&[60, 40], count)), [0.6, 0.75]);
}

/// What is said of the best of [`INDICES`].
fn verdict(graph: &Graph, labels: &Known, scheme: &Scheme, trials: usize) -> Significance {
    let (truth, classes) = (labels.by_node(graph.nodes()), labels.classes());
    let class = |&node: &u32| truth[node as usize].unwrap();
    let splits: Vec<_> = (0..trials).map(|trial| scheme.split(labels, 1, trial)).collect();
    let training: Vec<_> = splits.iter().map(|split| split.training(&truth, classes)).collect();
    let guesses = splits.iter().map(|split| baseline(&labels.counts(), split.test.iter().map(class)));
    let guesses = Measure::new("baseline_accuracy", guesses.collect());
    let cells = INDICES.map(|index| {
        let method = Method::choose(&Registry::default(), Some(&index.parse().unwrap()), None).unwrap();
        let scores = Classifier::new(&method, graph, trials).unwrap().scores(&training).unwrap();
        let accuracies = splits.iter().enumerate().map(|(at, split)| {
            let test =
                split.test.iter().map(|node| (class(node), &scores.row(*node)[at * classes..][..classes]));
            measure(classes, test)[0]
        });
        let none = String::new;
        Cell {
            setting: Setting { graph: none(), model: none(), task: none(), split: none(), fraction: 0.0 },
            method: nodekin_evaluate::Method {
                index: index.into(),
                params: none(),
                rule: none(),
                family: none(),
            },
            sizes: scheme.sizes(labels),
            measures: vec![Measure::new("accuracy", accuracies.collect()), guesses.clone()],
            approximation: None,
        }
    });
    Ranking::new(cells.iter().enumerate().collect(), &[]).significance
}

fn schemes() -> [(Scheme, usize); 7] {
    [
        (Scheme::Random(0.2), 30),
        (Scheme::Random(0.5), 1),
        (Scheme::Random(0.5), 3),
        (Scheme::Stratified(0.9), 60),
        (Scheme::PerClass(10), 30),
        (Scheme::Folds(5), 30),
        (Scheme::Folds(80), 160),
    ]
}

fn network(consistency: f64, seed: u64) -> (Graph, Known) {
    let (network, truth) = Model { nodes: 80, consistency, seed, ..Model::default() }.generate().unwrap();
    (network.graph, truth)
}

#[test]
fn on_noise_the_best_of_many_methods_rarely_wins() {
    const NETWORKS: u64 = 60;
    for (scheme, trials) in schemes() {
        let wins = (0..NETWORKS).filter(|&seed| {
            // Even classes are the hardest case, since any luck then beats guessing.
            let mut classes: Vec<_> = (0..80).map(|node| ClassId(node % 2)).collect();
            Random::new(seed).with_text("noise").shuffle(&mut classes);
            let labels = Known::new(2, (0..).zip(classes));
            verdict(&network(0.8, seed).0, &labels, &scheme, trials) != Significance::Trivial
        });
        let wins = wins.count() as u64;
        assert!(20 * wins <= NETWORKS, "{scheme:?} with {trials} trials: {wins} wins");
    }
}

#[test]
fn a_real_signal_is_found_even_in_a_small_network() {
    let (graph, labels) = network(0.9, 1);
    for (scheme, trials) in schemes() {
        assert_ne!(verdict(&graph, &labels, &scheme, trials), Significance::Trivial, "{scheme:?}");
    }
}
