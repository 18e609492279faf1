use nodekin_graph::{Direction, EdgeChunk, Random};

use super::*;
use crate::{folds, has_evidence, winners};

fn training(classes: usize, labels: impl IntoIterator<Item = (Node, u32)>) -> TrainingSet {
    TrainingSet {
        known: Known::new(classes, labels.into_iter().map(|(node, class)| (node, ClassId(class)))),
        seed: 1,
    }
}

/// Fits, and checks what holds for every fit.
fn fit(graph: &Graph, training: &TrainingSet) -> Fit {
    let fit = Auto::new(graph).unwrap().fit(training).unwrap();
    for row in fit.scores.chunks_exact(training.known.classes()) {
        assert!(row.iter().all(|share| (0.0..=1.0).contains(share)), "{row:?}");
        assert!(!has_evidence(row) || (row.iter().sum::<f64>() - 1.0).abs() < 1e-9);
    }
    assert!(
        training.known.is_empty() || (fit.parts.iter().map(|part| part.1).sum::<f64>() - 1.0).abs() < 1e-9
    );
    assert!(fit.parts.is_sorted_by(|a, b| a.1 >= b.1));
    assert!(fit.estimate.is_none_or(|e| [0.0, e.low, e.accuracy, e.high, 1.0].is_sorted()));
    fit
}

fn best(fit: &Fit, node: Node) -> Vec<u32> {
    winners(fit.scores.row(node)).map(|class| class.0).collect()
}

fn path(nodes: u32) -> Graph {
    Graph::from_edges(nodes as usize, (1..nodes).map(|u| (u - 1, u)))
}

/// Random arrows among nodes of known classes.
struct Planted {
    truth: Vec<u32>,
    ends: Vec<[Node; 2]>,
}

impl Planted {
    /// Four arrows a node: a random pair becomes one with the probability `affinity` of its classes.
    fn new(seed: u64, sizes: &[usize], affinity: impl Fn(u32, u32) -> f64) -> Self {
        let mut random = Random::new(seed);
        let mut truth: Vec<_> = (0..).zip(sizes).flat_map(|(class, &size)| vec![class; size]).collect();
        random.shuffle(&mut truth);
        let mut ends = Vec::new();
        while ends.len() < 4 * truth.len() {
            let (from, to) = (random.below(truth.len()), random.below(truth.len()));
            if random.unit() < affinity(truth[from], truth[to]) {
                ends.push([from as Node, to as Node]);
            }
        }
        Self { truth, ends }
    }

    fn assortative(seed: u64, sizes: &[usize], across: f64) -> Self {
        Self::new(seed, sizes, |a, b| if a == b { 1.0 } else { across })
    }

    fn graph(&self) -> Graph {
        self.build(Direction::Ignored, Vec::new())
    }

    fn build(&self, direction: Direction, weights: Vec<f64>) -> Graph {
        let weighted = !weights.is_empty();
        Graph::build(
            self.truth.len(),
            vec![EdgeChunk { ends: self.ends.clone(), weights }],
            direction,
            weighted,
        )
        .0
    }

    /// The labels of the first nodes.
    fn training(&self, labels: Node) -> TrainingSet {
        training(*self.truth.iter().max().unwrap() as usize + 1, (0..labels).zip(self.truth.iter().copied()))
    }

    fn accuracy(&self, fit: &Fit, labels: Node) -> f64 {
        let rest = labels..self.truth.len() as Node;
        let credit = |node| folds::credit(fit.scores.row(node), ClassId(self.truth[node as usize]));
        rest.clone().map(credit).sum::<f64>() / rest.len() as f64
    }

    fn assert_learned(&self, graph: &Graph, labels: Node, least: f64) -> Fit {
        let fit = fit(graph, &self.training(labels));
        let accuracy = self.accuracy(&fit, labels);
        assert!(accuracy >= least, "{accuracy} from {:?}", fit.parts);
        fit
    }
}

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
        assert!(fit_in(unit).iter().zip(plain.iter()).all(|(a, b)| (a - b).abs() < 1e-6), "{unit}");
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
        assert_eq!((fit.parts, fit.estimate), (vec![("nearby labels".to_owned(), 1.0)], None));
    }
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
    assert!(fit(&path(60), &training(2, (0..60).map(|u| (u, u / 30)))).estimate.unwrap().accuracy > 0.9);
}

#[test]
fn contributions_sum_to_the_scores() {
    let planted = Planted::assortative(8, &[60, 0, 40, 20], 0.2);
    for (graph, labels) in [(planted.graph(), 40), (planted.build(Direction::In, Vec::new()), 3)] {
        let (training, auto) = (planted.training(labels), Auto::new(&graph).unwrap());
        let fit = fit(&graph, &training);
        for node in [0, 50, 119] {
            let parts = auto.explain(&training, node).unwrap();
            for (class, score) in fit.scores.row(node).iter().enumerate() {
                assert!((parts.iter().map(|part| part.scores[class]).sum::<f64>() - score).abs() < 1e-12);
            }
            // The class sizes take the rest, which must not be the integral's error.
            let nearby = parts.iter().find(|part| part.part == "nearby labels").unwrap();
            assert!(nearby.scores.iter().sum::<f64>().abs() < 1e-9 && has_evidence(&nearby.scores));
        }
    }
}

#[test]
fn the_estimate_is_unbiased_and_its_interval_covers() {
    for across in [0.25, 1.0] {
        let (mut error, mut covered) = (0.0, 0);
        for seed in 0..20 {
            let planted = Planted::assortative(seed, &[150, 100, 50], across);
            let fit = fit(&planted.graph(), &planted.training(100));
            let (truth, estimate) = (planted.accuracy(&fit, 100), fit.estimate.unwrap());
            error += (estimate.accuracy - truth) / 20.0;
            covered += usize::from((estimate.low..=estimate.high).contains(&truth));
        }
        assert!(error.abs() < 0.04 && covered >= 17, "{across}: off by {error}, {covered} covered");
    }
}

#[test]
fn threads_change_no_bit() {
    let planted = Planted::assortative(9, &[3000; 3], 0.2);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let fit = pool.install(|| fit(&planted.graph(), &planted.training(300)));
        (fit.scores.to_vec(), fit.parts, fit.estimate)
    };
    assert!(on(1) == on(3));
}
