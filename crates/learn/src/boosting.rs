//! Gradient-boosted trees (Friedman 2001) on binned features, with the logistic loss for each class.
//!
//! One tree serves all classes, with a number for each in a leaf, so that the classes cost little. Trees
//! are complete and stored as heaps, so that a prediction needs no branch.

use nodekin_graph::{Node, Random};
use nodekin_support::interrupt;

use crate::{Features, Matrix, add_scaled};

const TREES: usize = 32;
const LEARNING_RATE: f32 = 0.3;
const MAX_DEPTH: usize = 6;
const BINS: usize = 32;
/// Examples in a leaf.
const MIN_LEAF: usize = 10;
/// Added to a leaf's Hessian.
const PENALTY: f32 = 2.0;
/// Each tree sees this many of the features, drawn anew.
const FEATURES_A_TREE: usize = 32;

const LANES: usize = 4;
type Lanes = [f32; LANES];

pub struct Forest {
    trees: Vec<Tree>,
    classes: usize,
}

/// The children of the split at `i` are at `2i + 1` and `2i + 2`; the leaves follow the splits.
struct Tree {
    splits: Vec<Split>,
    leaves: Matrix,
}

/// Sends a node to the right if its feature is above the threshold.
#[derive(Clone, Copy)]
struct Split {
    feature: usize,
    threshold: f32,
}

impl Forest {
    pub fn fit(x: &Matrix, targets: &Matrix, mut random: Random) -> Self {
        let binned = Binned::new(x);
        let depth = ((x.rows() / MIN_LEAF).max(16).ilog2() as usize - 2).min(MAX_DEPTH);
        let base = log_odds(targets);
        let mut logits = Matrix::from_rows(x.rows(), targets.width(), |_, row| row.copy_from_slice(&base));
        let mut features: Vec<_> = (0..x.width()).collect();
        let drawn = FEATURES_A_TREE.min(x.width());
        let mut trees = Vec::new();
        for _ in 0..TREES {
            interrupt::check();
            random.sample(&mut features, drawn);
            let mut residuals = logits.clone();
            for (residual, target) in residuals.iter_mut().zip(targets.iter()) {
                *residual = target.max(0.0) - 1.0 / (1.0 + (-*residual).exp());
            }
            let (splits, leaf_of) = grow(&binned, &features[..drawn], &residuals, depth);
            let leaves = newton_steps(&residuals, &leaf_of, 1 << depth);
            logits.update_rows(|example, row| add_scaled(row, 1.0, leaves.row(leaf_of[example])));
            trees.push(Tree { splits, leaves });
        }
        Self { trees, classes: targets.width() }
    }

    /// For each of the nodes, what its features add to the log odds of each class.
    pub fn predict(&self, features: &dyn Features, nodes: &[Node]) -> Matrix {
        let width = features.width();
        features.map_panels(nodes, self.classes, |panel, out| {
            let mut places = vec![0; panel.len() / width];
            for tree in &self.trees {
                // Level by level, so that the nodes' comparisons need not wait for each other.
                places.fill(0);
                for _ in 0..tree.leaves.rows().ilog2() {
                    for (place, row) in places.iter_mut().zip(panel.chunks_exact(width)) {
                        let Split { feature, threshold } = tree.splits[*place];
                        *place = 2 * *place + 1 + usize::from(row[feature] > threshold);
                    }
                }
                for (out, place) in out.chunks_exact_mut(self.classes).zip(&places) {
                    add_scaled(out, 1.0, tree.leaves.row(place - tree.splits.len()));
                }
            }
        })
    }
}

fn log_odds(targets: &Matrix) -> Vec<f32> {
    let odds = |class: usize| {
        let members = (0..targets.rows()).filter(|&example| targets.row(example)[class] > 0.0).count();
        (members as f32 + 0.5) / ((targets.rows() - members) as f32 + 0.5)
    };
    (0..targets.width()).map(|class| odds(class).ln()).collect()
}

/// Each feature cut at its quantiles.
struct Binned {
    thresholds: Vec<Vec<f32>>,
    /// For each feature and example, the count of thresholds below its value.
    bins: Vec<Vec<u8>>,
}

impl Binned {
    fn new(x: &Matrix) -> Self {
        let bin = |values: &[f32]| {
            let mut sorted: Vec<_> = values.iter().copied().step_by(values.len() / 2048 + 1).collect();
            sorted.sort_unstable_by(f32::total_cmp);
            // Halfway to the next value, so that rounding cannot part equal values.
            let above = |value: f32| {
                let next = sorted.get(sorted.partition_point(|&other| other <= value + 1e-5))?;
                Some(value.midpoint(*next))
            };
            let mut thresholds: Vec<_> =
                (0..BINS - 1).filter_map(|at| above(sorted[at * sorted.len() / (BINS - 1)])).collect();
            thresholds.dedup();
            let bins = values.iter().map(|value| thresholds.partition_point(|t| t < value) as u8).collect();
            (thresholds, bins)
        };
        let (thresholds, bins) = x.transpose().chunks_exact(x.rows().max(1)).map(bin).unzip();
        Self { thresholds, bins }
    }
}

