//! Every index against dense matrices written from its formula.

use nalgebra::DMatrix;
use nodekin_graph::{ClassId, Direction, Graph, Known, Node};
use nodekin_similarity::{Misuse, Registry};

use crate::{assert_rows_agree, choose, graphs, matrix, product};

fn adjacency(graph: &Graph) -> DMatrix<f64> {
    let mut a = DMatrix::zeros(graph.nodes(), graph.nodes());
    for x in 0..graph.nodes() {
        for (y, weight) in graph.forward().edges(x as Node) {
            a[(x, y as usize)] = weight;
        }
    }
    a
}

/// Gelfand's formula, by repeated squaring.
fn radius(a: &DMatrix<f64>) -> f64 {
    let (mut power, mut logarithm) = (a.abs(), 0.0);
    for step in 0..50 {
        let size = power.amax();
        if size == 0.0 {
            return 0.0;
        }
        logarithm += size.ln() / 2f64.powi(step);
        power /= size;
        power = &power * &power;
    }
    logarithm.exp()
}

/// M + M² + …, by doubling. It has no subtraction, so tiny entries keep their digits.
fn series(m: &DMatrix<f64>) -> DMatrix<f64> {
    let (mut sum, mut power) = (m.clone(), m.clone());
    while power.amax() > 1e-150 {
        sum += &power * &sum;
        power = &power * &power;
    }
    sum
}

/// The attributes, with rows of length 1.
fn features(graph: &Graph, standardise: bool) -> DMatrix<f64> {
    let attributes = graph.attributes().unwrap();
    let mut features = DMatrix::zeros(graph.nodes(), attributes.features());
    for node in 0..graph.nodes() {
        for (feature, value) in attributes.row(node as Node) {
            features[(node, feature)] = value.into();
        }
    }
    for feature in (0..attributes.dense.width).filter(|_| standardise) {
        let value = |node: usize| f64::from(attributes.dense.row(node as Node)[feature]);
        let given: Vec<usize> = (0..graph.nodes()).filter(|&node| !value(node).is_nan()).collect();
        let values = nalgebra::DVector::from_iterator(given.len(), given.iter().map(|&node| value(node)));
        for node in given {
            features[(node, feature)] = (value(node) - values.mean()) / values.variance().sqrt();
        }
    }
    for mut row in features.row_iter_mut() {
        row.try_normalize_mut(0.0);
    }
    features
}

fn dense(spec: &str, graph: &Graph) -> DMatrix<f64> {
    let (choice, a, n) = (choose(spec), adjacency(graph), graph.nodes());
    let parameter = |name| choice.values.get(name).unwrap();
    let (k, k_in) = (a.abs().column_sum(), a.abs().row_sum_tr());
    let of_degrees = |degrees: &nalgebra::DVector<f64>, f: &dyn Fn(f64) -> f64| {
        DMatrix::from_diagonal(&degrees.map(|k| if k > 0.0 { f(k) } else { 0.0 }))
    };
    let identity = of_degrees(&(&k + &k_in), &|_| 1.0);
    let local = |f: &dyn Fn(f64, f64) -> f64| {
        let common = |x, y| a.row(x).iter().zip(&a.row(y)).map(|(p, q)| p.min(*q)).sum::<f64>();
        DMatrix::from_fn(n, n, |x, y| {
            Some(common(x, y)).filter(|&c| c > 0.0).map_or(0.0, |c| f(c, k[x] + k[y]))
        })
    };
    let walk = |step: DMatrix<f64>| {
        let q = (&identity + series(&(step * parameter("c")))) * (1.0 - parameter("c"));
        &q + q.transpose()
    };
    let step = a.transpose() * of_degrees(&k, &f64::recip);
    let root = of_degrees(&k, &|k| k.powf(-0.5));
    let normalised = &root * &a * &root;
    let joined = || &identity + series(&(&step * 0.5));
    let pseudoinverse = || (DMatrix::from_diagonal(&k) - &a).pseudo_inverse(1e-9).unwrap();
    match choice.definition.name.as_str() {
        "rn" => a,
        "cn" => &a * a.transpose(),
        "jaccard" => local(&|common, degrees| common / (degrees - common)),
        "sorensen" => local(&|common, degrees| 2.0 * common / degrees),
        "adamic-adar" if graph.is_weighted() => {
            &a * of_degrees(&k_in, &|k| 1.0 / (1.0 + k).ln()) * a.transpose()
        }
        "adamic-adar" => {
            &a * of_degrees(&k_in, &|k| if k == 1.0 { 0.0 } else { 1.0 / k.ln() }) * a.transpose()
        }
        "resource-allocation" => &a * of_degrees(&k_in, &f64::recip) * a.transpose(),
        "katz" => {
            series(&(&a * if parameter("beta").is_nan() { 0.5 / radius(&a) } else { parameter("beta") }))
        }
        "rwr" => walk(step),
        "even-rwr" => walk(&step * &step),
        "spreading" => identity + series(&(normalised * parameter("alpha"))),
        "two-step-spreading" => identity + series(&(&normalised * &normalised * parameter("alpha"))),
        name @ ("act" | "cos-plus") => {
            let (l, joined) = (pseudoinverse(), joined());
            DMatrix::from_fn(n, n, |x, y| match name {
                _ if joined[(x, y)] == 0.0 => 0.0,
                "act" if x == y => 0.0,
                "act" => 1.0 / (l[(x, x)] + l[(y, y)] - 2.0 * l[(x, y)]),
                _ => l[(x, y)] / (l[(x, x)] * l[(y, y)]).sqrt(),
            })
        }
        "cosine" => {
            let unit = features(graph, parameter("standardize") == 1.0);
            &unit * unit.transpose()
        }
        other => panic!("{other} needs an oracle"),
    }
}

