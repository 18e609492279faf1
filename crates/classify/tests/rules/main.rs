//! The decision, the rules and the plain methods, against slow forms of their definitions.

mod sets;
mod top;

use nalgebra::DMatrix;
use nodekin_classify::{Classifier, Decisions, Method, Outcome, Reason, TrainingSet};
use nodekin_graph::{Block, ClassId, Direction, EdgeChunk, Graph, Known, Node, NodeIds, Random};
use nodekin_similarity::Registry;

const NODES: usize = 40;

/// A random component of 34 nodes, a path of 4 with labels, and an edge without.
fn graph() -> Graph {
    let mut random = Random::new(1);
    let edges: Vec<_> = (0..70).map(|at| (at % 34, random.below(34) as Node)).collect();
    Graph::from_edges(NODES, edges.into_iter().chain([(34, 35), (35, 36), (36, 37), (38, 39)]))
}

fn training(seed: u64) -> TrainingSet {
    let mut random = Random::new(seed);
    let pairs = (0..34).step_by(3).map(|node| (node, ClassId(random.below(3) as u32)));
    TrainingSet { known: Known::new(3, pairs.chain([(34, ClassId(0)), (37, ClassId(1))])), seed }
}

fn method(index: &str, rule: &str) -> Method {
    Method::choose(&Registry::default(), Some(&index.parse().unwrap()), Some(&rule.parse().unwrap())).unwrap()
}

fn dense(block: &Block) -> DMatrix<f64> {
    DMatrix::from_row_slice(block.rows(), block.width(), block)
}

fn scores(index: &str, rule: &str) -> DMatrix<f64> {
    dense(&Classifier::new(&method(index, rule), &graph(), 1).unwrap().scores(&[training(0)]).unwrap())
}

fn one_hot() -> DMatrix<f64> {
    dense(&Known::one_hot(&[training(0).known], NODES))
}

fn adjacency() -> DMatrix<f64> {
    let graph = graph();
    DMatrix::from_fn(NODES, NODES, |x, y| {
        f64::from(graph.forward().neighbours(x as Node).contains(&(y as Node)))
    })
}

fn laplacian() -> DMatrix<f64> {
    DMatrix::from_diagonal(&adjacency().column_sum()) - adjacency()
}

fn assert_close(got: &DMatrix<f64>, expected: &DMatrix<f64>, what: &str) {
    assert!((got - expected).amax() <= 1e-8 * expected.amax(), "{what}: {got} is not {expected}");
}

#[test]
fn the_largest_score_wins_however_small_or_negative() {
    let (ids, known) = (NodeIds::counting(6), Known::new(2, [(5, ClassId(1))]));
    let rows = [[1e-39, 2e-39], [-1.0, -3.0], [1.0, 1.0 + 1e-10], [0.0, 0.0], [3.0, 1.0], [9.0, 0.0]];
    let scores = Block::from_rows(6, 2, |node, row| row.copy_from_slice(&rows[node]));
    let labelling = Decisions::new(&ids, &known, 0, false).label_all(scores, false);
    let statuses: Vec<_> = labelling.outcomes.iter().map(|outcome| outcome.status()).collect();
    assert_eq!(statuses, ["predicted", "predicted", "tie", "no_evidence", "predicted", "known"]);
    assert_eq!(
        [0, 1, 3, 5].map(|node| labelling.outcomes[node].class().map(|class| class.0)),
        [Some(1), Some(0), None, Some(1)]
    );
    assert_eq!(
        [1, 3, 4, 5].map(|node| labelling.shares.row(node)),
        [[0.625, 0.375], [0.5, 0.5], [0.75, 0.25], [0.0, 1.0]]
    );
    assert_eq!(
        Decisions::new(&ids, &known, 0, true).outcome(3, &[0.0; 2]),
        Outcome::NoEvidence(Some(ClassId(1)))
    );
}

#[test]
fn a_tie_is_drawn_evenly_from_the_seed_and_the_id_alone() {
    let known = Known::new(2, []);
    let draws = |first: u64, seed| {
        let ids = NodeIds::from_sorted((first..1000).collect(), Default::default());
        let decisions = Decisions::new(&ids, &known, seed, false);
        (0..ids.len() as Node).map(|node| decisions.outcome(node, &[1.0, 1.0])).collect::<Vec<_>>()
    };
    assert_eq!(draws(0, 0)[10..], draws(10, 0));
    assert_ne!(draws(0, 0), draws(0, 1));
    assert!(
        (450..550).contains(&draws(0, 0).iter().filter(|&&draw| draw == Outcome::Tie(ClassId(0))).count())
    );
}