/// A tree's splits, and the leaf of each example.
fn grow(binned: &Binned, features: &[usize], residuals: &Matrix, depth: usize) -> (Vec<Split>, Vec<usize>) {
    // An example's residuals and then a 1, which counts it; padded to whole vector registers.
    let (classes, width) = (residuals.width(), (residuals.width() + 1).div_ceil(LANES));
    let mut rows = vec![[0.0; LANES]; residuals.rows() * width];
    for (row, residuals) in rows.chunks_exact_mut(width).zip(residuals.chunks_exact(classes)) {
        row.as_flattened_mut()[..classes].copy_from_slice(residuals);
        row[width - 1][LANES - 1] = 1.0;
    }
    let (mut splits, mut branch_of) = (Vec::new(), vec![0; residuals.rows()]);
    for level in 0..depth {
        let best = match width {
            // Told the common width, the compiler drops the inner loops.
            1 => best_splits(binned, features, (&rows, 1), &branch_of, 1 << level),
            _ => best_splits(binned, features, (&rows, width), &branch_of, 1 << level),
        };
        for (example, branch) in branch_of.iter_mut().enumerate() {
            let right = best[*branch].is_some_and(|(feature, bin)| binned.bins[feature][example] > bin);
            *branch = 2 * *branch + usize::from(right);
        }
        splits.extend(best.iter().map(|best| match *best {
            Some((feature, bin)) => Split { feature, threshold: binned.thresholds[feature][bin as usize] },
            None => Split { feature: 0, threshold: f32::INFINITY },
        }));
    }
    (splits, branch_of)
}

/// For each branch, the feature and the last bin on the left that most reduce the squared residuals.
#[inline(always)]
fn best_splits(
    binned: &Binned,
    features: &[usize],
    (rows, width): (&[Lanes], usize),
    branch_of: &[usize],
    branches: usize,
) -> Vec<Option<(usize, u8)>> {
    let (mut best, mut best_gains) = (vec![None; branches], vec![1e-6; branches]);
    let mut totals = vec![[0.0; LANES]; branches * width];
    for (row, branch) in rows.chunks_exact(width).zip(branch_of) {
        add_lanes(&mut totals[branch * width..][..width], row);
    }
    let (mut histograms, mut left) = (vec![[0.0; LANES]; branches * BINS * width], vec![[0.0; LANES]; width]);
    for &feature in features {
        histograms.fill([0.0; LANES]);
        for ((row, branch), &bin) in rows.chunks_exact(width).zip(branch_of).zip(&binned.bins[feature]) {
            add_lanes(&mut histograms[(branch * BINS + bin as usize) * width..][..width], row);
        }
        let branches = histograms.chunks_exact(BINS * width).zip(totals.chunks_exact(width)).enumerate();
        for (branch, (histogram, all)) in branches.filter(|(_, (_, all))| count(all) >= 2.0 * MIN_LEAF as f32)
        {
            left.fill([0.0; LANES]);
            for (bin, sums) in
                histogram.chunks_exact(width).take(binned.thresholds[feature].len()).enumerate()
            {
                add_lanes(&mut left[..width], sums);
                let gain = gain(&left[..width], all);
                if gain > best_gains[branch] {
                    (best[branch], best_gains[branch]) = (Some((feature, bin as u8)), gain);
                }
            }
        }
    }
    best
}

/// The fall in the squared residuals if `left` is split from `all`.
#[inline(always)]
fn gain(left: &[Lanes], all: &[Lanes]) -> f32 {
    if count(left).min(count(all) - count(left)) < MIN_LEAF as f32 {
        return 0.0;
    }
    let (share, mut squares) = (count(left) / count(all), [0.0; LANES]);
    for (left, all) in left.iter().zip(all) {
        squares = std::array::from_fn(|lane| squares[lane] + (left[lane] - share * all[lane]).powi(2));
    }
    squares.iter().sum::<f32>() / (count(left) * (1.0 - share))
}

#[inline(always)]
fn count(sums: &[Lanes]) -> f32 {
    sums[sums.len() - 1][LANES - 1]
}

#[inline(always)]
fn add_lanes(sums: &mut [Lanes], terms: &[Lanes]) {
    for (sums, terms) in sums.iter_mut().zip(terms) {
        *sums = std::array::from_fn(|lane| sums[lane] + terms[lane]);
    }
}

/// Each leaf's damped Newton step for each class.
fn newton_steps(residuals: &Matrix, leaf_of: &[usize], leaves: usize) -> Matrix {
    let mut steps = Matrix::zeros(leaves, residuals.width());
    let mut hessians = steps.clone();
    for (row, &leaf) in residuals.chunks_exact(residuals.width()).zip(leaf_of) {
        add_scaled(steps.row_mut(leaf), 1.0, row);
        for (hessian, residual) in hessians.row_mut(leaf).iter_mut().zip(row) {
            *hessian += residual.abs() * (1.0 - residual.abs());
        }
    }
    for (step, hessian) in steps.iter_mut().zip(hessians.iter()) {
        *step = LEARNING_RATE * (*step / (hessian + PENALTY)).clamp(-4.0, 4.0);
    }
    steps
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::subspace::random_matrix;

    /// The share of new points that are told rightly.
    fn accuracy(class: impl Fn(usize, &[f32]) -> bool + Sync) -> f64 {
        let x = random_matrix(3000, 5, &Random::new(1));
        let targets =
            Matrix::from_rows(2000, 1, |at, y| y[0] = if class(at, x.row(at)) { 1.0 } else { -1.0 });
        let nodes: Vec<_> = (0..3000).collect();
        let forest = Forest::fit(&(&x as &dyn Features).gather(&nodes[..2000]), &targets, Random::new(2));
        let logits = forest.predict(&x, &nodes);
        (2000..3000).filter(|&at| (logits[at] > 0.0) == class(at, x.row(at))).count() as f64 / 1000.0
    }

    #[test]
    fn learns_what_no_linear_model_can_and_nothing_from_noise() {
        assert!(accuracy(|_, x| x[1] * x[3] > 0.0) > 0.93);
        assert!(accuracy(|_, x| x[0].abs() > 0.5) > 0.96);
        assert!((accuracy(|at, _| Random::new(at as u64).unit() < 0.5) - 0.5).abs() < 0.05);
    }
}
