//! The laws that every index must keep, tried on small graphs. `nodekin plugin check` runs them.

use std::fmt;
use std::sync::Arc;

use nodekin_graph::{
    Attributes, Block, ClassId, DenseRows, Direction, EdgeChunk, Graph, Known, Node, Random, SparseRows,
};
use nodekin_plugin::abi;

use crate::{Choice, Definition, Error, Similarity, Spec, Values};

/// A law that an index broke.
#[derive(Debug)]
pub struct Breach {
    /// The graph's name and edges.
    pub graph: String,
    pub fault: String,
}

/// How an index fared, with its default parameters.
#[derive(Debug, Default)]
pub struct Verdict {
    pub passed: usize,
    /// Graphs that the index declined, as it may, so long as it accepts some.
    pub refused: usize,
    pub breaches: Vec<Breach>,
}

/// Scores are finite and symmetric; they do not change when nodes are renumbered, or on a second call;
/// and the product agrees with the rows.
pub fn check(definition: &Arc<Definition>) -> Verdict {
    let mut verdict = Verdict::default();
    let mut first_refusal = None;
    for case in cases(definition) {
        match keeps_laws(definition, &case) {
            Ok(()) => verdict.passed += 1,
            Err(refusal @ (Error::Refused(_) | Error::Misuse(_))) => {
                verdict.refused += 1;
                first_refusal.get_or_insert(Breach { graph: case.to_string(), fault: refusal.to_string() });
            }
            Err(Error::Failed(fault)) => verdict.breaches.push(Breach { graph: case.to_string(), fault }),
        }
    }
    if verdict.refused > verdict.passed {
        verdict.breaches.extend(first_refusal);
    }
    verdict
}

#[derive(Clone)]
struct Case {
    name: String,
    nodes: usize,
    edges: EdgeChunk,
    direction: Direction,
    signed: bool,
    has_attributes: bool,
}

fn cases(definition: &Definition) -> Vec<Case> {
    let case = |name: &str, nodes, ends: &[[Node; 2]]| {
        let edges = EdgeChunk { ends: ends.to_vec(), weights: Vec::new() };
        let (direction, has_attributes) = (Direction::Ignored, definition.needs_attributes());
        Case { name: name.to_owned(), nodes, edges, direction, signed: false, has_attributes }
    };
    let mut random = Random::new(0);
    let tangle: Vec<_> =
        (0..26).map(|_| [(); 2].map(|()| random.below(12) as Node)).filter(|[a, b]| a != b).collect();
    let mut cases = vec![
        case("one edge", 2, &[[0, 1]]),
        case("a path", 4, &[[0, 1], [1, 2], [2, 3]]),
        case("a star", 5, &[[0, 1], [0, 2], [0, 3], [0, 4]]),
        case("a triangle", 3, &[[0, 1], [1, 2], [2, 0]]),
        case("a square", 4, &[[0, 1], [1, 2], [2, 3], [3, 0]]),
        case("a triangle with a tail", 5, &[[0, 1], [1, 2], [2, 0], [2, 3], [3, 4]]),
        case("two components and an isolated node", 7, &[[0, 1], [1, 2], [2, 0], [3, 4], [4, 5]]),
        case("no edges", 3, &[]),
        case("one node", 1, &[]),
        case("the empty graph", 0, &[]),
        case("a random graph", 12, &tangle),
    ];
    for plain in [cases[5].clone(), cases[10].clone()] {
        let named = |kind: &str| Case { name: format!("{}, {kind}", plain.name), ..plain.clone() };
        if definition.has(abi::WEIGHTS) {
            let mut weighted = named("weighted");
            weighted.edges.weights = (0..plain.edges.ends.len()).map(|at| [0.25, 2.0, 0.5][at % 3]).collect();
            cases.push(weighted);
        }
        cases.extend(
            definition.has(abi::DIRECTIONS).then(|| Case { direction: Direction::Out, ..named("directed") }),
        );
        cases.extend(
            definition
                .has(abi::SIGNS)
                .then(|| Case { signed: true, ..named("signed by the parity of its nodes") }),
        );
    }
    cases
}

