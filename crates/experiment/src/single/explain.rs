//! Why one node got its label.

use std::collections::BTreeMap;

use nodekin_classify::Decisions;
use nodekin_graph::Network;
use serde::Serialize;

use super::{Request, Shown, nodes};
use crate::Result;

/// `scores` is the sum of `voters` where the method is a vote, and otherwise of `parts`.
#[derive(Clone, Debug, Serialize)]
pub struct Explained {
    /// The node, with the label that it has or gets.
    #[serde(flatten)]
    pub subject: Shown,
    pub status: &'static str,
    pub method: String,
    pub scores: BTreeMap<String, f64>,
    pub shares: BTreeMap<String, f64>,
    pub voters: Vec<Vote>,
    pub parts: Vec<Part>,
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

pub fn explain(network: &Network, request: &Request, node: &str) -> Result<Explained> {
    let node = nodes::find(network, node)?;
    let (classifier, training) = request.prepare(network)?;
    let explanation = classifier.explain(&training, node)?;
    let decisions =
        Decisions::new(&network.ids, &training.known, request.seed, request.fall_back_on_majority);
    let outcome = decisions.outcome(node, &explanation.scores);
    let mut shares = explanation.scores.clone();
    Decisions::to_shares(&mut shares);

    let classes = &network.labels.classes;
    let by_class = |values: &[f64]| classes.iter().cloned().zip(values.iter().copied()).collect();
    let total: f64 = explanation.voters.iter().map(|voter| voter.vote.abs()).sum();
    let voters = explanation.voters.iter().map(|voter| Vote {
        voter: Shown::new(network, voter.node),
        similarity: voter.similarity,
        score: voter.vote,
        share: voter.vote / total,
    });
    Ok(Explained {
        subject: Shown {
            label: outcome.class().map(|class| classes[class.index()].clone()),
            ..Shown::new(network, node)
        },
        status: outcome.status(),
        method: request.method.to_string(),
        scores: by_class(&explanation.scores),
        shares: by_class(&shares),
        voters: voters.collect(),
        parts: explanation
            .parts
            .iter()
            .map(|part| Part { part: part.part.clone(), scores: by_class(&part.scores) })
            .collect(),
    })
}
