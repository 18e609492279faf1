mod measures;
mod verdicts;

use nodekin_evaluate::{Consistency, Model, Scheme, mean};
use nodekin_graph::{ClassId, Graph, Known, Node};

/// 105 labelled nodes, with gaps between them, in classes of 70, 34 and 1.
fn labelled() -> Known {
    Known::new(3, (0..105).map(|at| (2 * at, ClassId(u32::from(at >= 70) + u32::from(at == 104)))))
}

fn training_counts(scheme: &Scheme, trial: usize) -> Vec<usize> {
    scheme.split(&labelled(), 1, trial).training(&labelled().by_node(210), 3).known.counts()
}

#[test]
fn a_random_split_has_the_papers_size_and_depends_on_its_seed_and_trial() {
    for (fraction, size) in [(0.001, 1), (0.05, 5), (0.1, 11), (0.5, 53), (0.999, 104)] {
        let split = Scheme::Random(fraction).split(&labelled(), 1, 0);
        let mut all = [split.train.clone(), split.test].concat();
        all.sort_unstable();
        assert_eq!((split.train.len(), all), (size, labelled().iter().map(|pair| pair.0).collect()));
    }
    let split = |seed, trial| Scheme::Random(0.5).split(&labelled(), seed, trial).train;
    assert!(split(1, 0) == split(1, 0) && split(1, 0) != split(2, 0) && split(1, 0) != split(1, 1));
}

#[test]
fn a_stratified_split_rounds_each_class_up_or_down() {
    for trial in 0..50 {
        let counts = training_counts(&Scheme::Stratified(0.1), trial);
        assert_eq!(counts.iter().sum::<usize>(), 11);
        assert!(
            counts
                .iter()
                .zip([70.0, 34.0, 1.0])
                .all(|(&count, size)| (count as f64 - size * 11.0 / 105.0).abs() < 1.0)
        );
    }
}

#[test]
fn a_count_per_class_leaves_each_class_a_test_node() {
    assert_eq!(training_counts(&Scheme::PerClass(40), 0), [40, 33, 0]);
    assert_eq!(Scheme::PerClass(40).fraction(&labelled()), 73.0 / 105.0);
}

#[test]
fn each_round_of_folds_tests_every_node_once() {
    let mut tested: Vec<Node> =
        (4..8).flat_map(|trial| Scheme::Folds(4).split(&labelled(), 1, trial).test).collect();
    tested.sort_unstable();
    assert_eq!(tested, labelled().iter().map(|pair| pair.0).collect::<Vec<_>>());
}

#[test]
fn consistency_leaves_out_unknown_ends_but_not_unknown_middles() {
    let graph = Graph::from_edges(5, [(0, 4), (1, 4), (2, 4), (0, 1), (1, 2), (2, 3)]);
    let known = Known::new(
        2,
        [0, 0, 1, 1].into_iter().enumerate().map(|(node, class)| (node as Node, ClassId(class))),
    );
    let found = Consistency::of(&graph, &known);
    // The paths are 0–4–1, 0–4–2, 1–4–2, 0–1–2 and 1–2–3.
    assert_eq!(
        (found.one_step, found.two_step, found.classes[0].ratio()),
        (Some(2.0 / 3.0), Some(0.2), Some(0.5))
    );
    assert_eq!(Consistency::of(&graph, &known.select(|at| at == 0)).one_step, None);
}

#[test]
fn a_model_has_what_was_asked_for() {
    let mut largest_degrees = Vec::new();
    for (consistency, degree_spread) in [(0.0, 0.0), (0.3, 0.5), (1.0, 3.0)] {
        let model = Model {
            consistency,
            degree_spread,
            proportions: vec![3.0, 1.0, 1.0],
            label_density: 0.1,
            ..Model::default()
        };
        let (network, truth) = model.generate().unwrap();
        assert_eq!(
            (network.graph.edges(), truth.counts(), network.labels.known.len()),
            (5000, vec![600, 200, 200], 100)
        );
        assert_eq!(Consistency::of(&network.graph, &truth).one_step, Some(consistency));
        assert!(network.labels.known.iter().all(|(node, class)| truth.class_of(node) == Some(class)));
        assert_eq!(network, model.generate().unwrap().0);
        assert_ne!(network, Model { seed: 1, ..model }.generate().unwrap().0);
        largest_degrees.push(network.graph.forward().map_degrees(|k| k).into_iter().fold(0.0, f64::max));
    }
    assert!(largest_degrees[2] > 4.0 * largest_degrees[0], "{largest_degrees:?}");
}

#[test]
fn attributes_have_the_chosen_strength_and_leave_the_network_as_it_is() {
    let plain = Model { nodes: 8000, mean_degree: 2.0, ..Model::default() };
    for strength in [0.0, 3.0] {
        let model = Model { attributes: 4, attribute_strength: strength, ..plain.clone() };
        let (network, truth) = model.generate().unwrap();
        let rows = &network.graph.attributes().unwrap().dense;
        let values = |class, column: usize| {
            let members = truth.iter().filter(move |member| member.1 == ClassId(class));
            members.map(move |(node, _)| f64::from(rows.row(node)[column]))
        };
        let squares = (0..4).map(|column| (mean(values(0, column)) - mean(values(1, column))).powi(2));
        assert!((squares.sum::<f64>().sqrt() - strength).abs() < 0.1);
        let centre = mean(values(0, 0));
        assert!((mean(values(0, 0).map(|value| (value - centre).powi(2))) - 1.0).abs() < 0.1);
        let (same, same_truth) = plain.generate().unwrap();
        let described = same.graph.with_attributes(network.graph.attributes().unwrap().clone());
        assert!(described == network.graph && same_truth == truth);
    }
}

#[test]
fn an_impossible_model_says_why() {
    let cases = [
        (Model { nodes: 10, mean_degree: 8.0, consistency: 1.0, ..Model::default() }, "room for 20"),
        (Model { consistency: 1.5, ..Model::default() }, "from 0 to 1"),
        (Model { proportions: vec![1.0], ..Model::default() }, "two or more"),
        (Model { proportions: vec![1e6, 1.0], ..Model::default() }, "no node"),
        (Model { mean_degree: f64::NAN, ..Model::default() }, "mean_degree"),
    ];
    for (model, reason) in cases {
        assert!(model.generate().unwrap_err().contains(reason), "{reason}");
    }
}
