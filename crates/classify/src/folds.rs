//! Cross-validation within the known labels.

use nodekin_graph::{Block, ClassId, Known, Node, Random};
use nodekin_support::interrupt;

use crate::{Result, TrainingSet, winners};

/// Below this many labels an interval would span most of the scale.
pub(crate) const MIN_LABELS: usize = 20;
const SMALL_CLASS: usize = 5;
/// The folds share most of their labels, so their errors are not independent, and a label is worth less than
/// one trial. With a whole trial each, 95% intervals were measured to cover 91%.
const EFFECTIVE_SAMPLE_SIZE: f64 = 0.65;
const FOLDS: usize = 10;
/// Columns that are scored at once, unless one fold alone has more.
const COLUMNS: usize = 32;

/// The accuracy of a method, by ten-fold cross-validation; `None` if the labels are too few.
///
/// `scores(sets)` gives the class scores from each set of labels, side by side.
pub fn estimate(
    training: &TrainingSet,
    scores: &dyn Fn(&[Known]) -> Result<Block>,
) -> Result<Option<Estimate>> {
    if !can_estimate(&training.known) {
        return Ok(None);
    }
    let mut right = 0.0;
    let nodes = out_of_fold(training, scores, |row, class| right += credit(row, class))?;
    let labels = training.known.len();
    Ok(Some(Estimate::new(right / labels as f64, labels, nodes - labels)))
}

/// The expected accuracy on the unlabelled nodes, with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub accuracy: f64,
    pub low: f64,
    pub high: f64,
}

impl Estimate {
    /// Wilson's interval about an accuracy that was cross-validated on `tried` nodes. It is to hold for
    /// `untried` others, whose own luck widens it.
    pub(crate) fn new(accuracy: f64, tried: usize, untried: usize) -> Self {
        let sampling_variance = if untried > 0 { 1.0 / untried as f64 } else { 0.0 };
        let spread = 1.96_f64.powi(2) * (1.0 / (EFFECTIVE_SAMPLE_SIZE * tried as f64) + sampling_variance);
        let middle = (accuracy + spread / 2.0) / (1.0 + spread);
        let reach = (spread * accuracy * (1.0 - accuracy) + spread * spread / 4.0).sqrt() / (1.0 + spread);
        Self {
            accuracy,
            low: (middle - reach).clamp(0.0, accuracy),
            high: (middle + reach).clamp(accuracy, 1.0),
        }
    }
}

/// Whether hiding a label leaves a task like the real one: not so if it takes much of what its class has.
pub(crate) fn can_estimate(known: &Known) -> bool {
    let counts = known.counts();
    let alone = counts.iter().filter(|&&count| count == 1).count();
    known.len() >= MIN_LABELS && 2 * alone < known.len() && counts.iter().any(|&count| count > SMALL_CLASS)
}

/// Calls `visit(scores, class)` for each known node, with the scores that it gets while its fold is hidden.
/// Returns the count of the graph's nodes.
pub(crate) fn out_of_fold(
    training: &TrainingSet,
    scores: &dyn Fn(&[Known]) -> Result<Block>,
    mut visit: impl FnMut(&[f64], ClassId),
) -> Result<usize> {
    let (classes, mut nodes) = (training.known.classes(), 0);
    for batch in split(training, FOLDS).collect::<Vec<_>>().chunks((COLUMNS / classes).max(1)) {
        interrupt::check();
        let block = scores(&batch.iter().map(|fold| fold.train.clone()).collect::<Vec<_>>())?;
        for (at, fold) in batch.iter().enumerate() {
            for (node, class) in fold.test.iter() {
                visit(&block.row(node)[at * classes..][..classes], class);
            }
        }
        nodes = block.rows();
    }
    Ok(nodes)
}

/// The known labels, parted in two.
pub(crate) struct Fold {
    pub train: Known,
    pub test: Known,
}

/// Deals the labels into `count` folds, or one each if they are fewer, with every class spread evenly.
pub(crate) fn split(training: &TrainingSet, count: usize) -> impl Iterator<Item = Fold> {
    let pairs = training.known.pairs();
    let count = count.min(pairs.len());
    let random = Random::new(training.seed).with_text("folds");
    let lot = |node: Node| random.clone().with(node.into()).bits();
    let mut order: Vec<_> = (0..pairs.len()).collect();
    order.sort_by_cached_key(|&at| (pairs[at].1, lot(pairs[at].0)));
    let mut fold_of = vec![0; pairs.len()];
    for (turn, &at) in order.iter().enumerate() {
        fold_of[at] = turn % count;
    }
    (0..count).map(move |fold| Fold {
        train: training.known.select(|at| fold_of[at] != fold),
        test: training.known.select(|at| fold_of[at] == fold),
    })
}

/// 1/m if `class` is among m tied winners, else 0. No evidence is a tie of all classes.
pub(crate) fn credit(scores: &[f64], class: ClassId) -> f64 {
    let winners = winners(scores);
    if winners.clone().any(|winner| winner == class) { 1.0 / winners.count() as f64 } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn training(labels: u32, classes: u32) -> TrainingSet {
        TrainingSet {
            known: Known::new(classes as usize, (0..labels).map(|u| (u, ClassId(u % classes)))),
            seed: 3,
        }
    }

    #[test]
    fn each_label_is_hidden_once_and_classes_are_spread_evenly() {
        let training = training(47, 3);
        let mut test = Vec::new();
        for fold in split(&training, 5) {
            assert_eq!(fold.train.len() + fold.test.len(), 47);
            assert!(fold.test.iter().all(|(node, _)| fold.train.class_of(node).is_none()));
            assert!(fold.test.counts().iter().all(|count| (3..=4).contains(count)));
            test.extend(fold.test.iter());
        }
        assert_eq!(Known::new(3, test), training.known);
    }

    #[test]
    fn a_method_that_only_repeats_its_labels_is_at_chance() {
        let repeat = |sets: &[Known]| Ok(Known::one_hot(sets, 100));
        assert_eq!(estimate(&training(40, 4), &repeat).unwrap().unwrap().accuracy, 0.25);
        assert_eq!(estimate(&training(19, 4), &repeat).unwrap(), None);
        assert_eq!(estimate(&training(40, 10), &repeat).unwrap(), None);
    }

    /// The bounds are those of SciPy's `binomtest(78, 260).proportion_ci(method="wilson")`.
    #[test]
    fn the_interval_is_wilsons_and_wider_for_few_unlabelled_nodes() {
        let plain = Estimate::new(0.3, 400, usize::MAX);
        assert!((plain.low - 0.2475).abs() < 1e-4 && (plain.high - 0.3583).abs() < 1e-4, "{plain:?}");
        let few = Estimate::new(0.3, 400, 20);
        assert!(few.low < plain.low && few.high > plain.high);
    }
}
