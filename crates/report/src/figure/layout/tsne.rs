//! t-SNE (van der Maaten and Hinton 2008) with a graph's edges as the affinities.
//!
//! With `q = 1 / (1 + d²)` for two nodes at distance `d`, an edge pulls by `p·q·d`, and every pair pushes by
//! `q²·d / Σq`. Unlike a spring, a long edge hardly pulls, so the few edges between communities do not draw
//! them into one ball. Each node's edges share one unit of affinity, so neither do hubs.

use nodekin_graph::Random;
use nodekin_support::interrupt;
use rayon::prelude::*;

use super::tree::Tree;
use super::{Neighbours, Point, centre, jitter, squared_distance};

struct Phase {
    iterations: usize,
    /// The factor on attraction. A high one lets communities pass through each other and gather.
    exaggeration: f32,
    momentum: f32,
}

const PHASES: [Phase; 3] = [
    Phase { iterations: 80, exaggeration: 12.0, momentum: 0.6 },
    Phase { iterations: 80, exaggeration: 4.0, momentum: 0.8 },
    Phase { iterations: 140, exaggeration: 1.5, momentum: 0.8 },
];
const MAX_STEP: f32 = 2.0;
/// How far from the centre a node may be, as a multiple of the median.
const MAX_RADIUS: f32 = 4.0;

pub(super) fn refine(neighbours: &Neighbours, points: &mut [Point]) {
    let affinities = affinities(neighbours);
    let mut velocities = vec![[0.0; 2]; points.len()];
    let mut random = Random::new(2);
    for Phase { iterations, exaggeration, momentum } in PHASES {
        jitter(points, &mut random);
        for _ in 0..iterations {
            interrupt::check();
            prevent_collapse(points);
            let repulsion = repulsion(points);
            let nodes = velocities.par_iter_mut().enumerate().with_min_len(256);
            nodes.for_each(|(node, velocity)| {
                let attraction = attraction(points, node, &affinities[node]);
                // A hub's gradient is as much steeper as it has more affinity, and a full step would overshoot.
                let curvature = exaggeration * affinities[node].iter().map(|edge| edge.1).sum::<f32>();
                for axis in [0, 1] {
                    let force = exaggeration * attraction[axis] + repulsion[node][axis];
                    velocity[axis] =
                        (momentum * velocity[axis] + force / curvature).clamp(-MAX_STEP, MAX_STEP);
                }
            });
            for (point, velocity) in points.iter_mut().zip(&velocities) {
                *point = [point[0] + velocity[0], point[1] + velocity[1]];
            }
        }
    }
}

/// Exaggeration shrinks a well-knit core towards one point, and leaves its loose ends stranded where their
/// edges hardly pull. So the median distance from the centre is kept at 1 or more, and outliers are drawn in.
fn prevent_collapse(points: &mut [Point]) {
    centre(points);
    let radius = |point: &Point| squared_distance(*point, [0.0; 2]).sqrt().max(1e-6);
    let mut radii: Vec<_> = points.iter().map(radius).collect();
    let median = *radii.select_nth_unstable_by(points.len() / 2, f32::total_cmp).1;
    for point in points {
        let scale = (MAX_RADIUS * median / radius(point)).min(1.0) / median.min(1.0);
        *point = point.map(|coordinate| scale * coordinate);
    }
}

/// The mean of an edge's shares of the weight at its two ends. They add up to the count of nodes.
fn affinities(neighbours: &Neighbours) -> Vec<Vec<(usize, f32)>> {
    let degrees: Vec<f64> = neighbours.iter().map(|edges| edges.iter().map(|edge| edge.1).sum()).collect();
    let of_node = |(edges, degree): (&Vec<(usize, f64)>, &f64)| {
        let affinity = |other: usize, weight: f64| 0.5 * (weight / degree + weight / degrees[other]) as f32;
        edges.iter().map(|&(other, weight)| (other, affinity(other, weight))).collect()
    };
    neighbours.iter().zip(&degrees).map(of_node).collect()
}

fn attraction(points: &[Point], node: usize, affinities: &[(usize, f32)]) -> Point {
    let own = points[node];
    affinities.iter().fold([0.0; 2], |sum, &(other, affinity)| {
        let other = points[other];
        let pull = affinity / (1.0 + squared_distance(own, other));
        [sum[0] + pull * (other[0] - own[0]), sum[1] + pull * (other[1] - own[1])]
    })
}

fn repulsion(points: &[Point]) -> Vec<Point> {
    let kernel = |[dx, dy]: Point| {
        let q = 1.0 / (1.0 + dx * dx + dy * dy);
        [q * q * dx, q * q * dy, q]
    };
    let sums = Tree::new(points).sums(|gap, diameter| gap > 0.5 * diameter, kernel);
    // Each node has counted itself, with q = 1.
    let total: f64 = sums.iter().map(|&[.., q]| f64::from(q) - 1.0).sum();
    let scale = (points.len() as f64 / total.max(1e-6)) as f32;
    sums.into_iter().map(|[x, y, _]| [scale * x, scale * y]).collect()
}
