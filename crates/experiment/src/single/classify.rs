//! Labels a whole network.

use std::num::NonZeroUsize;

use nodekin_classify::{Decisions, Estimate, Outcome, Predictions, Shortlister};
use nodekin_graph::Network;
use nodekin_support::memory;
use nodekin_support::text::{counted, quoted};

use super::Request;
use crate::{Error, Result};

pub struct Classified {
    /// All that was worked out, which may be more than the table is to have.
    pub predictions: Predictions,
    /// What `auto` blended, with the weights.
    pub parts: Vec<(String, f64)>,
    pub estimate: Option<Estimate>,
    top: Option<NonZeroUsize>,
}

impl Classified {
    /// The predictions in the form that was asked for.
    pub fn into_table(self) -> Predictions {
        match self.top {
            Some(k) => self.predictions.top(k.get()),
            None => self.predictions,
        }
    }
}

/// `auto` always estimates its accuracy; any other method does if `cross_validate` is set.
pub fn classify(
    network: &Network,
    request: &Request,
    keep_scores: bool,
    cross_validate: bool,
) -> Result<Classified> {
    let known = &network.labels.known;
    let decisions = Decisions::new(&network.ids, known, request.seed, request.fall_back_on_majority);
    if let [class] = &network.labels.classes[..] {
        tracing::info!(
            "the labels are all of one class, {}, so no node can get another; \
             to list the nodes most likely to belong with them, use `nodekin rank GRAPH --seeds FILE`",
            quoted(class)
        );
    }
    let shortlister =
        Shortlister::new(&request.method, &network.graph).filter(|it| it.is_needed(known.classes()));
    let classified = if let Some((k, shortlister)) = request.top.zip(shortlister) {
        memory::require(shortlister.memory(known, k.get()), &format!("--top {k} on this graph"))
            .map_err(Error::Input)?;
        let predictions = Predictions::Top(shortlister.shortlists(&decisions, k.get(), keep_scores)?);
        Classified { predictions, parts: Vec::new(), estimate: None, top: request.top }
    } else {
        let (classifier, training) = request.prepare(network)?;
        let mut fit = classifier.fit(&training)?;
        if request.method.is_blend() {
            log_choice(&fit.parts, fit.estimate.as_ref());
        } else if cross_validate {
            fit.estimate = classifier.cross_validate(&training)?;
        }
        drop(classifier);
        let predictions = Predictions::Single(decisions.label_all(fit.scores, keep_scores));
        Classified { predictions, parts: fit.parts, estimate: fit.estimate, top: request.top }
    };
    let outcomes = classified.predictions.outcomes();
    let unlabelled = outcomes.iter().filter(|&&outcome| outcome == Outcome::NoEvidence(None)).count();
    if unlabelled > 0 {
        let nodes = counted(unlabelled, "node");
        tracing::info!(
            "no evidence, and so no label, for {nodes}; --fallback majority gives the commonest class"
        );
    }
    Ok(classified)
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
