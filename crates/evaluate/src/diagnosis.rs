//! Where a labelling can be trusted, by its predictions for hidden labels: class by class, and by how sure it is.

use std::collections::BTreeMap;

use nodekin_classify::{HeldOut, Validation};
use nodekin_graph::{ClassId, Node};

/// An accuracy from fewer hidden nodes than this is not given.
const MIN_TRIALS: usize = 10;
/// A bin of the reliability diagram holds at least about this many predictions.
const BIN_SIZE: usize = 15;
const MAX_BINS: usize = 10;
/// A known label looks wrong if another is predicted with this probability, and such predictions are right at
/// least this often.
const SUSPECT: f64 = 0.8;

pub struct Diagnosis<'a> {
    validation: &'a Validation,
    /// The surest first.
    predictions: Vec<Prediction>,
}

/// One class that was predicted for one hidden node.
struct Prediction {
    node: Node,
    class: ClassId,
    confidence: f64,
    weight: f64,
    is_right: bool,
}

/// The accuracy to expect of some predictions, discounted for luck as the estimate is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Accuracy {
    pub value: f64,
    pub interval: [f64; 2],
    /// The mean probability, or share of the vote, that they were made with.
    pub confidence: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ClassDiagnosis {
    /// Its known nodes that were hidden and had evidence.
    pub hidden: usize,
    /// `None` if the class was never predicted.
    pub precision: Option<f64>,
    /// `None` if none of its nodes was hidden.
    pub recall: Option<f64>,
    /// The classes that its nodes got in its place, each with its share of them, the largest first.
    pub confusions: Vec<(ClassId, f64)>,
}

/// A known node that gets a class which it is not known to have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Suspect {
    pub node: Node,
    pub predicted: ClassId,
    pub confidence: f64,
}

impl<'a> Diagnosis<'a> {
    pub fn new(validation: &'a Validation) -> Self {
        let mut predictions = Vec::new();
        for held_out @ HeldOut { node, labels, predicted, is_tie, .. } in &validation.held_out {
            let weight = held_out.weight / if *is_tie { predicted.len() as f64 } else { 1.0 };
            for &(class, confidence) in predicted {
                let is_right = labels.contains(&class);
                predictions.push(Prediction { node: *node, class, confidence, weight, is_right });
            }
        }
        predictions.sort_by(|a, b| b.confidence.total_cmp(&a.confidence));
        Self { validation, predictions }
    }

    /// The count of distinct nodes that were hidden.
    pub fn hidden(&self) -> usize {
        distinct(self.validation.held_out.iter().map(|held_out| held_out.node).collect())
    }

    /// For each class, as the hidden labels came out: without the discount.
    pub fn by_class(&self, classes: usize) -> Vec<ClassDiagnosis> {
        let (mut hits, mut given, mut known) = (vec![0.0; classes], vec![0.0; classes], vec![0.0; classes]);
        for Prediction { class, weight, is_right, .. } in &self.predictions {
            given[class.index()] += weight;
            hits[class.index()] += weight * f64::from(*is_right);
        }
        let (mut nodes, mut confusions) = (vec![Vec::new(); classes], vec![BTreeMap::new(); classes]);
        for HeldOut { node, weight, labels, predicted, is_tie } in &self.validation.held_out {
            let wrong = || predicted.iter().map(|entry| entry.0).filter(|class| !labels.contains(class));
            let rivals = if *is_tie { predicted.len() } else { wrong().count() };
            for label in labels {
                known[label.index()] += weight;
                nodes[label.index()].push(*node);
                let may_be_missed = *is_tie || predicted.iter().all(|entry| entry.0 != *label);
                for class in wrong().filter(|_| may_be_missed) {
                    *confusions[label.index()].entry(class).or_insert(0.0) += weight / rivals as f64;
                }
            }
        }
        let ratio = |part: f64, whole: f64| (whole > 0.0).then(|| part / whole);
        let of_class = |(class, (nodes, confusions)): (usize, (Vec<Node>, BTreeMap<ClassId, f64>))| {
            let shares =
                confusions.into_iter().filter_map(|(other, sum)| Some((other, ratio(sum, known[class])?)));
            let mut confusions: Vec<_> = shares.collect();
            confusions.sort_by(|a, b| b.1.total_cmp(&a.1));
            ClassDiagnosis {
                hidden: distinct(nodes),
                precision: ratio(hits[class], given[class]),
                recall: ratio(hits[class], known[class]),
                confusions,
            }
        };
        nodes.into_iter().zip(confusions).enumerate().map(of_class).collect()
    }

