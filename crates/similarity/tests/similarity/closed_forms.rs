//! The examples in the indices' documentation, and forms that hold at any size.

use nalgebra::DMatrix;
use nodekin_graph::{Direction, EdgeChunk, Graph};

use crate::graphs::{clique, path, star};
use crate::{choose, matrix, product};

#[test]
fn worked_examples() {
    let square = Graph::from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)]);
    let cases = [
        ("rn", path(3), (0, 1), 1.0),
        ("cn", square, (0, 2), 2.0),
        ("jaccard", path(4), (0, 2), 0.5),
        ("sorensen", path(4), (0, 2), 2.0 / 3.0),
        ("adamic-adar", path(3), (0, 2), 1.0 / 2f64.ln()),
        ("resource-allocation", star(5), (1, 2), 0.2),
        ("katz:beta=0.25", clique(3), (0, 1), 0.4),
        ("act", path(9), (1, 8), 1.0 / 7.0),
        ("act", clique(20), (1, 8), 10.0),
        ("cos-plus", clique(20), (0, 1), -1.0 / 19.0),
        ("rwr:c=0.3", path(2), (0, 1), 0.6 / 1.3),
        ("even-rwr:c=0.3", path(3), (0, 2), 0.3),
        ("spreading:alpha=0.5", path(2), (0, 1), 0.5 / 0.75),
        ("two-step-spreading:alpha=0.5", path(3), (0, 2), 0.5),
    ];
    for (spec, graph, pair, expected) in cases {
        let got = matrix(spec, &graph)[pair];
        assert!((got - expected).abs() < 1e-10, "{spec}: {got} is not {expected}");
    }
}

#[test]
fn commute_time_on_a_long_path_is_one_over_the_distance() {
    let scores = product("act", &path(20_000), &DMatrix::from_fn(20_000, 1, |node, _| f64::from(node == 0)));
    for node in 1..20_000 {
        assert!((scores[node] * node as f64 - 1.0).abs() < 1e-7, "node {node}");
    }
}

#[test]
fn jaccard_on_a_large_star_counts_the_known_leaves() {
    let y = DMatrix::from_fn(100_001, 2, |node, class| f64::from(node > 0 && node % 4 == class));
    assert_eq!(
        product("jaccard", &star(100_000), &y).row(2).iter().copied().collect::<Vec<_>>(),
        [25_000.0; 2]
    );
}

#[test]
fn katz_names_its_bound_and_has_none_without_cycles() {
    for beta in ["0.5", "1"] {
        let error = choose(&format!("katz:beta={beta}")).check(&clique(3)).unwrap_err();
        assert!(error.to_string().contains("1/λ₁ = 0.5"), "{error}");
    }
    let chain = EdgeChunk { ends: vec![[0, 1], [1, 2]], weights: Vec::new() };
    let s = matrix("katz:beta=3", &Graph::build(3, vec![chain], Direction::Out, false).0);
    assert_eq!((s[(0, 2)], s[(2, 0)]), (9.0, 0.0));
}
