//! Where to draw each node. The same graph always gets the same drawing.
//!
//! Each component starts from pivot MDS, which gets its overall shape right. Then t-SNE separates its
//! communities, and nodes that cover each other are moved apart. The components are set in rows, the largest
//! first. The unit of length is the least distance that nodes should keep.

mod overlap;
mod pivot_mds;
mod tree;
mod tsne;

use std::cmp::Reverse;
use std::f32::consts::TAU;

use nodekin_graph::{Adjacency, Components, Node, Random};
use rayon::prelude::*;

use crate::group::group_by;

pub(crate) type Point = [f32; 2];

/// The area that a component gets for each of its nodes.
const AREA_PER_NODE: f32 = 6.0;
/// How far the shorter side of a component is stretched towards the longer.
const MAX_STRETCH: f32 = 1.7;
/// The clear space on each side of a component.
const MARGIN: f32 = 1.0;

pub(crate) struct Layout {
    /// Between the origin and `size`.
    pub points: Vec<Point>,
    pub size: Point,
}

/// For each node of a connected graph, its neighbours and the weights of the edges to them.
type Neighbours = [Vec<(usize, f64)>];

/// `graph` is undirected, and its weights are positive.
pub(super) fn layout(graph: Adjacency) -> Layout {
    let of_node = Components::new(graph).of;
    let mut components = group_by(0..graph.nodes() as Node, |&node| of_node[node as usize]);
    components.sort_by_key(|(_, nodes)| Reverse(nodes.len()));
    let parts: Vec<_> = components.par_iter().map(|(_, nodes)| component(graph, nodes)).collect();

    let (corners, size) = pack(&parts);
    let mut points = vec![[0.0; 2]; graph.nodes()];
    for (((_, nodes), part), [left, top]) in components.iter().zip(&parts).zip(corners) {
        for (&node, [x, y]) in nodes.iter().zip(&part.points) {
            points[node as usize] = [left + x, top + y];
        }
    }
    Layout { points, size }
}

/// `nodes` are in ascending order.
fn component(graph: Adjacency, nodes: &[Node]) -> Layout {
    let local = |(other, weight)| (nodes.partition_point(|&node| node < other), weight);
    let neighbours: Vec<Vec<_>> = nodes.iter().map(|&node| graph.edges(node).map(local).collect()).collect();
    let mut points = pivot_mds::embed(&neighbours);
    // Up to a triangle there is no community to find.
    if nodes.len() > 3 {
        tsne::refine(&neighbours, &mut points);
    }
    stretch(&mut points);
    let radius = (AREA_PER_NODE * nodes.len() as f32 / TAU).sqrt();
    standardise(&mut points, radius);
    jitter(&mut points, &mut Random::new(3));
    overlap::remove(&mut points);

    let [low, high] = bounds(points.iter().copied());
    let shifted = |point: Point| [0, 1].map(|axis| point[axis] - low[axis] + MARGIN);
    Layout { points: points.into_iter().map(shifted).collect(), size: shifted(high).map(|end| end + MARGIN) }
}

/// Shelf packing into about a square: each part's top left corner, and the size of the whole.
fn pack(parts: &[Layout]) -> (Vec<Point>, Point) {
    let area: f32 = parts.iter().map(|part| part.size[0] * part.size[1]).sum();
    let widest = parts.iter().map(|part| part.size[0]).fold(0.0, f32::max);
    let shelves = |width: f32| {
        let (mut left, mut top, mut size) = (0.0, 0.0, [0.0_f32; 2]);
        let mut corners = Vec::new();
        for part in parts {
            if left + part.size[0] > width {
                (left, top) = (0.0, size[1]);
            }
            corners.push([left, top]);
            left += part.size[0];
            size = [size[0].max(left), size[1].max(top + part.size[1])];
        }
        (corners, size)
    };
    // A width that is just too small for one more part wastes much, so several are tried.
    let packings = [1.0, 1.15, 1.3, 1.5].map(|slack| shelves(widest.max(slack * area.sqrt())));
    let side = |(_, size): &(_, Point)| size[0].max(size[1]);
    packings.into_iter().min_by(|a, b| side(a).total_cmp(&side(b))).unwrap_or_default()
}

/// A long and thin drawing would leave most of its frame empty.
fn stretch(points: &mut [Point]) {
    let [low, high] = bounds(points.iter().copied());
    let sides = [0, 1].map(|axis| (high[axis] - low[axis]).max(f32::MIN_POSITIVE));
    let factors = sides.map(|side| (sides[0].max(sides[1]) / side).min(MAX_STRETCH));
    for point in points {
        *point = [0, 1].map(|axis| factors[axis] * point[axis]);
    }
}

/// Nodes with the same neighbours tend to meet in one point, where no force could part them again.
fn jitter(points: &mut [Point], random: &mut Random) {
    for coordinate in points.as_flattened_mut() {
        *coordinate += 0.05 * (random.unit() as f32 - 0.5);
    }
}

/// Centres the points, and scales them to this root mean square distance from the centre.
fn standardise(points: &mut [Point], radius: f32) {
    centre(points);
    let variance =
        points.iter().map(|&point| squared_distance(point, [0.0; 2])).sum::<f32>() / points.len() as f32;
    let scale = if variance > 0.0 { radius / variance.sqrt() } else { 0.0 };
    for coordinate in points.as_flattened_mut() {
        *coordinate *= scale;
    }
}

fn centre(points: &mut [Point]) {
    let mean = [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f32>() / points.len() as f32);
    for point in points {
        *point = [point[0] - mean[0], point[1] - mean[1]];
    }
}

/// The lowest and the highest corner of the bounding box.
fn bounds(points: impl Iterator<Item = Point>) -> [Point; 2] {
    points.fold([[f32::MAX; 2], [f32::MIN; 2]], |[low, high], [x, y]| {
        [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
    })
}

fn squared_distance(a: Point, b: Point) -> f32 {
    let (dx, dy) = (a[0] - b[0], a[1] - b[1]);
    dx * dx + dy * dy
}
