use nodekin_graph::{Attributes, DenseRows, Direction, EdgeChunk, Graph, Node, Random, SparseRows};

pub fn path(nodes: Node) -> Graph {
    Graph::from_edges(nodes as usize, (1..nodes).map(|node| (node - 1, node)))
}

pub fn star(leaves: Node) -> Graph {
    Graph::from_edges(leaves as usize + 1, (1..=leaves).map(|leaf| (0, leaf)))
}

pub fn clique(nodes: Node) -> Graph {
    Graph::from_edges(nodes as usize, (0..nodes).flat_map(|a| (0..a).map(move |b| (a, b))))
}

pub fn grid(rows: Node, columns: Node) -> Graph {
    let across = (0..rows * columns).filter(|node| node % columns > 0).map(|node| (node - 1, node));
    Graph::from_edges(
        (rows * columns) as usize,
        across.chain((columns..rows * columns).map(|node| (node - columns, node))),
    )
}

pub fn random(nodes: usize, edges: usize, direction: Direction, weighted: bool) -> Graph {
    let mut random = Random::new(edges as u64);
    let ends = (0..edges).map(|_| [(); 2].map(|()| random.below(nodes) as Node)).collect();
    let weights = (0..edges).filter(|_| weighted).map(|_| 0.05 + 3.0 * random.unit().powi(3)).collect();
    Graph::build(nodes, vec![EdgeChunk { ends, weights }], direction, weighted).0
}

/// Three hubs that share most of the nodes between them, and a sprinkling of other edges.
pub fn hubs(direction: Direction, weighted: bool) -> Graph {
    let (nodes, mut random) = (420, Random::new(5));
    let mut ends: Vec<[Node; 2]> =
        (0..3).flat_map(|hub| (3 + 20 * hub..330 + 40 * hub).map(move |node| [node, hub])).collect();
    ends.extend((0..250).map(|_| [(); 2].map(|()| random.below(nodes) as Node)));
    let weights = ends.iter().filter(|_| weighted).map(|_| 1.0 + random.below(3) as f64).collect();
    Graph::build(nodes, vec![EdgeChunk { ends, weights }], direction, weighted).0
}

pub fn undirected() -> Vec<(&'static str, Graph)> {
    let mut draw = Random::new(4);
    let tree = Graph::from_edges(50, (1..50).map(|node| (node, draw.below(node as usize) as Node)));
    let bipartite =
        Graph::from_edges(40, (0..90).map(|_| (draw.below(15) as Node, 15 + draw.below(25) as Node)));
    let cliques = (0..30).flat_map(|a| (a / 15 * 15..a).map(move |b| (a, b)));
    let lollipop =
        (0..12).flat_map(|a| (0..a).map(move |b| (a, b))).chain((12..60).map(|node| (node - 1, node)));
    vec![
        ("path", path(60)),
        ("star", star(20)),
        ("grid", grid(6, 11)),
        ("tree", tree),
        ("bipartite", bipartite),
        ("two cliques and an isolated node", Graph::from_edges(31, cliques)),
        ("lollipop", Graph::from_edges(60, lollipop)),
        ("disconnected", random(70, 55, Direction::Ignored, false)),
        ("dense core", random(90, 420, Direction::Ignored, false)),
        ("weighted", random(60, 260, Direction::Ignored, true)),
    ]
}

/// The graph with three numbers, some of them missing, and a few of six words on each node but every ninth.
pub fn with_attributes(graph: &Graph) -> Graph {
    let mut random = Random::new(6);
    let mut number = |at: usize| match random.unit() {
        draw if draw < 0.1 || at / 3 % 9 == 8 => f32::NAN,
        draw => (draw as f32 - 0.3) * [1.0, 5.0, 0.2][at % 3],
    };
    let dense = DenseRows { width: 3, values: (0..3 * graph.nodes()).map(&mut number).collect() };
    let words = |node| {
        let counts = (0..6).map(|word| (word, random.below(3) as f32));
        counts.filter(|entry| entry.1 > 0.0 && node % 9 != 8).collect::<Vec<_>>()
    };
    let sparse = SparseRows::from_rows(6, (0..graph.nodes()).map(words));
    graph.clone().with_attributes(Attributes { dense, sparse, ..Attributes::default() })
}

/// A grid with its nodes in random order and with `weight()` on each edge, and the node at each of its points.
pub fn scattered_grid(rows: Node, columns: Node, mut weight: impl FnMut() -> f64) -> (Graph, Vec<Node>) {
    let mut nodes: Vec<Node> = (0..rows * columns).collect();
    Random::new(7).shuffle(&mut nodes);
    let across = (0..rows * columns).filter(|point| point % columns > 0).map(|point| [point - 1, point]);
    let down = (columns..rows * columns).map(|point| [point - columns, point]);
    let ends: Vec<_> = across.chain(down).map(|ends| ends.map(|point| nodes[point as usize])).collect();
    let weights = ends.iter().map(|_| weight()).collect();
    (Graph::build(nodes.len(), vec![EdgeChunk { ends, weights }], Direction::Ignored, true).0, nodes)
}
