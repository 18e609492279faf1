//! Top-k, the paper's closing proposal: only the k most similar known nodes vote. Those tied at the k-th
//! place share what is left of k.
//!
//! The known nodes' columns of S stream past once. Each node keeps its k best votes, and a sum by class of
//! the further votes that tie with the last of those. So the memory is k places a node, never a matrix.

use std::cmp::Ordering;

use nodekin_graph::{Block, ClassId, Known, Node};
use nodekin_plugin::Parameter;
use nodekin_similarity::{Similarity, Values};

use super::Rule;
use crate::decide::TIE;
use crate::side_by_side::side_by_side;

pub(super) const RULE: Rule = Rule {
    name: "top-k",
    summary: "only the k most similar known nodes vote",
    parameters: &[Parameter::integer("k", 5, "how many known nodes vote").at_least(1.0)],
    scores: |votes, values, training_sets| {
        side_by_side(training_sets, |training| {
            votes.given(&training.known, |similarity| {
                scores(similarity, &training.known, places(values, training.known.len()))
            })
        })
    },
    weights: Some(weights),
    reads_columns: true,
    columns: |values, known, classes| 2 * places(values, known) + classes,
};

type Vote = (f64, ClassId);

fn places(values: &Values, known: usize) -> usize {
    (values.get("k").unwrap_or(1.0) as usize).min(known).max(1)
}

fn scores(similarity: &Similarity, known: &Known, k: usize) -> crate::Result<Block> {
    let (nodes, voters): (_, Vec<Node>) = (similarity.nodes(), known.iter().map(|pair| pair.0).collect());
    let mut best: Vec<Vote> = vec![(f64::MIN, ClassId(0)); nodes * k];
    let (mut sums, mut spare) = (Block::zeros(nodes, known.classes()), vec![0; nodes]);
    let mut unlisted = vec![voters.len(); nodes];
    similarity.columns(&voters, |at, column| {
        for (node, score) in column.iter() {
            let own = node as usize;
            unlisted[own] -= 1;
            offer(
                (score, known.pairs()[at].1),
                &mut best[own * k..][..k],
                sums.row_mut(node),
                &mut spare[own],
            );
        }
    })?;

    for (node, (best, sums)) in
        best.chunks_exact_mut(k).zip(sums.chunks_exact_mut(known.classes())).enumerate()
    {
        // The voters that did not list this node score 0 here, which beats a negative similarity.
        for _ in 0..unlisted[node].min(k) {
            offer((0.0, ClassId(0)), best, sums, &mut spare[node]);
        }
        let (above, tied) = best.split_at(best.partition_point(|vote| rank(vote.0, best[k - 1].0).is_gt()));
        for (score, class) in tied.iter() {
            sums[class.index()] += score;
        }
        for sum in sums.iter_mut() {
            *sum *= tied.len() as f64 / (tied.len() + spare[node]) as f64;
        }
        for (score, class) in above.iter() {
            sums[class.index()] += score;
        }
    }
    Ok(sums)
}

/// Puts a vote into one node's `best`, which falls. `sums` and `spare` add up and count the votes that
/// have no place there, but tie with the last that has.
fn offer(vote: Vote, best: &mut [Vote], sums: &mut [f64], spare: &mut usize) {
    let (last, mut left_out) = (best.len() - 1, vote);
    if vote.0 > best[last].0 {
        let at = best.partition_point(|other| other.0 >= vote.0);
        left_out = best[last];
        best.copy_within(at..last, at + 1);
        best[at] = vote;
        if *spare > 0 && rank(left_out.0, best[last].0).is_lt() {
            sums.fill(0.0);
            *spare = 0;
        }
    }
    if left_out.0 > f64::MIN && rank(left_out.0, best[last].0).is_eq() {
        sums[left_out.1.index()] += left_out.0;
        *spare += 1;
    }
}

fn weights(values: &Values, known: &Known, similarities: &[f64]) -> Vec<f64> {
    let k = places(values, known.len());
    let mut sorted = similarities.to_vec();
    sorted.sort_by(|a, b| b.total_cmp(a));
    let ranks: Vec<_> = similarities.iter().map(|&score| rank(score, sorted[k - 1])).collect();
    let count = |wanted| ranks.iter().filter(|&&rank| rank == wanted).count();
    let share = (k - count(Ordering::Greater)) as f64 / count(Ordering::Equal) as f64;
    ranks.iter().map(|rank| if rank.is_eq() { share } else { f64::from(rank.is_gt()) }).collect()
}

fn rank(score: f64, last: f64) -> Ordering {
    if (score - last).abs() <= TIE * last.abs() { Ordering::Equal } else { score.total_cmp(&last) }
}
