//! The evidence that a set of labels gives about every node.
//!
//! Each known node sends out one random walk. The classes whose walks visit a node more often than their
//! sizes would have it make up a first guess of its class. The guesses are sharpened, and averaged over
//! the node's surroundings: so unlabelled nodes vote too, which counts most where labels are sparse.
//! The walks of even length give a second guess, which holds also where linked nodes differ.

use nodekin_graph::{Block, Known, Node};
use nodekin_support::interrupt;

use super::context::Context;
use super::explain::Part;
use super::links;
use crate::TrainingSet;
use crate::decide::{TIE, has_evidence};
use crate::logistic::add;

/// One kind of evidence: a number for each node and class.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Signal {
    /// The known neighbours.
    Neighbours,
    /// The neighbours' guesses.
    NeighbourGuesses,
    /// The guesses a few steps around.
    Region,
    /// The neighbours' guesses from even walks.
    EvenNeighbours,
    /// The same, two steps away.
    EvenTwoSteps,
    /// The guesses at the far ends of the arrows of one direction.
    Arrows,
    /// The margins of a classifier on adjacency rows.
    Links,
}

impl Signal {
    /// The signals of a graph, in the order of [`sweep`].
    pub fn all(context: &Context) -> Vec<Self> {
        let mut all = vec![Self::Neighbours];
        all.extend(context.arrows().iter().map(|_| Self::Arrows));
        all.extend([Self::NeighbourGuesses, Self::Region, Self::EvenNeighbours, Self::EvenTwoSteps]);
        all.extend(context.link_features().map(|_| Self::Links));
        all
    }

    /// The weight that it is expected to have, before the labels are looked at.
    pub fn prior_weight(self) -> f64 {
        match self {
            Self::Region => 1.0,
            Self::EvenTwoSteps => 0.7,
            Self::Links => 0.2,
            Self::Neighbours => 0.05,
            Self::NeighbourGuesses | Self::EvenNeighbours | Self::Arrows => 0.025,
        }
    }

    pub fn part(self) -> Part {
        match self {
            Self::EvenTwoSteps => Part::TwoSteps,
            Self::Links => Part::SharedNeighbours,
            _ => Part::Nearby,
        }
    }

    /// Whether a high value for one class may be a sign of another.
    pub fn shows_mixing(self) -> bool {
        matches!(self, Self::Neighbours | Self::EvenNeighbours | Self::EvenTwoSteps | Self::Arrows)
    }
}

/// One signal's values for all nodes, from some sets of labels.
pub(super) struct Evidence<'a> {
    context: &'a Context<'a>,
    signal: Signal,
    block: &'a Block,
    sizes: &'a [ClassSizes],
}

impl Evidence<'_> {
    /// Writes what one set says of `node` over `out`, scaled for use as logits: 0 says nothing.
    pub fn read(&self, set: usize, node: Node, out: &mut [f64]) {
        let (sizes, values) = (&self.sizes[set], &self.block.row(node)[set * out.len()..][..out.len()]);
        if self.signal == Signal::Links {
            return out.copy_from_slice(values);
        }
        let total: f64 = values.iter().sum();
        if total < f64::MIN_POSITIVE {
            return out.fill(0.0);
        }
        let shares = values.iter().map(|value| value / total);
        if matches!(self.signal, Signal::Region | Signal::EvenTwoSteps) {
            // The root steadies the variance of a share, so that small classes are heard too.
            for ((x, share), root) in out.iter_mut().zip(shares).zip(&sizes.roots) {
                *x = 2.0 * (share.sqrt() - root);
            }
        } else {
            let scale = match self.signal {
                Signal::NeighbourGuesses => (self.context.edges().neighbours(node).len() as f64).sqrt(),
                _ => 2.0,
            };
            for ((x, share), size) in out.iter_mut().zip(shares).zip(&sizes.shares) {
                *x = scale * (share - size);
            }
        }
    }
}

/// Each class's share of a set's labels, and its square root.
struct ClassSizes {
    shares: Vec<f64>,
    roots: Vec<f64>,
}

