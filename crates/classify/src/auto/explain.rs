//! The model in a user's words: which kinds of evidence it relies on, over all and at one node.

use nodekin_graph::Node;

use super::context::Context;
use super::examples::Examples;
use super::model::Model;
use super::signals;
use super::weights::Weights;
use crate::TrainingSet;
use crate::logistic::{add, dot, softmax};

/// What one kind of evidence adds to a node's class scores.
#[derive(Clone, Debug, PartialEq)]
pub struct Contribution {
    pub part: String,
    pub scores: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Part {
    ClassSizes,
    Nearby,
    TwoSteps,
    SharedNeighbours,
    Mixing,
    Degrees,
}

const PARTS: [(Part, &str); 6] = [
    (Part::ClassSizes, "class sizes"),
    (Part::Nearby, "nearby labels"),
    (Part::TwoSteps, "labels two steps away"),
    (Part::SharedNeighbours, "shared neighbours"),
    (Part::Mixing, "links between classes"),
    (Part::Degrees, "degrees"),
];

/// The parts that count, each with its share of how far they all move the examples' logits.
pub(super) fn parts(model: &Model, examples: &Examples) -> Vec<(String, f64)> {
    let mut logits = vec![0.0; examples.classes];
    let mut sizes = PARTS.map(|(part, name)| {
        let weights = only(model, part);
        let spreads = examples.rows.iter().map(|row| {
            weights.logits(row, &mut logits);
            let mean = logits.iter().sum::<f64>() / logits.len() as f64;
            logits.iter().map(|logit| (logit - mean).powi(2)).sum::<f64>().sqrt()
        });
        (name, spreads.sum::<f64>())
    });
    sizes.sort_by(|a, b| b.1.total_cmp(&a.1));
    let sizes: Vec<_> = sizes.into_iter().filter(|&(_, size)| size > 1e-9).collect();
    if sizes.is_empty() {
        return vec![(PARTS[1].1.to_owned(), 1.0)];
    }
    let total: f64 = sizes.iter().map(|(_, size)| size).sum();
    sizes.into_iter().map(|(name, size)| (name.to_owned(), size / total)).collect()
}

/// Steps of the integral in [`contributions`].
const STEPS: usize = 500;

/// Splits a node's scores among the parts. Logits add up and shares do not, so all logits are raised
/// together from 0, and each part is credited with the change of the shares that it causes on the way
/// (integrated gradients). The even shares at the start go to the class sizes.
pub(super) fn contributions(context: &Context, training: &TrainingSet, node: Node) -> Vec<Contribution> {
    let classes = training.known.classes();
    let model = Model::learn(context, &training.known, &mut Examples::gather(context, training));
    let mut parts = PARTS.map(|(part, _)| (only(&model, part), vec![0.0; classes]));
    for (weights, logits) in parts.iter_mut() {
        model.add_own(weights, context, node, logits);
    }
    let mut values = vec![0.0; classes];
    signals::sweep(context, training, std::slice::from_ref(&training.known), &mut |at, evidence| {
        evidence.read(0, node, &mut values);
        for (weights, logits) in parts.iter_mut() {
            model.add_values(weights, at, &values, logits);
        }
    });

    let shares_at = |way: f64| {
        let mut shares = vec![0.0; classes];
        for (_, logits) in parts.iter() {
            add(&mut shares, way, logits);
        }
        softmax(&mut shares);
        shares
    };
    let mut credits = PARTS.map(|_| vec![0.0; classes]);
    for step in 0..STEPS {
        let shares = shares_at((step as f64 + 0.5) / STEPS as f64);
        for (credit, (_, logits)) in credits.iter_mut().zip(&parts) {
            let mean = dot(&shares, logits);
            for c in 0..classes {
                credit[c] += shares[c] * (logits[c] - mean) / STEPS as f64;
            }
        }
    }
    // Taken as the rest, so that the sum is exact.
    let mut rest = shares_at(1.0);
    for credit in credits[1..].iter() {
        add(&mut rest, -1.0, credit);
    }
    credits[0] = rest;
    let named =
        PARTS.iter().zip(credits).map(|((_, name), scores)| Contribution { part: (*name).into(), scores });
    named.filter(|contribution| contribution.scores.iter().any(|&score| score != 0.0)).collect()
}

/// The model's weights, with those of all other parts at 0.
fn only(model: &Model, part: Part) -> Weights {
    let mut weights = model.weights.clone();
    for (w, _) in weights.terms.iter_mut().zip(&model.parts).filter(|(_, of)| **of != part) {
        *w = 0.0;
    }
    if part != Part::ClassSizes {
        weights.biases.fill(0.0);
    }
    weights
}
