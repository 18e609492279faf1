//! A short random walk from the seeds: `D^-½ Σ 0.8^(t−2) (A D⁻¹)^t y`, over the steps t from 2 to 5.
//!
//! As in the push method for personalised PageRank, mass that is too thin is not passed on. A step then costs at
//! most `seeds / MIN_MASS` edges, however large the graph is.

use super::{Context, Kind, Source};
use crate::rank::sparse::{Accumulator, NodeIndex, SparseBlock};

const LAST_STEP: i32 = 5;
const DECAY: f64 = 0.8;
/// The least mass for each of its edges that a node passes on, from the third step. A seed starts with 1.
const MIN_MASS: f64 = 1e-4;

/// It names no sources: its short paths are those of the other kinds.
pub const KIND: Kind =
    Kind { name: "random walk", prior: 0.5, source: Source::Edges, spread, sources: |_, _, _| Vec::new() };

fn spread(context: &Context, seeds: &SparseBlock, scratch: &mut NodeIndex) -> SparseBlock {
    let first = context.step(seeds.clone(), scratch);
    let mut steps = vec![context.step(first, scratch)];
    for _ in 3..=LAST_STEP {
        let thick = thick_part(context, &steps[steps.len() - 1]);
        steps.push(context.step(thick, scratch));
    }
    let mut sum = Accumulator::new(scratch);
    for (power, step) in (0..).zip(steps) {
        let factor = DECAY.powi(power);
        for (node, row) in step.iter() {
            sum.add(node, factor, row);
        }
    }
    sum.finish().scaled(|node| context.receiving(node))
}

/// Each fold is cut by its own mass, so that hiding one leaves the others as they are.
fn thick_part(context: &Context, mass: &SparseBlock) -> SparseBlock {
    let cut = mass.iter().filter_map(|(node, row)| {
        let least = MIN_MASS * context.graph.backward().neighbours(node).len() as f64;
        let row = row.map(|mass| if mass >= least { mass } else { 0.0 });
        row.iter().any(|&mass| mass > 0.0).then_some((node, row))
    });
    let (nodes, rows) = cut.unzip();
    SparseBlock { nodes, rows }
}
