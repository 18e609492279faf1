//! The labels nearby, and those an even number of steps away.
//!
//! Each labelled node sends out one random walk. The classes whose walks visit a node more often than their
//! sizes would have it make up a first guess of its class. The guesses are sharpened, and averaged over
//! the node's surroundings: so unlabelled nodes vote too, which counts most where labels are sparse.
//!
//! Two more guesses serve where linked nodes differ. One heeds only the visits after an even number of steps.
//! In the other, a visit after an odd number speaks against the walk's class, and so does a neighbour's guess.

use nodekin_graph::Node;
use nodekin_learn::{Matrix, add_scaled};
use nodekin_support::interrupt;

use super::batch::{root_shares, to_shares};
use super::renumbered::RenumberedEdges;
use super::{Batch, Evidence, Output, Source, Task, Term};
use crate::auto::context::Context;
use crate::auto::edges::{Edges, mean_weight, scaled_product};

const TWO_STEPS: &str = "labels two steps away";
/// An excess of visits that is smaller than this is rounding.
const ROUNDING: f32 = 1e-6;

pub(super) fn prepare(context: &Context) -> Option<Box<dyn Evidence>> {
    let edges = context.edges.as_ref()?;
    Some(Box::new(Walks { directions: edges.arrows().len(), renumbered: RenumberedEdges::new(edges) }))
}

struct Walks {
    directions: usize,
    renumbered: Option<RenumberedEdges>,
}

impl Evidence for Walks {
    fn terms(&self) -> Vec<Term> {
        let nearby = |prior| Term::new("nearby labels", prior).of(Source::Edges).presumed();
        let (neighbours, visits, guesses, region) = (nearby(0.05), nearby(0.2), nearby(0.025), nearby(1.0));
        let (even, alternating) =
            (Term::new(TWO_STEPS, 0.3).of(Source::Edges), Term::new(TWO_STEPS, 0.4).of(Source::Edges));
        [vec![neighbours, visits], vec![guesses; 1 + self.directions], vec![region, even, alternating]]
            .concat()
    }

    fn evaluate(&self, context: &Context, batch: &Batch, out: &mut Output) {
        match (&self.renumbered, &context.edges) {
            (Some(renumbered), _) => renumbered.answer(batch, out, evaluate),
            (None, Some(edges)) => evaluate(edges, batch, out),
            (None, None) => {}
        }
    }
}

fn evaluate(edges: &Edges, batch: &Batch, out: &mut Output) {
    let shares: Vec<_> = batch.tasks.iter().flat_map(Task::shares).collect();
    let (steps, unit) = (edges.walk_length(), mean_weight(edges.rows()));
    let zeros = || Matrix::zeros(batch.nodes, batch.width());
    let (mut odd, mut even) = (zeros(), zeros());

    // By the symmetry of A, averaging X = D⁻¹Y gives the walks' visits to a node over its degree. With the
    // damped mean M, the odd steps sum to M(X + M²(X + M²(…))), in which only X's few rows are ever added.
    let start = |node| (unit * edges.inverse_degree(node)).min(1e30) as f32;
    let damping = 1.0 - 1.0 / steps as f64;
    for step in 1..steps {
        if step % 2 == 1 {
            batch.add_labels(&mut odd, start);
        }
        edges.damped_step(damping, &mut odd, &mut even);
        if step == 1 {
            out.next(|| batch.excess(batch.pick(&odd), |_| 2.0));
        }
    }
    scaled_product(edges.rows(), &|node| damping * edges.inverse_degree(node), &odd, &mut even);
    out.next(|| {
        root_shares(batch.each_node(|task, node, row| {
            for (x, column) in row.iter_mut().zip(batch.columns(task)) {
                let visits = odd.row(node as usize)[column] + even.row(node as usize)[column];
                *x = if visits > 0.0 { visits / shares[column] } else { 0.0 };
            }
        }))
    });

    let visits = Visits { batch, shares, odd, even };
    let (mut x, mut old) = (zeros(), zeros());
    visits.guess(1.0, &mut x);
    extend(edges, batch, &mut x);
    for arrows in edges.arrows() {
        out.next(|| batch.excess(batch.product(arrows, &|_| unit.recip(), &x), |_| 2.0));
    }
    edges.step(&mut x, &mut old);
    out.next(|| batch.excess(batch.pick(&x), |node| (edges.rows().neighbours(node).len() as f32).sqrt()));
    out.next(|| {
        for _ in 1..steps / 4 {
            edges.step(&mut x, &mut old);
        }
        // Two lengths together, or on a tree or a grid only every other node would have a say.
        let mut region = batch.mean(edges, &x);
        region.add(1.0, &batch.pick(&x));
        root_shares(region)
    });

    out.next(|| {
        visits.guess(0.0, &mut x);
        edges.step(&mut x, &mut old);
        root_shares(batch.mean(edges, &x))
    });
    out.next(|| {
        visits.guess(-1.0, &mut x);
        edges.step(&mut x, &mut old);
        let mut contrast = root_shares(batch.mean(edges, &x));
        contrast.add(-1.0, &root_shares(batch.pick(&x)));
        contrast
    });
}

