//! Why one node got its label.

use std::collections::BTreeMap;

use nodekin_classify::{Decisions, Explanation, Status};
use nodekin_graph::{ClassId, Network, Node};
use serde::Serialize;

use super::{Request, Shown, nodes};
use crate::Result;

/// `scores` is the sum of `voters` where the method is a vote, and otherwise of `parts`.
#[derive(Clone, Debug, Serialize)]
pub struct Explained {
    /// The node, with the label that it has or gets.
    #[serde(flatten)]
    pub subject: Shown,
    /// Its labels as a list, where a node may have several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub labels: Option<Vec<String>>,
    /// There, the probability from which a class is a label. `shares` are then those probabilities.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub threshold: Option<f64>,
    pub status: &'static str,
    pub method: String,
    pub scores: BTreeMap<String, f64>,
    pub shares: BTreeMap<String, f64>,
    pub voters: Vec<Vote>,
    pub parts: Vec<Part>,
    /// Of a blend: the known nodes that count most, the strongest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub influences: Vec<Influence>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub attributes: Vec<Attribute>,
    /// Whether the method predicted hidden labels better than guessing would, if it tried.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beats_guessing: Option<bool>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Vote {
    #[serde(flatten)]
    pub voter: Shown,
    pub similarity: f64,
    /// What it adds to the score of its class.
    pub score: f64,
    /// That, over the sum of all votes' magnitudes.
    pub share: f64,
}

#[derive(Clone, Debug, Serialize)]
pub struct Part {
    pub part: String,
    pub scores: BTreeMap<String, f64>,
}

/// What a known node's label adds to the log-odds of `class`, the likeliest at the explained node.
#[derive(Clone, Debug, Serialize)]
pub struct Influence {
    #[serde(flatten)]
    pub known: Shown,
    pub class: String,
    pub effect: f64,
}

/// What one of the node's own attributes adds to the logit of a class.
#[derive(Clone, Debug, Serialize)]
pub struct Attribute {
    /// Such as `age`, `country: Peru` or `title: graph`.
    pub attribute: String,
    pub class: String,
    pub effect: f64,
}

/// What became of a node.
struct Verdict {
    status: Status,
    labels: Vec<ClassId>,
    shares: Vec<f64>,
    threshold: Option<f64>,
}

pub fn explain(network: &Network, request: &Request, node: &str) -> Result<Explained> {
    let node = nodes::find(network, node)?;
    request.log_unused_attributes(network);
    let (explanation, verdict) = decide(network, request, node)?;

    let classes = &network.labels.classes;
    let name = |class: ClassId| classes[class.index()].clone();
    let by_class = |values: &[f64]| classes.iter().cloned().zip(values.iter().copied()).collect();
    let total: f64 = explanation.voters.iter().map(|voter| voter.vote.abs()).sum();
    let voters = explanation.voters.iter().map(|voter| Vote {
        voter: Shown { label: Some(name(voter.class)), ..Shown::new(network, voter.node) },
        similarity: voter.similarity,
        score: voter.vote,
        share: voter.vote / total,
    });
    let parts =
        explanation.parts.iter().map(|it| Part { part: it.part.clone(), scores: by_class(&it.scores) });
    let influences = explanation.influences.iter().map(|it| Influence {
        known: Shown::new(network, it.node),
        class: name(it.class),
        effect: it.effect,
    });
    let attributes = explanation.attributes.iter().filter_map(|it| {
        let attribute = network.graph.attributes()?.names.get(it.feature).to_owned();
        Some(Attribute { attribute, class: name(it.class), effect: it.effect })
    });
    Ok(Explained {
        subject: Shown { label: nodes::joined(network, &verdict.labels), ..Shown::new(network, node) },
        labels: verdict.threshold.map(|_| verdict.labels.iter().copied().map(name).collect()),
        threshold: verdict.threshold,
        status: verdict.status.word(),
        method: request.method.to_string(),
        scores: by_class(&explanation.scores),
        shares: by_class(&verdict.shares),
        voters: voters.collect(),
        parts: parts.collect(),
        influences: influences.collect(),
        attributes: attributes.collect(),
        beats_guessing: explanation.estimate.map(|estimate| estimate.beats_guessing),
    })
}

fn decide(network: &Network, request: &Request, node: Node) -> Result<(Explanation, Verdict)> {
    let classifier = request.prepare(network)?;
    if let Some(sets) = &network.labels.sets {
        let (fit, explanation) = classifier.explain_sets(sets, request.seed, node)?;
        let (status, labels) = fit.outcome(sets, node, request.fall_back_on_majority);
        let shares = fit.probabilities.row(node).to_vec();
        return Ok((explanation, Verdict { status, labels, shares, threshold: Some(fit.threshold()) }));
    }
    let explanation = classifier.explain(&request.training(network), node)?;
    let outcome = request.decisions(network).outcome(node, &explanation.scores);
    let mut shares = explanation.scores.clone();
    Decisions::to_shares(&mut shares);
    let labels = outcome.class().into_iter().collect();
    Ok((explanation, Verdict { status: outcome.into(), labels, shares, threshold: None }))
}
