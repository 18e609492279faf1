//! The model in a user's words: which parts of the evidence it relies on, over all and at one node.

use nodekin_graph::{ClassId, Node};
use nodekin_learn::Matrix;

use super::evidence::{BASE_PART, Slopes, Term};
use super::examples::Examples;
use super::features::Encoded;
use super::stack::{Stack, add_term};
use crate::vectors::{add, argmax, dot, softmax};
use crate::{AttributeEffect, Contribution};

/// Steps of the integral in [`contributions`].
const STEPS: usize = 500;
/// Features that are named for each class.
const MAX_FEATURES: usize = 10;

/// Each part's name and logits, given a node's terms. The biases are in the first part.
fn split(stack: &Stack, terms: &[Term], values: &[f32]) -> Vec<(&'static str, Vec<f64>)> {
    let classes = stack.biases.len();
    let mut parts = vec![(BASE_PART, stack.biases.clone())];
    for ((term, &weight), values) in terms.iter().zip(&stack.weights).zip(values.chunks_exact(classes)) {
        let at = parts.iter().position(|(name, _)| *name == term.part).unwrap_or_else(|| {
            parts.push((term.part, vec![0.0; classes]));
            parts.len() - 1
        });
        add_term(&mut parts[at].1, weight, values);
    }
    parts
}

/// The parts that count, each with its share of how far they all move the examples' logits. Without examples
/// the weights stand in for that.
pub(crate) fn parts(stack: &Stack, terms: &[Term], examples: &Examples) -> Vec<(String, f64)> {
    let classes = examples.classes;
    // There are no examples where each class has one label, and then the classes' sizes say nothing.
    let favours_first = |at: usize| at.is_multiple_of(classes) && terms[at / classes].part != BASE_PART;
    let typical: Vec<_> = (0..terms.len() * classes).map(|at| f32::from(favours_first(at))).collect();
    let mut rows: Vec<_> = examples.labelled.iter().map(|row| (&row.terms, row.weight)).collect();
    if rows.is_empty() {
        rows.push((&typical, 1.0));
    }
    let mut sizes: Vec<_> = split(stack, terms, &typical).iter().map(|(name, _)| (*name, 0.0)).collect();
    for (values, weight) in rows {
        for ((_, size), (_, logits)) in sizes.iter_mut().zip(split(stack, terms, values)) {
            let mean = logits.iter().sum::<f64>() / classes as f64;
            *size += weight * logits.iter().map(|logit| (logit - mean).powi(2)).sum::<f64>().sqrt();
        }
    }
    sizes.retain(|&(_, size)| size > 1e-4);
    if sizes.is_empty() {
        sizes.push((BASE_PART, 1.0));
    }
    sizes.sort_by(|a, b| b.1.total_cmp(&a.1));
    let total: f64 = sizes.iter().map(|(_, size)| size).sum();
    sizes.into_iter().map(|(name, size)| (name.to_owned(), size / total)).collect()
}

/// Splits a node's probabilities among the parts. Logits add up and probabilities do not, so all logits are
/// raised together from 0, and each part is credited with the change that it causes on the way (integrated
/// gradients). The first part takes the rest, which is mostly the even probabilities at the start.
pub(crate) fn contributions(
    stack: &Stack,
    sharpness: f64,
    terms: &[Term],
    values: &[f32],
    probabilities: &[f64],
) -> Vec<Contribution> {
    let (parts, logits) = (split(stack, terms, values), stack.logits(values));
    let mut credits = vec![vec![0.0; logits.len()]; parts.len()];
    for step in 0..STEPS {
        let way = sharpness * (step as f64 + 0.5) / STEPS as f64;
        let mut on_the_way: Vec<_> = logits.iter().map(|logit| way * logit).collect();
        softmax(&mut on_the_way);
        for (credit, (_, logits)) in credits.iter_mut().zip(&parts) {
            let mean = dot(&on_the_way, logits);
            for ((credit, p), logit) in credit.iter_mut().zip(&on_the_way).zip(logits) {
                *credit += p * (logit - mean) * sharpness / STEPS as f64;
            }
        }
    }
    let mut rest = probabilities.to_vec();
    for credit in &credits[1..] {
        add(&mut rest, -1.0, credit);
    }
    credits[0] = rest;
    let named =
        parts.iter().zip(credits).map(|((name, _), scores)| Contribution { part: (*name).into(), scores });
    named.filter(|contribution| contribution.scores.iter().any(|&score| score != 0.0)).collect()
}

