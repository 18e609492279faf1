//! The Laplacian's solvers on graphs that are too large for a dense oracle.

use nodekin_graph::{Block, ClassId, Components, Graph, Known, Node, Random};
use nodekin_similarity::solve::{harmonic, pseudoinverse_times};

use crate::graphs::{grid, path, scattered_grid};
use crate::{choose, on_any_threads};

/// The largest entry of `D⁻¹·(L·x − b)` at the nodes that are not `fixed`.
fn residual(graph: &Graph, x: &Block, b: &Block, fixed: Node) -> f64 {
    let sums = graph.forward().times(x);
    let at_node = |node: Node| {
        let k = graph.forward().degree(node);
        (x.row(node).iter().zip(sums.row(node)).zip(b.row(node))).map(move |((x, sum), b)| x - (sum + b) / k)
    };
    (fixed..graph.nodes() as Node).flat_map(at_node).fold(0.0, |worst, own| own.abs().max(worst))
}

#[test]
fn the_harmonic_function_between_two_sides_of_a_grid_is_linear_and_ties_in_the_middle() {
    let (graph, nodes) = scattered_grid(120, 151, || 1.0);
    let sides =
        (0..120).flat_map(|row| [(nodes[151 * row], ClassId(0)), (nodes[151 * row + 150], ClassId(1))]);
    let known = Known::new(2, sides);
    let x = on_any_threads(|| harmonic(graph.forward(), &known).unwrap());
    for (point, &node) in nodes.iter().enumerate() {
        let right = (point % 151) as f64 / 150.0;
        assert!(
            (x.row(node)[0] - (1.0 - right)).abs().max((x.row(node)[1] - right).abs()) < 2e-10,
            "{point}"
        );
    }
}

#[test]
fn the_harmonic_function_on_a_long_path_is_linear() {
    let known = Known::new(2, [(0, ClassId(0)), (100_000, ClassId(1))]);
    let x = harmonic(path(100_001).forward(), &known).unwrap();
    assert!((0..=100_000).all(|node| (x.row(node)[1] - f64::from(node) / 1e5).abs() < 1e-12));
}

#[test]
fn each_node_is_the_mean_of_its_neighbours_whatever_the_shape_and_the_weights() {
    let mut random = Random::new(3);
    let mut weighted = |decades: f64| scattered_grid(60, 70, || 10f64.powf(decades * random.unit())).0;
    let [mild, extreme] = [2.0, 40.0].map(&mut weighted);
    let world: Vec<_> =
        (0..40_000).map(|_| (random.below(4000) as Node, random.below(4000) as Node)).collect();
    let with_tail = Graph::from_edges(5000, (4000..5000).map(|node| (node - 1, node)).chain(world));
    let known = Known::new(3, (0..9).map(|node| (node, ClassId(node % 3))));
    for graph in [mild, extreme, with_tail] {
        let x = harmonic(graph.forward(), &known).unwrap();
        assert!(residual(&graph, &x, &Block::zeros(graph.nodes(), 3), 9) < 1e-7);
        assert!(x.chunks_exact(3).all(|row| (row.iter().sum::<f64>() - 1.0).abs() < 1e-7));
    }
}

#[test]
fn the_pseudoinverse_of_a_mesh_solves_its_system_and_is_zero_on_an_axis_of_symmetry() {
    let graph = grid(61, 61);
    let mut b = Block::zeros(61 * 61, 1);
    (b[30 * 61], b[30 * 61 + 60]) = (1.0, -1.0);
    let x = pseudoinverse_times(graph.forward(), &Components::new(graph.forward()), b.clone()).unwrap();
    assert!(residual(&graph, &x, &b, 0) < 1e-10);
    assert!((0..61 * 61).all(|node| (x[node] == 0.0) == (node % 61 == 30)));
}

#[test]
fn the_estimated_diagonal_is_within_its_stated_error_of_the_eliminated_one() {
    let mut random = Random::new(4);
    let graph = scattered_grid(48, 48, || 0.5 + random.unit()).0;
    let y = Block::from_rows(graph.nodes(), 1, |node, row| row[0] = f64::from(node < 40));
    let [exact, estimated] =
        ["cos-plus", "cos-plus:max_core=0"].map(|spec| choose(spec).prepare(&graph).unwrap());
    let stated =
        estimated.approximation().unwrap().split("error of ").nth(1).unwrap().split('%').next().unwrap();
    let [exact, estimated] = [&exact, &estimated].map(|index| index.product(&y, 1).unwrap());
    let squares: f64 = exact.iter().zip(&*estimated).map(|(a, b)| (a - b).powi(2)).sum();
    let error = (squares / exact.iter().map(|a| a * a).sum::<f64>()).sqrt();
    assert!(100.0 * error < 2.0 * stated.parse::<f64>().unwrap(), "{error} against {stated}%");
}
