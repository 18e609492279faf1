//! From examples to a calibrated model, and an estimate of its accuracy.

use rayon::prelude::*;

use super::calibration::{self, HeldOut};
use super::context::{Context, Reach};
use super::evidence::Term;
use super::examples::{Example, Examples};
use super::prior::Prior;
use super::shift::{self, LabelShift};
use super::stack::{Stack, Weighted};
use crate::estimate::{self, Agreement, Estimate, Trial};
use crate::vectors::{add, largest, softmax};
use crate::{TrainingSet, Validation, folds, winners};

/// The stack is fitted this many times more, each time without a part of the examples.
const REFITS: usize = 5;
/// The part of the gap between fitted and held-out accuracy by which the latter is still too high. It is under 1
/// because the folds also have fewer labels; at this value the estimate on random graphs is chance.
const OPTIMISM: f64 = 0.5;
/// Single precision cannot tell logits apart that are closer than this.
const TIE: f64 = 1e-5;

/// A node's probabilities are the softmax of `sharpness` times its logits from the stack.
pub(crate) struct Model {
    pub stack: Stack,
    pub sharpness: f64,
    pub validation: Option<Validation>,
}

impl Model {
    pub fn learn(
        context: &Context,
        terms: &[Term],
        training: &TrainingSet,
        reach: &Reach,
        examples: &Examples,
    ) -> Self {
        let (known, rows, classes) = (&training.known, &examples.labelled, examples.classes);
        let weighted: Vec<_> = rows.iter().map(|row| (row, row.weight)).collect();
        let prior = Prior { terms, has_unrelated_sources: context.has_unrelated_sources() };
        let expected = prior.expected_weights(&weighted, classes);
        let mut stack = Stack::new(&expected, classes).fit(&weighted, &expected);
        stack.prune(&weighted);
        let mut logits = held_out_logits(&stack, &prior, training, examples);

        let LabelShift { ratios, offsets } = LabelShift::new(&stack, terms, examples, &known.counts());
        for logits in logits.iter_mut().chain([&mut stack.biases]) {
            add(logits, 1.0, &offsets);
        }
        for logits in &mut logits {
            merge_ties(logits);
        }
        let trials_with = |weights: &[f64]| {
            let trial = |((row, logits), &weight): ((&Example, &Vec<f64>), &f64)| Trial {
                class: row.class,
                predicted: winners(logits).collect(),
                weight,
            };
            let tried = folds::effective_size(rows.iter().map(|row| row.node).zip(weights.iter().copied()));
            (rows.iter().zip(&logits).zip(weights).map(trial).collect::<Vec<_>>(), tried)
        };
        let mut weights: Vec<_> = rows.iter().map(|row| row.weight * ratios[row.class.index()]).collect();
        let (plain, plainly_tried) = trials_with(&weights);
        let optimism = optimism(&stack, rows, &plain);
        shift::rake(context, examples, &mut weights);
        let (trials, tried) = trials_with(&weights);
        let plain = Agreement::new(&plain, classes, plainly_tried, optimism);
        let raked = Agreement::new(&trials, classes, tried, optimism);
        let unseen = estimate::unseen_share(known);
        let estimate = Estimate::reweighted(&plain, &raked, reach.predicted().count(), unseen);

        // The probabilities are to average the estimate, which discounts the examples' own accuracy.
        let (total, discount) = (weights.iter().sum::<f64>(), estimate.discount(&trials));
        let held_out = |(logits, trial): (Vec<f64>, &Trial)| HeldOut {
            logits,
            credit: discount * trial.credit(),
            weight: tried * trial.weight / total,
        };
        let held_out: Vec<_> = logits.into_iter().zip(&trials).map(held_out).collect();
        let sharpness = calibration::sharpness(&held_out);
        let probability = |(row, HeldOut { mut logits, .. }): (&Example, HeldOut)| {
            to_probabilities(&mut logits, sharpness);
            (row.node, largest(&logits))
        };
        let validation = (estimate::can_estimate(known) && 2 * rows.len() >= estimate::MIN_LABELS)
            .then(|| Validation::of_trials(estimate, &trials, rows.iter().zip(held_out).map(probability)));
        Self { stack, sharpness, validation }
    }

