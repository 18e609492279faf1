//! The picture for readers without scripts, and the legend of both pictures.
//!
//! Nodes that look alike are the vertices of one invisible polyline, with their symbol as its marker. So a node
//! costs only its coordinates.

use std::collections::{BTreeMap, HashSet};

use minijinja::{Value, context};
use nodekin_classify::Status;
use nodekin_graph::{Adjacency, Node};
use nodekin_support::text::counted;

use super::data::{Data, SPACING};
use crate::figure::NodeSymbol;
use crate::words::shortened;

/// More edges would only grey the picture, and are not worth storing twice.
const MAX_EDGES: usize = 20_000;
/// In so small a graph, nodes have their ids beside them.
const MAX_NAMED: usize = 40;
/// About how many pixels wide the picture is shown.
const PIXELS: f32 = 600.0;

/// The values of `explorer/plain.html`.
pub(super) fn picture(data: &Data, graph: Adjacency) -> Value {
    let nodes = data.points.len();
    let points = |nodes: &[Node]| {
        let point = |&node: &Node| data.points[node as usize].map(|it| it.to_string()).join(",");
        nodes.iter().map(point).collect::<Vec<_>>().join(" ")
    };

    // Known nodes come last, and so lie on top.
    let mut groups = BTreeMap::<_, Vec<Node>>::new();
    for node in 0..nodes {
        let symbol = data.labels[node].first().map(|&class| class.min(data.symbols.len() - 1));
        groups.entry((data.status(node) == Status::Known, symbol)).or_default().push(node as Node);
    }
    let group = |(&(is_known, symbol), nodes): (&(bool, Option<usize>), &Vec<Node>)| {
        context! { is_known, symbol => symbol.map(|it| &data.symbols[it]), points => points(nodes) }
    };

    let edges = graph.entries() / 2;
    let trails = if edges <= MAX_EDGES { trails(graph) } else { Vec::new() };
    let [width, height] = data.size.map(|it| it as f32);
    let side = width.max(height).max(15.0 * SPACING);
    let pixel = side / PIXELS;
    let id = |(point, id): (_, &String)| context! { point, text => shortened(id, 14) };
    let ids = data.points.iter().zip(&data.ids).take(if nodes <= MAX_NAMED { nodes } else { 0 });
    context! {
        frame => format!("{} 0 {side} {height}", (width - side) / 2.0),
        pixel => f64::from(pixel),
        radius => f64::from((0.42 * SPACING).clamp(1.2 * pixel, 7.0 * pixel)),
        edges => trails.iter().map(|trail| format!("M{}", points(trail))).collect::<String>(),
        edge_opacity => (14.0 / (edges as f64).sqrt()).clamp(0.1, 0.5),
        lacks_edges => edges > MAX_EDGES,
        groups => groups.iter().map(group).collect::<Value>(),
        ids => ids.map(id).collect::<Value>(),
    }
}

/// `classes` counts those of the whole network.
pub(super) fn legend(data: &Data, classes: usize) -> Value {
    let listed = classes.min(NodeSymbol::DISTINCT);
    let entry = |(name, symbol)| context! { name, symbol };
    let others = (classes > listed).then(|| counted(classes - listed, "other class"));
    context! {
        classes => data.classes.iter().zip(&data.symbols).take(listed).map(entry).collect::<Value>(),
        others => others.map(|name| context! { name, symbol => data.symbols.last() }),
        has_unlabelled => data.labels.iter().any(Vec::is_empty),
    }
}

/// Walks that use each edge once. They take half the room of the edges one by one.
fn trails(graph: Adjacency) -> Vec<Vec<Node>> {
    let mut untried: Vec<_> = (0..graph.nodes() as Node).map(|node| graph.neighbours(node).iter()).collect();
    let mut drawn = HashSet::new();
    let mut step =
        |from: Node| untried[from as usize].find(|&&to| drawn.insert((from.min(to), from.max(to)))).copied();
    let mut trails = Vec::new();
    for start in 0..graph.nodes() as Node {
        while let Some(second) = step(start) {
            let mut trail = vec![start, second];
            while let Some(next) = step(trail[trail.len() - 1]) {
                trail.push(next);
            }
            trails.push(trail);
        }
    }
    trails
}
