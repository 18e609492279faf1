//! Finding the hidden members of a set again. Every node that is no seed is a candidate.

use super::NO_EVIDENCE;
use super::order::Order;
use crate::Split;

/// What stands before K in the name of the recall among the first K.
pub const RECALL_AT: &str = "recall_at_";

pub fn names(top: &[usize]) -> Vec<String> {
    let recalls = top.iter().map(|top| format!("{RECALL_AT}{top}"));
    recalls.chain(["average_precision", "auc", NO_EVIDENCE].map(String::from)).collect()
}

/// The values of [`names`] for one set, whose seeds train. `scores` has every node's.
pub fn measure(scores: &[f64], split: &Split, top: &[usize]) -> Vec<f64> {
    let mut is_member = vec![false; scores.len()];
    for &node in split.train.iter().chain(&split.test) {
        is_member[node as usize] = true;
    }
    let hidden = split.test.iter().map(|&node| scores[node as usize]);
    let others = scores.iter().zip(is_member).filter(|(_, is_member)| !is_member);
    let order = Order::new(hidden.clone().collect(), others.map(|(&score, _)| score));
    let unreached = crate::mean(hidden.map(|score| f64::from(score == 0.0)));
    let recalls = top.iter().map(|&top| order.recall(top));
    recalls.chain([order.average_precision(), order.auc(), unreached]).collect()
}
