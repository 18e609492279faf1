//! Several labels a node: the scores against their definitions, and the probabilities and the estimate against
//! the truth of model networks.

use nalgebra::DMatrix;
use nodekin_classify::{Classifier, SetFit};
use nodekin_graph::{Attributes, ClassId, DenseRows, Graph, LabelSets, Node, Random, SparseRows};

use crate::{NODES, adjacency, assert_close, dense, graph, laplacian, method};

const RATES: [f64; 4] = [0.4, 0.25, 0.15, 0.1];

fn random_sets(nodes: usize, random: &mut Random) -> LabelSets {
    let mut set = || (0..4).filter(|&class| random.unit() < RATES[class as usize]).map(ClassId).collect();
    LabelSets::new(RATES.len(), (0..nodes as Node).map(|node| (node, set())))
}

/// Each node has two edges to any node, and `inside` more within each of its classes.
fn overlapping(nodes: usize, inside: usize, seed: u64) -> (Graph, LabelSets) {
    let mut random = Random::new(seed);
    let truth = random_sets(nodes, &mut random);
    let mut edges: Vec<_> =
        (0..2 * nodes).map(|at| ((at / 2) as Node, random.below(nodes) as Node)).collect();
    for class in (0..4).map(ClassId) {
        let members: Vec<_> = truth.iter().filter(|(_, set)| set.contains(&class)).map(|it| it.0).collect();
        for at in 0..inside * members.len() {
            edges.push((members[at / inside], members[random.below(members.len())]));
        }
    }
    (Graph::from_edges(nodes, edges), truth)
}

fn fit(index: &str, graph: &Graph, known: &LabelSets) -> SetFit {
    Classifier::new(&method(index, "vote"), graph, 1).unwrap().fit_sets(known, 0).unwrap()
}

fn micro_f1(fit: &SetFit, test: &LabelSets) -> f64 {
    let (mut hits, mut sizes) = (0, 0);
    for (node, truth) in test.iter() {
        let labels = fit.decide(node);
        hits += labels.iter().filter(|class| truth.contains(class)).count();
        sizes += labels.len() + truth.len();
    }
    2.0 * hits as f64 / sizes as f64
}

#[test]
fn the_scores_of_an_index_are_its_product_with_all_the_ones_of_y() {
    let (graph, known) =
        (graph(), random_sets(NODES, &mut Random::new(1)).select(|at| at % 2 == 0 && at < 38));
    let y = dense(&LabelSets::indicators(std::slice::from_ref(&known), NODES));
    let scores = |index, rule| {
        dense(&Classifier::new(&method(index, rule), &graph, 1).unwrap().fit_sets(&known, 0).unwrap().scores)
    };
    assert_close(&scores("cn", "vote"), &(adjacency().pow(2) * &y), "cn");
    let means = DMatrix::from_diagonal(&y.row_sum_tr().map(f64::recip));
    assert_close(&scores("rn", "balanced"), &(adjacency() * &y * means), "balanced");
    let residuals = laplacian() * scores("harmonic", "vote");
    assert!((1..NODES).step_by(2).all(|node| residuals.row(node).amax() < 1e-4), "{residuals}");
    assert!(!fit("cn", &graph, &known).has_evidence(39) && !fit("auto", &graph, &known).has_evidence(39));
}

#[test]
fn the_probabilities_are_calibrated_and_the_estimate_holds() {
    let (graph, truth) = overlapping(3000, 3, 2);
    let (known, test) = (truth.select(|at| at < 600), truth.select(|at| at >= 600));
    for index in ["auto", "rwr:c=0.5", "cn", "poisson"] {
        let fit = fit(index, &graph, &known);
        let mut errors = [0.0; 5];
        for (node, set) in test.iter() {
            for (class, p) in (0..).map(ClassId).zip(fit.probabilities.row(node)) {
                errors[(p * 4.999) as usize] += p - f64::from(set.contains(&class));
            }
        }
        let error = errors.iter().map(|sum| sum.abs()).sum::<f64>() / (4 * test.len()) as f64;
        assert!(error < 0.03, "{index}: {error}");
        let (estimate, f1) = (fit.estimate().unwrap(), micro_f1(&fit, &test));
        assert!(
            estimate.beats_guessing && (estimate.low..estimate.high).contains(&f1),
            "{index}: {estimate:?}, {f1}"
        );
    }
}

#[test]
fn on_noise_the_estimate_is_that_of_guessing() {
    let clique = Graph::from_edges(120, (0..120).flat_map(|a| (0..a).map(move |b| (a, b))));
    let star = Graph::from_edges(120, (1..120).map(|leaf| (0, leaf)));
    let (mut leads, mut claims) = (Vec::new(), 0);
    for seed in 0..4 {
        for (graph, index) in [&clique, &star, &overlapping(120, 0, seed).0]
            .into_iter()
            .flat_map(|it| [(it, "auto"), (it, "cn")])
        {
            let known = random_sets(120, &mut Random::new(100 + seed)).select(|at| at >= 60);
            let estimate = fit(index, graph, &known).estimate().unwrap();
            leads.push(estimate.accuracy - estimate.guessing);
            claims += usize::from(estimate.beats_guessing);
        }
    }
    let mean = leads.iter().sum::<f64>() / leads.len() as f64;
    assert!(claims <= 1 && (-0.08..0.01).contains(&mean), "{claims} claims; {leads:.2?}");
}

