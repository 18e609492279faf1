//! Top-k, the paper's closing proposal: only the k most similar known nodes vote. Those tied at the k-th
//! place share what is left of k.
//!
//! The known nodes' columns of S stream past twice: once to find each node's k-th similarity, and once to
//! add up the votes at and above it. So the memory is k numbers a node, never a matrix.

use std::cmp::Ordering;

use nodekin_graph::{Block, Known, Node};
use nodekin_plugin::Parameter;
use nodekin_similarity::{Similarity, Values};

use super::Rule;
use crate::classifier::side_by_side;
use crate::decide::TIE;

pub(super) const RULE: Rule = Rule {
    name: "top-k",
    summary: "only the k most similar known nodes vote",
    parameters: &[Parameter::integer("k", 5, "how many known nodes vote").at_least(1.0)],
    scores: |votes, values, cases| {
        side_by_side(cases, |case| {
            votes.given(&case.known, |similarity| {
                scores(similarity, &case.known, places(values, case.known.len()))
            })
        })
    },
    weights: Some(weights),
    reads_columns: true,
    columns: |values, known, classes| places(values, known) + 2 * classes,
};

fn places(values: &Values, known: usize) -> usize {
    (values.get("k").unwrap_or(1.0) as usize).min(known).max(1)
}

fn scores(similarity: &Similarity, known: &Known, k: usize) -> crate::Result<Block> {
    let (nodes, voters): (_, Vec<Node>) = (similarity.nodes(), known.iter().map(|pair| pair.0).collect());
    let mut best = Block::from_rows(nodes, k, |_, row| row.fill(f64::NEG_INFINITY));
    let mut unlisted = vec![voters.len(); nodes];
    similarity.columns(&voters, |_, column| {
        for (node, score) in column.iter() {
            unlisted[node as usize] -= 1;
            insert(best.row_mut(node), score);
        }
    })?;
    // The voters that did not list a node score 0 there, which beats a negative similarity.
    best.update_rows(|node, row| (0..unlisted[node].min(k)).for_each(|_| insert(row, 0.0)));
    let last = best.columns(k - 1, 1);
    drop(best);

    let [mut above, mut tied] = [(); 2].map(|()| Block::zeros(nodes, known.classes()));
    let mut counts = vec![[0; 2]; nodes];
    similarity.columns(&voters, |at, column| {
        for (node, score) in column.iter() {
            let (sums, count) = match rank(score, last[node as usize]) {
                Ordering::Greater => (&mut above, 0),
                Ordering::Equal => (&mut tied, 1),
                Ordering::Less => continue,
            };
            sums.row_mut(node)[known.pairs()[at].1.index()] += score;
            counts[node as usize][count] += 1;
        }
    })?;
    above.update_rows(|node, row| {
        let [above, sharing] = counts[node];
        let zeros_above = if last[node] < 0.0 { unlisted[node] } else { 0 };
        let share = (k - above - zeros_above) as f64 / sharing.max(1) as f64;
        row.iter_mut().zip(tied.row(node as Node)).for_each(|(sum, tied)| *sum += share * tied);
    });
    Ok(above)
}

fn weights(values: &Values, known: &Known, similarities: &[f64]) -> Vec<f64> {
    let k = places(values, known.len());
    let mut sorted = similarities.to_vec();
    sorted.sort_by(|a, b| b.total_cmp(a));
    let ranks: Vec<_> = similarities.iter().map(|&score| rank(score, sorted[k - 1])).collect();
    let count = |wanted| ranks.iter().filter(|&&rank| rank == wanted).count();
    let share = (k - count(Ordering::Greater)) as f64 / count(Ordering::Equal) as f64;
    ranks.iter().map(|&rank| [0.0, share, 1.0][(rank as i8 + 1) as usize]).collect()
}

/// Keeps the largest scores, falling.
fn insert(best: &mut [f64], score: f64) {
    if score > best[best.len() - 1] {
        let at = best.partition_point(|&other| other >= score);
        best.copy_within(at..best.len() - 1, at + 1);
        best[at] = score;
    }
}

fn rank(score: f64, last: f64) -> Ordering {
    if (score - last).abs() <= TIE * last.abs() { Ordering::Equal } else { score.total_cmp(&last) }
}
