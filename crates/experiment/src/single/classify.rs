//! Labels a whole network.

use std::num::NonZeroUsize;

use nodekin_classify::{
    AttributeEffect, Estimate, Method, Outcome, Predictions, Reason, Shortlister, Status, Validation,
};
use nodekin_graph::{LabelSets, Network, Node};
use nodekin_report::LabellingPage;
use nodekin_support::memory;
use nodekin_support::text::{counted, quoted};

use super::Request;
use crate::{Error, Result};

pub struct Classified {
    /// All that was worked out, which may be more than the table is to have.
    pub predictions: Predictions,
    /// What `auto` blended, with the weights.
    pub parts: Vec<(String, f64)>,
    /// For each class, the features of the attributes that counted most.
    pub attributes: Vec<AttributeEffect>,
    /// Its estimate is of the accuracy; with several labels a node, of micro F1.
    pub validation: Option<Validation>,
    /// For the nodes that the page draws.
    reasons: Vec<Reason>,
    top: Option<NonZeroUsize>,
}

impl Classified {
    /// The HTML page about the labelling. `command` is what repeats it.
    pub fn page(&self, network: &Network, method: &Method, title: &str, command: &str) -> Result<String> {
        Ok(nodekin_report::labelling_page(&LabellingPage {
            title,
            network,
            predictions: &self.predictions,
            method: &method.to_string(),
            parts: &self.parts,
            attributes: &self.attributes,
            reasons: &self.reasons,
            validation: self.validation.as_ref(),
            is_calibrated: method.is_blend() || network.labels.sets.is_some(),
            command,
        })?)
    }

    /// The predictions in the form that was asked for.
    pub fn into_table(self) -> Predictions {
        match self.top {
            Some(k) => self.predictions.top(k.get()),
            None => self.predictions,
        }
    }
}

/// `auto` always makes an estimate, and so does any method with several labels a node. The others do if
/// `has_report` is set, which also works out the reasons that the page shows.
pub fn classify(
    network: &Network,
    request: &Request,
    keep_scores: bool,
    has_report: bool,
) -> Result<Classified> {
    let job = Job { network, request, keep_scores, cross_validate: has_report && !request.method.is_blend() };
    request.log_unused_attributes(network);
    let classes = network.labels.classes.len();
    let shortlister =
        Shortlister::new(&request.method, &network.graph, classes).filter(Shortlister::is_needed);
    let reasons = if has_report { nearest_known_nodes(network) } else { Vec::new() };
    let classified = match (&network.labels.sets, request.top.zip(shortlister)) {
        (Some(sets), _) => job.several_labels(sets, reasons)?,
        (None, Some((k, shortlister))) => job.shortlists(&shortlister, k, reasons)?,
        (None, None) => job.one_label(reasons)?,
    };
    job.log(&classified);
    Ok(classified)
}

fn nearest_known_nodes(network: &Network) -> Vec<Reason> {
    let known: Vec<Node> = match &network.labels.sets {
        Some(sets) => sets.nodes().to_vec(),
        None => network.labels.known.iter().map(|(node, _)| node).collect(),
    };
    Reason::of_nearest(&network.graph, &known, &nodekin_report::drawn_nodes(network))
}

struct Job<'a> {
    network: &'a Network,
    request: &'a Request,
    keep_scores: bool,
    cross_validate: bool,
}

