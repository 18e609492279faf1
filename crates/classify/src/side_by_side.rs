//! The scores of several training sets in one block.

use nodekin_graph::{Block, Node};
use rayon::prelude::*;

use crate::Result;

/// Scores the sets one by one, in parallel, and joins their blocks.
pub(crate) fn side_by_side<C: Sync>(
    training_sets: &[C],
    scores: impl Fn(&C) -> Result<Block> + Sync + Send,
) -> Result<Block> {
    let blocks: Vec<_> = training_sets.par_iter().map(scores).collect();
    let mut blocks = blocks.into_iter().collect::<Result<Vec<_>>>()?;
    if blocks.len() == 1 {
        return Ok(blocks.remove(0));
    }
    let (nodes, classes) = (blocks[0].rows(), blocks[0].width());
    Ok(Block::from_rows(nodes, classes * blocks.len(), |node, row| {
        for (part, block) in row.chunks_exact_mut(classes).zip(&blocks) {
            part.copy_from_slice(block.row(node as Node));
        }
    }))
}
