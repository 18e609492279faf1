//! From evidence to logits.

use nalgebra::DMatrix;
use nodekin_graph::{Block, Known, Node};
use rayon::prelude::*;

use super::context::Context;
use super::examples::{Example, Examples};
use super::explain::Part;
use super::ridge::Ridge;
use super::signals::{Evidence, Signal};
use super::weights::Weights;
use crate::logistic::add;

/// A table of which class links to which grows with the square of the classes, and its fit with the cube.
const MAX_MIXING_CLASSES: usize = 100;
/// The penalty of both ridge regressions.
const PENALTY: f64 = 4.0;
/// With this many examples, the terms that need checking are expected to have half their usual weight.
const HALF_TRUST: f64 = 2.0;
/// The terms that follow the signals, with their expected weights.
const DERIVED: [(Part, f64); 3] = [(Part::Mixing, 0.2), (Part::Degrees, 0.2), (Part::ClassSizes, 0.7)];

/// A node's logits are a weighted sum of terms: the signals, and the three that are derived.
pub(super) struct Model {
    /// The part that each term belongs to.
    pub parts: Vec<Part>,
    pub expected: Vec<f64>,
    pub weights: Weights,
    /// The places of the signals that `mixing` reads.
    mixed: Vec<usize>,
    /// What the classes around a node say of its own, whether or not it is the same.
    mixing: Ridge,
    degrees: Ridge,
    class_sizes: Vec<f64>,
}

impl Model {
    /// Learns from the examples, and appends the derived terms to them.
    pub fn learn(context: &Context, known: &Known, examples: &mut Examples) -> Self {
        let (signals, classes, rows) = (Signal::all(context), examples.classes, &examples.rows);
        let labels: Vec<_> = rows.iter().map(|row| row.class).collect();

        let mixes = |at: &usize| signals[*at].shows_mixing() && classes <= MAX_MIXING_CLASSES;
        let mixed: Vec<_> = (0..signals.len()).filter(mixes).collect();
        let around = DMatrix::from_fn(rows.len(), mixed.len() * classes, |row, at| {
            rows[row].terms[mixed[at / classes] * classes + at % classes]
        });
        let (mixing, from_mixing) = Ridge::fit(around, &labels, classes, PENALTY);
        let shapes = rows.iter().flat_map(|row| context.shapes.features(row.node));
        let shapes = DMatrix::from_row_iterator(rows.len(), context.shapes.width(), shapes);
        let (degrees, from_degrees) = Ridge::fit(shapes, &labels, classes, PENALTY);
        let (counts, log) = (known.counts(), |count: usize| (count as f64 + 0.5).ln());
        let class_sizes: Vec<_> = counts.iter().map(|&count| log(count)).collect();
        // An example's own label is not counted, or every class would seem to be the larger for it.
        let mut from_sizes = class_sizes.repeat(labels.len());
        for (row, class) in from_sizes.chunks_exact_mut(classes).zip(&labels) {
            row[class.index()] = log(counts[class.index()] - 1);
        }
        for term in [from_mixing, from_degrees, from_sizes] {
            examples.append(&term);
        }

        let training_examples: Vec<&Example> = examples.rows.iter().filter(|row| row.has_peer).collect();
        // With nothing to check it against, only the belief that linked nodes agree is safe to act on.
        let trust = training_examples.len() as f64 / (training_examples.len() as f64 + HALF_TRUST);
        let (parts, expected): (Vec<_>, Vec<_>) = (signals.iter())
            .map(|signal| (signal.part(), signal.prior_weight()))
            .chain(DERIVED)
            .map(|(part, weight)| (part, if part == Part::Nearby { weight } else { trust * weight }))
            .unzip();
        let weights = Weights::new(&expected, classes).fit(&training_examples, &expected);
        Self { parts, expected, weights, mixed, mixing, degrees, class_sizes }
    }

    /// Adds the logits that need no signal.
    pub fn add_own(&self, weights: &Weights, context: &Context, node: Node, logits: &mut [f64]) {
        let [mixing, degrees, class_sizes] = derived(weights);
        add(logits, 1.0, &weights.biases);
        add(logits, class_sizes, &self.class_sizes);
        add(logits, mixing, &self.mixing.intercepts);
        add(logits, degrees, &self.degrees.intercepts);
        self.degrees.add_effect(0, context.shapes.features(node), degrees, logits);
    }

    /// Adds the logits that come from a node's `values` of the signal with the place `at`.
    pub fn add_values(&self, weights: &Weights, at: usize, values: &[f64], logits: &mut [f64]) {
        add(logits, weights.terms[at], values);
        if let Some(place) = self.mixed.iter().position(|&mixed| mixed == at) {
            self.mixing.add_effect(place * values.len(), values.iter().copied(), derived(weights)[0], logits);
        }
    }

    /// Adds a signal to every node's logits.
    pub fn add_signal(&self, at: usize, evidence: &Evidence, logits: &mut Block) {
        let classes = logits.width();
        let rows = logits.par_chunks_exact_mut(classes).with_min_len(1 << 12).enumerate();
        rows.for_each_init(
            || vec![0.0; classes],
            |values, (node, logits)| {
                evidence.read(0, node as Node, values);
                self.add_values(&self.weights, at, values, logits);
            },
        );
    }
}

/// The weights of the derived terms.
fn derived(weights: &Weights) -> [f64; DERIVED.len()] {
    std::array::from_fn(|at| weights.terms[weights.terms.len() - DERIVED.len() + at])
}