    /// Of the predictions that are made with at least this confidence. `None` if they are too few.
    pub fn accuracy_from(&self, threshold: f64) -> Option<Accuracy> {
        self.accuracy(&self.predictions[..self.predictions.partition_point(|it| it.confidence >= threshold)])
    }

    /// The reliability diagram: bins of about equally many predictions, by rising confidence. Predictions of
    /// equal confidence share a bin.
    pub fn reliability(&self) -> Vec<Accuracy> {
        let size = self.predictions.len() / (self.predictions.len() / BIN_SIZE).clamp(1, MAX_BINS);
        let (mut bins, mut rest) = (Vec::new(), &self.predictions[..]);
        while !rest.is_empty() {
            let lowest = rest[size.min(rest.len()) - 1].confidence;
            let end = rest.partition_point(|it| it.confidence >= lowest).max(1);
            let bin;
            (bin, rest) = rest.split_at(if rest.len() - end < MIN_TRIALS { rest.len() } else { end });
            bins.extend(self.accuracy(bin));
        }
        bins.reverse();
        bins
    }

    /// The known labels that look wrong, the surest first. There are none unless the method beats guessing. A
    /// node that was hidden several times must look wrong each time.
    pub fn suspects(&self) -> Vec<Suspect> {
        let is_trusted = self.accuracy_from(SUSPECT).is_some_and(|accuracy| accuracy.value >= SUSPECT);
        if !(is_trusted && self.validation.estimate.beats_guessing) {
            return Vec::new();
        }
        let mut by_node: BTreeMap<Node, Option<Suspect>> = BTreeMap::new();
        for HeldOut { node, labels, predicted, .. } in &self.validation.held_out {
            let wrong = predicted.iter().filter(|(class, p)| *p >= SUSPECT && !labels.contains(class));
            let surest = wrong.max_by(|a, b| a.1.total_cmp(&b.1));
            let now = surest.map(|&(predicted, confidence)| Suspect { node: *node, predicted, confidence });
            let least = by_node.entry(*node).or_insert(now);
            *least = least.zip(now).map(|(old, new)| if new.confidence < old.confidence { new } else { old });
        }
        let mut suspects: Vec<_> = by_node.into_values().flatten().collect();
        suspects.sort_by(|a, b| b.confidence.total_cmp(&a.confidence));
        suspects
    }

    fn accuracy(&self, predictions: &[Prediction]) -> Option<Accuracy> {
        let mut by_node = BTreeMap::new();
        let (mut total, mut hits, mut confidence) = (0.0, 0.0, 0.0);
        for prediction @ Prediction { node, weight, .. } in predictions {
            *by_node.entry(node).or_insert(0.0) += weight;
            total += weight;
            hits += weight * f64::from(prediction.is_right);
            confidence += weight * prediction.confidence;
        }
        (by_node.len() >= MIN_TRIALS && total > 0.0).then(|| {
            // Kish's effective sample size.
            let trials = total * total / by_node.values().map(|weight| weight * weight).sum::<f64>();
            let value = self.validation.discount * hits / total;
            Accuracy { value, interval: Validation::interval(value, trials), confidence: confidence / total }
        })
    }
}

fn distinct(mut nodes: Vec<Node>) -> usize {
    nodes.sort_unstable();
    nodes.dedup();
    nodes.len()
}

#[cfg(test)]
mod tests {
    use nodekin_classify::Estimate;

    use super::*;

    /// A count of nodes, their labels, and what was predicted with which confidence.
    type Group = (usize, &'static [u32], &'static [u32], f64);

