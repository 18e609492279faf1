//! Which class links to the nodes that a node links to: a linear classifier on its row of the adjacency
//! matrix. This is the idea of LINK, with a support vector machine in place of the regression.

use nodekin_graph::{Adjacency, Node};
use nodekin_learn::svm::{self, SparseFeatures};
use rayon::prelude::*;

use super::{Batch, Evidence, Output, Source, Term};
use crate::auto::context::Context;
use crate::auto::edges::{Edges, mean_weight};

pub(super) fn prepare(context: &Context) -> Option<Box<dyn Evidence>> {
    let matrices = matrices(context.edges.as_ref()?);
    let plain = matrices[1..].iter().map(|&rows| Scaling::plain(rows));
    Some(Box::new(Links([Scaling::cosine(matrices[0])].into_iter().chain(plain).collect())))
}

/// The edges twice, for two scalings, and then each direction of the arrows.
fn matrices<'e>(edges: &'e Edges) -> Vec<Adjacency<'e>> {
    [edges.rows(); 2].into_iter().chain(edges.arrows()).collect()
}

struct Links(Vec<Scaling>);

impl Evidence for Links {
    fn terms(&self) -> Vec<Term> {
        vec![Term::new("shared neighbours", 0.2).of(Source::Edges); self.0.len()]
    }

    fn evaluate(&self, context: &Context, batch: &Batch, out: &mut Output) {
        let (nodes, targets) = batch.targets();
        for (rows, scaling) in context.edges.iter().flat_map(matrices).zip(&self.0) {
            out.next(|| {
                let mut weights =
                    svm::fit(&Scaled(rows, scaling), &nodes, &targets, scaling.penalty, &batch.random);
                weights.update_rows(|node, row| {
                    for x in row {
                        *x *= scaling.columns[node];
                    }
                });
                batch.product(rows, &|node| scaling.rows[node as usize], &weights)
            });
        }
    }
}

/// Factors for the rows and the columns of an adjacency matrix, and the penalty that suits them.
struct Scaling {
    rows: Vec<f64>,
    columns: Vec<f32>,
    penalty: f32,
}

impl Scaling {
    /// The rows as they are, so that many links are more evidence than few; the mean weight is 1.
    fn plain(rows: Adjacency) -> Self {
        let nodes = rows.nodes();
        Self { rows: vec![mean_weight(rows).recip(); nodes], columns: vec![1.0; nodes], penalty: 10.0 }
    }

    /// As tf-idf does for a text: a link to a hub counts less, and a row has the length 1.
    fn cosine(rows: Adjacency) -> Self {
        let nodes = || (0..rows.nodes() as Node).into_par_iter().with_min_len(1 << 12);
        let rarity = |node| (rows.nodes() as f32 / rows.neighbours(node).len().max(1) as f32).ln_1p();
        let columns: Vec<_> = nodes().map(rarity).collect();
        let scale = |node| {
            let square: f64 =
                rows.edges(node).map(|(to, x)| (x * f64::from(columns[to as usize])).powi(2)).sum();
            if square > 0.0 { square.sqrt().recip() } else { 0.0 }
        };
        Self { rows: nodes().map(scale).collect(), columns, penalty: 0.2 }
    }
}

struct Scaled<'a>(Adjacency<'a>, &'a Scaling);

impl SparseFeatures for Scaled<'_> {
    fn width(&self) -> usize {
        self.0.nodes()
    }

    fn push(&self, node: Node, entries: &mut Vec<(u32, f32)>) {
        let (Self(rows, scaling), node) = (self, node as usize);
        let entry =
            |(to, x): (Node, f64)| (to, (scaling.rows[node] * x) as f32 * scaling.columns[to as usize]);
        entries.extend(rows.edges(node as Node).map(entry));
    }
}
