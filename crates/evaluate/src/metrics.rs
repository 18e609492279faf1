//! How well one trial went.

use nodekin_classify::{has_evidence, winners};
use nodekin_graph::ClassId;

/// A probe node whose class is among m tied winners counts as 1/m right, and as 1/m of a prediction of
/// each winner. No evidence is a tie of all classes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Metrics {
    pub accuracy: f64,
    /// The mean recall of the classes that occur in the probe.
    pub balanced_accuracy: f64,
    /// The mean F1 of the classes that occur in the probe or are predicted for it.
    pub macro_f1: f64,
    /// The share of the probe whose scores are all zero.
    pub no_evidence: f64,
}

/// `test` gives each probe node's true class and its scores, and is not empty.
pub fn measure<'a>(classes: usize, test: impl Iterator<Item = (ClassId, &'a [f64])>) -> Metrics {
    let [mut actual, mut predicted, mut right] = [(); 3].map(|()| vec![0.0; classes]);
    let mut undecided = 0.0;
    for (truth, scores) in test {
        let winners = winners(scores);
        let share = 1.0 / winners.clone().count() as f64;
        for class in winners {
            predicted[class.index()] += share;
            right[class.index()] += if class == truth { share } else { 0.0 };
        }
        actual[truth.index()] += 1.0;
        undecided += f64::from(!has_evidence(scores));
    }
    let mean_ratio = |whole: &dyn Fn(usize) -> f64| {
        let ratios =
            (0..classes).filter(|&class| whole(class) > 0.0).map(|class| right[class] / whole(class));
        ratios.clone().sum::<f64>() / ratios.count() as f64
    };
    let nodes: f64 = actual.iter().sum();
    Metrics {
        accuracy: right.iter().sum::<f64>() / nodes,
        balanced_accuracy: mean_ratio(&|class| actual[class]),
        macro_f1: mean_ratio(&|class| (actual[class] + predicted[class]) / 2.0),
        no_evidence: undecided / nodes,
    }
}
