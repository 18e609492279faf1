//! Corrections for labels that are no random sample of the nodes.

use nalgebra::{DMatrix, DVector};
use nodekin_graph::Node;

use super::context::Context;
use super::edges::UNREACHED;
use super::evidence::{BASE_PART, Term};
use super::examples::Examples;
use super::stack::Stack;
use crate::estimate::chance_of_real;
use crate::vectors::{add, dot, softmax};
use crate::winners;

/// An excess of territory of this many standard errors is as likely luck as not.
const EVEN_ODDS: f64 = 2.5;
/// A territory must also be this many times as large as expected. A small difference is more likely one of
/// degrees than of classes.
const MIN_RATIO: f64 = 2.0;

/// How the classes' shares of the unlabelled nodes differ from those of the labels.
pub(crate) struct LabelShift {
    /// How many times commoner each class is among the unlabelled nodes.
    pub ratios: Vec<f64>,
    /// What that adds to its logit.
    pub offsets: Vec<f64>,
}

impl LabelShift {
    /// A class's territory is the nodes that it wins if class sizes are ignored. If the labels are a random
    /// sample, it holds as large a share of the hidden nodes as of the unlabelled ones. Where it holds far more
    /// of the unlabelled ones, the excess is taken to be of that class.
    pub fn new(stack: &Stack, terms: &[Term], examples: &Examples, counts: &[usize]) -> Self {
        let classes = counts.len();
        let Some(first) = examples.labelled.first().filter(|_| !examples.unlabelled.is_empty()) else {
            return Self { ratios: vec![1.0; classes], offsets: vec![0.0; classes] };
        };
        let mut sizes = stack.clone();
        for (weight, _) in sizes.weights.iter_mut().zip(terms).filter(|(_, term)| term.part != BASE_PART) {
            *weight = 0.0;
        }
        let base = sizes.logits(&first.terms);
        let territories = |rows: &mut dyn Iterator<Item = (&Vec<f32>, f64)>| {
            let (mut won, mut all) = (vec![0.0; classes], 0.0);
            for (terms, weight) in rows {
                let mut logits = stack.logits(terms);
                add(&mut logits, -1.0, &base);
                let winners = winners(&logits);
                for class in winners.clone() {
                    won[class.index()] += weight / winners.clone().count() as f64;
                }
                all += weight;
            }
            (won.iter().map(|won| won / all).collect::<Vec<_>>(), all)
        };
        let (hidden, tried) = territories(&mut examples.labelled.iter().map(|row| (&row.terms, row.weight)));
        let (unlabelled, sampled) = territories(&mut examples.unlabelled.iter().map(|row| (&row.terms, 1.0)));

        let total = counts.iter().sum::<usize>() as f64;
        let shares: Vec<_> = counts.iter().map(|&count| count as f64 / total).collect();
        let population = |class: usize| {
            let (seen, expected) = (hidden[class], unlabelled[class]);
            if expected <= MIN_RATIO * seen {
                return shares[class];
            }
            let variance = expected * (1.0 - expected).max(0.1) * (tried.recip() + sampled.recip());
            shares[class]
                + chance_of_real((expected - seen).powi(2) / variance, EVEN_ODDS) * (expected - seen)
        };
        let populations: Vec<_> = (0..classes).map(population).collect();
        let excess = populations.iter().sum::<f64>() - 1.0;
        // The classes that have no excess give up the nodes that the others gain.
        let rest: f64 = populations.iter().zip(&shares).filter(|(a, b)| a == b).map(|(_, share)| share).sum();
        let ratio = |(&population, &share): (&f64, &f64)| {
            if population == share { (1.0 - excess / rest).max(0.1) } else { population / share }
        };
        let ratios: Vec<_> = populations.iter().zip(&shares).map(ratio).collect();

        // The new shares count as much as the stack lets the labels' shares count.
        let mut logs: Vec<_> = shares.iter().map(|share| share.ln()).collect();
        let mean = logs.iter().sum::<f64>() / classes as f64;
        add(&mut logs, -mean, &vec![1.0; classes]);
        let slope = ((dot(&logs, &base) + 0.1 * 0.7) / (dot(&logs, &logs) + 0.1)).clamp(0.0, 2.0);
        Self { offsets: ratios.iter().map(|ratio| slope * ratio.ln()).collect(), ratios }
    }
}

const COVARIATES: usize = 5;
/// The prior variance of a covariate's effect on the log of a weight.
const VARIANCE: f64 = 0.5;
/// More examples than this do not weaken the prior further, so that no weight grows without bound.
const MAX_EXAMPLES: f64 = 200.0;
const ITERATIONS: usize = 8;

/// Scales the examples' weights so that their degrees and their distances from a label are, on average, those
/// of the nodes that will be predicted (covariate shift). This is raking, with a ridge penalty.
pub(crate) fn rake(context: &Context, examples: &Examples, weights: &mut [f64]) {
    let targets: Vec<_> =
        examples.unlabelled.iter().map(|row| covariates(context, row.node, row.distance)).collect();
    let total: f64 = weights.iter().sum();
    if targets.is_empty() || weights.is_empty() {
        return;
    }
    let target = targets.iter().sum::<DVector<f64>>() / targets.len() as f64;
    let rows: Vec<_> =
        examples.labelled.iter().map(|row| covariates(context, row.node, row.distance) - &target).collect();
    let raked = |slopes: &DVector<f64>| {
        let mut raked: Vec<_> =
            rows.iter().zip(&*weights).map(|(x, weight)| weight.ln() + x.dot(slopes)).collect();
        softmax(&mut raked);
        raked
    };
    // The mean of few targets is not worth matching closely.
    let penalty = (VARIANCE * total.min(MAX_EXAMPLES)).recip() + (targets.len() as f64).recip();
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
