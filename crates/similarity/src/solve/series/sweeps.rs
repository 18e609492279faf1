//! A [`Series`] for nodes that lie far from every source, as on a mesh.
//!
//! A product carries the scores one step further out, so it takes as many products as the graph is deep, and
//! each passes over all nodes. Here the nodes are put in levels by their distance from the sources. A sweep
//! updates level after level, outwards (block Gauss–Seidel), and covers only the *window* of levels that the
//! scores have reached and that have not settled. Each node is then updated about a dozen times, however deep
//! the graph, while its neighbours are in the cache. From zero the sums only rise, so they settle exactly.
//!
//! Scores fall by a constant factor with each level, and would underflow after a few hundred. So a node's row
//! is kept multiplied by a power of [`LIFT`].

use std::ops::Range;

use multiversion::multiversion;
use nodekin_graph::{Adjacency, Block, Node, Renumbering};
use rayon::prelude::*;

use super::progress::Progress;
use super::{Series, Sources, scale_rows};

/// 2⁴⁰⁰, by which scaling is exact.
const LIFT: f64 = f64::from_bits((1023 + 400) << 52);
/// A row is lifted when a sum in it is below this.
const LOW: f64 = 1e-210;
/// A node's scores are never left below about this; see [`restore`].
const FLOOR: f64 = 1e-290;
/// The levels that join the window with each sweep.
const STRIDE: usize = 2;
/// Numbers that are worth handing to another thread.
const PIECE: usize = 1 << 13;

/// Whether the sources' first levels stay narrow, so that the last must be far off.
pub(super) fn is_deep(rows: Adjacency, sources: &[Node]) -> bool {
    const LEVELS: usize = 12;
    let mut seen = vec![false; rows.nodes()];
    let (mut level, mut reached) = (sources.to_vec(), 0);
    for _ in 0..LEVELS {
        reached += level.iter().map(|&node| rows.neighbours(node).len()).sum::<usize>();
        if level.is_empty() || reached > rows.entries() / 8 {
            return false;
        }
        let next = level.iter().flat_map(|&node| rows.neighbours(node)).copied();
        level = next.filter(|&node| !std::mem::replace(&mut seen[node as usize], true)).collect();
    }
    true
}

/// Writes the sum over `out`, one vote after another, since each has levels of its own.
pub(super) fn write_sum(series: &Series, b: &Sources, out: &mut [f64]) {
    for first in (0..b.width()).step_by(b.group) {
        let vote = b.vote(first);
        let order =
            Renumbering::by_distance(series.rows, &vote.nodes, usize::MAX).expect("no level is too wide");
        let (graph, scale) = (order.undirected(series.rows), series.scale_in(&order));
        let local = Series { rows: graph.forward(), scale: &scale, ..*series };
        let (x, lifts) = Sweeps::new(local, &vote.moved(|node| order.position(node)), &order).settle();
        Block::update_slice(out, b.width(), |node, row| {
            let (position, scores) = (order.position(node as Node), &mut row[first..][..b.group]);
            scores.fill(0.0);
            vote.add_row(node, x.row(position), scores);
            if b.group > 1 {
                restore(scores, lifts[position as usize]);
            }
        });
    }
}

/// Undoes a row's lifts. Where its largest score would then be under [`FLOOR`], the row is scaled to stay
/// just under it instead: its ratios decide the node, and those are kept. So is the order of the rows' sizes.
fn restore(scores: &mut [f64], lifts: i32) {
    let largest = scores.iter().copied().fold(0.0, f64::max);
    if largest == 0.0 || lifts == 0 && largest >= FLOOR {
        return;
    }
    let log = largest.ln() - f64::from(lifts) * LIFT.ln();
    let size = if log >= FLOOR.ln() { log.exp() } else { FLOOR / (1.0 + FLOOR.ln() - log) };
    for score in scores {
        *score = *score / largest * size;
    }
}

/// All that is here goes by position in `order`.
struct Sweeps<'a> {
    series: Series<'a>,
    b: &'a Sources<'a>,
    order: &'a Renumbering,
    x: Block,
    /// One level's rows of `b + M·x`.
    outputs: Vec<f64>,
    /// How often each row has been multiplied by [`LIFT`].
    lifts: Vec<i32>,
    /// The first level with a lifted row.
    first_lifted: usize,
    /// The levels that the scores have reached.
    reached: usize,
}

impl<'a> Sweeps<'a> {
    fn new(series: Series<'a>, b: &'a Sources, order: &'a Renumbering) -> Self {
        let (nodes, width) = (series.rows.nodes(), b.rows.width());
        let widest = (0..order.levels()).map(|level| order.level(level).len()).max().unwrap_or(0);
        let (x, outputs) = (Block::zeros(nodes, width), vec![0.0; widest * width]);
        Self { series, b, order, x, outputs, lifts: vec![0; nodes], first_lifted: usize::MAX, reached: 0 }
    }