impl Job<'_> {
    fn one_label(&self, mut reasons: Vec<Reason>) -> Result<Classified> {
        let Self { network, request, .. } = *self;
        let (classifier, training) = (request.prepare(network)?, request.training(network));
        let fit = classifier.fit_with_reasons(&training, &mut reasons)?;
        let validation =
            if self.cross_validate { classifier.cross_validate(&training)? } else { fit.validation };
        drop(classifier);
        let predictions =
            Predictions::Single(request.decisions(network).label_all(fit.scores, self.keep_scores));
        Ok(Classified {
            predictions,
            parts: fit.parts,
            attributes: fit.attributes,
            validation,
            reasons,
            top: request.top,
        })
    }

    fn shortlists(
        &self,
        shortlister: &Shortlister,
        k: NonZeroUsize,
        reasons: Vec<Reason>,
    ) -> Result<Classified> {
        let Self { network, request, .. } = *self;
        let bytes = shortlister.memory(network.labels.known.len(), k.get());
        memory::require(bytes, &format!("--top {k} on this graph")).map_err(Error::Input)?;
        let decisions = request.decisions(network);
        let found = shortlister.fit(&decisions, k.get(), self.keep_scores)?;
        super::log(&found.notes);
        let validation =
            if self.cross_validate { shortlister.cross_validate(&decisions)? } else { found.validation };
        let predictions = Predictions::Top(found.lists);
        Ok(Classified {
            predictions,
            parts: found.parts,
            attributes: Vec::new(),
            validation,
            reasons,
            top: request.top,
        })
    }

    fn several_labels(&self, sets: &LabelSets, mut reasons: Vec<Reason>) -> Result<Classified> {
        let Self { network, request, .. } = *self;
        let fit = request.prepare(network)?.fit_sets_with_reasons(sets, request.seed, &mut reasons)?;
        let (parts, attributes, validation) =
            (fit.parts.clone(), fit.attributes.clone(), fit.validation.clone());
        let predictions =
            Predictions::Multiple(fit.label_all(sets, request.fall_back_on_majority, self.keep_scores));
        Ok(Classified { predictions, parts, attributes, validation, reasons, top: request.top })
    }

    fn log(&self, Classified { predictions, parts, validation, .. }: &Classified) {
        let estimate = validation.as_ref().map(|validation| validation.estimate);
        let (labels, method) = (&self.network.labels, &self.request.method);
        let has_counterexample = labels.sets.iter().flat_map(LabelSets::iter).any(|(_, set)| set.is_empty());
        let is_one_class = labels.classes.len() == 1 && !has_counterexample;
        if is_one_class {
            tracing::info!(
                "the labels are all of one class, {}, so no node can get another; \
                 to list the nodes most likely to belong with them, use `nodekin rank GRAPH --seeds FILE`",
                quoted(&labels.classes[0])
            );
        } else if method.is_blend() {
            let shown = parts.iter().filter(|part| part.1 >= 0.005);
            let shown: Vec<_> =
                shown.map(|(name, weight)| format!("{name} {:.0}%", 100.0 * weight)).collect();
            tracing::info!("{method} chose {}", shown.join(", "));
        }
        let (unlabelled, commonest) = match predictions {
            Predictions::Multiple(labelling) => {
                if !is_one_class {
                    log_estimate(estimate.as_ref(), "micro F1", "giving every node the commonest classes");
                    tracing::info!("a class is a label from the probability {:.3} up", labelling.threshold);
                }
                let nodes = labelling.statuses.iter().zip(labelling.labels.iter());
                (
                    nodes
                        .filter(|&(&status, (_, set))| status == Status::NoEvidence && set.is_empty())
                        .count(),
                    "classes",
                )
            }
            _ => {
                if method.is_blend() && !is_one_class {
                    log_estimate(estimate.as_ref(), "accuracy", "always naming the commonest class");
                }
                (
                    predictions.outcomes().iter().filter(|&&it| it == Outcome::NoEvidence(None)).count(),
                    "class",
                )
            }
        };
        if unlabelled > 0 {
            let nodes = counted(unlabelled, "node");
            tracing::info!(
                "no evidence, and so no label, for {nodes}; --fallback majority gives the commonest {commonest}"
            );
        }
    }
}

fn log_estimate(estimate: Option<&Estimate>, measure: &str, guess: &str) {
    let Some(estimate) = estimate else {
        return tracing::info!("there are too few labels to estimate the {measure}");
    };
    let [value, low, high, guessing] =
        [estimate.accuracy, estimate.low, estimate.high, estimate.guessing].map(|share| 100.0 * share);
    tracing::info!("estimated {measure} {value:.1}% (95% interval {low:.1}% to {high:.1}%)");
    if !estimate.beats_guessing {
        tracing::info!("the labels say no more than guessing would: {guess} gives {guessing:.1}%");
    }
}