#[test]
fn attributes_label_nodes_without_edges_and_are_named() {
    let mut random = Random::new(4);
    let truth = random_sets(600, &mut random);
    let row =
        |(_, set): (Node, &[ClassId])| [0, 1, 2, 3].map(|class| f32::from(set.contains(&ClassId(class))));
    let values = truth.iter().flat_map(row).map(|x| x + 1.2 * random.unit() as f32).collect();
    let names = ["a", "b", "c", "d"].into_iter().collect();
    let attributes = Attributes {
        columns: Vec::new(),
        names,
        dense: DenseRows { width: 4, values },
        sparse: SparseRows::empty(600),
    };
    let graph = Graph::from_edges(600, [(0, 1)]).with_attributes(attributes);
    let fit = fit("auto", &graph, &truth.select(|at| at < 200));
    assert!(micro_f1(&fit, &truth.select(|at| at >= 200)) > 0.8);
    for class in 0..4 {
        let strongest = fit.attributes.iter().find(|it| it.class.index() == class).unwrap();
        assert!(strongest.feature == class && strongest.effect > 0.0, "{strongest:?}");
    }
}

#[test]
fn attributes_that_are_noise_cost_at_most_half_a_point() {
    let mut cost = 0.0;
    for seed in 0..6 {
        let ((graph, truth), mut random) = (overlapping(600, 3, seed), Random::new(seed).with_text("noise"));
        let dense = DenseRows { width: 30, values: (0..18_000).map(|_| random.unit() as f32).collect() };
        let noisy = graph.with_attributes(Attributes {
            dense,
            sparse: SparseRows::empty(600),
            ..Attributes::default()
        });
        let f1 =
            |index| micro_f1(&fit(index, &noisy, &truth.select(|at| at < 60)), &truth.select(|at| at >= 60));
        cost += (f1("auto-edges") - f1("auto")) / 6.0;
    }
    assert!(cost < 0.005, "{cost}");
}

#[test]
fn an_explanation_adds_up_to_the_scores() {
    let (graph, truth) = overlapping(300, 3, 5);
    let known = truth.select(|at| at < 100);
    for (index, rule) in [("auto", "vote"), ("jaccard", "top-k"), ("cn:signed=true", "balanced")] {
        let classifier = Classifier::new(&method(index, rule), &graph, 1).unwrap();
        let (fit, explanation) = classifier.explain_sets(&known, 0, 200).unwrap();
        for (class, score) in fit.scores.row(200).iter().enumerate() {
            let votes = explanation.voters.iter().filter(|it| it.class.index() == class).map(|it| it.vote);
            let sum: f64 = votes.chain(explanation.parts.iter().map(|part| part.scores[class])).sum();
            assert!((sum - score).abs() < 1e-5, "{index}: {sum} is not {score}");
        }
    }
}

#[test]
fn one_label_a_class_is_enough() {
    let clique = |first: Node| (first..first + 5).flat_map(move |a| (first..a).map(move |b| (a, b)));
    let graph = Graph::from_edges(10, clique(0).chain(clique(5)).chain([(4, 5)]));
    let known = LabelSets::new(3, [(0, vec![ClassId(0), ClassId(1)]), (9, vec![ClassId(2)])]);
    for index in ["auto", "rwr"] {
        let fit = fit(index, &graph, &known);
        assert_eq!([fit.decide(2), fit.decide(7)], [known.set(0), known.set(1)], "{index}");
        assert!(fit.estimate().is_none());
    }
}

#[test]
fn the_known_node_that_counts_most_for_a_class_has_it_and_is_near() {
    let (graph, truth) = overlapping(400, 3, 2);
    let known = truth.select(|at| at % 4 == 0);
    let classifier = Classifier::new(&method("auto", "vote"), &graph, 1).unwrap();
    let (mut agree, mut adjacent) = (0, 0);
    for node in (1..400).step_by(4).filter(|&node| !truth.set(node as usize).is_empty()).take(6) {
        let influences = classifier.explain_sets(&known, 0, node).unwrap().1.influences;
        let first = influences.iter().find(|it| it.effect > 0.0).unwrap();
        agree += usize::from(known.classes_of(first.node).unwrap().contains(&first.class));
        adjacent += usize::from(graph.forward().neighbours(node).contains(&first.node));
    }
    assert!(agree == 6 && adjacent >= 4, "{agree}, {adjacent}");
}
