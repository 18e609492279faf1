//! Doing a plan's units.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use nodekin_classify::Classifier;
use nodekin_classify::rank::{RankMethod, Ranker};
use nodekin_graph::Network;
use nodekin_support::interrupt;
use nodekin_support::text::printable;
use rayon::prelude::*;

use super::family::Methods;
use super::trials::{one_label, ranking, several_labels};
use super::{Plan, Rows};
use crate::Result;

/// A family of methods, ready for one graph.
enum Engine<'a> {
    Classifiers(Vec<Classifier<'a>>),
    Ranker { ranker: Box<Ranker<'a>>, by_degree: Box<Ranker<'a>>, top: Vec<usize> },
}

self_cell::self_cell!(
    /// A network with one family of methods prepared on it.
    pub struct Prepared {
        owner: Arc<Network>,
        #[covariant]
        dependent: Engine,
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
        let prepared = Prepared::try_new(network, |network| match &self.families[family].methods {
            Methods::Classify(methods) => {
                Classifier::family(methods, &network.graph, training_sets).map(Engine::Classifiers)
            }
            Methods::Rank { method, top } => {
                let prepare = |method| Ranker::new(method, &network.graph, self.seed).map(Box::new);
                Ok(Engine::Ranker {
                    ranker: prepare(method)?,
                    by_degree: prepare(&RankMethod::Degree)?,
                    top: top.clone(),
                })
            }
        });
        let prepared = prepared.map_err(|error| crate::Error::from(error).at(&printable(&dataset.name)))?;
        if dataset.swept.is_empty() {
            for note in prepared.borrow_dependent().notes() {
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
            let unit = &self.layout.units[unit];
            self.datasets[unit.graph].trial_bytes[unit.family][unit.task] * unit.trials.len() as f64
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
        let (unit, seed) = (&self.layout.units[unit], self.seed);
        let (network, engine) = (prepared.borrow_owner(), prepared.borrow_dependent());
        let dataset = &self.datasets[unit.graph];
        let values = match (engine, &network.labels.sets) {
            (Engine::Ranker { ranker, by_degree, top }, _) => {
                ranking::rows(dataset, top, unit, seed, ranker, by_degree)
            }
            (Engine::Classifiers(all), Some(labels)) => {
                several_labels::rows(dataset, labels, unit, seed, all)
            }
            (Engine::Classifiers(all), None) => {
                one_label::Trials::new(dataset, network, unit, seed).rows(all)
            }
        };
        Ok(Rows { values: values?, approximation: engine.approximation().map(str::to_owned) })
    }
}

/// A family's classifiers share their index, so the first speaks for all.
impl Engine<'_> {
    fn notes(&self) -> Vec<String> {
        match self {
            Self::Classifiers(all) => all[0].notes(),
            Self::Ranker { ranker, .. } => ranker.notes(),
        }
    }

    fn approximation(&self) -> Option<&str> {
        match self {
            Self::Classifiers(all) => all[0].approximation(),
            Self::Ranker { ranker, .. } => ranker.approximation(),
        }
    }
}
