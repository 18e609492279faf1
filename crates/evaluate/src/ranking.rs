//! The methods of one setting, ranked, and what may honestly be said of the first.

use crate::measures::one_label::expected_baseline;
use crate::{Cell, Measure, Setting};

/// Means that differ by no more than rounding are the same.
const ROUNDING: f64 = 1e-12;

pub struct Ranking<'a> {
    pub setting: &'a Setting,
    /// The best first; never empty.
    pub entries: Vec<Entry<'a>>,
    /// The baseline's mean on the same test nodes.
    pub baseline: f64,
    pub significance: Significance,
}

pub struct Entry<'a> {
    /// The caller's number for the cell's method.
    pub method: usize,
    pub cell: &'a Cell,
    /// Half the width of the 95% interval of its mean over all splits.
    pub margin: Option<f64>,
    /// The first entry's mean minus this one's, and the 95% interval of that.
    pub behind: f64,
    pub interval: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Significance {
    /// The best is not shown to beat the baseline.
    Trivial,
    /// There is only one method.
    Alone,
    /// Several methods have the very same mean.
    Tied,
    /// There are no intervals, as with a single trial.
    Untested,
    /// The interval against some other method includes zero.
    Noise,
    /// The intervals against all other methods lie above zero. To ask this of all needs no correction
    /// for their number, although the best was picked afterwards (Hung and Fithian 2019).
    Clear,
}

impl<'a> Ranking<'a> {
    /// `cells` are those of one setting, with their methods' numbers, and there is at least one.
    /// `class_sizes` give the baseline of cells that were stored without it.
    pub fn new(mut cells: Vec<(usize, &'a Cell)>, class_sizes: &[usize]) -> Self {
        cells.sort_by(|a, b| b.1.headline().mean.total_cmp(&a.1.headline().mean));
        let first = cells[0].1;
        let (best, resampling) = (first.headline(), first.resampling());
        let entry = |(method, cell): (usize, &'a Cell)| {
            let gap = Some(best.mean - cell.headline().mean).filter(|&gap| gap > ROUNDING);
            Entry {
                method,
                cell,
                margin: resampling.margin_over_splits(cell.headline()),
                behind: gap.unwrap_or(0.0),
                interval: gap.and_then(|_| resampling.interval(best, cell.headline())),
            }
        };
        let entries: Vec<_> = cells.into_iter().map(entry).collect();
        let baseline = first.baseline().cloned().unwrap_or_else(|| {
            let rate = expected_baseline(class_sizes, first.setting.labels_per_class().unwrap_or(0));
            Measure::new("", vec![rate; first.trials()])
        });
        let significance = match resampling.beats(best, &baseline, entries.len()) {
            true => lead_over(&entries[1..]),
            false => Significance::Trivial,
        };
        Self { setting: &first.setting, entries, baseline: baseline.mean, significance }
    }

    pub fn best(&self) -> &Entry<'a> {
        &self.entries[0]
    }

    /// Those in first place, unless first place is worth nothing.
    pub fn winners(&self) -> impl Iterator<Item = &Entry<'a>> {
        self.entries.iter().take_while(|entry| entry.is_first() && self.significance != Significance::Trivial)
    }

    pub fn entry_of(&self, method: usize) -> Option<&Entry<'a>> {
        self.entries.iter().find(|entry| entry.method == method)
    }
}

impl Entry<'_> {
    /// Of the headline measure.
    pub fn mean(&self) -> f64 {
        self.cell.headline().mean
    }

    pub fn is_first(&self) -> bool {
        self.behind == 0.0
    }

    /// Behind the first, but not by more than noise.
    pub fn is_level(&self) -> bool {
        self.interval.is_some_and(|[low, _]| low <= 0.0)
    }
}

fn lead_over(rest: &[Entry]) -> Significance {
    match rest {
        [] => Significance::Alone,
        [second, ..] if second.is_first() => Significance::Tied,
        _ if rest.iter().any(Entry::is_level) => Significance::Noise,
        _ if rest.iter().any(|entry| entry.interval.is_none()) => Significance::Untested,
        _ => Significance::Clear,
    }
}
