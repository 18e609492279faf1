//! Cross-validation of any method within the known labels.

use nodekin_graph::{Block, ClassId, Known, Node};
use nodekin_support::interrupt;

use crate::estimate::{self, Estimate, Trial};
use crate::folds::{self, Fold};
use crate::vectors::largest;
use crate::{Decisions, Result, TrainingSet, Validation, has_evidence, winners};

const FOLDS: usize = 10;
/// Columns that are scored at once, unless one fold alone has more.
const COLUMNS: usize = 32;

/// The class scores from each of some sets of labels, side by side.
pub(crate) type Scores<'a> = &'a dyn Fn(&[Known]) -> Result<Block>;

/// The accuracy of a method on the nodes for which it has evidence; `None` if the labels are too few.
pub(crate) fn validate(training: &TrainingSet, scores: Scores) -> Result<Option<Validation>> {
    let known = &training.known;
    if !estimate::can_estimate(known) {
        return Ok(None);
    }
    let folds: Vec<_> = folds::split(training, FOLDS).collect();
    let (mut hidden, mut predictions) = (Vec::new(), Vec::new());
    let nodes = out_of_fold(&folds, scores, |node, class, row| {
        hidden.push((node, class));
        let mut shares = row.to_vec();
        Decisions::to_shares(&mut shares);
        predictions.push(has_evidence(row).then(|| (winners(row).collect(), largest(&shares))));
    })?;
    Ok(of_predictions(known, nodes, &hidden, predictions))
}

/// From what was predicted for some hidden labels: the winners and their share, or `None` without evidence.
pub(crate) fn of_predictions(
    known: &Known,
    nodes: usize,
    hidden: &[(Node, ClassId)],
    predictions: Vec<Option<(Vec<ClassId>, f64)>>,
) -> Option<Validation> {
    let weighted = hidden.iter().zip(folds::weights(known, hidden)).zip(predictions);
    let (shares, trials): (Vec<_>, Vec<_>) = weighted
        .filter_map(|((&(node, class), weight), predicted)| {
            predicted.map(|(predicted, share)| ((node, share), Trial { class, predicted, weight }))
        })
        .unzip();
    (!trials.is_empty()).then(|| of_trials(known, nodes, &trials, &shares))
}

/// `shares` has each trial's node, and the share or probability of what was predicted for it.
pub(crate) fn of_trials(known: &Known, nodes: usize, trials: &[Trial], shares: &[(Node, f64)]) -> Validation {
    let tried =
        folds::effective_size(shares.iter().zip(trials).map(|(share, trial)| (share.0, trial.weight)));
    let unseen = estimate::unseen_share(known);
    let estimate = Estimate::new(trials, known.classes(), tried, nodes - known.len(), unseen);
    Validation::of_trials(estimate, trials, shares.iter().copied())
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
            let estimate = validate(&training(44, 4), &by_counts(sign)).unwrap().unwrap().estimate;
            assert!((estimate.accuracy - 0.25).abs() < 1e-12 && !estimate.beats_guessing);
        }
    }

    #[test]
    fn there_is_no_estimate_from_few_labels_or_without_evidence() {
        assert_eq!(validate(&training(19, 4), &by_counts(1.0)).unwrap(), None);
        assert_eq!(validate(&training(40, 10), &by_counts(1.0)).unwrap(), None);
        assert_eq!(validate(&training(40, 4), &|sets| Ok(Known::one_hot(sets, 100))).unwrap(), None);
    }
}
