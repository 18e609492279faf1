//! Linear support vector machines on sparse features, by coordinate descent on the dual (Hsieh et al. 2008).
//!
//! A few passes over the examples' entries are enough, and one pass serves several columns of targets at
//! once, in the lanes of a vector register.

use multiversion::multiversion;
use nodekin_graph::{Node, Random};
use nodekin_support::interrupt;
use rayon::prelude::*;

use crate::Matrix;

const LANES: usize = 8;
type Lanes = [f32; LANES];

/// A sparse row of features for each node.
pub trait SparseFeatures: Sync {
    fn width(&self) -> usize;

    /// Appends a node's features that are not zero to `entries`, each with its place.
    fn push(&self, node: Node, entries: &mut Vec<(u32, f32)>);
}

/// The weights, a row for each feature, that minimise `Σ max(0, 1 − y(xW + b))² + penalty·(W² + b²)` in each
/// column. The target 0 keeps a node out of that column, so that folds can be fitted side by side.
pub fn fit(
    features: &dyn SparseFeatures,
    nodes: &[Node],
    targets: &Matrix,
    penalty: f32,
    random: &Random,
) -> Matrix {
    let problem = Problem::new(features, nodes, targets, penalty);
    let firsts = (0..targets.width()).into_par_iter().step_by(LANES);
    let strips: Vec<_> = firsts.map(|first| descend(&problem, first, random.clone())).collect();
    Matrix::from_rows(features.width(), targets.width(), |feature, row| {
        if let Some(place) = problem.places[feature] {
            for (part, strip) in row.chunks_mut(LANES).zip(&strips) {
                part.copy_from_slice(&strip[place as usize][..part.len()]);
            }
        }
    })
}

/// The examples' entries. Only the features that occur in them are numbered, so that the weights stay in
/// the cache; the place 0 is the intercept's.
struct Problem<'a> {
    offsets: Vec<usize>,
    entries: Vec<(u32, f32)>,
    places: Vec<Option<u32>>,
    used: usize,
    /// The dual's second derivative at each example.
    hessians: Vec<f32>,
    targets: &'a Matrix,
    penalty: f32,
}

impl<'a> Problem<'a> {
    fn new(features: &dyn SparseFeatures, nodes: &[Node], targets: &'a Matrix, penalty: f32) -> Self {
        let (mut offsets, mut entries, mut hessians) = (vec![0], Vec::new(), Vec::new());
        let (mut places, mut used) = (vec![None; features.width()], 1);
        for &node in nodes {
            let first = entries.len();
            features.push(node, &mut entries);
            for (feature, _) in &mut entries[first..] {
                let place = *places[*feature as usize].get_or_insert(used as u32);
                used = used.max(place as usize + 1);
                *feature = place;
            }
            entries.push((0, 1.0));
            hessians.push(penalty + entries[first..].iter().map(|(_, x)| x * x).sum::<f32>());
            offsets.push(entries.len());
        }
        Self { offsets, entries, places, used, hessians, targets, penalty }
    }

    /// Sixteen as a rule. A tiny problem is solved to the last digits, so that symmetric nodes tie. A huge
    /// one has so many examples that a few passes come close.
    fn passes(&self) -> usize {
        let entries = self.entries.len().max(1);
        let affordable = (1 << 24) / entries;
        affordable.clamp(3, 16).max((1 << 17) / (entries * self.targets.width().next_multiple_of(LANES)))
    }
}

/// The weights of the columns `first..first + LANES`.
#[multiversion(targets("x86_64+avx2"))]
fn descend(problem: &Problem, first: usize, mut random: Random) -> Vec<Lanes> {
    let examples = problem.hessians.len();
    let mut weights = vec![[0.0; LANES]; problem.used];
    let mut duals = vec![[0.0; LANES]; examples];
    let mut order: Vec<_> = (0..examples).collect();
    for _ in 0..problem.passes() {
        interrupt::check();
        random.shuffle(&mut order);
        let mut moved = false;
        for &example in &order {
            let entries = &problem.entries[problem.offsets[example]..problem.offsets[example + 1]];
            let mut margins: Lanes = [0.0; LANES];
            for &(place, x) in entries {
                let weights = &weights[place as usize];
                margins = std::array::from_fn(|lane| margins[lane] + x * weights[lane]);
            }
            let mut steps: Lanes = [0.0; LANES];
            let targets = &problem.targets.row(example)[first..];
            for (((step, dual), target), margin) in
                steps.iter_mut().zip(&mut duals[example]).zip(targets).zip(margins)
            {
                let free = *dual + (target - margin - problem.penalty * *dual) / problem.hessians[example];
                *step = if free * target > 0.0 { free - *dual } else { -*dual };
                *dual += *step;
            }
            if steps != [0.0; LANES] {
                moved |= steps.iter().any(|step| step.abs() > 1e-7);
                for &(place, x) in entries {
                    let weights = &mut weights[place as usize];
                    *weights = std::array::from_fn(|lane| weights[lane] + x * steps[lane]);
                }
            }
        }
        if !moved {
            break;
        }
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::subspace::random_matrix;

    struct Positive(Matrix);

    impl SparseFeatures for Positive {
        fn width(&self) -> usize {
            self.0.width()
        }

        fn push(&self, node: Node, entries: &mut Vec<(u32, f32)>) {
            entries.extend((0..).zip(self.0.row(node as usize).iter().copied()).filter(|(_, x)| *x > 0.0));
        }
    }

    /// The primal's gradient, written from the formula, vanishes in each column, also past the first strip.
    #[test]
    fn the_weights_minimise_the_squared_hinge_loss_of_their_own_examples() {
        let (features, penalty) = (Positive(random_matrix(14, 6, &Random::new(4))), 3.0);
        let targets = Matrix::from_rows(14, 10, |example, row| {
            for (column, target) in row.iter_mut().enumerate() {
                *target = [1.0, -1.0, 0.0, -1.0][(example + column) % 4];
            }
        });
        let weights = fit(&features, &(0..14).collect::<Vec<_>>(), &targets, penalty, &Random::new(0));
        let x = |example: usize, feature: usize| features.0.row(example)[feature].max(0.0);
        for column in 0..10 {
            let slack = |intercept: f32, example: usize| {
                let margin: f32 = (0..6).map(|at| x(example, at) * weights.row(at)[column]).sum();
                let y = targets.row(example)[column];
                y * (1.0 - y * (margin + intercept)).max(0.0) / penalty
            };
            let gradient = |b: f32| (0..14).map(|example| slack(b, example)).sum::<f32>() - b;
            let intercept = (0..200).fold(0.0, |b, _| b + gradient(b) / 6.0);
            for feature in 0..6 {
                let expected: f32 = (0..14).map(|at| slack(intercept, at) * x(at, feature)).sum();
                assert!((weights.row(feature)[column] - expected).abs() < 1e-5);
            }
        }
    }
}