/// How often each class's walks visit each node, after an odd and after an even number of steps.
struct Visits<'a> {
    batch: &'a Batch,
    /// Each column's share of its task's labels.
    shares: Vec<f32>,
    odd: Matrix,
    even: Matrix,
}

impl Visits<'_> {
    /// Writes each node's guess over `guesses`: shares in proportion to the squared, standardised excesses
    /// of visits, where the odd ones count `odd_weight` times. A labelled node's guess is its label.
    fn guess(&self, odd_weight: f32, guesses: &mut Matrix) {
        guesses.update_rows(|node, row| {
            for columns in (0..self.batch.tasks.len()).map(|task| self.batch.columns(task)) {
                let [odd, even] = [&self.odd, &self.even].map(|visits| &visits.row(node)[columns.clone()]);
                let (shares, guess) = (&self.shares[columns.clone()], &mut row[columns]);
                let [odd_total, even_total] = [odd, even].map(|visits| visits.iter().sum::<f32>());
                let total = odd_weight.abs() * odd_total + even_total;
                if total == 0.0 {
                    guess.fill(0.0);
                    continue;
                }
                let expected = odd_weight * odd_total + even_total;
                for (((x, odd), even), share) in guess.iter_mut().zip(odd).zip(even).zip(shares) {
                    let excess = (odd_weight * odd + even - expected * share) / total;
                    *x = if excess > ROUNDING && *share > 0.0 { excess * excess / share } else { 0.0 };
                }
                if !to_shares(guess) {
                    guess.copy_from_slice(shares);
                }
            }
        });
        self.batch.put_labels(guesses, |_| 1.0);
    }
}

/// Gives the nodes beyond the walks' reach the guesses of the nearest nodes that have one, ring by ring.
fn extend(edges: &Edges, batch: &Batch, guesses: &mut Matrix) {
    let (rows, classes, nodes) = (edges.rows(), batch.classes(), 0..batch.nodes as Node);
    for columns in (0..batch.tasks.len()).map(|task| batch.columns(task)) {
        let has_guess = |node: Node| guesses.row(node as usize)[columns.clone()].iter().any(|&x| x > 0.0);
        let mut visited: Vec<_> = nodes.clone().map(has_guess).collect();
        let borders = |node: Node| rows.neighbours(node).iter().any(|&to| visited[to as usize]);
        let mut ring: Vec<_> =
            nodes.clone().filter(|&node| !visited[node as usize] && borders(node)).collect();
        for &node in &ring {
            visited[node as usize] = true;
        }
        while !ring.is_empty() {
            interrupt::check();
            let means = Matrix::from_rows(ring.len(), classes, |at, mean| {
                for (to, weight) in rows.edges(ring[at]) {
                    let share = (weight * edges.inverse_degree(ring[at])).max(1e-20);
                    add_scaled(mean, share as f32, &guesses.row(to as usize)[columns.clone()]);
                }
                to_shares(mean);
            });
            for (mean, &node) in means.chunks_exact(classes).zip(&ring) {
                guesses.row_mut(node as usize)[columns.clone()].copy_from_slice(mean);
            }
            let beyond = ring.iter().flat_map(|&node| rows.neighbours(node)).copied();
            ring = beyond.filter(|&node| !std::mem::replace(&mut visited[node as usize], true)).collect();
        }
    }
}