#[test]
fn top_k_equals_sorting_each_row() {
    // Nearly all nodes of the second graph hang on one hub, or on two, so most known nodes have twins.
    let leaves = (2..NODES as Node).map(|leaf| (leaf, 0)).chain((25..NODES as Node).map(|leaf| (leaf, 1)));
    let (graphs, known) = ([graph(), Graph::from_edges(NODES, leaves)], training(0).known);
    let indices = ["cn", "jaccard", "cos-plus", "rwr", "act"];
    for (graph, index) in graphs.iter().flat_map(|graph| indices.map(|index| (graph, index))) {
        let similarity = Registry::default().choose(&index.parse().unwrap()).unwrap().prepare(graph).unwrap();
        let s = dense(
            &similarity.product(&Block::from_rows(NODES, NODES, |node, row| row[node] = 1.0), 1).unwrap(),
        );
        for k in [1, 3, 9, 13, 100] {
            let mut expected = DMatrix::zeros(NODES, 3);
            for (node, (voter, class)) in
                (0..NODES).flat_map(|node| known.iter().map(move |pair| (node, pair)))
            {
                let own = s[(node, voter as usize)];
                let gaps = known.iter().map(|(other, _)| s[(node, other as usize)] - own);
                let above = gaps.clone().filter(|&gap| gap > 1e-9 * own.abs()).count() as f64;
                let level = gaps.filter(|gap| gap.abs() <= 1e-9 * own.abs()).count() as f64;
                expected[(node, class.index())] += own * ((f64::from(k) - above) / level).clamp(0.0, 1.0);
            }
            let classifier = Classifier::new(&method(index, &format!("top-k:k={k}")), graph, 1).unwrap();
            let got = dense(&classifier.scores(&[training(0)]).unwrap());
            assert_close(&got, &expected, &format!("{index}, k = {k}"));
        }
    }
}

#[test]
fn the_balanced_vote_divides_by_the_counts() {
    let mut y = one_hot();
    for mut column in y.column_iter_mut() {
        column /= column.sum();
    }
    assert_close(&scores("cn", "balanced"), &(adjacency().pow(2) * y), "balanced");
}

#[test]
fn signs_come_from_the_known_labels() {
    let (y, a) = (one_hot(), adjacency());
    let both_known = y.column_sum() * y.column_sum().transpose();
    let signed = &a - 2.0 * a.component_mul(&(both_known - &y * y.transpose()));
    assert!(signed.min() < 0.0);
    assert_close(&scores("cn:signed=true", "vote"), &(signed.pow(2) * y), "signed");
}

#[test]
fn harmonic_solves_its_linear_system() {
    let mut system = laplacian();
    for (node, _) in training(0).known.iter() {
        system.set_row(node as usize, &DMatrix::identity(NODES, NODES).row(node as usize));
    }
    assert_close(
        &scores("harmonic", "vote"),
        &(system.pseudo_inverse(1e-9).unwrap() * one_hot()),
        "harmonic",
    );
}

#[test]
fn poisson_centres_its_sources_in_each_component() {
    let mut sources = one_hot();
    for (first, count) in [(0, 34), (34, 4)] {
        let part = sources.rows(first, count).into_owned();
        sources.rows_mut(first, count).copy_from(&(&part - part.column_sum() * part.row_sum() / part.sum()));
    }
    assert_close(
        &scores("poisson", "vote"),
        &(laplacian().pseudo_inverse(1e-9).unwrap() * sources),
        "poisson",
    );
}

#[test]
fn majority_counts_the_known_nodes() {
    assert_close(&scores("majority", "vote"), &(DMatrix::repeat(NODES, NODES, 1.0) * one_hot()), "majority");
}

const METHODS: [(&str, &str); 9] = [
    ("jaccard", "vote"),
    ("cos-plus", "top-k:k=3"),
    ("katz:signed=true", "top-k:k=3"),
    ("cn:signed=true", "vote"),
    ("rwr", "balanced"),
    ("even-rwr", "learned"),
    ("harmonic", "vote"),
    ("link", "vote"),
    ("auto", "vote"),
];

