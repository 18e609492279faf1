//! Each node's likeliest classes, in place of a number for every class.

use nodekin_graph::{Block, ClassId, Node};
use rayon::prelude::*;

use crate::{Decisions, Labelling, MultiLabelling, Outcome, Status};

/// A list for every node, the likeliest class first. A known node lists its labels, and a node without
/// evidence only its fallback, if it has one.
#[derive(Clone, Debug, PartialEq)]
pub struct Shortlists {
    pub statuses: Vec<Status>,
    /// Whether [`Entry::score`] was asked for.
    pub has_scores: bool,
    /// Where each node's list ends in `entries`.
    ends: Vec<usize>,
    entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    pub class: ClassId,
    /// What the class's own column would hold: its share or probability.
    pub p: f64,
    pub score: f64,
}

/// Nodes that one thread lists at a time.
const PIECE: usize = 1 << 10;

impl Shortlists {
    pub fn of(&self, node: Node) -> &[Entry] {
        let node = node as usize;
        &self.entries[if node == 0 { 0 } else { self.ends[node - 1] }..self.ends[node]]
    }

    /// The count of entries of all nodes.
    pub fn rows(&self) -> usize {
        self.entries.len()
    }

    /// `list(node, entries)` fills the empty `entries`, and gives the node's status.
    pub(crate) fn new(
        nodes: usize,
        has_scores: bool,
        list: impl Fn(Node, &mut Vec<Entry>) -> Status + Sync,
    ) -> Self {
        let empty = || Self { statuses: Vec::new(), has_scores, ends: Vec::new(), entries: Vec::new() };
        let piece = |first: usize| {
            let (mut lists, mut entries) = (empty(), Vec::new());
            for node in first..nodes.min(first + PIECE) {
                lists.statuses.push(list(node as Node, &mut entries));
                lists.entries.append(&mut entries);
                lists.ends.push(lists.entries.len());
            }
            lists
        };
        let pieces: Vec<_> = (0..nodes).into_par_iter().step_by(PIECE).map(piece).collect();
        let mut all = empty();
        for piece in pieces {
            all.statuses.extend(piece.statuses);
            all.ends.extend(piece.ends.iter().map(|end| all.entries.len() + end));
            all.entries.extend(piece.entries);
        }
        all
    }

    pub(crate) fn of_labelling(labelling: &Labelling, k: usize) -> Self {
        let Labelling { outcomes, shares, scores } = labelling;
        Self::new(outcomes.len(), scores.is_some(), |node, entries| {
            let outcome = outcomes[node as usize];
            let entry = |class| Entry::at(shares, scores.as_ref(), node, class);
            if let Outcome::Predicted(label) | Outcome::Tie(label) = outcome {
                entries.extend(classes(shares).filter(|&class| class != label).map(entry));
                keep_likeliest(entries, k - 1);
            }
            entries.splice(..0, outcome.class().map(entry));
            outcome.into()
        })
    }

    pub(crate) fn of_multi_labelling(labelling: &MultiLabelling, k: usize) -> Self {
        let MultiLabelling { statuses, labels, probabilities, scores, .. } = labelling;
        Self::new(statuses.len(), scores.is_some(), |node, entries| {
            let entry = |class| Entry::at(probabilities, scores.as_ref(), node, class);
            match statuses[node as usize] {
                Status::Predicted | Status::Tie => entries.extend(classes(probabilities).map(entry)),
                _ => entries.extend(labels.set(node as usize).iter().copied().map(entry)),
            }
            keep_likeliest(entries, k);
            statuses[node as usize]
        })
    }

    /// `candidates(node)` gives probabilities by rising class, the node's `k` largest among them.
    pub(crate) fn of_candidates(
        nodes: usize,
        decisions: &Decisions,
        k: usize,
        has_scores: bool,
        candidates: impl Fn(Node) -> Vec<(ClassId, f64)> + Sync,
    ) -> Self {
        Self::new(nodes, has_scores, |node, entries| {
            let (classes, p): (Vec<_>, Vec<_>) = candidates(node).into_iter().unzip();
            let entry = |place: usize| Entry { class: classes[place], p: p[place], score: p[place] };
            let outcome = decisions.outcome(node, &p);
            if let Outcome::Predicted(first) | Outcome::Tie(first) = outcome {
                entries.extend((0..p.len()).filter(|&place| place != first.index()).map(entry));
                keep_likeliest(entries, k - 1);
                entries.insert(0, entry(first.index()));
            } else {
                entries.extend(Entry::unpredicted(outcome, decisions));
            }
            outcome.into()
        })
    }

    pub(crate) fn truncated(self, k: usize) -> Self {
        if (0..self.statuses.len() as Node).all(|node| self.of(node).len() <= k) {
            return self;
        }
        Self::new(self.statuses.len(), self.has_scores, |node, entries| {
            entries.extend(self.of(node).iter().take(k));
            self.statuses[node as usize]
        })
    }
}

impl Entry {
    /// That of a known node, or of a fallback.
    pub(super) fn unpredicted(outcome: Outcome, decisions: &Decisions) -> Option<Self> {
        let p =
            if matches!(outcome, Outcome::Known(_)) { 1.0 } else { 1.0 / decisions.known().classes() as f64 };
        outcome.class().map(|class| Self { class, p, score: 0.0 })
    }

    fn at(p: &Block, scores: Option<&Block>, node: Node, class: ClassId) -> Self {
        let score = scores.map_or(0.0, |scores| scores.row(node)[class.index()]);
        Self { class, p: p.row(node)[class.index()], score }
    }
}

fn classes(block: &Block) -> impl Iterator<Item = ClassId> {
    (0..block.width() as u32).map(ClassId)
}

/// Leaves, in order, the `k` likeliest of the entries that have a chance.
fn keep_likeliest(entries: &mut Vec<Entry>, k: usize) {
    let order = |a: &Entry, b: &Entry| b.p.total_cmp(&a.p).then(a.class.cmp(&b.class));
    entries.retain(|entry| entry.p > 0.0);
    if entries.len() > k {
        entries.select_nth_unstable_by(k, order);
        entries.truncate(k);
    }
    entries.sort_unstable_by(order);
}
