//! The walks of the default method, cut to a few classes at each node after every step.

use nodekin_graph::{ClassId, Known, Node};
use nodekin_support::progress;
use rayon::prelude::*;

use super::rows::{Row, extend, step};
use crate::auto::edges::{Edges, mean_weight};

pub(super) const NEARBY: &str = "nearby labels";
pub(super) const TWO_STEPS: &str = "labels two steps away";

/// Each signal's part, and the weight that its terms are expected to have.
pub(super) const SIGNALS: [(&str, f64); 5] =
    [(NEARBY, 0.1), (NEARBY, 0.3), (NEARBY, 0.5), (TWO_STEPS, 0.1), (TWO_STEPS, 0.1)];
/// Two for each signal: the root of a class's share, and the log of its ratio to the class's share of the labels.
pub(super) const TERMS: usize = 2 * SIGNALS.len();

/// Rounds of label propagation.
const ROUNDS: usize = 5;

/// A class that some signal names at a node. The terms of any other class are all 0.
#[derive(Clone)]
pub(super) struct Candidate {
    pub class: ClassId,
    pub terms: [f64; TERMS],
}

pub(super) struct Signals {
    /// Each class's share of the labels.
    pub shares: Vec<f64>,
    rows: [Vec<Row>; SIGNALS.len()],
}

impl Signals {
    pub fn new(edges: &Edges, known: &Known) -> Self {
        let (classes, steps, unit) = (known.classes(), edges.walk_length() / 2, mean_weight(edges.rows()));
        let shares: Vec<_> = known.counts().iter().map(|&count| count as f64 / known.len() as f64).collect();
        let step = |x: &[Row]| step(edges, classes, x);
        // By the symmetry of A, averaging D⁻¹Y gives the walks' visits to a node over its degree.
        let source = |node: Node| (unit * edges.inverse_degree(node)).min(1e30);
        let mut sources = vec![Row::default(); edges.nodes()];
        for (node, class) in known.iter() {
            sources[node as usize] = Row::single(class, source(node) as f32);
        }
        let neighbours = step(&sources);
        let two_steps = step(&neighbours);

        // Horner's rule sums the walks of all lengths.
        let lengthen = |mut visits: Vec<Row>| {
            for (node, class) in known.iter() {
                let row = &mut visits[node as usize];
                let own = row.iter().find(|entry| entry.0 == class).map_or(0.0, |entry| entry.1);
                *row = row
                    .iter()
                    .filter(|entry| entry.0 != class)
                    .chain([(class, own + source(node))])
                    .collect();
            }
            step(&visits)
        };
        let mut visits = lengthen(neighbours.clone());

        // Label propagation from short walks finds tight communities, which long walks blur. Class sizes are
        // only half made up for there, or round by round the small classes would take over.
        let roots: Vec<_> = shares.iter().map(|share| share.sqrt()).collect();
        let mut region = visits.clone();
        for round in 0..ROUNDS {
            progress("spreading labels", round, ROUNDS + steps);
            region = step(&guesses(&region, known, &roots));
        }
        for done in 2..steps {
            progress("spreading labels", ROUNDS + done, ROUNDS + steps);
            visits = lengthen(visits);
        }
        let mut guessed = guesses(&visits, known, &shares);
        extend(edges, classes, &mut guessed);
        let neighbours_guesses = step(&guessed);
        let even_region = step(&step(&guesses(&two_steps, known, &shares)));
        Self { shares, rows: [neighbours, neighbours_guesses, region, two_steps, even_region] }
    }

    /// None if no label reaches the node.
    pub fn candidates(&self, node: Node) -> Vec<Candidate> {
        let mut candidates: Vec<Candidate> = Vec::new();
        for (signal, rows) in self.rows.iter().enumerate() {
            for (class, share) in rows[node as usize].shares() {
                let at = candidates.iter().position(|other| other.class == class).unwrap_or_else(|| {
                    candidates.push(Candidate { class, terms: [0.0; TERMS] });
                    candidates.len() - 1
                });
                let terms = [4.0 * share.sqrt(), (share / self.shares[class.index()]).ln_1p()];
                candidates[at].terms[2 * signal..][..2].copy_from_slice(&terms);
            }
        }
        candidates
    }
}

/// Each node's guess from its visits, sharpened by squaring each class's share and dividing by its size. A known
/// node's is its label.
fn guesses(visits: &[Row], known: &Known, sizes: &[f64]) -> Vec<Row> {
    let guess = |row: &Row| {
        let sharp: Row = row.shares().map(|(class, x)| (class, x * x / sizes[class.index()])).collect();
        sharp.shares().collect()
    };
    let mut guesses: Vec<Row> = visits.par_iter().with_min_len(1 << 12).map(guess).collect();
    for (node, class) in known.iter() {
        guesses[node as usize] = Row::single(class, 1.0);
    }
    guesses
}