#[test]
fn cases_side_by_side_score_as_they_do_alone_also_from_a_remembered_matrix() {
    let (graph, training_sets) = (graph(), [0, 1, 2].map(training));
    for (index, rule) in METHODS {
        let [alone, together] = [1, 1000]
            .map(|training_sets| Classifier::new(&method(index, rule), &graph, training_sets).unwrap());
        let together = dense(&together.scores(&training_sets).unwrap());
        for (at, training) in training_sets.iter().enumerate() {
            assert_close(
                &together.columns(3 * at, 3).into_owned(),
                &dense(&alone.fit(training).unwrap().scores),
                index,
            );
        }
    }
}

#[test]
fn an_explanation_adds_up_to_the_scores() {
    let graph = graph();
    for (index, rule) in METHODS {
        let classifier = Classifier::new(&method(index, rule), &graph, 1).unwrap();
        let explained =
            (0..NODES as Node).flat_map(|node| classifier.explain(&training(0), node).unwrap().scores);
        assert_close(&DMatrix::from_row_iterator(NODES, 3, explained), &scores(index, rule), index);
    }
}

#[test]
fn a_method_without_similarities_refuses_a_rule() {
    let (index, rule) = ("harmonic".parse().unwrap(), "top-k".parse().unwrap());
    let error = Method::choose(&Registry::default(), Some(&index), Some(&rule)).unwrap_err();
    assert!(error.to_string().contains("cannot serve the rule top-k"));
}

fn two_labels(index: &str, rule: &str, graph: &Graph, ends: [Node; 2]) -> Block {
    let training = TrainingSet { known: Known::new(2, ends.into_iter().zip([0, 1].map(ClassId))), seed: 0 };
    Classifier::new(&method(index, rule), graph, 1).unwrap().scores(&[training]).unwrap()
}

#[test]
fn a_weakly_attached_cluster_follows_its_few_ties() {
    let ends = vec![[0, 2], [2, 1], [2, 3], [3, 0], [4, 0], [4, 5], [5, 6], [6, 1]];
    let weights = vec![1.0, 3.0, 1.0, 1e-12, 1e-12, 1.0, 1.0, 5e-13];
    let graph = Graph::build(7, vec![EdgeChunk { ends, weights }], Direction::Ignored, true).0;
    assert!((two_labels("harmonic", "vote", &graph, [0, 1]).row(6)[0] - 2.0 / 3.0).abs() < 1e-9);
    // Weights twelve powers of ten apart leave four digits.
    let potentials = two_labels("poisson", "vote", &graph, [0, 1]);
    assert!((potentials.row(6)[0] - (2.0 * potentials.row(0)[0] + potentials.row(1)[0]) / 3.0).abs() < 1e-3);
}

#[test]
fn scores_that_cancel_by_symmetry_are_no_evidence() {
    let across = (0..25).filter(|node| node % 5 > 0).map(|node| (node - 1, node));
    let grid = Graph::from_edges(25, across.chain((5..25).map(|node| (node - 5, node))));
    let scores = two_labels("poisson", "vote", &grid, [0, 24]);
    assert_eq!([4, 8, 12, 16, 20].map(|node| scores.row(node)), [[0.0; 2]; 5]);
}

#[test]
fn with_too_few_labels_to_learn_from_the_learned_rule_is_the_vote() {
    let path = Graph::from_edges(7, (1..7).map(|node| (node - 1, node)));
    assert_eq!(*two_labels("rwr", "learned", &path, [0, 6]), *two_labels("rwr", "vote", &path, [0, 6]));
}

#[test]
fn the_voters_of_a_reason_are_the_largest_of_its_explanation() {
    let (graph, training) = (graph(), training(0));
    let known: Vec<_> = training.known.iter().map(|(node, _)| node).collect();
    for (index, rule) in [("resource-allocation", "vote"), ("rwr", "balanced"), ("cos-plus", "vote")] {
        let classifier = Classifier::new(&method(index, rule), &graph, 1).unwrap();
        let mut reasons = Reason::of_nearest(&graph, &known, &(0..NODES as Node).collect::<Vec<_>>());
        classifier.fit_with_reasons(&training, &mut reasons).unwrap();
        for Reason { node, voters, are_votes, .. } in reasons {
            let all = classifier.explain(&training, node).unwrap().voters;
            let total: f64 = all.iter().map(|voter| voter.vote.abs()).sum();
            assert!(are_votes && voters.len() == all.len().min(4), "{index}, {node}");
            for (&(voter, share), largest) in voters.iter().zip(&all) {
                let own = all.iter().find(|it| it.node == voter).unwrap().vote / total;
                assert!((share - own).abs() < 1e-4 && (own.abs() - largest.vote.abs() / total).abs() < 1e-4);
            }
        }
    }
}