/// The gradient of the likeliest class's log-odds by a node's logits: each rival counts by its probability.
/// All zeros where there is no evidence.
pub(crate) fn log_odds_gradient(probabilities: &[f64], sharpness: f64) -> Vec<f64> {
    let class = argmax(probabilities);
    let rivals: f64 =
        probabilities.iter().enumerate().filter(|entry| entry.0 != class).map(|entry| entry.1).sum();
    let slope = |(at, p): (usize, &f64)| sharpness * if at == class { 1.0 } else { -p / rivals };
    probabilities.iter().enumerate().map(|entry| if rivals > 0.0 { slope(entry) } else { 0.0 }).collect()
}

/// The slopes of the logits by the attributes, summed over the terms that are linear in them.
#[derive(Default)]
pub(crate) struct AttributeSlopes {
    own: Option<Matrix>,
    all: Option<Matrix>,
}

impl AttributeSlopes {
    pub fn add(&mut self, weight: f64, slopes: &Slopes) {
        let (Slopes::Own(matrix) | Slopes::Around(matrix)) = slopes;
        let own = matches!(slopes, Slopes::Own(_)).then_some(&mut self.own);
        for sum in own.into_iter().chain([&mut self.all]) {
            sum.get_or_insert_with(|| Matrix::zeros(matrix.rows(), matrix.width()))
                .add(weight as f32, matrix);
        }
    }

    /// A softmax is moved only by how far a class's slope is from the mean of all.
    pub fn centred(mut self) -> Self {
        for slopes in self.own.iter_mut().chain(&mut self.all) {
            slopes.update_rows(|_, row| {
                let mean = row.iter().sum::<f32>() / row.len() as f32;
                for slope in row {
                    *slope -= mean;
                }
            });
        }
        self
    }

    /// What a typical change of each feature does, at a node and around it.
    pub fn overall(&self, attributes: &Encoded) -> Vec<AttributeEffect> {
        self.all
            .as_ref()
            .map_or_else(Vec::new, |all| strongest(all, attributes.spreads().into_iter().enumerate()))
    }

    /// What each of a node's own features does.
    pub fn at(&self, attributes: &Encoded, node: Node) -> Vec<AttributeEffect> {
        let features = attributes.row(node).map(|(feature, x)| (feature, x.into()));
        self.own.as_ref().map_or_else(Vec::new, |own| strongest(own, features))
    }
}

/// For each class, the features whose values move its logit furthest.
fn strongest(slopes: &Matrix, values: impl Iterator<Item = (usize, f64)>) -> Vec<AttributeEffect> {
    let mut by_class = vec![Vec::new(); slopes.width()];
    for (feature, value) in values {
        let slopes = slopes.row(feature);
        for ((class, slope), found) in (0..).map(ClassId).zip(slopes).zip(&mut by_class) {
            let effect = value * f64::from(*slope);
            let place = found.partition_point(|other: &AttributeEffect| other.effect.abs() >= effect.abs());
            if effect.abs() > 1e-6 && place < MAX_FEATURES {
                found.insert(place, AttributeEffect { feature, class, effect });
                found.truncate(MAX_FEATURES);
            }
        }
    }
    by_class.concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With two classes the integral has a closed form: the parts share the change of the probability in
    /// proportion to their differences of logits.
    #[test]
    fn contributions_agree_with_the_closed_form_for_two_classes() {
        let terms = [Term::new("a", 1.0), Term::new("b", 1.0), Term::new("a", 1.0)];
        let stack = Stack { weights: vec![2.0, 1.0, 0.5], biases: vec![0.5, 0.0] };
        let (values, gaps) = ([1.0, -1.0, 0.0, 1.5, 2.0, 0.0], [0.5, 5.0, -1.5]);
        let p = 1.0 / (1.0 + (-0.8 * 4.0_f64).exp());
        let parts = contributions(&stack, 0.8, &terms, &values, &[p, 1.0 - p]);
        for ((part, gap), start) in parts.iter().zip(gaps).zip([0.5, 0.0, 0.0]) {
            assert!((part.scores[0] - start - (p - 0.5) * gap / 4.0).abs() < 1e-6, "{part:?}");
        }
        assert_eq!(parts.iter().map(|part| &part.part).collect::<Vec<_>>(), [BASE_PART, "a", "b"]);
    }
}
