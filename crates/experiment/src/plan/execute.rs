//! Doing a plan's units.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use nodekin_classify::Classifier;
use nodekin_graph::Network;
use nodekin_support::interrupt;
use nodekin_support::text::printable;
use rayon::prelude::*;

use super::reuse::with_column;
use super::{Plan, Rows};
use crate::Result;

/// A method that is ready for one graph.
pub(super) type Engine<'a> = Classifier<'a>;
type Engines<'a> = Vec<Engine<'a>>;

self_cell::self_cell!(
    /// A network with one family of methods prepared on it.
    pub struct Prepared {
        owner: Arc<Network>,
        #[covariant]
        dependent: Engines,
    }
);

impl Plan {
    /// The graph and the family of methods of a unit. Units with the same two can share a [`Prepared`].
    pub fn group(&self, unit: usize) -> (usize, usize) {
        (self.layout.units[unit].graph, self.layout.units[unit].family)
    }

    /// The trials in a unit, over all its methods.
    pub fn rows(&self, unit: usize) -> usize {
        self.layout.units[unit].rows()
    }

    pub fn network(&self, graph: usize) -> Result<Arc<Network>> {
        self.datasets[graph].network(&self.files)
    }

    pub fn prepare(&self, (graph, family): (usize, usize), network: Arc<Network>) -> Result<Prepared> {
        let dataset = &self.datasets[graph];
        let training_sets =
            dataset.tasks.len() * dataset.settings.iter().map(|setting| setting.trials).sum::<usize>();
        let prepared = Prepared::try_new(network, |network| {
            Classifier::family(&self.families[family].methods, &network.graph, training_sets)
        });
        let prepared = prepared.map_err(|error| crate::Error::from(error).at(&printable(&dataset.name)))?;
        if dataset.swept.is_empty() {
            for note in prepared.borrow_dependent()[0].notes() {
                tracing::info!("{}: {note}", printable(&dataset.name));
            }
        }
        Ok(prepared)
    }

    /// Does units of one group, as many at once as the threads and the memory budget allow.
    pub fn execute(
        &self,
        prepared: &Prepared,
        units: &[usize],
        done: impl Fn(usize, Rows) -> Result<()> + Sync,
    ) -> Result<()> {
        let bytes = units.iter().map(|&unit| {
            let (unit, dataset) = (&self.layout.units[unit], &self.datasets[self.group(unit).0]);
            dataset.memory(&self.families[unit.family], dataset.tasks[unit.task].classes.len())
                * unit.trials.len() as f64
        });
        let workers =
            ((self.budget / bytes.fold(1.0, f64::max)) as usize).clamp(1, rayon::current_num_threads());
        let next = AtomicUsize::new(0);
        (0..workers).into_par_iter().try_for_each(|_| {
            while let Some(&unit) = units.get(next.fetch_add(1, Ordering::Relaxed)) {
                interrupt::check();
                let outcome = self.measure(prepared, unit).and_then(|rows| done(unit, rows));
                outcome.inspect_err(|_| next.store(units.len(), Ordering::Relaxed))?;
            }
            Ok(())
        })
    }

    fn measure(&self, prepared: &Prepared, unit: usize) -> Result<Rows> {
        let trials = self.trials(&self.layout.units[unit], prepared.borrow_owner());
        let (baselines, width) = (trials.baselines(), self.layout.measures.len() - 1);
        let mut values = Vec::new();
        for engine in prepared.borrow_dependent() {
            values.extend(with_column(&trials.measure(engine)?, width, &baselines));
        }
        Ok(Rows { values, approximation: prepared.borrow_dependent()[0].approximation().map(str::to_owned) })
    }
}
