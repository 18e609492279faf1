//! The evidence of the default method: every kind in its registry.

use nodekin_graph::{ClassId, Graph, LabelSets};

use super::source::{Answer, Source};
use crate::Result;
use crate::auto::Auto;
use crate::auto::evidence::{Batch, Term, Values};

/// A softmax is moved by the difference of two logits, and a sigmoid by one alone.
const PRIOR_FACTOR: f64 = 2.0;

pub(super) struct Blend<'a> {
    pub auto: &'a Auto<'a>,
    pub graph: &'a Graph,
    /// Whether some known nodes have no class. They are then shown as one more class, since much of the
    /// evidence compares the classes' shares, and would not see them.
    pub has_empty_sets: bool,
}

impl Source for Blend<'_> {
    fn graph(&self) -> &Graph {
        self.graph
    }

    fn terms(&self) -> Vec<Term> {
        self.auto
            .evidence
            .terms
            .iter()
            .map(|&term| Term { prior: PRIOR_FACTOR * term.prior, ..term })
            .collect()
    }

    fn has_unrelated_sources(&self) -> bool {
        self.auto.context.has_unrelated_sources()
    }

    fn evaluate(&self, mut batch: Batch, visit: &mut dyn FnMut(usize, Values)) -> Result<Answer> {
        let mut has_evidence = Vec::new();
        for task in &mut batch.tasks {
            let reach = self.auto.context.reach(task.train.nodes());
            has_evidence.extend(task.asked.iter().map(|&node| reach.has_evidence(node)));
            if self.has_empty_sets {
                task.train = with_class_for_none(&task.train);
            }
        }
        self.auto.evidence.evaluate(&self.auto.context, &batch, &|_| true, visit);
        Ok(Answer { has_evidence, scores: None })
    }
}

pub(super) fn with_class_for_none(sets: &LabelSets) -> LabelSets {
    let none = [ClassId(sets.classes() as u32)];
    let filled = sets.iter().map(|(node, set)| (node, if set.is_empty() { &none } else { set }.to_vec()));
    LabelSets::new(sets.classes() + 1, filled)
}