/// Labels among the first nodes only, so that others are far from all of them.
fn labels(nodes: usize, known: usize) -> DMatrix<f64> {
    DMatrix::from_fn(nodes, 3, |node, class| f64::from(node < known && node % 3 == class))
}

fn agrees(spec: &str, name: &str, graph: &Graph) {
    let (s, y) = (dense(spec, graph), labels(graph.nodes(), 5));
    let floor = if spec.starts_with("cos") { 1e-11 } else { 0.0 };
    assert_rows_agree(&product(spec, graph, &y), &(&s * &y), floor, &format!("{spec} on {name}, S·Y"));
    assert_rows_agree(&matrix(spec, graph), &s, floor, &format!("{spec} on {name}, S"));
}

#[test]
fn every_index_on_undirected_graphs() {
    for (name, graph) in graphs::undirected() {
        for index in Registry::default().definitions() {
            agrees(&index.name, name, &graphs::with_attributes(&graph));
        }
        agrees("cosine:standardize=true", name, &graphs::with_attributes(&graph));
    }
}

#[test]
fn every_index_that_takes_directions() {
    for (direction, weighted, edges) in
        [(Direction::Out, false, 70), (Direction::In, true, 150), (Direction::Out, true, 60)]
    {
        let graph = graphs::with_attributes(&graphs::random(40, edges, direction, weighted));
        for index in Registry::default().definitions() {
            if !index.takes_directions() {
                let refusal = Misuse::NoDirectedForm(index.name.clone()).into();
                assert_eq!(choose(&index.name).prepare(&graph).err(), Some(refusal));
                continue;
            }
            agrees(&index.name, "a directed graph", &graph);
            let (choice, s) = (choose(&index.name), dense(&index.name, &graph));
            let mut row = DMatrix::zeros(1, 40);
            for (y, score) in choice.prepare(&graph).unwrap().row(&choice, 7).unwrap().iter() {
                row[y as usize] = score;
            }
            assert_rows_agree(&row, &s.rows(7, 1).into_owned(), 0.0, &index.name);
        }
    }
}

#[test]
fn series_close_to_divergence_and_close_to_nothing() {
    for (name, graph) in graphs::undirected() {
        let near_bound = format!("katz:beta={}", 0.999 / radius(&adjacency(&graph)));
        for spec in ["rwr:c=0.999", "even-rwr:c=0.99", "spreading:alpha=0.99", "rwr:c=0.02", &near_bound] {
            let y = labels(graph.nodes(), 5);
            assert_rows_agree(
                &product(spec, &graph, &y),
                &(dense(spec, &graph) * &y),
                0.0,
                &format!("{spec} on {name}"),
            );
        }
    }
}

#[test]
fn series_on_a_graph_too_large_for_the_fine_tolerance() {
    let core = (0..70).flat_map(|a| (0..a).map(move |b| (a, b)));
    let graph = Graph::from_edges(130, core.chain((70..130).map(|node| (node - 1, node))));
    for spec in ["rwr", "rwr:c=0.95", "even-rwr", "katz", "spreading", "two-step-spreading"] {
        let y = labels(130, 5);
        assert_rows_agree(&product(spec, &graph, &y), &(dense(spec, &graph) * &y), 0.0, spec);
    }
}

#[test]
fn local_indices_through_hubs() {
    for (direction, weighted) in
        [(Direction::Ignored, false), (Direction::Ignored, true), (Direction::Out, false)]
    {
        let (graph, y) = (graphs::hubs(direction, weighted), labels(420, 150));
        assert!(
            graph.backward().neighbours(0).len() > 4 * graph.forward().entries().isqrt(),
            "node 0 is a hub"
        );
        let (a, scores) = (adjacency(&graph), product("jaccard", &graph, &y));
        let mut expected = DMatrix::zeros(420, 3);
        for (x, voter) in (0..420).flat_map(|x| (0..150).map(move |voter| (x, voter))) {
            let common: f64 =
                graph.forward().edges(x).map(|(z, weight)| weight.min(a[(voter as usize, z as usize)])).sum();
            let union = graph.forward().degree(x) + graph.forward().degree(voter) - common;
            expected[(x as usize, voter as usize % 3)] += if common > 0.0 { common / union } else { 0.0 };
        }
        assert_rows_agree(&scores, &expected, 0.0, "jaccard");
    }
}

