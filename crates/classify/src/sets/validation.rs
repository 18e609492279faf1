//! The threshold and the expected micro F1, from labels that neither the evidence nor the model has seen.

use nodekin_graph::{ClassId, LabelSets, Node};

use super::decision::{Decision, Trial, best_guess, f1};
use super::examples::Examples;
use super::model::{Model, sigmoid};
use crate::estimate::{EFFECTIVE_SAMPLE_SIZE, MIN_LABELS, Z, wilson};
use crate::{Estimate, HeldOut, Validation};

/// The model is fitted this many times more, each time without a part of the examples.
const REFITS: usize = 5;

/// Each example's probabilities, from a model that was fitted without it.
pub(super) fn held_out<'a>(model: &Model, known: &LabelSets, examples: &'a Examples) -> Vec<Trial<'a>> {
    let refit = |part: usize| {
        let (hidden, kept): (Vec<_>, Vec<_>) = (0..examples.len()).partition(|row| row % REFITS == part);
        let mut counts = known.counts();
        for class in hidden.iter().flat_map(|&row| examples.set(row)) {
            counts[class.index()] -= 1;
        }
        model.clone().with_counts(&counts, known.len() - hidden.len()).fit(examples, &kept)
    };
    let models: Vec<_> = (0..REFITS).map(refit).collect();
    let trial = |row: usize| {
        let probability =
            |class| sigmoid(models[row % REFITS].log_odds(class, examples.evidence(row, class)));
        Trial { truth: examples.set(row), probabilities: (0..known.classes()).map(probability).collect() }
    };
    (0..examples.len()).map(trial).collect()
}

/// The micro F1 to expect on `untried` other nodes; `None` if the trials are too few. Each trial is decided by
/// a threshold that was chosen without it.
pub(super) fn validate(
    known: &LabelSets,
    nodes: &[Node],
    trials: &[Trial],
    untried: usize,
) -> Option<Validation> {
    if trials.iter().filter(|trial| !trial.truth.is_empty()).count() < MIN_LABELS {
        return None;
    }
    let without = |part: usize| trials.iter().enumerate().filter(move |(row, _)| row % REFITS != part);
    let decisions: Vec<_> =
        (0..REFITS).map(|part| Decision::choose(known, without(part).map(|it| it.1))).collect();
    let guess = best_guess(known);
    let decided = |row: usize| decisions[row % REFITS].labels(&trials[row].probabilities);
    let own = MicroF1::of(trials, decided);
    let guessing = MicroF1::of(trials, |_| guess.clone());

    let variance = |influences: &mut dyn Iterator<Item = f64>| influences.map(|x| x * x).sum::<f64>();
    let own_variance = variance(&mut own.influences.iter().copied());
    let lead_variance = variance(&mut own.influences.iter().zip(&guessing.influences).map(|(a, b)| a - b));
    // The count of coin tosses whose share of heads would be as steady.
    let tosses =
        if own_variance > 1e-12 { own.value * (1.0 - own.value) / own_variance } else { trials.len() as f64 };
    let untried = (untried as f64 * tosses / trials.len() as f64).ceil() as usize;
    let (low, high) = wilson(own.value, EFFECTIVE_SAMPLE_SIZE * tosses, untried);
    let standard_error = (lead_variance / EFFECTIVE_SAMPLE_SIZE).sqrt();
    let estimate = Estimate {
        accuracy: own.value,
        low: low.min(own.value),
        high: high.max(own.value),
        guessing: guessing.value,
        beats_guessing: own.value - guessing.value > Z * standard_error + 1e-9,
    };
    let held_out = |(row, (&node, trial)): (usize, (&Node, &Trial))| HeldOut {
        node,
        weight: 1.0,
        labels: trial.truth.to_vec(),
        predicted: decided(row)
            .into_iter()
            .map(|class| (class, trial.probabilities[class.index()]))
            .collect(),
        is_tie: false,
    };
    let held_out = nodes.iter().zip(trials).enumerate().map(held_out).collect();
    Some(Validation { estimate, held_out, discount: 1.0 })
}

/// A ratio of sums over nodes, with each node's effect on it to first order (the delta method).
struct MicroF1 {
    value: f64,
    influences: Vec<f64>,
}

impl MicroF1 {
    fn of(trials: &[Trial], labels: impl Fn(usize) -> Vec<ClassId>) -> Self {
        let count = |(row, trial): (usize, &Trial)| {
            let labels = labels(row);
            let hits = labels.iter().filter(|class| trial.truth.contains(class)).count();
            (hits as f64, (labels.len() + trial.truth.len()) as f64)
        };
        let counts: Vec<_> = trials.iter().enumerate().map(count).collect();
        let (hits, sizes) = counts.iter().fold((0.0, 0.0), |sums, own| (sums.0 + own.0, sums.1 + own.1));
        let value = f1(hits, sizes);
        Self {
            value,
            influences: counts.iter().map(|(hits, size)| (2.0 * hits - value * size) / sizes).collect(),
        }
    }
}
