//! Several labels a node.
//!
//! F1 is measured twice: on the labels that the method decides on, and, as the papers on embeddings do, on
//! as many of a node's likeliest classes as it truly has.

use nodekin_graph::{ClassId, LabelSets};

use super::order::Order;
use super::{Confusion, NO_EVIDENCE};

pub const NAMES: [&str; 6] = [
    "micro_f1",
    "macro_f1",
    "micro_f1_true_count",
    "macro_f1_true_count",
    "mean_average_precision",
    NO_EVIDENCE,
];

/// One test node.
pub struct Prediction<'a> {
    pub truth: &'a [ClassId],
    pub decided: Vec<ClassId>,
    /// One for each class.
    pub scores: &'a [f64],
    pub has_evidence: bool,
}

/// The values of [`NAMES`].
pub fn measure(classes: usize, test: &[Prediction]) -> [f64; NAMES.len()] {
    let (mut decided, mut counted) = (Confusion::new(classes), Confusion::new(classes));
    for node in test {
        decided.add_sets(node.truth, node.decided.iter().map(|&class| (class, 1.0)));
        counted.add_sets(node.truth, likeliest(node.scores, node.truth.len()));
    }
    let occurring = (0..classes).filter(|&class| decided.actual[class] > 0.0);
    [
        decided.micro_f1(),
        decided.macro_f1(),
        counted.micro_f1(),
        counted.macro_f1(),
        crate::mean(occurring.map(|class| average_precision(ClassId(class as u32), test))),
        crate::mean(test.iter().map(|node| f64::from(!node.has_evidence))),
    ]
}

/// The set of classes with the best micro F1 if it is given to every node: some of the commonest.
pub fn best_guess(labels: &LabelSets) -> Vec<ClassId> {
    let sizes = labels.counts();
    let mut classes: Vec<ClassId> = (0..sizes.len() as u32).map(ClassId).collect();
    classes.sort_by_key(|class| std::cmp::Reverse(sizes[class.index()]));
    let actual: usize = sizes.iter().sum();
    let (mut right, mut best) = (0, (0.0, 0));
    for (count, class) in (1..).zip(&classes) {
        right += sizes[class.index()];
        let f1 = 2.0 * right as f64 / (actual + count * labels.len()) as f64;
        if f1 > best.0 {
            best = (f1, count);
        }
    }
    classes.truncate(best.1);
    classes
}

/// The micro F1 on these test nodes of giving each the classes in `guess`.
pub fn baseline<'a>(classes: usize, guess: &[ClassId], test: impl Iterator<Item = &'a [ClassId]>) -> f64 {
    let mut confusion = Confusion::new(classes);
    for truth in test {
        confusion.add_sets(truth, guess.iter().map(|&class| (class, 1.0)));
    }
    confusion.micro_f1()
}

impl Confusion {
    fn add_sets(&mut self, truth: &[ClassId], predicted: impl Iterator<Item = (ClassId, f64)>) {
        for class in truth {
            self.actual[class.index()] += 1.0;
        }
        for (class, weight) in predicted {
            self.predict(class.index(), weight, truth.contains(&class));
        }
    }
}

/// The `count` classes with the largest scores. Those that tie for the last places share them.
fn likeliest(scores: &[f64], count: usize) -> impl Iterator<Item = (ClassId, f64)> {
    let last = match count {
        0 => f64::INFINITY,
        _ => *scores.to_vec().select_nth_unstable_by(count - 1, |a, b| b.total_cmp(a)).1,
    };
    let above = scores.iter().filter(|&&score| score > last).count();
    let tied = scores.iter().filter(|&&score| score == last).count();
    let chosen = (0..).map(ClassId).zip(scores).filter(move |&(_, &score)| score >= last);
    chosen.map(move |(class, &score)| {
        (class, if score > last { 1.0 } else { (count - above) as f64 / tied as f64 })
    })
}

/// Of the test nodes, in the order of their scores for one class.
fn average_precision(class: ClassId, test: &[Prediction]) -> f64 {
    let side = |is_member: bool| {
        let nodes = test.iter().filter(move |node| node.truth.contains(&class) == is_member);
        nodes.map(move |node| node.scores[class.index()])
    };
    Order::new(side(true).collect(), side(false)).average_precision()
}