/// Calls `visit(place in Signal::all, evidence)` for each signal in turn, so that few blocks are held at
/// once. The sets are parts of the case's labels.
pub(super) fn sweep(
    context: &Context,
    training: &TrainingSet,
    sets: &[Known],
    visit: &mut dyn FnMut(usize, &Evidence),
) {
    let sizes: Vec<_> = sets.iter().map(ClassSizes::new).collect();
    let mut place = 0;
    let mut emit = |signal, block: &Block| {
        visit(place, &Evidence { context, signal, block, sizes: &sizes });
        place += 1;
    };
    let steps = walk_length(context);
    let mut x = Known::one_hot(sets, context.nodes());
    let zeros = || Block::zeros(context.nodes(), sets.len() * training.known.classes());
    let (mut old, mut visits, mut even_visits) = (zeros(), zeros(), zeros());

    // By the symmetry of A, averaging D⁻¹Y gives the walks' visits to a node over its degree.
    for (node, _) in training.known.iter() {
        for x in x.row_mut(node).iter_mut() {
            *x *= context.inverse_degrees[node as usize];
        }
    }
    for step in 1..=steps {
        nodekin_support::progress("spreading labels", step, steps);
        context.average(&mut x, &mut old);
        if step == 1 {
            emit(Signal::Neighbours, &x);
        }
        let discount = (1.0 - 1.0 / steps as f64).powi(step as i32);
        accumulate(if step % 2 == 0 { &mut even_visits } else { &mut visits }, discount, &x);
    }
    accumulate(&mut visits, 1.0, &even_visits);

    x = guesses(visits, sets, &sizes);
    for set in 0..sets.len() {
        extend(context, &mut x, set, training.known.classes());
    }
    for arrows in context.arrows() {
        arrows.multiply(&x, x.width(), &mut old);
        emit(Signal::Arrows, &old);
    }
    context.average(&mut x, &mut old);
    emit(Signal::NeighbourGuesses, &x);
    for _ in 0..steps / 4 {
        context.average(&mut x, &mut old);
    }
    // Two lengths together, or on a tree or a grid only every other node would have a say.
    accumulate(&mut x, 1.0, &old);
    emit(Signal::Region, &x);

    x = guesses(even_visits, sets, &sizes);
    for signal in [Signal::EvenNeighbours, Signal::EvenTwoSteps] {
        context.average(&mut x, &mut old);
        emit(signal, &x);
    }
    for features in context.link_features() {
        links::margins(features, training, sets, &mut old, &mut x);
        emit(Signal::Links, &x);
    }
}

fn accumulate(sums: &mut Block, factor: f64, terms: &Block) {
    sums.update_rows(|node, row| add(row, factor, terms.row(node as Node)));
}

/// About 200 over the mean degree, and even. On a sparse graph a walk needs more steps to get anywhere, and
/// each costs less.
pub(super) fn walk_length(context: &Context) -> usize {
    2 * (100 * context.nodes() / context.edges().entries().max(1)).clamp(4, 20)
}

impl ClassSizes {
    fn new(known: &Known) -> Self {
        let shares: Vec<_> = known.counts().iter().map(|&n| n as f64 / known.len().max(1) as f64).collect();
        Self { roots: shares.iter().map(|share| share.sqrt()).collect(), shares }
    }

    /// Turns the visits of each class's walks into shares, by the squares of their standardised excesses.
    fn guess(&self, visits: &mut [f64]) {
        let total: f64 = visits.iter().sum();
        if total < f64::MIN_POSITIVE {
            return visits.fill(0.0);
        }
        for ((x, share), root) in visits.iter_mut().zip(&self.shares).zip(&self.roots) {
            *x = (*x / total - share).max(0.0) / root.max(f64::MIN_POSITIVE);
            *x *= *x;
        }
        let excess: f64 = visits.iter().sum();
        if excess > TIE * TIE {
            for x in visits.iter_mut() {
                *x /= excess;
            }
        } else {
            visits.copy_from_slice(&self.shares);
        }
    }
}

/// Each node's guess from its visits; a known node's is its label.
fn guesses(mut visits: Block, sets: &[Known], sizes: &[ClassSizes]) -> Block {
    let classes = visits.width() / sets.len();
    visits.update_rows(|_, row| {
        for (row, sizes) in row.chunks_exact_mut(classes).zip(sizes) {
            sizes.guess(row);
        }
    });
    for (set, known) in sets.iter().enumerate() {
        for (node, class) in known.iter() {
            let row = &mut visits.row_mut(node)[set * classes..][..classes];
            row.fill(0.0);
            row[class.index()] = 1.0;
        }
    }
    visits
}

/// Gives the nodes beyond the walks' reach the guesses of the nearest nodes that have one, ring by ring.
fn extend(context: &Context, guesses: &mut Block, set: usize, classes: usize) {
    let (edges, columns) = (context.edges(), set * classes..(set + 1) * classes);
    let nodes = 0..context.nodes() as Node;
    let mut met: Vec<_> =
        nodes.clone().map(|node| has_evidence(&guesses.row(node)[columns.clone()])).collect();
    let borders = |node: Node| edges.neighbours(node).iter().any(|&to| met[to as usize]);
    let mut ring: Vec<_> = nodes.filter(|&node| !met[node as usize] && borders(node)).collect();
    for &node in ring.iter() {
        met[node as usize] = true;
    }
    while !ring.is_empty() {
        interrupt::check();
        let mut sums = vec![0.0; ring.len() * classes];
        for (sum, &node) in sums.chunks_exact_mut(classes).zip(&ring) {
            for (to, weight) in edges.edges(node) {
                add(sum, weight, &guesses.row(to)[columns.clone()]);
            }
        }
        for (sum, &node) in sums.chunks_exact(classes).zip(&ring) {
            add(&mut guesses.row_mut(node)[columns.clone()], sum.iter().sum::<f64>().recip(), sum);
        }
        let beyond = ring.iter().flat_map(|&node| edges.neighbours(node));
        ring = beyond.copied().filter(|&node| !std::mem::replace(&mut met[node as usize], true)).collect();
    }
}
