//! Taking over the work that an earlier run of the same config left, also under an earlier release.

use std::collections::{BTreeMap, HashMap};

use nodekin_evaluate::Question;

use super::trials::one_label::Trials;
use super::{Layout, Plan, Rows};
use crate::Result;

impl Plan {
    /// Those of the `wanted` units, in rising order, for which `earlier` has the numbers that this plan would give.
    ///
    /// A unit is known by what it holds and not by its number, since a new revision of one method may be
    /// cut into other units.
    pub(crate) fn reusable(
        &self,
        earlier: &Layout,
        done: BTreeMap<usize, Rows>,
        wanted: &[usize],
    ) -> Result<Vec<(usize, Rows)>> {
        let mut done: HashMap<_, _> =
            done.into_iter().map(|(unit, rows)| (&earlier.units[unit], rows)).collect();
        let mut reusable = Vec::new();
        for units in wanted.chunk_by(|&a, &b| self.group(a).0 == self.group(b).0) {
            let graph = self.group(units[0]).0;
            if !self.layout.reads_alike(earlier, graph) {
                continue;
            }
            let mut network = None;
            for &number in units {
                let unit = &self.layout.units[number];
                let Some(rows) = done.remove(unit).filter(|_| self.layout.computes_alike(earlier, unit))
                else {
                    continue;
                };
                let mut own = earlier.measures.clone();
                let baseline = self
                    .layout
                    .measures
                    .last()
                    .filter(|name| self.question == Question::OneLabel && !own.contains(name));
                // Format 1 lacks the baseline, which needs only the splits: no reason to run a method again.
                let rows = match baseline {
                    Some(name) => {
                        let network = match &network {
                            Some(network) => network,
                            None => network.insert(self.network(graph)?),
                        };
                        let baselines =
                            Trials::new(&self.datasets[graph], network, unit, self.seed).baselines();
                        let values = with_column(&rows.values, own.len(), &baselines);
                        own.push(name.clone());
                        Rows { values, ..rows }
                    }
                    None => rows,
                };
                reusable.extend(rows.select(&own, &self.layout.measures).map(|rows| (number, rows)));
            }
        }
        Ok(reusable)
    }
}

/// Rows of `width` values, each followed by its trial's entry of `column`.
fn with_column(values: &[f64], width: usize, column: &[f64]) -> Vec<f64> {
    let rows = values.chunks(width).zip(column.iter().cycle());
    rows.flat_map(|(row, last)| row.iter().chain([last])).copied().collect()
}
