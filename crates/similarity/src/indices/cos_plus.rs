//! Cosine based on L⁺: `s(x,y) = l⁺xy / √(l⁺xx·l⁺yy)`. Its scores are signed.
//!
//! - **Source:** the paper's index 8. L⁺ is taken per component, so the score is 0 between components.
//! - **Isolated nodes** score 0.
//! - **Weights** are conductances.
//! - **Directions:** refused.
//! - **Cost:** diag(L⁺) once, and one Laplacian solve for the block.
//! - **Example:** in a clique of n nodes, s = −1 / (n − 1).

use nodekin_graph::Block;
use nodekin_plugin::{About, Columns, Graph, Index, Product, Result, Settings};

use crate::solve::{PSEUDOINVERSE_PARAMETERS, Pseudoinverse};

pub struct CosPlus(Pseudoinverse);

impl Index for CosPlus {
    const ABOUT: About = About::new("cos-plus", "cosine based on L⁺: l⁺xy / √(l⁺xx·l⁺yy)")
        .parameters(PSEUDOINVERSE_PARAMETERS)
        .weights()
        .global();

    fn prepare(graph: Graph, settings: &Settings) -> Result<Self> {
        Ok(Self(Pseudoinverse::new(graph, settings)?))
    }
}

impl Product for CosPlus {
    fn product(&self, graph: Graph, x: Columns, out: &mut [f64]) -> Result<()> {
        let scale_row = |node: usize, from: &[f64], to: &mut [f64]| {
            let own = self.0.diagonal[node];
            let scale = if own > 0.0 { 1.0 / own.sqrt() } else { 0.0 };
            for (to, from) in to.iter_mut().zip(from) {
                *to = scale * from;
            }
        };
        let scaled = Block::from_rows(graph.nodes() as usize, x.width(), |node, row| {
            scale_row(node, x.row(node as u32), row)
        });
        let solved = self.0.times(graph, scaled);
        Block::update_slice(out, x.width(), |node, row| scale_row(node, solved.row(node as u32), row));
        Ok(())
    }
}
