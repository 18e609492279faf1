use std::collections::BTreeMap;

use nodekin_graph::{
    Adjacency, Block, Components, Direction, EdgeChunk, Graph, Node, NodeIds, Random, Renumbering,
    natural_order, plain_number,
};
use nodekin_support::text::{counted, printable};

fn random_chunks(nodes: usize, weighted: bool, random: &mut Random) -> Vec<EdgeChunk> {
    let chunk = |_| {
        // Squaring makes hubs, repeats and loops.
        let mut end = || (random.unit().powi(2) * nodes as f64) as Node;
        let ends: Vec<_> = (0..2 * nodes).map(|_| [end(), end()]).collect();
        let weights = ends.iter().filter(|_| weighted).map(|_| random.below(4) as f64 / 2.0).collect();
        EdgeChunk { ends, weights }
    };
    (0..3).map(chunk).collect()
}

fn entries(rows: Adjacency) -> Vec<((Node, Node), f64)> {
    (0..rows.nodes() as Node)
        .flat_map(|from| rows.edges(from).map(move |(to, weight)| ((from, to), weight)))
        .collect()
}

#[test]
fn building_equals_a_map_of_the_edges() {
    let mut random = Random::new(1);
    for nodes in [1, 7, 256, 257, 3000] {
        for direction in [Direction::Ignored, Direction::Out, Direction::In] {
            for weighted in [false, true] {
                let chunks = random_chunks(nodes, weighted, &mut random);
                let (mut expected, mut loops) = (BTreeMap::new(), 0);
                for chunk in &chunks {
                    for (at, &[a, b]) in chunk.ends.iter().enumerate() {
                        let weight = chunk.weights.get(at).copied().unwrap_or(1.0);
                        loops += u64::from(a == b);
                        for (arc, wanted) in
                            [((a, b), direction != Direction::In), ((b, a), direction != Direction::Out)]
                        {
                            if wanted && a != b && weight > 0.0 {
                                let sum = expected.entry(arc).or_insert(0.0);
                                *sum = if weighted { *sum + weight } else { 1.0 };
                            }
                        }
                    }
                }
                let (graph, cleaning) = Graph::build(nodes, chunks, direction, weighted);
                let transposed: BTreeMap<_, _> =
                    expected.iter().map(|(&(a, b), &weight)| ((b, a), weight)).collect();
                assert_eq!(entries(graph.forward()), Vec::from_iter(expected));
                assert_eq!(entries(graph.backward()), Vec::from_iter(transposed));
                assert_eq!(cleaning.self_loops_dropped, loops);
                let accounted = loops + cleaning.zero_weights_dropped + cleaning.duplicate_edges_merged;
                assert_eq!(accounted as usize + graph.edges(), 6 * nodes);
            }
        }
    }
}

#[test]
fn the_kernel_equals_a_plain_loop_to_the_bit_at_every_width() {
    let mut random = Random::new(2);
    for weighted in [false, true] {
        let nodes = 4000;
        let graph =
            Graph::build(nodes, random_chunks(nodes, weighted, &mut random), Direction::Out, weighted).0;
        for width in (1..=34).chain([57, 64, 75]) {
            let mut x = Block::zeros(nodes, width);
            for x in x.iter_mut() {
                *x = random.unit() - 0.5;
            }
            let mut expected = Block::zeros(nodes, width);
            for ((from, to), weight) in entries(graph.forward()) {
                for (sum, x) in expected.row_mut(from).iter_mut().zip(x.row(to)) {
                    *sum += weight * x;
                }
            }
            assert!(*graph.forward().times(&x) == *expected, "width {width}");
        }
    }
}

#[test]
fn pushing_a_few_rows_equals_gathering_to_the_bit() {
    let (nodes, mut random) = (20_000, Random::new(4));
    let graph = Graph::build(nodes, random_chunks(nodes, true, &mut random), Direction::Out, true).0;
    let x = Block::from_rows(nodes, 8, |node, row| {
        row[node % 8] = if node % 97 == 50 { 1.0 / node as f64 } else { 0.0 }
    });
    let mut pushed = Block::from_rows(nodes, 8, |_, row| row.fill(9.0));
    graph.forward().multiply_or_push(graph.backward(), &x, 8, &mut pushed);
    assert!(*pushed == *graph.forward().times(&x));
}

