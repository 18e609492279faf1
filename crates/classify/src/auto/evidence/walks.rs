//! The labels nearby, and those an even number of steps away.
//!
//! Each labelled node sends out one random walk. The classes whose walks visit a node more often than their
//! sizes would have it make up a first guess of its class. The guesses are sharpened, and averaged over
//! the node's surroundings: so unlabelled nodes vote too, which counts most where labels are sparse.
//! The walks of even length give a second guess, which holds also where linked nodes differ.

use nodekin_graph::Node;
use nodekin_learn::{Matrix, add_scaled};
use nodekin_support::interrupt;

use super::batch::to_shares;
use super::{Batch, Emit, Evidence, Term};
use crate::auto::context::Context;
use crate::auto::edges::{Edges, mean_weight};

const NEARBY: &str = "nearby labels";
/// An excess of visits that is smaller than this is rounding.
const ROUNDING: f32 = 1e-6;

pub(super) fn prepare(context: &Context) -> Option<Box<dyn Evidence>> {
    Some(Box::new(Walks { directions: context.edges.as_ref()?.arrows().len() }))
}

struct Walks {
    directions: usize,
}

impl Evidence for Walks {
    fn terms(&self) -> Vec<Term> {
        let nearby = |prior| Term::new(NEARBY, prior).presumed();
        let (neighbours, guesses, region) = (nearby(0.05), nearby(0.025), nearby(1.0));
        let even = [nearby(0.025), Term::new("labels two steps away", 0.7)];
        [vec![neighbours], vec![nearby(0.025); self.directions], vec![guesses, region], even.to_vec()]
            .concat()
    }

    fn evaluate(&self, context: &Context, batch: &Batch, emit: Emit) {
        let Some(edges) = &context.edges else { return };
        let steps = edges.walk_length();
        let zeros = || Matrix::zeros(batch.nodes, batch.width());
        let (mut x, mut old, mut visits, mut even_visits) = (zeros(), zeros(), zeros(), zeros());

        // By the symmetry of A, averaging D⁻¹Y gives the walks' visits to a node over its degree.
        let unit = mean_weight(edges.rows());
        batch.put_labels(&mut x, |node| (unit * edges.inverse_degree(node)).min(1e30) as f32);
        for step in 1..=steps {
            edges.step(&mut x, &mut old);
            if step == 1 {
                emit(batch.excess(batch.pick(&x), |_| 2.0));
            }
            let discount = (1.0 - 1.0 / steps as f32).powi(step as i32);
            if step % 2 == 0 { &mut even_visits } else { &mut visits }.add(discount, &x);
        }
        visits.add(1.0, &even_visits);

        x = guesses(batch, visits);
        extend(edges, batch, &mut x);
        for arrows in edges.arrows() {
            emit(batch.excess(batch.product(arrows, &|_| unit.recip(), &x), |_| 2.0));
        }
        edges.step(&mut x, &mut old);
        emit(batch.excess(batch.pick(&x), |node| (edges.rows().neighbours(node).len() as f32).sqrt()));
        for _ in 1..steps / 4 {
            edges.step(&mut x, &mut old);
        }
        // Two lengths together, or on a tree or a grid only every other node would have a say.
        let mut region = batch.mean(edges, &x);
        region.add(1.0, &batch.pick(&x));
        emit(batch.root_excess(region));

        x = guesses(batch, even_visits);
        edges.step(&mut x, &mut old);
        emit(batch.excess(batch.pick(&x), |_| 2.0));
        emit(batch.root_excess(batch.mean(edges, &x)));
    }
}

/// Each node's guess from its visits; a labelled node's is its label.
fn guesses(batch: &Batch, mut visits: Matrix) -> Matrix {
    let shares: Vec<_> = batch.tasks.iter().map(|task| task.shares()).collect();
    visits.update_rows(|_, row| {
        for (row, shares) in row.chunks_exact_mut(batch.classes()).zip(&shares) {
            sharpen(row, shares);
        }
    });
    batch.put_labels(&mut visits, |_| 1.0);
    visits
}

/// Turns the visits of each class's walks into shares, by the squares of their standardised excesses.
fn sharpen(visits: &mut [f32], shares: &[f32]) {
    if !to_shares(visits) {
        return;
    }
    for (x, share) in visits.iter_mut().zip(shares) {
        let excess = *x - share;
        *x = if excess > ROUNDING { excess * excess / share } else { 0.0 };
    }
    if !to_shares(visits) {
        visits.copy_from_slice(shares);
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
