//! How well a set's own seeds are found again when they are hidden, a fold at a time.

use nodekin_graph::Node;
use statrs::function::beta::checked_beta_reg;

use super::order::Order;
use super::seeds::{Seeds, Split};
use crate::estimate::EFFECTIVE_SAMPLE_SIZE;

const SIGNIFICANCE: f64 = 0.05;

/// The fractions of the hidden seeds among the first K nodes of three rankings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Recall {
    /// Every seed is hidden once.
    pub hidden: usize,
    pub method: f64,
    pub degree: f64,
    /// What a random order finds on average.
    pub chance: f64,
}

impl Recall {
    /// `best(split)` lists the first `top` nodes from the training seeds alone.
    pub(super) fn estimate(
        seeds: &Seeds,
        order: &Order,
        top: usize,
        best: impl Fn(Split) -> Vec<(Node, f64)>,
    ) -> Option<Self> {
        let hidden = seeds.nodes().len();
        if hidden < 2 {
            return None;
        }
        let (mut method, mut degree, mut chance) = (0, 0, 0.0);
        for fold in 0..seeds.fold_count() {
            let split = seeds.hiding(fold);
            let is_hidden = |node: Node| seeds.fold_of(node) == Some(fold);
            method += best(split).into_iter().filter(|&(node, _)| is_hidden(node)).count();
            degree += order.by_degree(split).take(top).filter(|&node| is_hidden(node)).count();
            let training = split.training().count();
            let candidates = order.nodes() - training;
            chance += (hidden - training) as f64 * top.min(candidates) as f64 / candidates as f64;
        }
        let [method, degree, chance] =
            [method as f64, degree as f64, chance].map(|found| found / hidden as f64);
        Some(Self { hidden, method, degree, chance })
    }

    /// The means over several sets, each of which counts once.
    pub fn mean(recalls: impl Iterator<Item = Self> + Clone) -> Option<Self> {
        let count = recalls.clone().count();
        let mean = |field: fn(Self) -> f64| recalls.clone().map(field).sum::<f64>() / count as f64;
        (count > 0).then(|| Self {
            hidden: recalls.clone().map(|recall| recall.hidden).sum(),
            method: mean(|recall| recall.method),
            degree: mean(|recall| recall.degree),
            chance: mean(|recall| recall.chance),
        })
    }

    /// Whether one set's ranking finds more than the better baseline, by a one-sided binomial test. Seeds that
    /// are alike by chance find each other, so each counts as less than one trial.
    pub fn beats_baselines(&self) -> bool {
        let trials = EFFECTIVE_SAMPLE_SIZE * self.hidden as f64;
        let (found, baseline) = (self.method * trials, self.degree.max(self.chance).min(1.0));
        // The binomial distribution's upper tail, which in this form allows fractions.
        checked_beta_reg(found, trials - found + 1.0, baseline).is_ok_and(|tail| tail < SIGNIFICANCE)
    }
}