    /// The log-odds of a class against all others, at a node with these terms.
    pub fn log_odds(&self, terms: &[f32], class: usize) -> f64 {
        let mut rivals: Vec<_> =
            self.stack.logits(terms).iter().map(|logit| self.sharpness * logit).collect();
        let (own, top) = (rivals.remove(class), largest(&rivals));
        own - top - rivals.iter().map(|logit| (logit - top).exp()).sum::<f64>().ln()
    }
}

/// How much the held-out `trials` flatter the stack.
///
/// Two labelled nodes are evidence about each other. So a chance likeness between them reaches the weights
/// through both of their examples, and holding one out removes only half of that luck. What it removes can
/// be measured, against the stack that saw all examples, and tells how much is left.
fn optimism(stack: &Stack, rows: &[Example], trials: &[Trial]) -> f64 {
    let (mut gap, mut total) = (0.0, f64::MIN_POSITIVE);
    for (row, held_out) in rows.iter().zip(trials) {
        let mut logits = stack.logits(&row.terms);
        merge_ties(&mut logits);
        let fitted = Trial { predicted: winners(&logits).collect(), ..*held_out };
        gap += held_out.weight * (fitted.credit() - held_out.credit());
        total += held_out.weight;
    }
    OPTIMISM * (gap / total).max(0.0)
}

pub(crate) fn to_probabilities(logits: &mut [f64], sharpness: f64) {
    merge_ties(logits);
    for logit in logits.iter_mut() {
        *logit *= sharpness;
    }
    softmax(logits);
}

/// Raises the logits that all but equal the largest to its value.
fn merge_ties(logits: &mut [f64]) {
    let top = largest(logits);
    for logit in logits.iter_mut().filter(|logit| top - **logit < TIE) {
        *logit = top;
    }
}

/// Each example's logits from a stack that never saw its node. The rest of its class then counts for more, so
/// that the classes' weights do not reveal it.
fn held_out_logits(
    stack: &Stack,
    prior: &Prior,
    training: &TrainingSet,
    examples: &Examples,
) -> Vec<Vec<f64>> {
    let (known, rows) = (&training.known, &examples.labelled);
    let ranks = folds::ranks_in_class(training);
    let parts: Vec<_> = rows
        .iter()
        .map(|row| ranks[known.pairs().partition_point(|pair| pair.0 < row.node)] % REFITS)
        .collect();
    let refit = |part: usize| {
        let kept = || rows.iter().zip(&parts).filter(|(_, own)| **own != part).map(|(row, _)| row);
        let (mut all, mut left) = (vec![0.0; examples.classes], vec![0.0; examples.classes]);
        for row in rows {
            all[row.class.index()] += row.weight;
        }
        for row in kept() {
            left[row.class.index()] += row.weight;
        }
        let weight = |class: usize| (1.0 - 1.0 / REFITS as f64) * all[class] / left[class];
        let others: Vec<Weighted> = kept().map(|row| (row, row.weight * weight(row.class.index()))).collect();
        let expected = prior.expected_weights(&others, examples.classes);
        // Many examples forget where the search began, and a near start saves most of it.
        let mut start =
            if rows.len() < 500 { Stack::new(&expected, examples.classes) } else { stack.clone() };
        for (weight, &expected) in start.weights.iter_mut().zip(&expected) {
            *weight = if expected == 0.0 || *weight == 0.0 { expected } else { *weight };
        }
        start.fit(&others, &expected)
    };
    let stacks: Vec<_> = (0..REFITS).into_par_iter().map(refit).collect();
    rows.iter().zip(parts).map(|(row, part)| stacks[part].logits(&row.terms)).collect()
}
