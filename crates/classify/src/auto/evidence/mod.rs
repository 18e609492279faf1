//! The kinds of evidence: a file each, and a line in [`KINDS`].
//!
//! A kind turns some training labels into one or more *terms*. A term has a number for each node and class
//! that is scaled like a logit: the higher the likelier, and equal numbers say nothing. A kind is given only
//! the labels that it may use, and never learns which of the nodes that it is asked about are hidden ones.

mod batch;
mod class_sizes;
mod degrees;
mod embedding;
mod links;
mod mixing;
mod neighbour_attributes;
mod own_attributes;
mod profile;
mod renumbered;
mod self_training;
mod smoothed_attributes;
mod trees;
mod walks;

use std::ops::Range;

pub(crate) use batch::{Batch, Task};
use nodekin_learn::Matrix;

use super::context::Context;
use crate::sources::{Source, Support};

/// Prepares a kind for a graph, or gives `None` if the graph lacks what it needs.
type Prepare = fn(&Context) -> Option<Box<dyn Evidence>>;

static KINDS: &[Prepare] = &[
    class_sizes::prepare,
    walks::prepare,
    links::prepare,
    embedding::prepare,
    mixing::prepare,
    degrees::prepare,
    own_attributes::prepare,
    smoothed_attributes::prepare,
    neighbour_attributes::prepare,
    self_training::prepare,
    trees::prepare,
];

/// The part to which an explanation credits what is the same for every node.
pub(crate) const BASE_PART: &str = "class sizes";

pub(crate) trait Evidence: Send + Sync {
    fn terms(&self) -> Vec<Term>;

    /// Calls [`Output::next`] once for each term, in their order. If it returns early, the others are all 0.
    fn evaluate(&self, context: &Context, batch: &Batch, out: &mut Output);
}

/// Takes a kind's terms one by one, so that few are held at once.
pub(crate) struct Output<'a> {
    terms: Range<usize>,
    is_wanted: &'a dyn Fn(usize) -> bool,
    visit: &'a mut dyn FnMut(usize, Values),
}

impl Output<'_> {
    /// Works out the next term, if it is wanted.
    pub fn next<V: Into<Values>>(&mut self, values: impl FnOnce() -> V) {
        if let Some(term) = self.terms.next().filter(|&term| (self.is_wanted)(term)) {
            (self.visit)(term, values().into());
        }
    }

    /// Whether any of the terms to come is wanted.
    pub fn wants_more(&self) -> bool {
        self.terms.clone().any(self.is_wanted)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    /// Its name in explanations. Terms that say much the same share one.
    pub part: &'static str,
    /// The weight that it is expected to have, before the labels are looked at.
    pub prior: f64,
    /// Whether it is safe to act on when no label can be hidden to check it.
    pub is_presumed: bool,
    /// What it says nothing without, if anything.
    pub source: Option<Source>,
}

impl Term {
    pub const fn new(part: &'static str, prior: f64) -> Self {
        Self { part, prior, is_presumed: false, source: None }
    }

    pub const fn of(self, source: Source) -> Self {
        Self { source: Some(source), ..self }
    }

    pub const fn presumed(self) -> Self {
        Self { is_presumed: true, ..self }
    }

    /// The support for each term's source, given the terms' z-scores.
    pub fn supports(terms: &[Self], scores: &[Option<f64>]) -> Vec<f64> {
        let support = Support::new(terms.iter().zip(scores).filter_map(|(term, z)| term.source.zip(*z)));
        terms.iter().map(|term| term.source.map_or(1.0, |source| support.of(source))).collect()
    }
}

/// One term's numbers for a batch.
pub(crate) struct Values {
    /// A row for each node that is asked about, task after task, and a column for each class.
    pub logits: Matrix,
    /// If the term is linear in the attributes, and the batch asks about all nodes: their slopes.
    pub slopes: Option<Slopes>,
}

/// A row of classes for each feature of the attributes.
pub(crate) enum Slopes {
    /// They multiply the node's own features.
    Own(Matrix),
    /// They multiply means over its surroundings.
    Around(Matrix),
}

impl From<Matrix> for Values {
    fn from(logits: Matrix) -> Self {
        Self { logits, slopes: None }
    }
}

/// The kinds that suit one graph, with their terms numbered in one run.
pub(crate) struct Prepared {
    pub terms: Vec<Term>,
    kinds: Vec<(Range<usize>, Box<dyn Evidence>)>,
}

impl Prepared {
    pub fn new(context: &Context) -> Self {
        let (mut terms, mut kinds) = (Vec::new(), Vec::new());
        for kind in KINDS.iter().filter_map(|prepare| prepare(context)) {
            let first = terms.len();
            terms.extend(kind.terms());
            kinds.push((first..terms.len(), kind));
        }
        Self { terms, kinds }
    }

    /// Calls `visit(term, values)` for each wanted term in turn.
    pub fn evaluate(
        &self,
        context: &Context,
        batch: &Batch,
        is_wanted: &dyn Fn(usize) -> bool,
        visit: &mut dyn FnMut(usize, Values),
    ) {
        for (done, (terms, kind)) in self.kinds.iter().enumerate() {
            nodekin_support::progress("weighing evidence", done, self.kinds.len());
            let mut out = Output { terms: terms.clone(), is_wanted, visit };
            if out.wants_more() {
                kind.evaluate(context, batch, &mut out);
            }
        }
    }
}
