use nodekin_graph::{Attributes, DenseRows, Direction, Graph, SparseRows};
use nodekin_similarity::{Misuse, Registry, contract};

use crate::{choose, graphs, matrix, product};

#[test]
fn every_built_in_index_keeps_the_contract() {
    for index in Registry::default().definitions() {
        let verdict = contract::check(index);
        assert!(verdict.breaches.is_empty() && verdict.refused == 0, "{index}: {verdict:?}");
    }
}

#[test]
fn every_index_of_the_edges_is_zero_between_components_and_at_an_isolated_node() {
    let graph = Graph::from_edges(7, [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5)]);
    for index in Registry::default().definitions().iter().filter(|index| !index.needs_attributes()) {
        let s = matrix(&index.name, &graph);
        assert_eq!((s.view((0, 3), (3, 4)).amax(), s.row(6).amax()), (0.0, 0.0), "{index}");
    }
}

#[test]
fn scores_are_the_same_to_the_bit_on_any_number_of_threads() {
    let graph = graphs::with_attributes(&graphs::random(9000, 11_000, Direction::Ignored, true));
    let y = nalgebra::DMatrix::from_fn(9000, 5, |node, class| f64::from(node % 200 == class));
    for index in Registry::default().definitions() {
        let [one, three] = [1, 3].map(|threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| product(&index.name, &graph, &y))
        });
        assert!(one == three, "{index}");
    }
}

#[test]
fn a_wrong_spec_is_refused_with_a_remedy() {
    let cases = [
        ("jacard", "did you mean jaccard"),
        ("rwr:d=1", "rwr takes c"),
        ("katz:bta=1", "did you mean beta"),
        ("rwr:c=1", "a number in (0, 1)"),
        ("rwr:c=nan", "a number in (0, 1)"),
        ("rwr:c=0.1,c=0.2", "twice"),
        ("rwr:0.5", "key=value"),
        ("jaccard:signed=true", "takes none"),
        ("act:max_core=1.5", "a whole number"),
    ];
    for (spec, remedy) in cases {
        let error = spec.parse().and_then(|spec| Registry::default().choose(&spec)).unwrap_err();
        assert!(error.to_string().contains(remedy), "{spec}: {error}");
    }
}

#[test]
fn cosine_needs_attributes_and_names_a_number_that_swamps_the_rest() {
    let (cosine, graph) = (choose("cosine"), graphs::path(2));
    assert_eq!(cosine.check(&graph), Err(Misuse::NeedsAttributes("cosine".to_owned()).into()));
    let described = |values: [f32; 6]| {
        graph.clone().with_attributes(Attributes {
            names: ["a", "b", "year"].into_iter().collect(),
            dense: DenseRows { width: 3, values: values.to_vec() },
            sparse: SparseRows::empty(2),
            columns: Vec::new(),
        })
    };
    let even = described([1.0, 1.0, 0.0, 0.0, 1.0, 1.0]);
    assert!((matrix("cosine", &even)[(0, 1)] - 0.5).abs() < 1e-15);
    assert!(cosine.prepare(&even).unwrap().notes().is_empty());
    let notes = cosine.prepare(&described([1.0, 1.0, 1990.0, 0.0, 1.0, 2020.0])).unwrap().notes();
    assert!(notes[0].contains("year") && notes[0].contains("standardize=true"), "{notes:?}");
}
