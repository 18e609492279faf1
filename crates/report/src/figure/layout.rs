//! Where to draw each node of a small graph. The same graph always gets the same drawing.
//!
//! Each component is laid out by the forces of ForceAtlas2 (Jacomy et al. 2014): an edge pulls in
//! proportion to its length, and two nodes push apart by the product of their degrees over their distance,
//! which opens up dense communities. The components are then set in rows, the largest first.

use std::collections::VecDeque;

use nodekin_graph::{Adjacency, Components, Node, Random};
use nodekin_support::interrupt;
use rayon::prelude::*;

use super::canvas::Point;
use crate::group::group_by;

const STEPS: usize = 200;
const SPREADING_STEPS: usize = 40;
/// How far the shorter side of a component is stretched towards the longer.
const MAX_STRETCH: f64 = 1.5;

/// Each node's place in a drawing of this width, and the drawing's height. `graph` is undirected.
pub(super) fn layout(graph: Adjacency, width: f64, spacing: f64) -> (Vec<Point>, f64) {
    let mut components = components(graph);
    components.sort_by_key(|nodes| std::cmp::Reverse(nodes.len()));
    let largest = components.first().map_or(1, Vec::len) as f64;
    // The largest component gets the whole width if it has most of the nodes; the others get their share.
    let largest_side = width * (1.5 * largest / graph.nodes() as f64).min(largest / 12.0).min(1.0).sqrt();

    let mut places = vec![(0.0, 0.0); graph.nodes()];
    let (mut left, mut top, mut row_height) = (0.0, 0.0, 0.0_f64);
    for nodes in components {
        let count = nodes.len() as f64;
        let side =
            (largest_side * (count / largest).powf(0.75)).max(spacing * (count.sqrt() + 1.0)).min(width);
        let (points, size) = fitted(settle(graph, &nodes), side - spacing);
        let points = spread(points, size, 0.8 * spacing);
        if left + size.0 + spacing > width + 1e-6 {
            (left, top, row_height) = (0.0, top + row_height, 0.0);
        }
        for (&node, (x, y)) in nodes.iter().zip(points) {
            places[node as usize] = (left + spacing / 2.0 + x, top + spacing / 2.0 + y);
        }
        left += size.0 + spacing;
        row_height = row_height.max(size.1 + spacing);
    }
    let shift = (width - spacing / 2.0 - places.iter().map(|place| place.0).fold(0.0, f64::max)) / 2.0;
    for place in places.iter_mut() {
        place.0 += shift;
    }
    (places, top + row_height)
}

/// Each component's nodes, in rising order.
fn components(graph: Adjacency) -> Vec<Vec<Node>> {
    let of_node = Components::new(graph).of;
    let groups = group_by(0..graph.nodes() as Node, |&node| of_node[node as usize]);
    groups.into_iter().map(|(_, nodes)| nodes).collect()
}

/// Lets the forces move one component's nodes, in ever smaller steps.
fn settle(graph: Adjacency, nodes: &[Node]) -> Vec<Point> {
    let place = |node: &Node| nodes.binary_search(node).expect("a neighbour is in the same component");
    let neighbours: Vec<Vec<_>> =
        nodes.iter().map(|&node| graph.neighbours(node).iter().map(place).collect()).collect();
    let masses: Vec<_> = neighbours.iter().map(|list| list.len() as f64 + 1.0).collect();
    // At rest the squared lengths of the edges add up to about half the squared mass.
    let reach = masses.iter().sum::<f64>().sqrt();
    let mut points = fitted(first_guess(&neighbours), 4.0 * reach).0;
    for step in 0..STEPS {
        interrupt::check();
        let longest_move = reach * (0.002 + 0.5 * (1.0 - step as f64 / STEPS as f64).powi(2));
        let moved = |at: usize| {
            let (x, y) = points[at];
            let (mut push_x, mut push_y) = (0.0, 0.0);
            for (&(other_x, other_y), mass) in points.iter().zip(&masses) {
                let (dx, dy) = (x - other_x, y - other_y);
                let push = mass / (dx * dx + dy * dy + 0.01);
                (push_x, push_y) = (push_x + push * dx, push_y + push * dy);
            }
            let pull = neighbours[at]
                .iter()
                .fold((0.0, 0.0), |sum, &it| (sum.0 + points[it].0 - x, sum.1 + points[it].1 - y));
            let (dx, dy) = (push_x + pull.0 / masses[at], push_y + pull.1 / masses[at]);
            let pace = (longest_move / (dx * dx + dy * dy).sqrt()).min(0.6);
            (x + pace * dx, y + pace * dy)
        };
        points = (0..nodes.len()).into_par_iter().with_min_len(64).map(moved).collect();
    }
    points
}

/// Nudges apart the points that are closer than `gap`, within a box of this size, so that none hides another.
fn spread(mut points: Vec<Point>, size: Point, gap: f64) -> Vec<Point> {
    for _ in 0..SPREADING_STEPS {
        let nudged = |&(x, y): &Point| {
            let offsets = points.iter().map(|other| (x - other.0, y - other.1));
            let near = offsets.filter(|(dx, dy)| (1e-12..gap * gap).contains(&(dx * dx + dy * dy)));
            let (x, y) = near.fold((x, y), |(x, y), (dx, dy)| {
                let push = 0.35 * (gap / (dx * dx + dy * dy).sqrt() - 1.0);
                (x + push * dx, y + push * dy)
            });
            (x.clamp(0.0, size.0), y.clamp(0.0, size.1))
        };
        points = points.par_iter().with_min_len(64).map(nudged).collect();
    }
    points
}

/// Distances from four far-apart nodes unfold paths and grids, which forces alone would leave twisted.
fn first_guess(neighbours: &[Vec<usize>]) -> Vec<Point> {
    let mut nearest = distances(neighbours, 0);
    let from = [0, 1, 2, 3].map(|round| {
        let farthest = (0..nearest.len()).max_by_key(|&at| nearest[at]).unwrap_or(0);
        let from = distances(neighbours, farthest);
        for (near, &new) in nearest.iter_mut().zip(&from) {
            *near = if round == 0 { new } else { new.min(*near) };
        }
        from
    });
    let mut random = Random::new(1);
    let mut between = |a: usize, b: usize, at: usize| f64::from(from[a][at] - from[b][at]) + random.unit();
    (0..neighbours.len()).map(|at| (between(0, 1, at), between(2, 3, at))).collect()
}

fn distances(neighbours: &[Vec<usize>], start: usize) -> Vec<i32> {
    let mut distances = vec![-1; neighbours.len()];
    distances[start] = 0;
    let mut queue = VecDeque::from([start]);
    while let Some(at) = queue.pop_front() {
        for &next in &neighbours[at] {
            if distances[next] < 0 {
                distances[next] = distances[at] + 1;
                queue.push_back(next);
            }
        }
    }
    distances
}

/// The points moved to the origin and scaled so that their longer side is `side`, and the size of that.
fn fitted(points: Vec<Point>, side: f64) -> (Vec<Point>, Point) {
    let corner =
        |pick: fn(f64, f64) -> f64| points.iter().fold(points[0], |a, b| (pick(a.0, b.0), pick(a.1, b.1)));
    let (low, high) = (corner(f64::min), corner(f64::max));
    let spans = [high.0 - low.0, high.1 - low.1].map(|span| span.max(1e-9));
    let [across, down] = spans.map(|span| (side / span).min(MAX_STRETCH * side / spans[0].max(spans[1])));
    let scaled = |&(x, y): &Point| ((x - low.0) * across, (y - low.1) * down);
    (points.iter().map(scaled).collect(), scaled(&high))
}
