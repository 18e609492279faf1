//! The probabilities of all classes, from the terms of a few: a conditional logit (McFadden 1974).
//!
//! A class's odds are its share of the labels times `exp(weights·terms)`. The classes that are no candidates
//! have no terms, so together they count as one more choice.

use nalgebra::{DMatrix, DVector};
use nodekin_graph::ClassId;

use super::signals::{Candidate, SIGNALS, TERMS};
use crate::newton::bounded_step;
use crate::vectors::{add, dot};

const PRIOR_PRECISION: f64 = 1.0;
const MAX_STEPS: usize = 30;
/// The fit ends once a step gains less log-likelihood than this.
const TOLERANCE: f64 = 0.01;

/// A hidden node.
pub(super) struct Example {
    pub class: ClassId,
    pub weight: f64,
    pub candidates: Vec<Candidate>,
}

/// They are never negative.
#[derive(Clone, Copy)]
pub(super) struct Weights(pub [f64; TERMS]);

/// One node's probabilities.
pub(super) struct Distribution {
    pub candidates: Vec<(ClassId, f64)>,
    /// Any other class has its share of the labels, times this.
    pub others: f64,
}

impl Weights {
    pub fn prior() -> Self {
        Self(std::array::from_fn(|term| SIGNALS[term / 2].1))
    }

    pub fn distribution(&self, candidates: &[Candidate], shares: &[f64]) -> Distribution {
        let logit = |candidate: &Candidate| dot(&self.0, &candidate.terms);
        let top = candidates.iter().map(logit).fold(0.0, f64::max);
        let odds = |candidate: &Candidate| shares[candidate.class.index()] * (logit(candidate) - top).exp();
        let mut all: Vec<_> = candidates.iter().map(|candidate| (candidate.class, odds(candidate))).collect();
        let rest = 1.0 - candidates.iter().map(|candidate| shares[candidate.class.index()]).sum::<f64>();
        let total = all.iter().map(|entry| entry.1).sum::<f64>() + rest.max(0.0) * (-top).exp();
        for (_, p) in &mut all {
            *p /= total;
        }
        Distribution { candidates: all, others: (-top).exp() / total }
    }

    /// The weights with the largest posterior, by Newton's method from these.
    #[must_use]
    pub fn fit(mut self, examples: &[&Example], shares: &[f64]) -> Self {
        let mut loss = self.loss(examples, shares);
        for _ in 0..MAX_STEPS {
            let step = self.newton_step(examples, shares);
            let mut tries = (0..20).map(|halvings| {
                let mut moved = self;
                add(&mut moved.0, 0.5_f64.powi(halvings), step.as_slice());
                (moved.loss(examples, shares), moved)
            });
            let Some((lower, weights)) = tries.find(|(tried, _)| *tried <= loss) else { break };
            self = weights;
            if std::mem::replace(&mut loss, lower) - lower < TOLERANCE {
                break;
            }
        }
        self
    }

    fn offset(&self) -> DVector<f64> {
        DVector::from_row_slice(&self.0) - DVector::from_row_slice(&Self::prior().0)
    }

    fn loss(&self, examples: &[&Example], shares: &[f64]) -> f64 {
        let log_loss = |example: &&Example| {
            let p = self.distribution(&example.candidates, shares).of(example.class, shares);
            -example.weight * p.max(f64::MIN_POSITIVE).ln()
        };
        examples.iter().map(log_loss).sum::<f64>() + 0.5 * PRIOR_PRECISION * self.offset().norm_squared()
    }

    fn newton_step(&self, examples: &[&Example], shares: &[f64]) -> DVector<f64> {
        let mut gradient = PRIOR_PRECISION * self.offset();
        let mut hessian = PRIOR_PRECISION * DMatrix::identity(TERMS, TERMS);
        for Example { class, weight, candidates } in examples {
            let mut mean = [0.0; TERMS];
            for (candidate, (_, p)) in candidates.iter().zip(self.distribution(candidates, shares).candidates)
            {
                add(&mut mean, p, &candidate.terms);
                add(
                    gradient.as_mut_slice(),
                    weight * (p - f64::from(candidate.class == *class)),
                    &candidate.terms,
                );
                add_outer(&mut hessian, weight * p, &candidate.terms);
            }
            add_outer(&mut hessian, -weight, &mean);
        }
        bounded_step(&hessian, &gradient, &self.0.map(|weight| -weight))
    }
}

impl Distribution {
    pub fn of(&self, class: ClassId, shares: &[f64]) -> f64 {
        let listed = self.candidates.iter().find(|entry| entry.0 == class);
        listed.map_or(self.others * shares[class.index()], |entry| entry.1)
    }

    pub fn write(&self, shares: &[f64], row: &mut [f64]) {
        for (p, share) in row.iter_mut().zip(shares) {
            *p = self.others * share;
        }
        for &(class, p) in &self.candidates {
            row[class.index()] = p;
        }
    }
}

fn add_outer(matrix: &mut DMatrix<f64>, factor: f64, x: &[f64; TERMS]) {
    for (column, own) in matrix.as_mut_slice().chunks_exact_mut(TERMS).zip(x) {
        add(column, factor * own, x);
    }
}
