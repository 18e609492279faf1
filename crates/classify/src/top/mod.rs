//! Each node's likeliest classes, in memory that does not grow with nodes × classes.
//!
//! Under most methods a class's scores do not depend on how the other known nodes are divided into classes.
//! So the classes can be scored a few at a time, while [`leaders`] keeps the best of each node. Under a local
//! index, whose scores are mostly 0, a class is summed from the sparse columns of its known nodes. The
//! default method has a [`sparse`] form of its own.

mod leaders;
mod shortlists;

use nodekin_graph::{ClassId, Graph, Known, Node};
use nodekin_similarity::Similarity;
use nodekin_support::progress;

pub use shortlists::{Entry, Shortlists};

use crate::auto::edges::Edges;
use crate::auto::sparse::{self, SparseFit};
use crate::folds::{self, Fold};
use crate::votes::two_step_walks;
use crate::{Classifier, Decisions, Method, Result, TrainingSet, Validation, cross_validation, estimate};
use leaders::{Leaders, Pass, Piece};

/// Columns that are scored at once.
const BATCH: usize = 32;
/// Up to this many class scores in all, they are simply held at once.
const MAX_DENSE: usize = 1 << 24;
/// A step of a sparse column takes about as long as this many multiply-adds of a dense product.
const SPARSE_STEP_COST: usize = 20;
const FOLDS: usize = 10;
/// No more folds are hidden once they have given this many trials.
const ENOUGH_TRIALS: usize = 2000;

/// A method that gives shortlists without holding every score.
pub struct Shortlister<'g> {
    method: &'g Method,
    graph: &'g Graph,
    classes: usize,
}

pub struct Shortlisted {
    pub lists: Shortlists,
    /// What the index had to tell.
    pub notes: Vec<String>,
    /// As in a [`crate::Fit`].
    pub parts: Vec<(String, f64)>,
    pub validation: Option<Validation>,
}

impl<'g> Shortlister<'g> {
    /// `None` if the method needs the scores of all classes at once.
    pub fn new(method: &'g Method, graph: &'g Graph, classes: usize) -> Option<Self> {
        let can = match method {
            Method::Vote { index, rule, .. } => rule.weights.is_some() && !index.is_signed(),
            _ if method.is_blend() => method.is_sparse_blend(graph, classes),
            // What is learned of one class depends on all the others.
            Method::Standalone(method) => method.family != "learned",
        };
        can.then_some(Self { method, graph, classes })
    }

    /// Whether there are too many scores to hold.
    pub fn is_needed(&self) -> bool {
        self.classes > BATCH && self.graph.nodes() * self.classes > MAX_DENSE
    }

    /// Roughly the bytes that it needs at its peak.
    pub fn memory(&self, known: usize, k: usize) -> f64 {
        let nodes = self.graph.nodes();
        let scoring = if self.method.is_blend() {
            sparse::memory(nodes)
        } else {
            self.method.memory(nodes, known, BATCH)
        };
        scoring + 64.0 * (nodes * (k.min(self.classes) + 1)) as f64
    }

    /// At most `k` classes for each node, from the labels that `decisions` knows.
    pub fn fit(&self, decisions: &Decisions, k: usize, keep_scores: bool) -> Result<Shortlisted> {
        let _span = tracing::info_span!("score").entered();
        let (nodes, known, k) = (self.graph.nodes(), decisions.known(), k.min(self.classes));
        if self.method.is_blend() {
            let fit = SparseFit::new(&Edges::new(self.graph), &decisions.training());
            let lists =
                Shortlists::of_candidates(nodes, decisions, k, keep_scores, |node| fit.likeliest(node, k));
            return Ok(Shortlisted {
                lists,
                notes: Vec::new(),
                parts: fit.parts,
                validation: fit.validation,
            });
        }
        let found = |lists, notes| Shortlisted { lists, notes, parts: Vec::new(), validation: None };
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
                return Ok(found(leaders.decide(decisions, keep_scores, pass)?, similarity.notes()));
            }
        }
        let classifier = Classifier::new(self.method, self.graph, 1)?;
        let pass: Pass = &|visit| dense_pass(&classifier, known, weights.is_none(), visit);
        Ok(found(Leaders::gather(nodes, k, pass)?.decide(decisions, keep_scores, pass)?, classifier.notes()))
    }

    /// The accuracy to expect, from some folds of the known labels. `None` if they are too few.
    pub fn cross_validate(&self, decisions: &Decisions) -> Result<Option<Validation>> {
        let (training, mut hidden, mut predictions) = (decisions.training(), Vec::new(), Vec::new());
        if !estimate::can_estimate(&training.known) {
            return Ok(None);
        }
        for Fold { train, test } in folds::split(&training, FOLDS) {
            let lists = self.fit(&decisions.given(&train), 1, false)?.lists;
            hidden.extend(test.iter());
            predictions.extend(
                test.iter().map(|(node, _)| lists.of(node).first().map(|entry| (vec![entry.class], entry.p))),
            );
            if hidden.len() >= ENOUGH_TRIALS {
                break;
            }
        }
        Ok(cross_validation::of_predictions(&training.known, self.graph.nodes(), &hidden, predictions))
    }

    fn fixed_weights(&self, known: &Known) -> Option<Vec<f64>> {
        let Method::Vote { rule, values, .. } = self.method else { return None };
        rule.fixed_weights(values, known)
    }

    /// A local index's column costs about the walks of two steps from its node, which hubs make many.
    fn sparse_columns_pay(&self, known: &Known) -> bool {
        let (forward, walks) = (self.graph.forward(), two_step_walks(self.graph, known));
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
