//! What hidden labels say of a labelling: which predictions to keep, which classes it mixes up, and which known
//! labels look wrong.

use minijinja::{Value, context};
use nodekin_classify::{Outcome, Predictions, Status, Validation};
use nodekin_evaluate::{Accuracy, ClassDiagnosis, Diagnosis, Suspect};
use nodekin_graph::{ClassId, Network, Node};
use nodekin_support::text::counted;

use super::LabellingPage;
use crate::figure::reliability::{coverage, reliability};
use crate::overview::name;
use crate::words::thousands;

const THRESHOLDS: [f64; 9] = [0.99, 0.95, 0.9, 0.8, 0.7, 0.6, 0.5, 0.3, 0.0];
/// Points of the coverage curve.
const STEPS: usize = 20;
const MAX_CONFUSIONS: usize = 3;
/// Rarer confusions are not named.
const MIN_CONFUSION: f64 = 0.02;
const MAX_SUSPECTS: usize = 20;

/// `classes` are those to list.
pub(super) fn values(page: &LabellingPage, validation: &Validation, classes: &[ClassId]) -> Value {
    let (network, diagnosis) = (page.network, Diagnosis::new(validation));
    let has_sets = matches!(page.predictions, Predictions::Multiple(_));
    let confidences = confidences(page.predictions);
    let kept = |threshold: f64| confidences.partition_point(|&p| p >= threshold);
    let point = |threshold: f64| {
        let mut accuracy = diagnosis.accuracy_from(threshold).filter(|_| kept(threshold) > 0)?;
        if threshold == 0.0 && !has_sets {
            accuracy.interval = [validation.estimate.low, validation.estimate.high];
        }
        Some((kept(threshold) as f64 / confidences.len() as f64, accuracy))
    };

    let quantiles = (1..=STEPS)
        .filter_map(|step| confidences.get((confidences.len() * step).div_ceil(STEPS).checked_sub(1)?));
    // The last point is of all predictions, and so of all hidden labels: it is the estimate.
    let thresholds = quantiles.map(|&p| if kept(p) == confidences.len() { 0.0 } else { p });
    let mut curve: Vec<_> = thresholds.filter_map(point).collect();
    curve.dedup_by(|a, b| a.0 == b.0);
    let mut rows: Vec<_> = THRESHOLDS.into_iter().filter_map(|p| Some((p, point(p)?))).collect();
    rows.retain(|&(threshold, _)| threshold == 0.0 || kept(threshold) < confidences.len());
    rows.dedup_by_key(|row| kept(row.0));
    let row = |(threshold, (share, accuracy)): (f64, (f64, Accuracy))| {
        context! {
            threshold => (threshold > 0.0).then_some(threshold),
            count => thousands(kept(threshold)),
            share => percent(share),
            right => percent(accuracy.value),
            interval => accuracy.interval.map(percent),
        }
    };

    let (bins, by_class, suspects) =
        (diagnosis.reliability(), diagnosis.by_class(network.labels.classes.len()), diagnosis.suspects());
    let confidence = if page.is_calibrated { "Probability" } else { "Share of the vote" };
    let (kept, guessing) = match has_sets {
        true => ("Predicted labels kept", None),
        false => ("Predicted nodes kept", Some(validation.estimate.guessing)),
    };
    context! {
        hidden => counted(diagnosis.hidden(), "known node"),
        thresholds => rows.into_iter().map(row).collect::<Value>(),
        coverage => (curve.len() > 1).then(|| coverage(&curve, kept, guessing)),
        reliability => (!bins.is_empty()).then(|| reliability(&bins, confidence)),
        undiscounted => (validation.discount < 0.98).then(|| percent(validation.estimate.accuracy / validation.discount)),
        classes => classes.iter().map(|&class| class_row(network, class, &by_class[class.index()])).collect::<Value>(),
        suspects => suspects.iter().take(MAX_SUSPECTS).map(|suspect| suspect_row(network, suspect)).collect::<Value>(),
        more_suspects => suspects.len().saturating_sub(MAX_SUSPECTS),
    }
}

/// The probability or share of each label that was predicted, falling.
fn confidences(predictions: &Predictions) -> Vec<f64> {
    let mut all = Vec::new();
    if let Predictions::Multiple(labelling) = predictions {
        let is_predicted = |(node, _): &(Node, _)| labelling.statuses[*node as usize] == Status::Predicted;
        for (node, labels) in labelling.labels.iter().filter(is_predicted) {
            all.extend(labels.iter().map(|class| labelling.probabilities.row(node)[class.index()]));
        }
    } else {
        for (node, outcome) in (0..).zip(predictions.outcomes().iter()) {
            match (outcome, predictions) {
                (Outcome::Known(_) | Outcome::NoEvidence(_), _) | (_, Predictions::Multiple(_)) => {}
                (Outcome::Predicted(class) | Outcome::Tie(class), Predictions::Single(labelling)) => {
                    all.push(labelling.shares.row(node)[class.index()]);
                }
                (_, Predictions::Top(lists)) => all.extend(lists.of(node).first().map(|entry| entry.p)),
            }
        }
    }
    all.sort_unstable_by(|a, b| b.total_cmp(a));
    all
}

fn class_row(network: &Network, class: ClassId, diagnosis: &ClassDiagnosis) -> Value {
    let confusions =
        diagnosis.confusions.iter().filter(|entry| entry.1 >= MIN_CONFUSION).take(MAX_CONFUSIONS);
    context! {
        name => class_name(network, class),
        hidden => thousands(diagnosis.hidden),
        measures => [diagnosis.precision, diagnosis.recall].map(|measure| measure.map(percent)),
        confusions => confusions.map(|&(other, share)| (class_name(network, other), percent(share))).collect::<Vec<_>>(),
    }
}

fn suspect_row(network: &Network, &Suspect { node, predicted, confidence }: &Suspect) -> Value {
    let known = match &network.labels.sets {
        Some(sets) => sets.classes_of(node).unwrap_or_default().to_vec(),
        None => network.labels.known.class_of(node).into_iter().collect(),
    };
    let id = network.ids.get(node).to_string();
    context! {
        id => name(&id),
        name => network.name(node).filter(|&it| it != id).map(name),
        known => known.into_iter().map(|class| class_name(network, class)).collect::<Vec<_>>(),
        predicted => class_name(network, predicted),
        confidence => percent(confidence),
    }
}

fn class_name(network: &Network, class: ClassId) -> String {
    name(&network.labels.classes[class.index()])
}

/// In whole points, since hidden labels tell no more; but never rounded up to certainty.
fn percent(share: f64) -> String {
    let points = (100.0 * share).round();
    if points == 100.0 && share < 1.0 - 1e-9 { ">99%".into() } else { format!("{points}%") }
}
