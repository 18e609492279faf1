//! Where the evidence about sets of labels comes from.

use nodekin_graph::{Block, Graph};

use crate::Result;
use crate::auto::evidence::{Batch, Term, Values};

pub(super) trait Source {
    fn graph(&self) -> &Graph;

    fn terms(&self) -> Vec<Term>;

    /// See [`crate::sources`].
    fn has_unrelated_sources(&self) -> bool {
        false
    }

    /// Calls `visit(term, values)` for each term that is not all 0. Columns beyond the classes mean nothing.
    fn evaluate(&self, batch: Batch, visit: &mut dyn FnMut(usize, Values)) -> Result<Answer>;
}

pub(super) struct Answer {
    /// For each node that was asked about, task after task.
    pub has_evidence: Vec<bool>,
    /// The method's own class scores, if it has any and all nodes were asked about.
    pub scores: Option<Block>,
}
