//! Each node's likeliest classes, in memory that does not grow with nodes × classes.
//!
//! Under most methods a class's scores do not depend on how the other known nodes are divided into classes.
//! So the classes can be scored a few at a time, while [`leaders`] keeps the best of each node. Under a local
//! index, whose scores are mostly 0, a class is summed from the sparse columns of its known nodes.

mod leaders;
mod shortlists;

use nodekin_graph::{ClassId, Graph, Known, Node};
use nodekin_similarity::Similarity;
use nodekin_support::progress;

pub use shortlists::{Entry, Shortlists};

use crate::{Classifier, Decisions, Method, Result, TrainingSet};
use leaders::{Leaders, Pass, Piece};

/// Columns that are scored at once.
const BATCH: usize = 32;
/// Up to this many class scores in all, they are simply held at once.
const MAX_DENSE: usize = 1 << 24;
/// A step of a sparse column takes about as long as this many multiply-adds of a dense product.
const SPARSE_STEP_COST: usize = 20;

/// A method that gives shortlists without holding every score, prepared for one graph.
pub struct Shortlister<'g> {
    method: &'g Method,
    graph: &'g Graph,
}

impl<'g> Shortlister<'g> {
    /// `None` if the method needs all classes at once.
    pub fn new(method: &'g Method, graph: &'g Graph) -> Option<Self> {
        let is_separable = match method {
            Method::Vote { index, rule, .. } => rule.weights.is_some() && !index.is_signed(),
            Method::Standalone(method) => method.family != "learned",
        };
        is_separable.then_some(Self { method, graph })
    }

    /// Whether there are too many scores to hold.
    pub fn is_needed(&self, classes: usize) -> bool {
        classes > BATCH && self.graph.nodes() * classes > MAX_DENSE
    }

    /// Roughly the bytes that it needs at its peak.
    pub fn memory(&self, known: &Known, k: usize) -> f64 {
        let nodes = self.graph.nodes();
        self.method.memory(nodes, known.len(), BATCH) + 64.0 * (nodes * (k.min(known.classes()) + 1)) as f64
    }

    /// At most `k` classes for each node, from the labels that `decisions` knows.
    pub fn shortlists(&self, decisions: &Decisions, k: usize, keep_scores: bool) -> Result<Shortlists> {
        let _span = tracing::info_span!("score").entered();
        let known = decisions.known();
        let (nodes, k) = (self.graph.nodes(), k.min(known.classes()));
        let weights = self.fixed_weights(known);
        if let (Method::Vote { index, .. }, Some(weights)) = (self.method, &weights)
            && !index.definition.is_global()
            && self.sparse_columns_pay(known)
            && let similarity = index.prepare(self.graph)?
            && similarity.is_sparse()
        {
            let pass: Pass = &|visit| sparse_pass(&similarity, known, weights, visit);
            let leaders = Leaders::gather(nodes, k, pass)?;
            // Beside a negative score, the zeros that sparse columns leave out have a rank and a share.
            if !leaders.has_negative_scores() {
                return leaders.decide(decisions, keep_scores, pass);
            }
        }
        let classifier = Classifier::new(self.method, self.graph, 1)?;
        for note in classifier.notes() {
            tracing::info!("{note}");
        }
        let pass: Pass = &|visit| dense_pass(&classifier, known, weights.is_none(), visit);
        Leaders::gather(nodes, k, pass)?.decide(decisions, keep_scores, pass)
    }

    /// The weight of each known node's vote, if it is the same at every node.
    fn fixed_weights(&self, known: &Known) -> Option<Vec<f64>> {
        let Method::Vote { rule, values, .. } = self.method else { return None };
        rule.weights.filter(|_| !rule.reads_columns).map(|weights| weights(values, known, &[]))
    }

    /// A local index's column costs about the walks of two steps from its node, which hubs make many.
    fn sparse_columns_pay(&self, known: &Known) -> bool {
        let (forward, backward) = (self.graph.forward(), self.graph.backward());
        let middles = known.iter().flat_map(|(node, _)| forward.neighbours(node));
        let walks: usize = middles.map(|&middle| backward.neighbours(middle).len()).sum();
        SPARSE_STEP_COST * walks < (forward.entries() + 4 * forward.nodes()) * known.classes()
    }
}

/// Scores the classes in batches. With `keep_others`, the other known nodes stay, as one more class.
fn dense_pass(
    classifier: &Classifier,
    known: &Known,
    keep_others: bool,
    visit: &mut (dyn FnMut(Piece) + Send),
) -> Result<()> {
    let (classes, size) = (known.classes(), BATCH - usize::from(keep_others));
    for first in (0..classes).step_by(size) {
        progress("scoring classes", first, classes);
        let count = size.min(classes - first);
        let column = |class: ClassId| {
            let own = class.index().checked_sub(first).filter(|&column| column < count);
            own.or(keep_others.then_some(count)).map(|column| ClassId(column as u32))
        };
        let pairs = known.iter().filter_map(|(node, class)| Some((node, column(class)?)));
        let batch = TrainingSet { known: Known::new(count + usize::from(keep_others), pairs), seed: 0 };
        visit(Piece::Columns { first, count, scores: &classifier.scores(&[batch])? });
    }
    Ok(())
}

/// Sums the columns of each class's known nodes in turn. `weights` are in the order of `known`.
fn sparse_pass(
    similarity: &Similarity,
    known: &Known,
    weights: &[f64],
    visit: &mut (dyn FnMut(Piece) + Send),
) -> Result<()> {
    let mut votes: Vec<_> = known.iter().zip(weights).map(|((node, class), &w)| (class, node, w)).collect();
    votes.sort_by_key(|vote| vote.0);
    let voters: Vec<Node> = votes.iter().map(|vote| vote.1).collect();
    let (mut sums, mut scores) = (vec![0.0; similarity.nodes()], Vec::new());
    similarity.columns(&voters, |at, column| {
        let (class, _, weight) = votes[at];
        for (node, score) in column.iter() {
            if sums[node as usize] == 0.0 {
                scores.push((node, 0.0));
            }
            sums[node as usize] += weight * score;
        }
        if votes.get(at + 1).is_none_or(|next| next.0 != class) {
            for (node, score) in &mut scores {
                *score = std::mem::take(&mut sums[*node as usize]);
            }
            scores.retain(|&(_, score)| score != 0.0);
            visit(Piece::Sparse { class, scores: &scores });
            scores.clear();
        }
    })
}
