//! The forms that the answer for a whole network can take.

use std::borrow::Cow;

use nodekin_graph::{ClassId, Node};

use crate::{Labelling, MultiLabelling, Outcome, Shortlists, Status};

#[derive(Clone, Debug)]
pub enum Predictions {
    /// One label a node, and a column for each class.
    Single(Labelling),
    /// Several labels a node, and a column for each class.
    Multiple(MultiLabelling),
    /// Each node's likeliest classes.
    Top(Shortlists),
}

impl Predictions {
    /// The same, cut to at most `k` classes a node.
    #[must_use]
    pub fn top(self, k: usize) -> Self {
        Self::Top(match self {
            Self::Single(labelling) => Shortlists::of_labelling(&labelling, k),
            Self::Multiple(labelling) => Shortlists::of_multi_labelling(&labelling, k),
            Self::Top(lists) => lists.truncated(k),
        })
    }

    pub fn drop_scores(&mut self) {
        match self {
            Self::Single(labelling) => labelling.scores = None,
            Self::Multiple(labelling) => labelling.scores = None,
            Self::Top(lists) => lists.has_scores = false,
        }
    }

    /// Each node's one label; of several, the likeliest.
    pub fn outcomes(&self) -> Cow<'_, [Outcome]> {
        match self {
            Self::Single(labelling) => Cow::Borrowed(&labelling.outcomes),
            Self::Multiple(labelling) => {
                let likeliest = |(node, labels): (Node, &[ClassId])| {
                    let p = |class: &ClassId| labelling.probabilities.row(node)[class.index()];
                    let class = labels.iter().copied().min_by(|a, b| p(b).total_cmp(&p(a)));
                    outcome(labelling.statuses[node as usize], class)
                };
                labelling.labels.iter().map(likeliest).collect()
            }
            Self::Top(lists) => {
                let first = |node| lists.of(node).first().map(|entry| entry.class);
                (0..).zip(&lists.statuses).map(|(node, &status)| outcome(status, first(node))).collect()
            }
        }
    }
}

fn outcome(status: Status, class: Option<ClassId>) -> Outcome {
    match (status, class) {
        (Status::Known, Some(class)) => Outcome::Known(class),
        (Status::Predicted, Some(class)) => Outcome::Predicted(class),
        (Status::Tie, Some(class)) => Outcome::Tie(class),
        (Status::NoEvidence, _) | (_, None) => Outcome::NoEvidence(class),
    }
}