    fn settle(mut self) -> (Block, Vec<i32>) {
        let (series, levels, group, largest) =
            (self.series, self.order.levels(), self.b.group, self.series.largest(self.b));
        // Guess how far the scores will fall, and make sure of it afterwards.
        let mut needed = series.needed(group, 0, largest, -30.0 - levels as f64 * (2.0 - series.radius.ln()));
        let mut first = 0;
        loop {
            self.run(first, needed / 2.0);
            let residuals: Vec<Progress> = (0..levels).map(|level| self.evaluate(level)).collect();
            let log_least = (0..levels).zip(&residuals).map(|(level, progress)| {
                let lifts = self.lifts[self.order.level(level)].iter().copied().max().unwrap_or(0);
                progress.least.ln() - f64::from(lifts) * LIFT.ln()
            });
            let certain = series.needed(group, 0, largest, log_least.fold(f64::INFINITY, f64::min));
            match residuals.iter().position(|progress| progress.worst > certain) {
                Some(level) => (first, needed) = (level, needed.min(certain) / 4.0),
                None => return (self.x, self.lifts),
            }
        }
    }

    /// Moves the window from the level `first` to the last. A level leaves it once a sweep changes both it and
    /// the next by less than `threshold`.
    fn run(&mut self, first: usize, threshold: f64) {
        let (levels, max_width) = (self.order.levels(), 24 + (8.0 / (1.0 - self.series.radius)) as usize);
        let mut window = first..first;
        while window.start < levels {
            nodekin_support::progress("summing walks", window.start, levels);
            window.end = (window.end + STRIDE).min(window.start + max_width).min(levels);
            let mut first_open = window.end;
            for level in window.clone() {
                if self.update(level).worst > threshold {
                    first_open = first_open.min(level);
                }
            }
            window.start = if first_open == levels {
                levels
            } else {
                first_open.saturating_sub(1).clamp(window.start, window.start + 2 * STRIDE)
            };
        }
    }

    fn update(&mut self, level: usize) -> Progress {
        let (rows, width, is_new) = (self.order.level(level), self.x.width(), level == self.reached);
        if is_new {
            self.reached += 1;
            if level > self.first_lifted {
                self.inherit_lifts(rows.clone());
            }
        }
        let progress = self.evaluate(level);
        let own = self.x[rows.start * width..rows.end * width].par_chunks_mut(4 * PIECE);
        own.zip(self.outputs.par_chunks(4 * PIECE))
            .for_each(|(x, outputs)| x.copy_from_slice(&outputs[..x.len()]));
        // A single column has no ratios to keep, and the sources stay on the scale of b.
        if is_new && self.b.group > 1 && level > 0 {
            self.lift(level);
        }
        progress
    }

    /// Writes a level's rows of `b + M·x` over `outputs`, and compares them with x.
    fn evaluate(&mut self, level: usize) -> Progress {
        let (series, b, x, lifts) = (&self.series, self.b, &self.x, &self.lifts);
        let (level_rows, width, piece) = (self.order.level(level), x.width(), PIECE.div_ceil(x.width()));
        let (is_lifted, end) = (level + 1 >= self.first_lifted, self.order.level(self.reached - 1).end);
        let pieces = self.outputs[..level_rows.len() * width].par_chunks_mut(piece * width).enumerate();
        let work = pieces.map(|(at, outputs)| {
            let first = level_rows.start + at * piece;
            let rows = first..first + outputs.len() / width;
            if is_lifted {
                multiply_lifted(series.rows, rows.clone(), x, lifts, end, outputs);
            } else {
                series.rows.multiply_rows(rows.clone(), x, width, outputs);
            }
            finish(series, b, rows, x, outputs)
        });
        work.reduce(|| Progress::NONE, Progress::and)
    }

    /// Each of a new level's rows starts on the scale of its largest neighbour in the level before.
    fn inherit_lifts(&mut self, rows: Range<usize>) {
        for position in rows.clone() {
            let neighbours =
                self.series.rows.neighbours(position as Node).iter().map(|&other| other as usize);
            let earlier = neighbours.take_while(|&other| other < rows.start);
            self.lifts[position] = earlier.map(|other| self.lifts[other]).min().unwrap_or(0);
        }
    }

    fn lift(&mut self, level: usize) {
        for position in self.order.level(level) {
            let row = self.x.row_mut(position as Node);
            let sums = || row.chunks_exact(self.b.group).map(|run| run.iter().sum::<f64>());
            if sums().any(|sum| sum > 0.0 && sum < LOW) && sums().all(|sum| sum < LIFT) {
                scale_rows(row, self.b.rows.width(), &[LIFT]);
                self.lifts[position] += 1;
                self.first_lifted = self.first_lifted.min(level);
            }
        }
    }
}

/// Some rows of `A·x`, each on its own scale. The rows of x from `end` on are still zero, and have none.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn multiply_lifted(a: Adjacency, rows: Range<usize>, x: &Block, lifts: &[i32], end: usize, out: &mut [f64]) {
    out.fill(0.0);
    for (position, sums) in rows.zip(out.chunks_exact_mut(x.width())) {
        for (other, weight) in a.edges(position as Node).take_while(|edge| (edge.0 as usize) < end) {
            let gap = lifts[position] - lifts[other as usize];
            let factor = if gap == 0 { weight } else { weight * LIFT.powi(gap) };
            for (sum, x) in sums.iter_mut().zip(x.row(other)) {
                *sum += factor * x;
            }
        }
    }
}

/// Turns some rows of `A·x` into those of `b + M·x`, and compares them with x.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn finish(series: &Series, b: &Sources, rows: Range<usize>, x: &Block, outputs: &mut [f64]) -> Progress {
    scale_rows(outputs, x.width(), &series.scale[rows.clone()]);
    b.add_to(rows.clone(), outputs);
    Progress::of(outputs, &x[rows.start * x.width()..], b.group)
}