impl Case {
    /// The graph, with node u numbered `rename(u)`.
    fn graph(&self, rename: impl Fn(Node) -> Node) -> Graph {
        let ends = self.edges.ends.iter().map(|ends| ends.map(&rename)).collect();
        let edges = EdgeChunk { ends, weights: self.edges.weights.clone() };
        let graph = Graph::build(self.nodes, vec![edges], self.direction, !self.edges.weights.is_empty()).0;
        let parity = (0..self.nodes as Node).map(|node| (rename(node), ClassId(node % 2)));
        let graph = if self.signed { graph.signed(&Known::new(2, parity)) } else { graph };
        if !self.has_attributes {
            return graph;
        }
        let mut originals: Vec<Node> = (0..self.nodes as Node).collect();
        originals.sort_by_key(|&node| rename(node));
        graph.with_attributes(attributes(&originals))
    }
}

/// Two numbers and a category for each of `nodes`. Some are missing or negative, and node 2 has none.
fn attributes(nodes: &[Node]) -> Attributes {
    let numbers = |&node: &Node| match node {
        2 => [f32::NAN; 2],
        _ => [(node % 4) as f32 - 1.0, if node % 3 == 1 { f32::NAN } else { 0.5 * node as f32 }],
    };
    Attributes {
        columns: Vec::new(),
        names: ["x", "y", "kind: a", "kind: b", "kind: c"].into_iter().collect(),
        dense: DenseRows { width: 2, values: nodes.iter().flat_map(numbers).collect() },
        sparse: SparseRows::from_rows(3, nodes.iter().map(|&node| (node != 2).then_some((node % 3, 1.0)))),
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} ({} nodes; edges:", self.name, self.nodes)?;
        for (at, [from, to]) in self.edges.ends.iter().enumerate() {
            write!(f, " {from}{}{to}", if self.direction == Direction::Ignored { '–' } else { '→' })?;
            self.edges.weights.get(at).map_or(Ok(()), |weight| write!(f, "×{weight}"))?;
        }
        f.write_str(if self.edges.ends.is_empty() { " none)" } else { ")" })
    }
}

fn keeps_laws(definition: &Arc<Definition>, case: &Case) -> Result<(), Error> {
    let settings = case.signed.then(|| ("signed".to_owned(), "true".to_owned())).into_iter().collect();
    let values = Values::check(&Spec { name: definition.name.clone(), settings }, &definition.parameters)?;
    let choice = Choice { definition: definition.clone(), values };
    let (graph, nodes) = (case.graph(|node| node), case.nodes);
    choice.check(&graph)?;
    let similarity = choice.prepare(&graph)?;
    let s = matrix(&similarity)?;
    let largest = s.iter().flatten().fold(0.0, |largest: f64, score| largest.max(score.abs()));
    let agree = |law: &str, other: &dyn Fn(usize, usize) -> f64| {
        let mut pairs = (0..nodes).flat_map(|x| (0..nodes).map(move |y| (x, y)));
        match pairs.find(|&(x, y)| (s[x][y] - other(x, y)).abs() > 1e-5 * largest) {
            Some((x, y)) => {
                Err(Error::Failed(format!("s({x},{y}) is {}, but {law} {}", s[x][y], other(x, y))))
            }
            None => Ok(()),
        }
    };

    let again = matrix(&similarity)?;
    agree("a second call gives", &|x, y| again[x][y])?;
    if graph.is_directed() && definition.has(abi::ONE_WAY) {
        let reversed = matrix(&choice.prepare(&graph.reversed())?)?;
        agree("turning the arrows round must transpose S, and it gives", &|x, y| reversed[y][x])?;
    } else {
        agree("S must be symmetric, and the other way round it is", &|x, y| s[y][x])?;
    }

    let mut renamed: Vec<Node> = (0..nodes as Node).rev().collect();
    Random::new(1).shuffle(renamed.get_mut(1..).unwrap_or_default());
    let shuffled = matrix(&choice.prepare(&case.graph(|node| renamed[node as usize]))?)?;
    agree("after renumbering the nodes it is", &|x, y| shuffled[renamed[x] as usize][renamed[y] as usize])?;

    // Column y holds 2 at each of the nodes up to y, so that neighbouring columns differ by a column of S.
    let sums =
        similarity.product(&Block::from_rows(nodes, nodes + 1, |node, row| row[node + 1..].fill(2.0)), 1)?;
    agree("the product S·X implies", &|x, y| (sums.row(x as Node)[y + 1] - sums.row(x as Node)[y]) / 2.0)
}

fn matrix(similarity: &Similarity) -> Result<Vec<Vec<f64>>, Error> {
    let nodes = similarity.nodes();
    let mut s = vec![vec![0.0; nodes]; nodes];
    let all: Vec<Node> = (0..nodes as Node).collect();
    similarity.columns(&all, |y, column| {
        for (x, score) in column.iter() {
            s[x as usize][y] = score;
        }
    })?;
    Ok(s)
}
