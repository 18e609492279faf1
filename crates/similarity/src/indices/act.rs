//! Average commute time: `s(x,y) = 1 / (l⁺xx + l⁺yy − 2·l⁺xy)`, one over the effective resistance.
//!
//! - **Source:** Klein and Randić 1993; the paper's index 7. The score is 0 between components, where the
//!   commute time is infinite, and from a node to itself.
//! - **Isolated nodes** score 0.
//! - **Weights** are conductances.
//! - **Directions:** refused.
//! - **Cost:** diag(L⁺) once, and a Laplacian solve for each known node.
//! - **Example:** on a tree, s is one over the distance.

use nodekin_graph::Block;
use nodekin_plugin::{About, Columns, Graph, Index, Product, Result, Settings};
use nodekin_support::progress;

use crate::similarity::voters;
use crate::solve::{PSEUDOINVERSE_PARAMETERS, Pseudoinverse};

pub struct CommuteTime(Pseudoinverse);

impl Index for CommuteTime {
    const ABOUT: About = About::new("act", "average commute time: 1 / (l⁺xx + l⁺yy − 2l⁺xy)")
        .parameters(PSEUDOINVERSE_PARAMETERS)
        .weights()
        .global();

    fn prepare(graph: Graph, settings: &Settings) -> Result<Self> {
        Ok(Self(Pseudoinverse::new(graph, settings)?))
    }
}

impl Product for CommuteTime {
    fn product(&self, graph: Graph, x: Columns, out: &mut [f64]) -> Result<()> {
        let batch = if graph.nodes() < 1 << 18 { 64 } else { 16 };
        let all = voters(&x, x.width());
        for (at, voters) in all.chunks(batch).enumerate() {
            progress("voting", at * batch, all.len());
            let resistances = self.0.resistances(graph, voters);
            let cast =
                |&voter| x.row(voter).iter().copied().enumerate().filter(|vote| vote.1 != 0.0).collect();
            let votes: Vec<Vec<(usize, f64)>> = voters.iter().map(cast).collect();
            Block::update_slice(out, x.width(), |node, row| {
                for (&resistance, votes) in resistances.row(node as u32).iter().zip(&votes) {
                    let score = if resistance > 0.0 { 1.0 / resistance } else { 0.0 };
                    for &(column, vote) in votes {
                        row[column] += score * vote;
                    }
                }
            });
        }
        Ok(())
    }
}
