//! One label a node.
//!
//! A test node whose class is among m tied winners counts as 1/m right, and as 1/m of a prediction of each
//! winner. No evidence is a tie of all classes.

use nodekin_classify::{has_evidence, winners};
use nodekin_graph::ClassId;

use super::{Confusion, NO_EVIDENCE};

pub const NAMES: [&str; 4] = ["accuracy", "balanced_accuracy", "macro_f1", NO_EVIDENCE];

/// The values of [`NAMES`]. `test` gives each test node's true class and its scores, and is not empty.
pub fn measure<'a>(classes: usize, test: impl Iterator<Item = (ClassId, &'a [f64])>) -> [f64; NAMES.len()] {
    let mut confusion = Confusion::new(classes);
    let mut undecided = 0.0;
    for (truth, scores) in test {
        let winners = winners(scores);
        let weight = 1.0 / winners.clone().count() as f64;
        for class in winners {
            confusion.predict(class.index(), weight, class == truth);
        }
        confusion.actual[truth.index()] += 1.0;
        undecided += f64::from(!has_evidence(scores));
    }
    let nodes: f64 = confusion.actual.iter().sum();
    let accuracy = confusion.right.iter().sum::<f64>() / nodes;
    [accuracy, confusion.macro_recall(), confusion.macro_f1(), undecided / nodes]
}

/// The accuracy on these test nodes of always guessing the largest class, or evenly among several.
///
/// `sizes` must not be those of a trial's training or test nodes alone. With one label left out of two even
/// classes, the first would always guess wrongly and the second always rightly.
pub fn baseline(sizes: &[usize], test: impl Iterator<Item = ClassId>) -> f64 {
    let largest = sizes.iter().copied().max().unwrap_or(0);
    let tied = sizes.iter().filter(|&&size| size == largest).count();
    crate::mean(test.map(|class| f64::from(sizes[class.index()] == largest))) / tied as f64
}

/// The mean of [`baseline`] over all splits, for results that were stored without it.
/// `per_class` nodes of each class train; 0 stands for a draw that favours no class.
pub fn expected_baseline(sizes: &[usize], per_class: usize) -> f64 {
    let tested = sizes.iter().map(|&size| size - per_class.min(size.saturating_sub(1)));
    tested.clone().max().unwrap_or(0) as f64 / tested.sum::<usize>().max(1) as f64
}
