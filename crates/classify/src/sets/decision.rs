//! From class probabilities to a set of labels.

use nodekin_graph::{ClassId, LabelSets};

/// Probabilities this close, as a fraction, are equal: the evidence has single precision.
const TIE: f64 = 1e-6;
/// With fewer hidden labels, the threshold stays at one half.
const MIN_TRIALS: usize = 20;

/// A known node's classes, and the probabilities that it got while they were hidden.
pub(super) struct Trial<'a> {
    pub truth: &'a [ClassId],
    pub probabilities: Vec<f64>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Decision {
    pub threshold: f64,
    /// Whether a node gets its likeliest class in any case. It does if every known node has a class.
    pub at_least_one: bool,
}

impl Decision {
    /// The threshold for the best micro F1. For calibrated probabilities it is half of that best F1 (Lipton,
    /// Elkan and Narayanaswamy 2014), which is far steadier than the place of a flat maximum.
    pub fn choose<'a>(known: &LabelSets, trials: impl Iterator<Item = &'a Trial<'a>> + Clone) -> Self {
        let at_least_one = known.iter().all(|(_, set)| !set.is_empty());
        let (mut hits, mut sizes, mut open) = (0, 0, Vec::new());
        for Trial { truth, probabilities } in trials.clone() {
            let sure = Self { threshold: f64::INFINITY, at_least_one }.cut(probabilities);
            sizes += truth.len();
            for (class, &p) in (0..).zip(probabilities) {
                let is_true = usize::from(truth.contains(&ClassId(class)));
                if p >= sure {
                    (hits, sizes) = (hits + is_true, sizes + 1);
                } else {
                    open.push((p, is_true));
                }
            }
        }
        open.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut best = f1(hits as f64, sizes as f64);
        for equals in open.chunk_by(|a, b| a.0 == b.0) {
            hits += equals.iter().map(|pair| pair.1).sum::<usize>();
            sizes += equals.len();
            best = best.max(f1(hits as f64, sizes as f64));
        }
        let is_enough = trials.count() >= MIN_TRIALS && best > 0.0;
        Self { threshold: if is_enough { best / 2.0 } else { 0.5 }, at_least_one }
    }

    /// The classes that a node gets, rising.
    pub fn labels(self, probabilities: &[f64]) -> Vec<ClassId> {
        let cut = self.cut(probabilities);
        (0..).zip(probabilities).filter(|&(_, &p)| p >= cut).map(|(class, _)| ClassId(class)).collect()
    }

    /// The least probability that makes a label at this node.
    fn cut(self, probabilities: &[f64]) -> f64 {
        let likeliest = probabilities.iter().copied().fold(0.0, f64::max);
        if self.at_least_one { self.threshold.min((1.0 - TIE) * likeliest) } else { self.threshold }
    }
}

/// The one set that, given to every node, has the best micro F1 on the known ones: some commonest classes.
pub(super) fn best_guess(known: &LabelSets) -> Vec<ClassId> {
    let counts = known.counts();
    let mut classes: Vec<_> = (0..counts.len() as u32).map(ClassId).collect();
    classes.sort_by_key(|class| std::cmp::Reverse(counts[class.index()]));
    let (mut hits, mut sizes, mut guess) = (0.0, counts.iter().sum::<usize>() as f64, Vec::new());
    for class in classes {
        let (more_hits, more_sizes) = (hits + counts[class.index()] as f64, sizes + known.len() as f64);
        if f1(more_hits, more_sizes) <= f1(hits, sizes) {
            break;
        }
        (hits, sizes) = (more_hits, more_sizes);
        guess.push(class);
    }
    guess.sort_unstable();
    guess
}

/// `hits` labels are both given and true; `sizes` counts the given ones and the true ones.
pub(super) fn f1(hits: f64, sizes: f64) -> f64 {
    if sizes > 0.0 { 2.0 * hits / sizes } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use nodekin_graph::Random;

    use super::*;

    fn sets(classes: usize, sets: &[&[u32]]) -> LabelSets {
        LabelSets::new(classes, (0..).zip(sets.iter().map(|set| set.iter().copied().map(ClassId).collect())))
    }

    #[test]
    fn the_threshold_is_half_of_the_best_f1_that_any_threshold_gives() {
        let mut random = Random::new(3);
        let rows: Vec<Vec<f64>> = (0..60).map(|_| (0..4).map(|_| random.unit().powi(2)).collect()).collect();
        let mut draw =
            |row: &Vec<f64>| (0..4).filter(|&c| random.unit() < row[c as usize]).map(ClassId).collect();
        let truths: Vec<Vec<_>> = rows.iter().map(&mut draw).collect();
        let trials: Vec<_> = truths
            .iter()
            .zip(&rows)
            .map(|(truth, row)| Trial { truth, probabilities: row.clone() })
            .collect();
        for known in [sets(4, &[&[0]]), sets(4, &[&[]])] {
            let chosen = Decision::choose(&known, trials.iter());
            let f1_at = |&threshold: &f64| {
                let (mut hits, mut sizes) = (0, 0);
                for trial in &trials {
                    let labels = Decision { threshold, ..chosen }.labels(&trial.probabilities);
                    hits += labels.iter().filter(|class| trial.truth.contains(class)).count();
                    sizes += labels.len() + trial.truth.len();
                }
                2.0 * hits as f64 / sizes as f64
            };
            assert_eq!(chosen.threshold, rows.iter().flatten().map(f1_at).fold(0.0, f64::max) / 2.0);
        }
    }

    #[test]
    fn a_node_goes_without_a_label_only_if_some_known_node_does() {
        let labels = |known| Decision::choose(&known, [].iter()).labels(&[0.1, 0.3, 0.2]);
        assert_eq!(labels(sets(3, &[&[0], &[1, 2]])), [ClassId(1)]);
        assert_eq!(labels(sets(3, &[&[0], &[]])), []);
    }

    /// Of 8 labels on 4 nodes, {0} has F1 6/12, {0, 2} 12/16, {0, 1, 2} 14/20.
    #[test]
    fn the_best_guess_stops_where_a_class_would_lower_f1() {
        let known = sets(4, &[&[0, 2], &[0, 2], &[0, 1], &[2, 3]]);
        assert_eq!(best_guess(&known), [ClassId(0), ClassId(2)]);
    }
}
