//! What the model learns from: the evidence about known nodes while their labels are hidden.

use nodekin_graph::{ClassId, Node};

use super::signals::{self, Signal};
use super::terrain::Terrain;
use crate::Case;
use crate::folds::{self, Fold};

/// More examples than this would not change a dozen weights.
pub(super) const PLENTY: usize = 4000;
/// Products of a number and an edge's weight that the folds may take before they are made fewer: a second's.
const WORK: usize = 2_000_000_000;
const MOST_FOLDS: usize = 30;

pub(super) struct Examples {
    pub classes: usize,
    /// The count of [`Example::terms`].
    pub terms: usize,
    pub rows: Vec<Example>,
}

pub(super) struct Example {
    pub node: Node,
    pub class: ClassId,
    /// Whether another node of its class was shown. If not, it can count as an error but teaches nothing.
    pub has_peer: bool,
    /// A number for each class from each signal, and then from whatever the model derives.
    pub terms: Vec<f64>,
}

impl Examples {
    /// A hidden node that no shown label can reach is left out: the model is never asked about its like.
    pub fn gather(terrain: &Terrain, case: &Case) -> Self {
        let (classes, terms) = (case.known.classes(), Signal::all(terrain).len());
        let mut rows = Vec::new();
        for batch in plan(terrain, case).chunks((batch_width(terrain.nodes()) / classes).max(1)) {
            let (first, mut sets) = (rows.len(), Vec::new());
            for (set, Fold { shown, hidden }) in batch.iter().enumerate() {
                let (reached, counts) = (terrain.reached_from(shown), shown.counts());
                for (node, class) in hidden.iter().filter(|&(node, _)| reached(node)) {
                    let has_peer = counts[class.index()] > 0;
                    rows.push(Example { node, class, has_peer, terms: vec![0.0; terms * classes] });
                    sets.push(set);
                }
            }
            let shown: Vec<_> = batch.iter().map(|fold| fold.shown.clone()).collect();
            signals::sweep(terrain, case, &shown, &mut |at, evidence| {
                for (row, &set) in rows[first..].iter_mut().zip(&sets) {
                    evidence.read(set, row.node, &mut row.terms[at * classes..][..classes]);
                }
            });
        }
        Self { classes, terms, rows }
    }

    /// Adds a term to every example; `values` has a row of classes for each.
    pub fn append(&mut self, values: &[f64]) {
        self.rows
            .iter_mut()
            .zip(values.chunks_exact(self.classes))
            .for_each(|(row, term)| row.terms.extend(term));
        self.terms += 1;
    }
}

/// The columns that folds may take side by side. On a large graph more than a cache line of them would cost
/// memory and save no time.
pub(super) fn batch_width(nodes: usize) -> usize {
    if nodes < 100_000 { 32 } else { 8 }
}

/// The folds to hide. More folds leave a task more like the real one, so few labels or a tiny graph get up
/// to thirty, and a large graph five. Of many labels only as many folds are hidden as give enough examples.
fn plan(terrain: &Terrain, case: &Case) -> Vec<Fold> {
    let (labels, classes) = (case.known.len(), case.known.classes());
    // One class leaves nothing to learn, and one label a class nothing to learn from.
    if classes == 1 || classes == labels {
        return Vec::new();
    }
    let fold_work = terrain.edges().entries().max(1) * classes * 2 * signals::walk_length(terrain);
    let (count, wanted) = match WORK / fold_work {
        affordable if labels <= affordable.min(MOST_FOLDS) => (labels, PLENTY),
        2000.. => (MOST_FOLDS, PLENTY),
        10.. => (10, PLENTY),
        _ => (5, PLENTY / 2),
    };
    let count = count.max(labels / wanted);
    folds::split(case, count).take((wanted * count).div_ceil(labels)).collect()
}
