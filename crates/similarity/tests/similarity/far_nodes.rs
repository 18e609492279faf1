//! Series on graphs whose nodes lie far from the labels, against the plain series and closed forms.

use nalgebra::DMatrix;
use nodekin_graph::{Block, ClassId, Graph, Known, Node, Random};

use crate::graphs::{grid, path, scattered_grid};
use crate::{choose, on_any_threads, product};

/// `Σ Mˡ·Y`, term by term, where M is A with each entry times its `scale`.
fn plain_series(graph: &Graph, known: &Known, steps: usize, scale: impl Fn(Node, Node) -> f64) -> Block {
    let (rows, scale) = (graph.forward(), &scale);
    let scaled = |from| rows.edges(from).map(move |(to, weight)| weight * scale(from, to));
    let weights: Vec<f64> = (0..graph.nodes() as Node).flat_map(scaled).collect();
    let [mut sum, mut next] = [(); 2].map(|()| Block::zeros(graph.nodes(), known.classes()));
    for _ in 0..steps {
        rows.with_weights(&weights).multiply(&sum, known.classes(), &mut next);
        for (node, class) in known.iter() {
            next.row_mut(node)[class.index()] += 1.0;
        }
        std::mem::swap(&mut sum, &mut next);
    }
    sum
}

fn assert_rwr_is_the_plain_series(graph: &Graph, known: &Known, steps: usize) {
    let y = Known::one_hot(std::slice::from_ref(known), graph.nodes());
    let got = on_any_threads(|| choose("rwr").prepare(graph).unwrap().product(&y, y.width()).unwrap());
    let k = graph.forward().map_degrees(|k| k);
    let there = plain_series(graph, known, steps, |from, _| 0.1 / k[from as usize]);
    let back = plain_series(graph, known, steps, |_, to| 0.1 / k[to as usize]);
    for node in 0..graph.nodes() as Node {
        let expected = || there.row(node).iter().zip(back.row(node)).map(|(a, b)| 0.9 * (a + b));
        let allowed = 1e-5 * expected().fold(0.0, f64::max);
        assert!(expected().zip(got.row(node)).all(|(a, b)| (a - b).abs() <= allowed), "node {node}");
    }
}

#[test]
fn a_walk_on_a_large_mesh_is_exact_at_every_node() {
    let mut random = Random::new(1);
    let graph = scattered_grid(260, 260, || 0.2 + random.unit()).0;
    // With few labels the levels are swept; with many, single precision reaches every node.
    for (labels, steps) in [(20, 170), (6000, 40)] {
        let known = Known::new(8, (0..labels).map(|node| (node, ClassId(node % 8))));
        assert_rwr_is_the_plain_series(&graph, &known, steps);
    }
}

#[test]
fn a_walk_reaches_the_end_of_a_long_tail_on_a_small_world() {
    let (size, mut random) = (70_000, Random::new(2));
    let bulk: Vec<_> =
        (0..3 * size).map(|_| (random.below(size) as Node, random.below(size) as Node)).collect();
    let tail =
        (size as Node..size as Node + 40).map(|node| (if node == size as Node { 0 } else { node - 1 }, node));
    let known = Known::new(8, (0..800).map(|node| (node, ClassId(node % 8))));
    assert_rwr_is_the_plain_series(&Graph::from_edges(size + 40, tail.chain(bulk)), &known, 60);
}

#[test]
fn the_nearer_end_decides_every_node_of_a_long_path() {
    let y = DMatrix::from_fn(3001, 2, |node, class| f64::from(node == 3000 * class));
    // Along a path, each step multiplies a score by the smaller root of ρ·r² − 2r + ρ.
    for (spec, radius) in
        [("rwr", 0.1_f64), ("rwr:c=0.85", 0.85), ("katz:beta=0.25", 0.5), ("spreading", 0.9)]
    {
        let (scores, root) =
            (product(spec, &path(3001), &y), (1.0 - (1.0 - radius * radius).sqrt()) / radius);
        for node in 1..1500 {
            let [near, far, next] = [scores[(node, 0)], scores[(node, 1)], scores[(node + 1, 0)]];
            assert!((far / near - root.powi(3000 - 2 * node as i32)).abs() < 1e-5, "{spec}, node {node}");
            assert!(
                next < near && (next < 1e-290 || (next / near / root - 1.0).abs() < 1e-5),
                "{spec}, node {node}"
            );
        }
        assert!((scores[(1500, 0)] / scores[(1500, 1)] - 1.0).abs() < 1e-9, "{spec}: the middle ties");
    }
}

#[test]
fn shares_hold_past_the_range_of_a_double() {
    let (strip, known) = (grid(2000, 3), Known::new(2, [(1, ClassId(0)), (3, ClassId(1))]));
    let y = DMatrix::from_fn(6000, 2, |node, class| f64::from(node == [1, 3][class]));
    let (scores, near) =
        (product("katz:beta=0.1", &strip, &y), plain_series(&strip, &known, 400, |_, _| 0.1));
    // Far down a strip the walks have forgotten all but where they started, so the ratio is a constant.
    let expected = near.row(601)[0] / near.row(601)[1];
    for node in 601..5800 {
        assert!((scores[(node, 0)] / scores[(node, 1)] / expected - 1.0).abs() < 1e-5, "node {node}");
    }
}

#[test]
fn a_single_column_keeps_its_true_size_and_so_underflows() {
    let scores = product("rwr", &path(600), &DMatrix::from_fn(600, 1, |node, _| f64::from(node == 0)));
    assert!(scores[225] > 0.0 && scores[225] < 1e-290 && scores[599] == 0.0);
}
