//! Where the page of a labelling puts the nodes.

use nodekin_classify::Predictions;
use nodekin_graph::{Graph, NodeIds, Random};

use crate::examples::{labelled, on_threads};
use crate::explorer::{data, page};

/// Each node's point in units of the spacing. All are inside the drawing's frame.
fn points(graph: &Graph) -> Vec<[f64; 2]> {
    let (mut network, labelling) = labelled(NodeIds::counting(graph.nodes()), &["a"]);
    network.graph = graph.clone();
    let data = data(&page(&network, &Predictions::Single(labelling), &[]));
    let points: Vec<[f64; 2]> = serde_json::from_value(data["points"].clone()).unwrap();
    for axis in [0, 1] {
        assert!(
            points.iter().all(|point| (1.0..data["size"][axis].as_f64().unwrap()).contains(&point[axis]))
        );
    }
    points.into_iter().map(|point| point.map(|it| it / data["spacing"].as_f64().unwrap())).collect()
}

fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

fn nearest(points: &[[f64; 2]], node: usize) -> usize {
    let others = (0..points.len()).filter(|&other| other != node);
    let to = |other: usize| distance(points[node], points[other]);
    others.min_by(|&a, &b| to(a).total_cmp(&to(b))).unwrap()
}

/// Six communities, by the remainder of a node's number. One edge in five leads anywhere.
fn communities() -> Graph {
    let mut random = Random::new(5);
    let edge = |edge: u32| {
        let step = if edge.is_multiple_of(5) { random.below(600) } else { 6 * random.below(100) };
        (edge / 5, (edge / 5 + step as u32) % 600)
    };
    Graph::from_edges(600, (0..3_000).map(edge))
}

#[test]
fn communities_lie_apart_on_any_number_of_threads() {
    let [one, three] = [1, 3].map(|threads| on_threads(threads, || points(&communities())));
    assert!(one == three);
    let among_their_own = (0..600).filter(|&node| nearest(&one, node) % 6 == node % 6).count();
    assert!(among_their_own > 570, "{among_their_own}");
}

#[test]
fn a_mesh_is_unfolded() {
    let across = (0..400).filter(|node| node % 20 < 19).map(|node| (node, node + 1));
    let points = points(&Graph::from_edges(400, across.chain((0..380).map(|node| (node, node + 20)))));
    // In a fold, some cells are mirrored.
    let is_clockwise = |node: usize| {
        let [own, right, below] = [node, node + 1, node + 20].map(|it| points[it]);
        (right[0] - own[0]) * (below[1] - own[1]) > (right[1] - own[1]) * (below[0] - own[0])
    };
    assert!((0..380).filter(|node| node % 20 < 19).all(|node| is_clockwise(node) == is_clockwise(0)));
}

#[test]
fn no_node_hides_another() {
    let star = (1..300).map(|leaf| (0, leaf));
    let clique = (0..30).flat_map(|node| (0..node).map(move |other| (node, other)));
    let pieces = (0..130).map(|node| (node, (node + 1) % 130)).chain([(131, 132), (133, 134), (134, 135)]);
    for graph in [
        Graph::from_edges(300, star),
        Graph::from_edges(30, clique),
        Graph::from_edges(150, pieces),
        Graph::from_edges(50, []),
        Graph::from_edges(2, [(0, 1)]),
        communities(),
    ] {
        let points = points(&graph);
        let gaps = (0..points.len()).map(|node| distance(points[node], points[nearest(&points, node)]));
        let least = gaps.fold(f64::MAX, f64::min);
        assert!(least > 0.6, "{least} among {} nodes", points.len());
    }
}

#[test]
fn loose_ends_do_not_shrink_the_rest_to_a_dot() {
    let core = communities();
    let core =
        (0..600).flat_map(|node| core.forward().neighbours(node).iter().map(move |&other| (node, other)));
    let tail = (599..605).map(|node| (node, node + 1));
    for graph in
        [Graph::from_edges(606, core.chain(tail)), Graph::from_edges(300, (1..300).map(|leaf| (0, leaf)))]
    {
        let side = points(&graph).into_iter().flatten().fold(0.0, f64::max);
        assert!(side < 7.0 * (graph.nodes() as f64).sqrt(), "{side}");
    }
}
