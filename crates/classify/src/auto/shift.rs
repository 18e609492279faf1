//! Corrections for labels that are no random sample of the nodes.

use nalgebra::{DMatrix, DVector};
use nodekin_graph::Node;

use super::context::{Context, Reach};
use super::edges::UNREACHED;
use super::examples::Examples;
use super::stack::Stack;
use crate::vectors::softmax;
use crate::winners;

/// A class's territory must exceed what the labels suggest by this many standard errors to be believed.
const SIGNIFICANT: f64 = 3.0;
/// And by this factor, since a small difference is more likely one of degrees than of classes.
const MIN_RATIO: f64 = 2.0;

/// For each class, how many times commoner it is among the unlabelled nodes than among the labels (label shift).
///
/// If the labels are a random sample, a class wins as large a share of the hidden nodes as of the unlabelled
/// ones. Where it wins far more of the unlabelled ones, the excess is taken to be its own.
pub(crate) fn class_ratios(stack: &Stack, examples: &Examples, counts: &[usize]) -> Vec<f64> {
    let total = counts.iter().sum::<usize>() as f64;
    let shares: Vec<_> = counts.iter().map(|&count| count as f64 / total).collect();
    // Who would win if all classes were equally common.
    let territories = |rows: &mut dyn Iterator<Item = (&Vec<f32>, f64)>| {
        let (mut won, mut all) = (vec![0.0; counts.len()], 0.0);
        for (terms, weight) in rows {
            let mut logits = stack.logits(terms);
            for (logit, share) in logits.iter_mut().zip(&shares) {
                *logit -= 0.5 * share.ln();
            }
            let winners = winners(&logits);
            for class in winners.clone() {
                won[class.index()] += weight / winners.clone().count() as f64;
            }
            all += weight;
        }
        (won.iter().map(|won| won / all.max(f64::MIN_POSITIVE)).collect::<Vec<_>>(), all)
    };
    let (hidden, tried) = territories(&mut examples.labelled.iter().map(|row| (&row.terms, row.weight)));
    let (unlabelled, sampled) = territories(&mut examples.unlabelled.iter().map(|terms| (terms, 1.0)));
    let population = |class: usize| {
        let (seen, expected) = (hidden[class], unlabelled[class]);
        let standard_error = (expected * (1.0 - expected) * (tried.recip() + sampled.recip())).sqrt();
        let is_shifted =
            expected - seen > SIGNIFICANT * standard_error && expected > MIN_RATIO * seen && expected < 1.0;
        shares[class] + if is_shifted { expected - seen } else { 0.0 }
    };
    let populations: Vec<_> = (0..counts.len()).map(population).collect();
    let sum: f64 = populations.iter().sum();
    populations.iter().zip(&shares).map(|(population, share)| population / sum / share).collect()
}

const COVARIATES: usize = 5;
/// The prior variance of a covariate's effect on the log of a weight.
const VARIANCE: f64 = 0.5;
const ITERATIONS: usize = 8;
/// Unlabelled nodes over which the covariates are averaged.
const SAMPLE: usize = 20_000;

/// Scales the examples' weights so that their degrees and their distances from a label are, on average, those
/// of the nodes that will be predicted (covariate shift). This is raking, with a ridge penalty.
pub(crate) fn rake(context: &Context, reach: &Reach, examples: &Examples, weights: &mut [f64]) {
    let targets: Vec<_> = reach.predicted().step_by(context.nodes / SAMPLE + 1).collect();
    let total: f64 = weights.iter().sum();
    if targets.is_empty() || weights.is_empty() {
        return;
    }
    let sum =
        targets.iter().map(|&node| covariates(context, node, reach.distance(node))).sum::<DVector<f64>>();
    let target = sum / targets.len() as f64;
    let rows: Vec<_> =
        examples.labelled.iter().map(|row| covariates(context, row.node, row.distance) - &target).collect();
    let raked = |slopes: &DVector<f64>| {
        let mut raked: Vec<_> =
            rows.iter().zip(&*weights).map(|(x, weight)| weight.ln() + x.dot(slopes)).collect();
        softmax(&mut raked);
        raked
    };
    let penalty = 1.0 / (VARIANCE * total.min(200.0));
    let mut slopes = DVector::zeros(COVARIATES);
    for _ in 0..ITERATIONS {
        let (mut mean, mut hessian) =
            (DVector::zeros(COVARIATES), DMatrix::identity(COVARIATES, COVARIATES) * penalty);
        for (x, share) in rows.iter().zip(raked(&slopes)) {
            mean.axpy(share, x, 1.0);
            hessian.ger(share, x, x, 1.0);
        }
        hessian.ger(-1.0, &mean, &mean, 1.0);
        let Some(factor) = hessian.cholesky() else { break };
        let step = factor.solve(&(mean + penalty * &slopes));
        slopes -= &step / step.norm().max(1.0);
    }
    let raked = raked(&slopes);
    for (weight, share) in weights.iter_mut().zip(raked) {
        *weight = total * share;
    }
}

fn covariates(context: &Context, node: Node, distance: u8) -> DVector<f64> {
    let degree = context.degrees.as_ref().map_or(0.0, |degrees| degrees.score(node).clamp(-3.0, 3.0));
    let is_unreached = distance == UNREACHED;
    let log_distance = if is_unreached { 0.0 } else { f64::from(distance).ln() };
    DVector::from(vec![
        degree,
        degree * degree / 2.0,
        f64::from(distance == 1),
        log_distance,
        is_unreached.into(),
    ])
}
