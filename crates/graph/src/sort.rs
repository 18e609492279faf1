//! Sorting a row of neighbours.
//!
//! Most rows are short, and a comparison sort spends its time there on mispredicted branches. A rank sort has
//! none: each node's place is the count of smaller ones, and vector registers count for all at once.

use multiversion::multiversion;

use crate::Node;

pub(crate) fn sort_nodes(row: &mut [Node]) {
    match row.len() {
        0..=1 => {}
        2..=16 => rank_sort::<16>(row),
        17..=32 => rank_sort::<32>(row),
        33..=64 => rank_sort::<64>(row),
        _ => row.sort_unstable(),
    }
}

/// The row has at most `LANES` nodes.
#[multiversion(targets("x86_64+avx2"))]
fn rank_sort<const LANES: usize>(row: &mut [Node]) {
    let (mut nodes, mut ranks, mut sorted) = ([0; LANES], [0_u32; LANES], [0; LANES]);
    nodes[..row.len()].copy_from_slice(row);
    for &other in &*row {
        for (rank, &node) in ranks.iter_mut().zip(&nodes) {
            *rank += u32::from(other < node);
        }
    }
    for (&node, rank) in row.iter().zip(&ranks) {
        sorted[*rank as usize % LANES] = node;
    }
    // Equal nodes share a rank and leave a gap behind it, which the running maximum fills.
    let mut largest = 0;
    for (node, &placed) in row.iter_mut().zip(&sorted) {
        largest = placed.max(largest);
        *node = largest;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn agrees_with_the_standard_sort_at_every_length_and_with_repeats() {
        let mut random = Random::new(1);
        for (length, range) in
            (0..70).flat_map(|length| [3, 50, Node::MAX as usize].map(|range| (length, range)))
        {
            let mut row: Vec<_> = (0..length).map(|_| random.below(range) as Node).collect();
            let mut expected = row.clone();
            expected.sort_unstable();
            sort_nodes(&mut row);
            assert_eq!(row, expected);
        }
    }
}
