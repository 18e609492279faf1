//! Which labelled nodes a method may see, and which it is tested on.

use nodekin_classify::TrainingSet;
use nodekin_graph::{ClassId, Known, Node, Random};

/// A way to split the labelled nodes.
#[derive(Clone, Debug, PartialEq)]
pub enum Scheme {
    /// The paper's: this fraction of them, drawn uniformly.
    Random(f64),
    /// As many, but from each class in proportion to its size.
    Stratified(f64),
    /// This many from each class; a smaller class keeps one node back for the test.
    PerClass(usize),
    /// Each run of this many trials is one cross-validation: every node is tested once in it.
    Folds(usize),
    /// Both lists are sorted.
    Fixed { train: Vec<Node>, test: Vec<Node> },
}

/// The training and test nodes of one trial, both sorted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Split {
    pub train: Vec<Node>,
    pub test: Vec<Node>,
    /// For whatever a method draws at random in this trial.
    pub seed: u64,
}

/// How many nodes a setting's splits draw on, and how many of them a trial tests: at least 1, and not all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SplitSizes {
    pub nodes: usize,
    pub test: usize,
}

impl Scheme {
    /// The split depends on the arguments and the scheme alone, so every method, task and shard gets the same.
    /// `labelled` has at least two nodes.
    pub fn split(&self, labelled: &Known, seed: u64, trial: usize) -> Split {
        let (size, run) = match *self {
            Self::Random(fraction) | Self::Stratified(fraction) => (fraction.to_bits(), trial),
            Self::PerClass(count) => (count as u64, trial),
            Self::Folds(folds) => (folds as u64, trial / folds),
            Self::Fixed { .. } => (0, trial),
        };
        let mut random = Random::new(seed).with(size).with(run as u64);
        let mut order: Vec<usize> = (0..labelled.len()).collect();
        let mut trains = vec![false; labelled.len()];
        match self {
            &Self::Random(fraction) => {
                let count = training_count(fraction, labelled.len());
                random.sample(&mut order, count);
                for &at in &order[..count] {
                    trains[at] = true;
                }
            }
            Self::Stratified(_) | Self::PerClass(_) => {
                let mut quotas = self.quotas(labelled, &mut random);
                random.shuffle(&mut order);
                for at in order {
                    let left = &mut quotas[labelled.pairs()[at].1.index()];
                    (trains[at], *left) = (*left > 0, left.saturating_sub(1));
                }
            }
            &Self::Folds(folds) => {
                random.shuffle(&mut order);
                for (place, at) in order.into_iter().enumerate() {
                    trains[at] = place % folds != trial % folds;
                }
            }
            Self::Fixed { train, test } => {
                return Split { train: train.clone(), test: test.clone(), seed: random.bits() };
            }
        }
        let side = |wanted| {
            labelled.iter().zip(&trains).filter(|pair| *pair.1 == wanted).map(|pair| pair.0.0).collect()
        };
        Split { train: side(true), test: side(false), seed: random.with(trial as u64).bits() }
    }

    /// The fraction of the labelled nodes that train, as the results name it.
    pub fn fraction(&self, labelled: &Known) -> f64 {
        match self {
            &Self::Random(fraction) | &Self::Stratified(fraction) => fraction,
            Self::PerClass(_) => {
                self.quotas(labelled, &mut Random::new(0)).iter().sum::<usize>() as f64
                    / labelled.len() as f64
            }
            &Self::Folds(folds) => (folds - 1) as f64 / folds as f64,
            Self::Fixed { train, .. } => train.len() as f64 / labelled.len() as f64,
        }
    }

    pub fn sizes(&self, labelled: &Known) -> SplitSizes {
        match self {
            Self::Fixed { train, test } => SplitSizes { nodes: train.len() + test.len(), test: test.len() },
            _ => SplitSizes::of_fraction(labelled.len(), self.fraction(labelled)),
        }
    }

    /// How many nodes of each class train.
    fn quotas(&self, labelled: &Known, random: &mut Random) -> Vec<usize> {
        let sizes = labelled.counts();
        let wanted = match *self {
            Self::PerClass(count) => {
                return sizes.iter().map(|size| count.min(size.saturating_sub(1))).collect();
            }
            _ => training_count(self.fraction(labelled), labelled.len()),
        };
        // Every (N / wanted)-th node from a random start: each class gets its share rounded up or down,
        // and exactly its share on average.
        let (start, mut passed) = (random.below(labelled.len()), 0);
        let taken = |passed: usize| (passed * wanted + start) / labelled.len();
        let quota = |size| {
            passed += size;
            taken(passed) - taken(passed - size)
        };
        sizes.into_iter().map(quota).collect()
    }
}

/// floor(qN + ½), kept within 1..N−1.
fn training_count(fraction: f64, labelled: usize) -> usize {
    ((fraction * labelled as f64 + 0.5) as usize).clamp(1, labelled - 1)
}

impl SplitSizes {
    /// Where this fraction of the nodes trains.
    pub fn of_fraction(nodes: usize, fraction: f64) -> Self {
        let nodes = nodes.max(2);
        Self { nodes, test: nodes - training_count(fraction, nodes) }
    }

    /// For a mean over sets that are each split on their own, and have `distinct` members in all. Each set
    /// weighs the same however small it is, so the effective size comes from the harmonic mean.
    pub fn of_sets(sets: &[Self], distinct: usize) -> Self {
        let effective = |size: fn(&Self) -> usize| {
            sets.len() as f64 / crate::mean(sets.iter().map(|set| 1.0 / size(set) as f64))
        };
        let (nodes, test) = (effective(|set| set.nodes), effective(|set| set.test));
        Self::of_fraction(distinct.min(nodes.round() as usize), 1.0 - test / nodes)
    }
}

impl Split {
    /// What a classifier gets to see: the classes of the training nodes, and no others.
    pub fn training(&self, truth: &[Option<ClassId>], classes: usize) -> TrainingSet {
        let pairs = self.train.iter().filter_map(|&node| Some((node, truth[node as usize]?)));
        TrainingSet { known: Known::new(classes, pairs), seed: self.seed }
    }
}
