//! The best `k` classes of every node, from scores that pass by once, in the order of their classes.

use nodekin_graph::{Block, ClassId, Node};
use rayon::prelude::*;

use super::{Entry, Shortlists};
use crate::decide::TIE;
use crate::{Decisions, Outcome, Result};

/// Some of the class scores. Together, the pieces of a pass give a node's scores by rising class.
pub(crate) enum Piece<'a> {
    /// The first `count` columns are the classes from `first` on.
    Columns { first: usize, count: usize, scores: &'a Block },
    /// One class, at the nodes where its score is not 0.
    Sparse { class: ClassId, scores: &'a [(Node, f64)] },
}

/// Calls its argument on all the pieces. It may be run twice.
pub(crate) type Pass<'a> = &'a dyn Fn(&mut (dyn FnMut(Piece) + Send)) -> Result<()>;

pub(super) struct Leaders {
    k: usize,
    /// `k` places for each node, with falling scores.
    best: Vec<(f64, ClassId)>,
    tallies: Vec<Tally>,
}

/// What the shares and the ties need to know of all of a node's scores.
#[derive(Clone, Copy, Default)]
struct Tally {
    sum: f64,
    /// The lowest score, or 0 if none is negative.
    lowest: f64,
    /// How many classes share the first place.
    winners: usize,
}

/// A tie with more classes than there are places.
struct WideTie {
    largest: f64,
    tolerance: f64,
    /// How many of the tied classes must still pass before the one that was drawn.
    to_skip: usize,
    drawn: Option<ClassId>,
}

impl Leaders {
    pub fn gather(nodes: usize, k: usize, pass: Pass) -> Result<Self> {
        let mut best = vec![(f64::MIN, ClassId(0)); nodes * k];
        let mut tallies = vec![Tally::default(); nodes];
        pass(&mut |piece| match piece {
            Piece::Columns { first, count, scores } => {
                let rows = best.par_chunks_exact_mut(k).zip(&mut tallies).enumerate().with_min_len(1 << 10);
                rows.for_each(|(node, (best, tally))| {
                    for (class, &score) in (first as u32..).zip(&scores.row(node as Node)[..count]) {
                        offer(best, tally, score, ClassId(class));
                    }
                });
            }
            Piece::Sparse { class, scores } => {
                for &(node, score) in scores {
                    let node = node as usize;
                    offer(&mut best[node * k..][..k], &mut tallies[node], score, class);
                }
            }
        })?;
        Ok(Self { k, best, tallies })
    }

    pub fn has_negative_scores(&self) -> bool {
        self.tallies.iter().any(|tally| tally.lowest < 0.0)
    }

    /// Decides as [`Decisions::label_all`] does. A known node's entry has the score 0.
    pub fn decide(&self, decisions: &Decisions, keep_scores: bool, pass: Pass) -> Result<Shortlists> {
        let classes = decisions.known().classes() as f64;
        let wide_ties = self.draw_wide_ties(decisions, pass)?;
        Ok(Shortlists::new(self.tallies.len(), keep_scores, |node, entries| {
            let (best, tally) = (self.best(node), self.tallies[node as usize]);
            if !self.has_evidence(node) || decisions.known().class_of(node).is_some() {
                let outcome = decisions.outcome(node, &[]);
                entries.extend(Entry::unpredicted(outcome, decisions));
                return outcome.into();
            }
            let (score, label) = match wide_ties.get(node as usize).and_then(Option::as_ref) {
                Some(tie) => (tie.largest, tie.drawn.unwrap_or(best[0].1)),
                None => {
                    let mut tied = best[..tally.winners].to_vec();
                    tied.sort_unstable_by_key(|&(_, class)| class);
                    tied[decisions.draw(node, tally.winners)]
                }
            };
            let floor = 2.0 * tally.lowest;
            let others = best.iter().copied().filter(|&(score, class)| class != label && score > floor);
            for (score, class) in [(score, label)].into_iter().chain(others).take(self.k) {
                entries.push(Entry { class, p: (score - floor) / (tally.sum - classes * floor), score });
            }
            if tally.winners > 1 { Outcome::Tie(label) } else { Outcome::Predicted(label) }.into()
        }))
    }

    /// The class that wins a wide tie may have lost its place, so it is picked out in a second pass.
    /// The list is empty if no node needs that.
    fn draw_wide_ties(&self, decisions: &Decisions, pass: Pass) -> Result<Vec<Option<WideTie>>> {
        let wide_tie = |node: Node| {
            let (largest, tally) = (self.best(node)[0].0, self.tallies[node as usize]);
            let is_open = self.has_evidence(node) && decisions.known().class_of(node).is_none();
            (tally.winners > self.k && is_open).then(|| WideTie {
                largest,
                tolerance: tolerance(largest, &tally),
                to_skip: decisions.draw(node, tally.winners),
                drawn: None,
            })
        };
        let mut ties: Vec<_> = (0..self.tallies.len() as Node).into_par_iter().map(wide_tie).collect();
        if ties.iter().all(Option::is_none) {
            return Ok(Vec::new());
        }
        pass(&mut |piece| match piece {
            Piece::Columns { first, count, scores } => {
                for (node, tie) in (0..).zip(&mut ties).filter_map(|(node, tie)| Some((node, tie.as_mut()?)))
                {
                    for (class, &score) in (first as u32..).zip(&scores.row(node)[..count]) {
                        tie.offer(score, ClassId(class));
                    }
                }
            }
            Piece::Sparse { class, scores } => {
                for &(node, score) in scores {
                    if let Some(tie) = &mut ties[node as usize] {
                        tie.offer(score, class);
                    }
                }
            }
        })?;
        Ok(ties)
    }

    fn best(&self, node: Node) -> &[(f64, ClassId)] {
        &self.best[node as usize * self.k..][..self.k]
    }

    fn has_evidence(&self, node: Node) -> bool {
        self.best(node)[0].0 > 0.0 || self.tallies[node as usize].lowest < 0.0
    }
}

impl WideTie {
    fn offer(&mut self, score: f64, class: ClassId) {
        if self.drawn.is_none() && self.largest - score <= self.tolerance {
            match self.to_skip {
                0 => self.drawn = Some(class),
                _ => self.to_skip -= 1,
            }
        }
    }
}

#[inline]
fn offer(best: &mut [(f64, ClassId)], tally: &mut Tally, score: f64, class: ClassId) {
    tally.sum += score;
    tally.lowest = tally.lowest.min(score);
    let (largest, last) = (best[0].0, best.len() - 1);
    let tolerance = tolerance(largest.max(score), tally);
    if score > largest + tolerance {
        tally.winners = 1;
    } else if score >= largest - tolerance {
        tally.winners += 1;
    }
    if score > best[last].0 {
        let at = best.partition_point(|other| other.0 >= score);
        best.copy_within(at..last, at + 1);
        best[at] = (score, class);
    }
}

fn tolerance(largest: f64, tally: &Tally) -> f64 {
    TIE * largest.abs().max(-tally.lowest)
}
