//! A k-d tree for sums over all pairs of points, as in Barnes and Hut (1986).
//!
//! The points of a leaf walk the tree together, so that the sums for them are vectorised. Each point's sum is
//! taken in the tree's order, whatever the number of threads.

use std::array;
use std::ops::Range;

use rayon::prelude::*;

use super::{Point, bounds, squared_distance};

const LEAF_SIZE: usize = 16;

pub(super) struct Tree {
    /// Each point with its index. A cell's points are adjacent.
    points: Vec<(Point, usize)>,
    /// In preorder.
    cells: Vec<Cell>,
}

struct Cell {
    points: Range<usize>,
    bounds: [Point; 2],
    centroid: Point,
    /// The first cell that is not inside this one.
    next: usize,
}

impl Tree {
    pub fn new(points: &[Point]) -> Self {
        let mut tree = Self { points: points.iter().copied().zip(0..).collect(), cells: Vec::new() };
        tree.split(0..points.len());
        tree
    }

    /// For each point, the sum of `kernel(offset)` over its offsets from all points, itself among them.
    ///
    /// A cell is taken as its centroid if `is_far(gap², diameter²)`.
    pub fn sums<const N: usize>(
        &self,
        is_far: impl Fn(f32, f32) -> bool + Sync,
        kernel: impl Fn(Point) -> [f32; N] + Sync,
    ) -> Vec<[f32; N]> {
        let leaves: Vec<_> = self.cells.iter().filter(|cell| cell.is_leaf()).collect();
        let of_leaves: Vec<_> =
            leaves.par_iter().with_min_len(16).map(|leaf| self.leaf_sums(leaf, &is_far, &kernel)).collect();
        let mut sums = vec![[0.0; N]; self.points.len()];
        for (leaf, of_leaf) in leaves.into_iter().zip(of_leaves) {
            for (lane, &(_, index)) in self.points[leaf.points.clone()].iter().enumerate() {
                sums[index] = array::from_fn(|term| of_leaf[term][lane]);
            }
        }
        sums
    }

    fn leaf_sums<const N: usize>(
        &self,
        leaf: &Cell,
        is_far: impl Fn(f32, f32) -> bool,
        kernel: impl Fn(Point) -> [f32; N],
    ) -> [[f32; LEAF_SIZE]; N] {
        let own = &self.points[leaf.points.clone()];
        let [xs, ys]: [[f32; LEAF_SIZE]; 2] =
            [0, 1].map(|axis| array::from_fn(|lane| own.get(lane).map_or(0.0, |(point, _)| point[axis])));
        let mut sums = [[0.0; LEAF_SIZE]; N];
        let mut add = |[x, y]: Point, count: f32| {
            for lane in 0..LEAF_SIZE {
                for (sum, term) in sums.iter_mut().zip(kernel([xs[lane] - x, ys[lane] - y])) {
                    sum[lane] += count * term;
                }
            }
        };
        let mut at = 0;
        while let Some(cell) = self.cells.get(at) {
            if is_far(cell.squared_gap(leaf), squared_distance(cell.bounds[0], cell.bounds[1])) {
                add(cell.centroid, cell.points.len() as f32);
                at = cell.next;
                continue;
            }
            if cell.is_leaf() {
                for &(point, _) in &self.points[cell.points.clone()] {
                    add(point, 1.0);
                }
            }
            at += 1;
        }
        sums
    }

    /// Adds the cell of these points, and halves it across its longer side until the halves are leaves.
    fn split(&mut self, range: Range<usize>) {
        let points = &mut self.points[range.clone()];
        let [low, high] = bounds(points.iter().map(|&(point, _)| point));
        let sum = points.iter().fold([0.0; 2], |sum, ([x, y], _)| [sum[0] + x, sum[1] + y]);
        let centroid = sum.map(|sum| sum / points.len() as f32);
        let at = self.cells.len();
        self.cells.push(Cell { points: range.clone(), bounds: [low, high], centroid, next: 0 });
        if !self.cells[at].is_leaf() {
            let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
            // Full leaves waste no lane.
            let half = (points.len() / 2).next_multiple_of(LEAF_SIZE);
            points.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            self.split(range.start..range.start + half);
            self.split(range.start + half..range.end);
        }
        self.cells[at].next = self.cells.len();
    }
}

impl Cell {
    fn is_leaf(&self) -> bool {
        self.points.len() <= LEAF_SIZE
    }

    fn squared_gap(&self, other: &Self) -> f32 {
        let ([low, high], [other_low, other_high]) = (self.bounds, other.bounds);
        let gap =
            [0, 1].map(|axis| (low[axis] - other_high[axis]).max(other_low[axis] - high[axis]).max(0.0));
        squared_distance(gap, [0.0; 2])
    }
}

#[cfg(test)]
mod tests {
    use nodekin_graph::Random;

    use super::*;

    #[test]
    fn sums_match_those_over_all_pairs() {
        let mut random = Random::new(3);
        let kernel = |offset| [1.0 / (1.0 + squared_distance(offset, [0.0; 2]))];
        for count in [1, 16, 17, 33, 500] {
            let points: Vec<Point> =
                (0..count).map(|_| [(); 2].map(|()| 30.0 * random.unit() as f32)).collect();
            let tree = Tree::new(&points);
            let exact = tree.sums(|_, _| false, kernel);
            let approximate = tree.sums(|gap, diameter| gap > diameter, kernel);
            for (at, [x, y]) in points.iter().enumerate() {
                let sum: f32 = points.iter().map(|other| kernel([x - other[0], y - other[1]])[0]).sum();
                assert!((exact[at][0] / sum - 1.0).abs() < 1e-5);
                assert!((approximate[at][0] / sum - 1.0).abs() < 0.05);
            }
        }
    }
}
