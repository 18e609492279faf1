//! The trials of one unit, a file for each question. The test nodes' labels go no further than here.

mod one_label;

use nodekin_graph::Network;

use self::one_label::OneLabel;
use super::Plan;
use super::execute::Engine;
use super::layout::Unit;
use crate::Result;

pub(super) trait Trials {
    /// A row for each trial, with all of the question's measures but the baseline's.
    fn measure(&self, engine: &Engine) -> Result<Vec<f64>>;

    /// The baseline's measure in each trial.
    fn baselines(&self) -> Vec<f64>;
}

impl Plan {
    pub(super) fn trials<'a>(&'a self, unit: &Unit, network: &'a Network) -> Box<dyn Trials + 'a> {
        Box::new(OneLabel::new(&self.datasets[unit.graph], network, unit, self.seed))
    }
}
