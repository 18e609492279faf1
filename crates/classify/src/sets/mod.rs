//! Several labels a node: a sigmoid for each class, and a threshold.
//!
//! 1. A [`source`] turns some labels into evidence: all of the default method's kinds ([`blend`]), or the scores
//!    of any other method ([`one_vs_rest`]).
//! 2. [`examples`] hides folds of the labels, and records the evidence about the hidden nodes.
//! 3. The [`model`] learns from these what the evidence is worth, as calibrated probabilities.
//! 4. [`validation`] tries it on labels that it has not seen. That gives the [`decision`] its threshold, and the
//!    user an estimate of micro F1.

mod blend;
mod decision;
mod examples;
mod fit;
mod learner;
mod model;
mod one_vs_rest;
mod source;
mod validation;

use nodekin_graph::{ClassId, LabelSets, Node};

pub use fit::SetFit;

use crate::vectors::argmax;
use crate::{Classifier, Explanation, Reason, Result};
use blend::Blend;
use learner::Learner;
use one_vs_rest::OneVsRest;

impl Classifier<'_> {
    /// Every node's class probabilities, where a node may have several classes.
    pub fn fit_sets(&self, known: &LabelSets, seed: u64) -> Result<SetFit> {
        self.fit_sets_with_reasons(known, seed, &mut [])
    }

    /// The same, and adds to `reasons` what a blend can say of their nodes.
    pub fn fit_sets_with_reasons(
        &self,
        known: &LabelSets,
        seed: u64,
        reasons: &mut [Reason],
    ) -> Result<SetFit> {
        let _span = tracing::info_span!("score").entered();
        Ok(self.learn_sets(known, seed, None, reasons)?.0)
    }

    /// The same, and where one node's [`SetFit::scores`] come from.
    pub fn explain_sets(&self, known: &LabelSets, seed: u64, node: Node) -> Result<(SetFit, Explanation)> {
        let (fit, mut explanation) = self.learn_sets(known, seed, Some(node), &mut [])?;
        if self.auto().is_none() {
            let voters = OneVsRest { classifier: self, seed }.voters(known, node)?;
            explanation = Explanation { voters, parts: Vec::new(), ..explanation };
        }
        explanation.scores = fit.scores.row(node).to_vec();
        explanation.estimate = fit.estimate();
        Ok((fit, explanation))
    }

    fn learn_sets(
        &self,
        known: &LabelSets,
        seed: u64,
        node: Option<Node>,
        reasons: &mut [Reason],
    ) -> Result<(SetFit, Explanation)> {
        let Some(auto) = self.auto() else {
            let source = OneVsRest { classifier: self, seed };
            let (fit, explanation, _) = Learner::new(&source, known, seed)?.apply(node, &mut [])?;
            return Ok((SetFit { parts: Vec::new(), ..fit }, explanation));
        };
        let has_empty_sets = known.iter().any(|(_, set)| set.is_empty());
        let source = Blend { auto, graph: self.graph(), has_empty_sets };
        let learner = Learner::new(&source, known, seed)?;
        let (mut fit, mut explanation, slopes) = learner.apply(node, reasons)?;
        if let Some(node) = node.filter(|&node| fit.has_evidence(node)) {
            let class = argmax(fit.probabilities.row(node));
            let shown = if has_empty_sets { &blend::with_class_for_none(known) } else { known };
            let log_odds = |terms: &[f32]| learner.evidence_for(class, terms);
            explanation.influences = auto.influences(shown, seed, node, ClassId(class as u32), &log_odds);
        }
        if let Some(attributes) = &auto.context.attributes {
            fit.attributes = slopes.overall(attributes);
            explanation.attributes = node.map(|node| slopes.at(attributes, node)).unwrap_or_default();
            for reason in reasons {
                reason.set_attributes(
                    slopes.at(attributes, reason.node),
                    argmax(fit.probabilities.row(reason.node)),
                );
            }
        }
        Ok((fit, explanation))
    }
}
