//! Cross-validation of any method within the known labels.

use nodekin_graph::{Block, ClassId, Known, Node};
use nodekin_support::interrupt;

use crate::estimate::{self, Estimate, Trial};
use crate::folds::{self, Fold};
use crate::{Result, TrainingSet, has_evidence, winners};

const FOLDS: usize = 10;
/// Columns that are scored at once, unless one fold alone has more.
const COLUMNS: usize = 32;

/// The class scores from each of some sets of labels, side by side.
pub(crate) type Scores<'a> = &'a dyn Fn(&[Known]) -> Result<Block>;

/// The accuracy of a method on the nodes for which it has evidence; `None` if the labels are too few.
pub(crate) fn estimate(training: &TrainingSet, scores: Scores) -> Result<Option<Estimate>> {
    let known = &training.known;
    if !estimate::can_estimate(known) {
        return Ok(None);
    }
    let folds: Vec<_> = folds::split(training, FOLDS).collect();
    let (mut hidden, mut predictions) = (Vec::new(), Vec::new());
    let nodes = out_of_fold(&folds, scores, |node, class, row| {
        hidden.push((node, class));
        predictions.push(has_evidence(row).then(|| winners(row).collect()));
    })?;
    Ok(of_predictions(known, nodes, &hidden, predictions))
}

/// The estimate from what was predicted for some hidden labels: the winners, or `None` without evidence.
pub(crate) fn of_predictions(
    known: &Known,
    nodes: usize,
    hidden: &[(Node, ClassId)],
    predictions: Vec<Option<Vec<ClassId>>>,
) -> Option<Estimate> {
    let weighted = hidden.iter().zip(folds::weights(known, hidden)).zip(predictions);
    let (weights, trials): (Vec<_>, Vec<_>) = weighted
        .filter_map(|((&(node, class), weight), predicted)| {
            Some(((node, weight), Trial { class, predicted: predicted?, weight }))
        })
        .unzip();
    let (tried, unseen) = (folds::effective_size(weights.into_iter()), estimate::unseen_share(known));
    (!trials.is_empty()).then(|| Estimate::new(&trials, known.classes(), tried, nodes - known.len(), unseen))
}

/// Calls `visit(node, class, scores)` for each label of each fold, with the scores that the node gets while
/// that fold is hidden. Returns the count of the graph's nodes.
pub(crate) fn out_of_fold(
    folds: &[Fold],
    scores: Scores,
    mut visit: impl FnMut(Node, ClassId, &[f64]),
) -> Result<usize> {
    let (classes, mut nodes) = (folds.first().map_or(1, |fold| fold.train.classes()), 0);
    for batch in folds.chunks((COLUMNS / classes).max(1)) {
        interrupt::check();
        let block = scores(&batch.iter().map(|fold| fold.train.clone()).collect::<Vec<_>>())?;
        for (at, fold) in batch.iter().enumerate() {
            for (node, class) in fold.test.iter() {
                visit(node, class, &block.row(node)[at * classes..][..classes]);
            }
        }
        nodes = block.rows();
    }
    Ok(nodes)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn training(labels: u32, classes: u32) -> TrainingSet {
        let known = Known::new(classes as usize, (0..labels).map(|u| (u, ClassId(u % classes))));
        TrainingSet { known, seed: 3 }
    }

    /// Scores every node by the class counts, or by their negatives.
    fn by_counts(sign: f64) -> impl Fn(&[Known]) -> Result<Block> {
        move |sets| {
            let counts: Vec<_> = sets.iter().flat_map(Known::counts).map(|n| sign * n as f64).collect();
            Ok(Block::from_rows(100, counts.len(), |_, row| row.copy_from_slice(&counts)))
        }
    }

    #[test]
    fn the_class_counts_do_not_reveal_a_hidden_label() {
        for sign in [1.0, -1.0] {
            let estimate = estimate(&training(44, 4), &by_counts(sign)).unwrap().unwrap();
            assert!((estimate.accuracy - 0.25).abs() < 1e-12 && !estimate.beats_guessing);
        }
    }

    #[test]
    fn there_is_no_estimate_from_few_labels_or_without_evidence() {
        assert_eq!(estimate(&training(19, 4), &by_counts(1.0)).unwrap(), None);
        assert_eq!(estimate(&training(40, 10), &by_counts(1.0)).unwrap(), None);
        assert_eq!(estimate(&training(40, 4), &|sets| Ok(Known::one_hot(sets, 100))).unwrap(), None);
    }
}
