//! One node's labels and likeliest classes, from any kind of predictions.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use nodekin_classify::{Predictions, Status};
use nodekin_graph::{ClassId, Node};

use crate::page::LabellingPage;

/// The classes that are listed after a node's own.
const MAX_RUNNERS_UP: usize = 2;

pub(super) fn status(page: &LabellingPage, node: Node) -> Status {
    match page.predictions {
        Predictions::Single(labelling) => labelling.outcomes[node as usize].into(),
        Predictions::Multiple(labelling) => labelling.statuses[node as usize],
        Predictions::Top(lists) => lists.statuses[node as usize],
    }
}

/// The likeliest first.
pub(super) fn labels(page: &LabellingPage, node: Node) -> Vec<ClassId> {
    match page.predictions {
        Predictions::Single(labelling) => labelling.outcomes[node as usize].class().into_iter().collect(),
        Predictions::Multiple(labelling) => {
            let (mut labels, p) =
                (labelling.labels.set(node as usize).to_vec(), labelling.probabilities.row(node));
            labels.sort_by(|a, b| p[b.index()].total_cmp(&p[a.index()]));
            labels
        }
        // A shortlist may have cut a known node's labels short.
        Predictions::Top(lists) => match page.network.labels.sets.as_ref().and_then(|it| it.classes_of(node))
        {
            Some(known) => known.to_vec(),
            None => lists.of(node).iter().take(1).map(|entry| entry.class).collect(),
        },
    }
}

/// A predicted node's labels and then its runners-up, each with its share or probability.
pub(super) fn shares(page: &LabellingPage, node: Node) -> Vec<(ClassId, f64)> {
    if !matches!(status(page, node), Status::Predicted | Status::Tie) {
        return Vec::new();
    }
    let of_row = |row: &[f64]| (0..).map(ClassId).zip(row.iter().copied()).collect();
    let mut shares: Vec<_> = match page.predictions {
        Predictions::Single(labelling) => of_row(labelling.shares.row(node)),
        Predictions::Multiple(labelling) => of_row(labelling.probabilities.row(node)),
        Predictions::Top(lists) => lists.of(node).iter().map(|entry| (entry.class, entry.p)).collect(),
    };
    let labels = labels(page, node);
    shares.retain(|(class, share)| *share > 0.0 || labels.contains(class));
    shares.sort_by(|a, b| labels.contains(&b.0).cmp(&labels.contains(&a.0)).then(b.1.total_cmp(&a.1)));
    shares.into_iter().take(labels.len() + MAX_RUNNERS_UP).collect()
}

/// For each class among these nodes, the commonest first: how many are known to have it, and how many are
/// predicted to.
pub(super) fn tally(page: &LabellingPage, nodes: impl Iterator<Item = Node>) -> Vec<(ClassId, [usize; 2])> {
    let mut counts = BTreeMap::<_, [usize; 2]>::new();
    for node in nodes {
        let column = usize::from(status(page, node) != Status::Known);
        for class in labels(page, node) {
            counts.entry(class).or_default()[column] += 1;
        }
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, [known, predicted])| Reverse((known + predicted, known)));
    counts
}
