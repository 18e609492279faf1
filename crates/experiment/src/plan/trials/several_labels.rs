//! Several labels a node. A node trains or is tested with all of its labels.

use nodekin_classify::Classifier;
use nodekin_evaluate::Scheme;
use nodekin_evaluate::measures::several_labels::{Prediction, baseline, best_guess, measure};
use nodekin_graph::{LabelSets, Node};

use super::as_one_class;
use crate::Result;
use crate::plan::Dataset;
use crate::plan::layout::Unit;

pub fn rows(
    dataset: &Dataset,
    labels: &LabelSets,
    unit: &Unit,
    seed: u64,
    classifiers: &[Classifier],
) -> Result<Vec<f64>> {
    let (scheme, labelled) = (&dataset.schemes[unit.setting], as_one_class(labels.nodes()));
    let of = |nodes: &[Node]| labels.select(|at| nodes.binary_search(&labels.nodes()[at]).is_ok());
    let guess = match scheme {
        Scheme::Fixed { test, .. } => best_guess(&of(test)),
        _ => best_guess(labels),
    };
    let mut rows = Vec::new();
    for classifier in classifiers {
        for split in unit.trials.clone().map(|trial| scheme.split(&labelled, seed, trial)) {
            let (fit, test) = (classifier.fit_sets(&of(&split.train), split.seed)?, of(&split.test));
            let predictions = test.iter().map(|(node, truth)| Prediction {
                truth,
                decided: fit.decide(node),
                scores: fit.probabilities.row(node),
                has_evidence: fit.has_evidence(node),
            });
            rows.extend(measure(labels.classes(), &predictions.collect::<Vec<_>>()));
            rows.push(baseline(labels.classes(), &guess, test.iter().map(|(_, truth)| truth)));
        }
    }
    Ok(rows)
}
