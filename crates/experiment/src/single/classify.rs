//! Labels a whole network.

use nodekin_classify::{Decisions, Estimate, Labelling, Method, Outcome};
use nodekin_graph::Network;
use nodekin_support::text::counted;

use super::Request;
use crate::Result;

pub struct Classified {
    pub labelling: Labelling,
    /// What `auto` blended, with the weights.
    pub parts: Vec<(String, f64)>,
    pub estimate: Option<Estimate>,
}

/// `auto` always estimates its accuracy; any other method does if `cross_validate` is set.
pub fn classify(
    network: &Network,
    request: &Request,
    keep_scores: bool,
    cross_validate: bool,
) -> Result<Classified> {
    let (classifier, training) = request.prepare(network)?;
    let mut fit = classifier.fit(&training)?;
    if matches!(request.method, Method::Standalone(method) if method.name == "auto") {
        log_choice(&fit.parts, fit.estimate.as_ref());
    } else if cross_validate {
        fit.estimate = classifier.cross_validate(&training)?;
    }
    drop(classifier);
    let decisions =
        Decisions::new(&network.ids, &training.known, request.seed, request.fall_back_on_majority);
    let labelling = decisions.label_all(fit.scores, keep_scores);
    let unlabelled =
        labelling.outcomes.iter().filter(|&&outcome| outcome == Outcome::NoEvidence(None)).count();
    if unlabelled > 0 {
        let nodes = counted(unlabelled, "node");
        tracing::info!(
            "no evidence, and so no label, for {nodes}; --fallback majority gives the commonest class"
        );
    }
    Ok(Classified { labelling, parts: fit.parts, estimate: fit.estimate })
}

fn log_choice(parts: &[(String, f64)], estimate: Option<&Estimate>) {
    let shown = parts
        .iter()
        .filter(|part| part.1 >= 0.005)
        .map(|(name, weight)| format!("{name} {:.0}%", 100.0 * weight));
    tracing::info!("auto chose {}", shown.collect::<Vec<_>>().join(", "));
    match estimate.map(|estimate| [estimate.accuracy, estimate.low, estimate.high].map(|share| 100.0 * share))
    {
        Some([accuracy, low, high]) => {
            tracing::info!("estimated accuracy {accuracy:.1}% (95% interval {low:.1}% to {high:.1}%)")
        }
        None => tracing::info!("there are too few labels to estimate the accuracy"),
    }
}
