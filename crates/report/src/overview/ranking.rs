//! The methods of one setting, ranked, and what may honestly be said of the first.

use std::collections::HashMap;

use super::name;
use crate::words::percent;
use crate::{Cell, Comparison, Setting};

/// Standard errors on each side of a mean in a 95% interval.
const NORMAL_95: f64 = 1.96;
/// Mean accuracies that differ by no more than rounding are the same.
const ROUNDING: f64 = 1e-12;
/// With many trials even a guesser's luck is significant. So to beat the majority rate a method must
/// also gain half a point, or mend a twentieth of the guess's errors if that is less.
const LEAST_GAIN: f64 = 0.005;
const LEAST_SHARE_MENDED: f64 = 0.05;

pub(crate) struct Ranking<'a> {
    pub setting: &'a Setting,
    /// How many labels are given, in brief: `5%`, `count=5` or `fixed`.
    pub share: String,
    /// The most accurate first; never empty.
    pub places: Vec<Entry<'a>>,
    pub significance: Significance,
}

pub(crate) struct Entry<'a> {
    pub method: usize,
    pub cell: &'a Cell,
    /// The first place's accuracy minus this one's, and the paired interval of that.
    pub behind: f64,
    pub interval: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Significance {
    /// The best is no better than always guessing the largest class.
    Trivial,
    /// There is only one method.
    Alone,
    /// Several methods have the very same accuracy.
    Tied,
    /// There are no intervals, as with a single trial.
    Untested,
    /// The interval against some other method includes zero.
    Noise,
    /// The intervals against all other methods lie above zero.
    Clear,
}

impl<'a> Ranking<'a> {
    pub(super) fn new(
        mut cells: Vec<(usize, &'a Cell)>,
        comparisons: &[&Comparison],
        majority: Option<f64>,
    ) -> Self {
        cells.sort_by(|a, b| b.1.mean[0].total_cmp(&a.1.mean[0]));
        let best = cells[0].1;
        let behind =
            |cell: &Cell| Some(best.mean[0] - cell.mean[0]).filter(|&gap| gap > ROUNDING).unwrap_or(0.0);

        // Where several share first place, the comparisons may have been made against any one of them.
        let mut intervals = HashMap::new();
        for (_, first) in cells.iter().take_while(|(_, cell)| behind(cell) == 0.0) {
            for row in comparisons {
                let Some([low, high]) = row.interval else { continue };
                if row.method == first.method {
                    intervals.entry(&row.other).or_insert([low, high]);
                } else if row.other == first.method {
                    intervals.entry(&row.method).or_insert([-high, -low]);
                }
            }
        }
        let place = |&(method, cell): &(usize, &'a Cell)| {
            let interval = intervals.get(&cell.method).copied().filter(|_| behind(cell) > 0.0);
            Entry { method, cell, behind: behind(cell), interval }
        };
        let places: Vec<_> = cells.iter().map(place).collect();
        Self {
            setting: &best.setting,
            share: share(&best.setting),
            significance: significance(&places, majority),
            places,
        }
    }

    pub fn best(&self) -> &Entry<'a> {
        &self.places[0]
    }

    /// Those in first place, unless first place is worth nothing.
    pub fn winners(&self) -> impl Iterator<Item = &Entry<'a>> {
        self.places.iter().take_while(|place| place.is_first() && self.significance != Significance::Trivial)
    }

    pub fn place_of(&self, method: usize) -> Option<&Entry<'a>> {
        self.places.iter().find(|place| place.method == method)
    }

    /// `5% labelled`, or `per-class:count=5`.
    pub fn description(&self) -> String {
        match self.share.ends_with('%') {
            true => format!("{} labelled", self.share),
            false => format!("the split {}", name(&self.setting.split)),
        }
    }
}

impl Entry<'_> {
    pub fn accuracy(&self) -> f64 {
        self.cell.mean[0]
    }

    /// Half the width of the accuracy's own 95% interval.
    pub fn margin(&self) -> Option<f64> {
        self.cell.se[0].map(|se| NORMAL_95 * se)
    }

    pub fn no_evidence(&self) -> f64 {
        self.cell.mean[3]
    }

    pub fn is_first(&self) -> bool {
        self.behind == 0.0
    }

    /// Behind the first, but not by more than noise.
    pub fn is_level(&self) -> bool {
        self.interval.is_some_and(|[low, _]| low <= 0.0)
    }
}

fn share(setting: &Setting) -> String {
    match setting.split.split_once(':') {
        Some((_, parameters)) => name(parameters),
        None if setting.split == "fixed" => setting.split.clone(),
        None => percent(setting.fraction),
    }
}

fn significance(places: &[Entry], majority: Option<f64>) -> Significance {
    let (best, rest) = (&places[0], &places[1..]);
    let assured = best.accuracy() - best.margin().unwrap_or(0.0);
    let guessing = |rate: f64| assured <= rate + LEAST_GAIN.min(LEAST_SHARE_MENDED * (1.0 - rate));
    let guesser_leads = places.iter().any(|place| place.is_first() && place.cell.method.index == "majority");
    if majority.is_some_and(guessing) || guesser_leads {
        Significance::Trivial
    } else if rest.is_empty() {
        Significance::Alone
    } else if rest[0].is_first() {
        Significance::Tied
    } else if rest.iter().any(Entry::is_level) {
        Significance::Noise
    } else if rest.iter().any(|place| place.interval.is_none()) {
        Significance::Untested
    } else {
        Significance::Clear
    }
}
