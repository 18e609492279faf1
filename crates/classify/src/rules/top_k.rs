//! Top-k, the paper's closing proposal: only the k most similar known nodes vote. Those tied at the k-th
//! place share what is left of k.
//!
//! The known nodes' columns of S stream past once. Each node keeps its k best votes, and a sum by class of
//! the further votes that tie with the last of those. So the memory is k places a node, never a matrix.
//! Known nodes that are twins share one column, so a hub's leaves vote in bulk.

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
    let groups = similarity.twins(&voters);
    let mut group_of = vec![usize::MAX; nodes];
    for (group, members) in groups.iter().enumerate().filter(|group| group.1.len() > 1) {
        for &member in members {
            group_of[voters[member] as usize] = group;
        }
    }
    let mut tally = Tally::new(nodes, known, k);
    let firsts: Vec<Node> = groups.iter().map(|members| voters[members[0]]).collect();
    similarity.columns(&firsts, |group, column| {
        let members = || groups[group].iter().map(|&at| known.pairs()[at]);
        let mut classes: Vec<ClassId> = members().map(|member| member.1).collect();
        classes.sort_unstable();
        let counts: Vec<_> = classes.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect();
        let (mut to_self, mut to_twin) = (0.0, 0.0);
        for (node, score) in column.iter() {
            if group_of[node as usize] != group {
                for &(class, count) in &counts {
                    tally.add(node, (score, class), count);
                }
            } else if node == firsts[group] {
                to_self = score;
            } else {
                to_twin = score;
            }
        }
        for (node, own) in members().filter(|_| classes.len() > 1) {
            tally.add(node, (to_self, own), 1);
            for &(class, count) in &counts {
                tally.add(node, (to_twin, class), count - usize::from(class == own));
            }
        }
    })?;
    Ok(tally.into_scores())
}

/// The votes that count at each node, so far.
struct Tally {
    k: usize,
    /// A node's k best votes, falling.
    best: Vec<Vote>,
    /// The sums by class, and the count, of its votes that have no place there but tie with the last that has.
    sums: Block,
    spare: Vec<usize>,
    /// The known nodes that have not voted on it.
    unlisted: Vec<usize>,
}

impl Tally {
    fn new(nodes: usize, known: &Known, k: usize) -> Self {
        Self {
            k,
            best: vec![(f64::MIN, ClassId(0)); nodes * k],
            sums: Block::zeros(nodes, known.classes()),
            spare: vec![0; nodes],
            unlisted: vec![known.len(); nodes],
        }
    }

    /// Casts the same vote `count` times.
    #[inline]
    fn add(&mut self, node: Node, vote: Vote, count: usize) {
        let (own, k) = (node as usize, self.k);
        let (best, sums) = (&mut self.best[own * k..][..k], self.sums.row_mut(node));
        self.unlisted[own] -= count;
        for _ in 0..count.min(k) {
            offer(vote, best, sums, &mut self.spare[own]);
        }
        if count > k && rank(vote.0, best[k - 1].0).is_eq() {
            sums[vote.1.index()] += (count - k) as f64 * vote.0;
            self.spare[own] += count - k;
        }
    }

    fn into_scores(mut self) -> Block {
        let k = self.k;
        for node in 0..self.spare.len() {
            // The voters that did not list this node score 0 here, which beats a negative similarity.
            self.add(node as Node, (0.0, ClassId(0)), self.unlisted[node]);
            let (best, sums) = (&self.best[node * k..][..k], self.sums.row_mut(node as Node));
            let (above, tied) =
                best.split_at(best.partition_point(|vote| rank(vote.0, best[k - 1].0).is_gt()));
            for (score, class) in tied {
                sums[class.index()] += score;
            }
            for sum in sums.iter_mut() {
                *sum *= tied.len() as f64 / (tied.len() + self.spare[node]) as f64;
            }
            for (score, class) in above {
                sums[class.index()] += score;
            }
        }
        self.sums
    }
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