    fn validation(groups: &[Group], is_single: bool) -> Validation {
        let rows = groups.iter().flat_map(|group| vec![group; group.0]);
        let held_out = |(node, &(_, labels, predicted, p)): (Node, &Group)| HeldOut {
            node,
            weight: 1.0,
            labels: labels.iter().copied().map(ClassId).collect(),
            predicted: predicted.iter().map(|&class| (ClassId(class), p)).collect(),
            is_tie: is_single && predicted.len() > 1,
        };
        let estimate = Estimate { accuracy: 0.8, low: 0.7, high: 0.9, guessing: 0.5, beats_guessing: true };
        Validation { estimate, held_out: (0..).zip(rows).map(held_out).collect(), discount: 1.0 }
    }

    const GROUPS: [Group; 5] = [
        (19, &[0], &[0], 0.9),
        (1, &[1], &[0], 0.9),
        (12, &[1], &[1], 0.6),
        (4, &[0], &[1], 0.6),
        (4, &[1], &[1, 2], 0.4),
    ];

    /// Class 1 has 12 hits and half of four ties, among 17 labels and 18 predictions.
    #[test]
    fn precision_recall_and_confusions_are_those_worked_by_hand() {
        let classes = Diagnosis::new(&validation(&GROUPS, true)).by_class(3);
        let confusions = vec![(ClassId(2), 2.0 / 17.0), (ClassId(0), 1.0 / 17.0)];
        let (precision, recall) = (Some(14.0 / 18.0), Some(14.0 / 17.0));
        assert_eq!(classes[1], ClassDiagnosis { hidden: 17, precision, recall, confusions });
        assert_eq!((classes[0].precision, classes[0].recall), (Some(0.95), Some(19.0 / 23.0)));
        assert_eq!((classes[2].precision, classes[2].recall), (Some(0.0), None));
    }

    #[test]
    fn with_several_labels_a_class_is_confused_only_where_it_is_missed() {
        let classes = Diagnosis::new(&validation(&[(3, &[0, 1], &[0, 2], 0.7), (1, &[1], &[1], 0.7)], false))
            .by_class(3);
        assert_eq!((classes[0].recall, &classes[0].confusions[..]), (Some(1.0), &[][..]));
        assert_eq!((classes[1].recall, &classes[1].confusions[..]), (Some(0.25), &[(ClassId(2), 0.75)][..]));
    }

    #[test]
    fn accuracy_is_discounted_and_needs_enough_trials() {
        let validation = Validation { discount: 0.8, ..validation(&GROUPS, true) };
        let diagnosis = Diagnosis::new(&validation);
        let value = |threshold| diagnosis.accuracy_from(threshold).map(|it| (1000.0 * it.value).round());
        assert_eq!([0.95, 0.9, 0.5, 0.0].map(value), [None, Some(760.0), Some(689.0), Some(660.0)]);
    }

    #[test]
    fn bins_keep_equal_confidences_together_and_lose_no_prediction() {
        let groups: [Group; 4] =
            [(27, &[0], &[0], 0.9), (3, &[1], &[0], 0.9), (12, &[0], &[0], 0.5), (8, &[1], &[0], 0.25)];
        let validation = validation(&groups, true);
        let bins = Diagnosis::new(&validation).reliability();
        let points: Vec<_> =
            bins.iter().map(|bin| [bin.confidence, bin.value].map(|x| (100.0 * x).round())).collect();
        assert_eq!(points, [[40.0, 60.0], [90.0, 90.0]]);
    }

    #[test]
    fn a_label_is_suspect_only_if_sure_predictions_are_mostly_right() {
        let mut good = validation(&GROUPS, true);
        assert_eq!(
            Diagnosis::new(&good).suspects(),
            [Suspect { node: 19, predicted: ClassId(0), confidence: 0.9 }]
        );
        good.held_out.push(HeldOut { predicted: vec![(ClassId(1), 0.6)], ..good.held_out[19].clone() });
        assert_eq!(Diagnosis::new(&good).suspects(), []);
        let rash = validation(&[(12, &[0], &[0], 1.0), (8, &[1], &[0], 1.0)], true);
        assert_eq!(Diagnosis::new(&rash).suspects(), []);
    }
}
