//! Pivot MDS (Brandes and Pich 2007): classical scaling from the distances to a few far-apart nodes.
//! It unfolds paths and meshes, which forces alone would leave twisted.

use std::collections::VecDeque;

use nodekin_graph::Random;

use super::{Neighbours, Point, standardise};

const MAX_PIVOTS: usize = 32;
const POWER_ITERATIONS: usize = 60;

/// Points around the origin, at a distance of about 1.
pub(super) fn embed(neighbours: &Neighbours) -> Vec<Point> {
    let mut random = Random::new(1);
    let columns = double_centred(squared_distances(neighbours));
    let gram: Vec<Vec<_>> = columns.iter().map(|a| columns.iter().map(|b| dot(a, b)).collect()).collect();
    let first = eigenvector(&gram, None, &mut random);
    let second = eigenvector(&gram, Some(&first), &mut random);

    let coordinate = |node: usize, axis: &[f64]| {
        columns.iter().zip(axis).map(|(column, weight)| column[node] * weight).sum::<f64>() as f32
    };
    let mut points: Vec<_> =
        (0..neighbours.len()).map(|node| [coordinate(node, &first), coordinate(node, &second)]).collect();
    standardise(&mut points, 1.0);
    points
}

/// A column for each pivot. The next pivot is the node that is farthest from those so far.
fn squared_distances(neighbours: &Neighbours) -> Vec<Vec<f64>> {
    let mut to_nearest = vec![u32::MAX; neighbours.len()];
    let mut columns = Vec::new();
    for _ in 0..MAX_PIVOTS.min(neighbours.len()) {
        let pivot = (0..neighbours.len()).max_by_key(|&node| to_nearest[node]).unwrap_or(0);
        let distances = distances(neighbours, pivot);
        for (nearest, &distance) in to_nearest.iter_mut().zip(&distances) {
            *nearest = distance.min(*nearest);
        }
        columns.push(distances.into_iter().map(|hops| f64::from(hops) * f64::from(hops)).collect());
    }
    columns
}

fn distances(neighbours: &Neighbours, start: usize) -> Vec<u32> {
    let mut distances = vec![u32::MAX; neighbours.len()];
    distances[start] = 0;
    let mut queue = VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        for &(next, _) in &neighbours[node] {
            if distances[next] == u32::MAX {
                distances[next] = distances[node] + 1;
                queue.push_back(next);
            }
        }
    }
    distances
}

fn double_centred(mut columns: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let (pivots, nodes) = (columns.len(), columns.first().map_or(0, Vec::len));
    let row_mean = |node| columns.iter().map(|column: &Vec<f64>| column[node]).sum::<f64>() / pivots as f64;
    let row_means: Vec<_> = (0..nodes).map(row_mean).collect();
    let grand_mean = row_means.iter().sum::<f64>() / nodes as f64;
    for column in &mut columns {
        let mean = column.iter().sum::<f64>() / nodes as f64;
        for (value, row_mean) in column.iter_mut().zip(&row_means) {
            *value += grand_mean - mean - row_mean;
        }
    }
    columns
}

/// The leading eigenvector of a symmetric matrix among those orthogonal to `found`; zero if none is left.
fn eigenvector(matrix: &[Vec<f64>], found: Option<&[f64]>, random: &mut Random) -> Vec<f64> {
    let mut vector: Vec<_> = matrix.iter().map(|_| random.unit() - 0.5).collect();
    for _ in 0..POWER_ITERATIONS {
        vector = matrix.iter().map(|row| dot(row, &vector)).collect();
        if let Some(found) = found {
            let shared = dot(&vector, found);
            vector = vector.iter().zip(found).map(|(value, other)| value - shared * other).collect();
        }
        let norm = dot(&vector, &vector).sqrt();
        for value in &mut vector {
            *value = if norm > 1e-6 { *value / norm } else { 0.0 };
        }
    }
    vector
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
