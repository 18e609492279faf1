//! The accuracy to expect on the unlabelled nodes.

use nodekin_graph::{Known, Node};
use rayon::prelude::*;

use super::context::Context;
use super::examples::Examples;
use super::model::Model;
use crate::folds::{self, Estimate};

/// The weights are fitted this many times more, each time without a part of the examples.
const REFITS: usize = 5;

/// Each example is judged by weights that never saw it, so the estimate pays for their fitting. Nodes that
/// no label reaches are counted, not sampled; each is a tie of all `classes` of the task.
pub(super) fn of_model(
    context: &Context,
    known: &Known,
    classes: usize,
    examples: &Examples,
    model: &Model,
) -> Option<Estimate> {
    let rows = &examples.rows;
    if !folds::can_estimate(known) || rows.len() < folds::MIN_LABELS {
        return None;
    }
    let mut order: Vec<_> = rows.iter().collect();
    order.sort_by_key(|row| row.class);
    let right_in = |part: usize| {
        let others = order.iter().enumerate().filter(|(at, row)| at % REFITS != part && row.has_peer);
        let others: Vec<_> = others.map(|(_, &row)| row).collect();
        let weights = model.weights.clone().fit(&others, &model.expected);
        let mut logits = vec![0.0; examples.classes];
        let own = order.iter().skip(part).step_by(REFITS).filter(|row| row.has_peer);
        own.map(|row| {
            weights.logits(row, &mut logits);
            folds::credit(&logits, row.class)
        })
        .sum::<f64>()
    };
    let right: Vec<_> = (0..REFITS).into_par_iter().map(right_in).collect();
    let accuracy = right.iter().sum::<f64>() / rows.len() as f64;

    let unlabelled = context.nodes() - known.len();
    let is_reached = context.reached_from(known);
    let reached = (0..context.nodes() as Node).filter(|&node| is_reached(node)).count() - known.len();
    let Estimate { accuracy, low, high } = Estimate::new(accuracy, rows.len(), reached);
    let unreached = (unlabelled - reached) as f64 / unlabelled.max(1) as f64;
    let overall = |accuracy: f64| (1.0 - unreached) * accuracy + unreached / classes as f64;
    Some(Estimate { accuracy: overall(accuracy), low: overall(low), high: overall(high) })
}