#[test]
fn components_are_numbered_by_their_first_nodes() {
    let components = Components::new(Graph::from_edges(7, [(5, 0), (6, 3), (1, 6), (2, 5)]).forward());
    assert_eq!(components.of, [0, 1, 0, 1, 2, 0, 1]);
    assert_eq!(components.sizes, [3, 3, 1]);
}

#[test]
fn ids_are_text() {
    let ids = NodeIds::from_sorted(vec![7, 10], ["-1", "007", "a"].into_iter().collect());
    assert_eq!(
        ["7", "007", "-1", "07", "a"].map(|id| ids.find(id)),
        [Some(0), Some(3), Some(2), None, Some(4)]
    );
    assert_eq!(plain_number(b"99999999999999999999"), None);
    let mut names = ["b", "10", "007", "9"];
    names.sort_by(|a, b| natural_order(a, b));
    assert_eq!(names, ["9", "10", "007", "b"]);
}

#[test]
fn text_is_safe_and_readable() {
    assert_eq!(printable("a\u{1b}[2Jé"), "a\\u{1b}[2Jé");
    assert_eq!(
        [counted(1, "edge"), counted(37_700, "node"), counted(3, "class")],
        ["1 edge", "37,700 nodes", "3 classes"]
    );
}

#[test]
fn samples_are_uniform() {
    let mut firsts = [0; 5];
    for trial in 0..5000 {
        let mut items = [0, 1, 2, 3, 4];
        Random::new(3).with(trial).sample(&mut items, 1);
        firsts[items[0]] += 1;
    }
    assert!(firsts.iter().all(|count| (900..1100).contains(count)), "{firsts:?}");
}

#[test]
fn a_renumbered_graph_has_the_same_edges_in_levels_of_rising_distance() {
    let mut random = Random::new(3);
    for (direction, weighted) in [(Direction::Ignored, false), (Direction::Out, true)] {
        let graph = Graph::build(5000, random_chunks(5000, weighted, &mut random), direction, weighted).0;
        let order = Renumbering::by_distance(graph.forward(), &[7, 4000], usize::MAX).unwrap();
        let renumbered = order.graph(&graph);
        for (old, new) in [(graph.forward(), renumbered.forward()), (graph.backward(), renumbered.backward())]
        {
            let moved =
                entries(old).into_iter().map(|((a, b), w)| ((order.position(a), order.position(b)), w));
            assert_eq!(entries(new), Vec::from_iter(BTreeMap::from_iter(moved)));
        }
        let mut level = std::collections::BTreeSet::from([7, 4000]);
        let mut seen = level.clone();
        for at in 0..order.levels() {
            assert_eq!(level, order.level(at).map(|position| order.node(position as Node)).collect());
            let next = level.iter().flat_map(|&node| graph.forward().neighbours(node)).copied();
            level = next.filter(|&node| seen.insert(node)).collect();
        }
        assert!(level.is_empty());
        let block = Block::from_rows(5000, 2, |node, row| row.fill(node as f64));
        assert_eq!(order.permute(&block).row(1), [4000.0; 2]);
        assert_eq!(*order.restore(&order.permute(&block)), *block);
    }
}

#[test]
fn a_scattered_ring_is_renumbered_for_locality_and_a_small_world_is_not() {
    let (nodes, mut random) = (20_000, Random::new(4));
    let mut ids: Vec<Node> = (0..nodes as Node).collect();
    random.shuffle(&mut ids);
    let ring = Graph::from_edges(nodes, (0..nodes).map(|at| (ids[at], ids[(at + 1) % nodes])));
    let local = Renumbering::for_locality(ring.forward()).unwrap().graph(&ring);
    assert!(entries(local.forward()).iter().all(|((a, b), _)| a.abs_diff(*b) <= 2));
    let small_world =
        Graph::build(nodes, random_chunks(nodes, false, &mut random), Direction::Ignored, false).0;
    assert!(Renumbering::for_locality(small_world.forward()).is_none());
}
