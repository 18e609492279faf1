//! A copy of a mesh-like graph in breadth-first order, for evidence that takes many products with the edges.
//! A node's neighbours are then in the cache.

use nodekin_graph::{LabelSets, Node, Renumbering};
use nodekin_learn::Matrix;

use super::{Batch, Output, Task, Values};
use crate::auto::edges::Edges;

pub(super) struct RenumberedEdges {
    order: Renumbering,
    edges: Edges<'static>,
}

impl RenumberedEdges {
    /// `None` where it would gain nothing.
    pub fn new(edges: &Edges) -> Option<Self> {
        let order = Renumbering::for_locality(edges.rows())?;
        Some(Self { edges: edges.renumbered(&order), order })
    }

    /// Has `evaluate` answer the batch on the copy.
    pub fn answer(&self, batch: &Batch, out: &mut Output, evaluate: fn(&Edges, &Batch, &mut Output)) {
        let asks_all = batch.asks_all();
        let renumber = |task: &Task| {
            let train =
                task.train.iter().map(|(node, classes)| (self.order.position(node), classes.to_vec()));
            let asked =
                task.asked.iter().map(|&node| if asks_all { node } else { self.order.position(node) });
            Task { train: LabelSets::new(batch.classes(), train), asked: asked.collect() }
        };
        let tasks = batch.tasks.iter().map(renumber).collect();
        let mut visit = |term, mut values: Values| {
            if asks_all {
                values.logits = Matrix::from_rows(batch.nodes, batch.classes(), |node, row| {
                    row.copy_from_slice(values.logits.row(self.order.position(node as Node) as usize));
                });
            }
            (out.visit)(term, values);
        };
        let mut out = Output { terms: out.terms.clone(), is_wanted: out.is_wanted, visit: &mut visit };
        evaluate(&self.edges, &Batch { tasks, random: batch.random.clone(), nodes: batch.nodes }, &mut out);
    }
}
