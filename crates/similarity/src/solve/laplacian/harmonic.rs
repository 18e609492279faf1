//! The harmonic extension of values that are fixed at some nodes.

use nodekin_graph::{Adjacency, Block, Components, Known, Node};

use super::elimination::Elimination;
use super::{Solver, TOLERANCE};
use crate::{Misuse, Result};

/// The block that is one-hot at the known nodes, and elsewhere the weighted mean of its neighbours.
pub fn harmonic(rows: Adjacency, known: &Known) -> Result<Block> {
    let (components, fixed) = (Components::new(rows), known.iter().map(|pair| pair.0).collect::<Vec<Node>>());
    let inflow = || {
        let mut inflow = Block::zeros(rows.nodes(), known.classes());
        for (node, class) in known.iter() {
            for (other, weight) in rows.edges(node) {
                inflow.row_mut(other)[class.index()] += weight;
            }
        }
        inflow
    };
    let with_labels = |mut x: Block| {
        x.update_rows(|_, row| {
            for x in row {
                *x = x.max(0.0);
            }
        });
        for (node, class) in known.iter() {
            x.row_mut(node)[class.index()] = 1.0;
        }
        x
    };
    let x = with_labels(Solver::new(rows, &components, &fixed)?.solve(rows, inflow(), TOLERANCE));

    // Every row that a label can reach must sum to 1. A global residual can miss a weakly attached one.
    let mut reached = vec![false; components.sizes.len()];
    for &node in &fixed {
        reached[components.of[node as usize] as usize] = true;
    }
    let is_right =
        |(row, &own): (&[f64], &u32)| !reached[own as usize] || (row.iter().sum::<f64>() - 1.0).abs() < 1e-7;
    if x.chunks_exact(x.width()).zip(&components.of).all(is_right) {
        return Ok(x);
    }
    drop(x);
    // Elimination subtracts nothing here, so it holds however far apart the weights are.
    let is_fixed = |node| fixed.binary_search(&node).is_ok();
    match Elimination::grounded(rows, is_fixed)? {
        Some(elimination) => Ok(with_labels(elimination.solve(&inflow()))),
        None => Err(Misuse::WeightsTooFarApart("harmonic".to_owned()).into()),
    }
}
