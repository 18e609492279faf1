//! How well one trial went. Each question has its own measures, which go by name in memory and on disk.
//!
//! Every measure lies between 0 and 1. Methods are compared by the first of a question's measures, and the
//! last is the first again, for a baseline on the same test nodes.

pub mod one_label;
mod order;
pub mod ranked;
pub mod several_labels;

/// The share of the test nodes about which a method had nothing to go on.
pub const NO_EVIDENCE: &str = "no_evidence";
/// What a baseline's measure has before its name.
pub const BASELINE: &str = "baseline_";

/// What the methods of an experiment are asked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Question {
    OneLabel,
    SeveralLabels,
    /// The members of a set, from some of them. Recall is measured among the first K nodes, for each K in `top`.
    Ranking {
        top: Vec<usize>,
    },
}

impl Question {
    /// The names of a trial's values, in order.
    pub fn measures(&self) -> Vec<String> {
        let mut names = match self {
            Self::OneLabel => one_label::NAMES.map(String::from).into(),
            Self::SeveralLabels => several_labels::NAMES.map(String::from).into(),
            Self::Ranking { top } => ranked::names(top),
        };
        names.push(format!("{BASELINE}{}", names[0]));
        names
    }
}

/// For each class: how often it occurs, is predicted, and is predicted rightly. A tie counts in part.
struct Confusion {
    actual: Vec<f64>,
    predicted: Vec<f64>,
    right: Vec<f64>,
}

impl Confusion {
    fn new(classes: usize) -> Self {
        Self { actual: vec![0.0; classes], predicted: vec![0.0; classes], right: vec![0.0; classes] }
    }

    fn predict(&mut self, class: usize, weight: f64, is_right: bool) {
        self.predicted[class] += weight;
        self.right[class] += if is_right { weight } else { 0.0 };
    }

    fn micro_f1(&self) -> f64 {
        let whole: f64 = self.actual.iter().chain(&self.predicted).sum();
        if whole > 0.0 { 2.0 * self.right.iter().sum::<f64>() / whole } else { 0.0 }
    }

    /// Over the classes that occur or are predicted.
    fn macro_f1(&self) -> f64 {
        self.mean_ratio(|class| (self.actual[class] + self.predicted[class]) / 2.0)
    }

    /// Over the classes that occur.
    fn macro_recall(&self) -> f64 {
        self.mean_ratio(|class| self.actual[class])
    }

    fn mean_ratio(&self, whole: impl Fn(usize) -> f64) -> f64 {
        let present = (0..self.right.len()).filter(|&class| whole(class) > 0.0);
        crate::mean(present.map(|class| self.right[class] / whole(class)))
    }
}