#[test]
fn signed_indices() {
    let known = Known::new(2, (0..25).map(|node| (node, ClassId(node % 2))));
    let graph = graphs::random(50, 170, Direction::Ignored, false).signed(&known);
    assert!(adjacency(&graph).min() == -1.0);
    for spec in ["cn:signed=true", "katz:signed=true"].iter() {
        agrees(spec, "a signed graph", &graph);
    }
}

#[test]
fn past_the_dense_limit_exact_stays_exact_and_the_estimate_says_that_it_is_one() {
    let graph = graphs::random(90, 420, Direction::Ignored, false);
    for index in ["act", "cos-plus"] {
        agrees(&format!("{index}:max_core=0,exact=true"), "a random graph", &graph);
        let spec = format!("{index}:max_core=0");
        assert!(choose(&spec).prepare(&graph).unwrap().notes()[0].contains("approximate"));
        assert!(choose(&spec).prepare(&graph).unwrap().approximation().is_some());
        assert_eq!(choose(index).prepare(&graph).unwrap().approximation(), None);
        let (exact, estimate) = (dense(index, &graph), matrix(&spec, &graph));
        assert!((&estimate - &exact).norm() < 0.02 * exact.norm());
        assert_eq!(estimate, matrix(&spec, &graph));
        assert_ne!(estimate, matrix(&format!("{spec},seed=1"), &graph));
    }
}

/// A small graph has few eigenvalues, and an iterate is exact by chance when its polynomial's zeros hit them.
#[test]
fn series_on_all_graphs_of_five_nodes() {
    let pairs: Vec<(Node, Node)> = (0..5).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    let tail = [(5, 6), (6, 7), (7, 5)];
    for chosen in (1..1 << pairs.len()).step_by(3) {
        let edges = pairs.iter().enumerate().filter(|(at, _)| chosen >> at & 1 == 1).map(|pair| *pair.1);
        let (graph, y) = (Graph::from_edges(8, edges.chain(tail)), labels(8, 2));
        for spec in ["katz", "rwr:c=0.5", "even-rwr:c=0.5"] {
            assert_rows_agree(
                &product(spec, &graph, &y),
                &(dense(spec, &graph) * &y),
                0.0,
                &format!("{spec} on {graph:?}"),
            );
        }
    }
}

/// The block is large enough to start in single precision. The slow sum is the series, term by term.
#[test]
fn series_on_a_large_graph_are_exact_and_keep_their_ties() {
    let (size, classes) = (140_000, 8);
    let mut random = nodekin_graph::Random::new(1);
    let bulk: Vec<_> =
        (0..2 * size).map(|_| [(); 2].map(|()| 13 + random.below(size - 13) as Node).into()).collect();
    // Node 0 has three like arms. Class 0 has three leaves on one, and class 1 a leaf on each: a tie by no symmetry.
    let arms = (1..13).map(|node| (node, (node - 1) / 3));
    let graph = Graph::from_edges(size, arms.chain(bulk));
    let is_known = |node: usize, class: usize| match node {
        0..13 => class < 2 && [[4, 5, 6], [4, 7, 10]][class].contains(&node),
        _ => node % 400 == class,
    };
    let y = DMatrix::from_fn(size, classes, |node, class| f64::from(is_known(node, class)));

    let mut term = nodekin_graph::Block::from_rows(size, classes, |node, row| {
        for c in 0..classes {
            row[c] = y[(node, c)];
        }
    });
    let mut expected = DMatrix::zeros(size, classes);
    for _ in 0..40 {
        term = graph.forward().times(&term);
        for x in term.iter_mut() {
            *x *= 0.05;
        }
        expected += DMatrix::from_row_slice(size, classes, &term);
    }
    assert_rows_agree(&product("katz:beta=0.05", &graph, &y), &expected, 0.0, "katz");
    for spec in ["katz:beta=0.05", "rwr"] {
        let scores = product(spec, &graph, &y);
        assert!((scores[(0, 0)] / scores[(0, 1)] - 1.0).abs() < 1e-9, "{spec}");
    }
}

/// The block is large enough for its first step to be listed.
#[test]
fn two_steps_from_few_labels_equal_two_products_to_the_bit() {
    for (direction, weighted) in [(Direction::Ignored, false), (Direction::Out, true)] {
        let graph = graphs::random(20_000, 60_000, direction, weighted);
        let y =
            nodekin_graph::Block::from_rows(20_000, 8, |node, row| row[node % 7] = f64::from(node % 30 == 0));
        let got = choose("cn").prepare(&graph).unwrap().product(&y, 8).unwrap();
        assert!(*got == *graph.forward().times(&graph.backward().times(&y)));
    }
}
