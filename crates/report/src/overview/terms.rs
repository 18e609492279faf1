//! The words for an experiment's measures and for its baseline.

use nodekin_evaluate::measures::ranked::RECALL_AT;
use serde::Serialize;

use super::name;

#[derive(Serialize)]
pub(crate) struct Terms {
    /// The measure by which methods are compared: `accuracy`.
    pub measure: String,
    /// What the first method is: `most accurate`.
    pub best: &'static str,
    /// What the baseline does: `always guessing the largest class`.
    pub guessing: &'static str,
    /// What it reaches: `majority rate`.
    pub baseline: &'static str,
}

impl Terms {
    pub fn of(headline: &str) -> Self {
        let (best, guessing, baseline) = match headline {
            "accuracy" => ("most accurate", "always guessing the largest class", "majority rate"),
            _ if headline.starts_with(RECALL_AT) => ("best", "ranking by degree", "degree baseline"),
            _ => ("best", "always guessing the commonest classes", "guessing baseline"),
        };
        Self { measure: measure_name(headline), best, guessing, baseline }
    }

    /// `an accuracy`, `a micro F1`.
    pub fn a_measure(&self) -> String {
        format!("{} {}", if self.measure.starts_with('a') { "an" } else { "a" }, self.measure)
    }

    /// The measure as a sentence or an axis begins with it.
    pub fn title(&self) -> String {
        capitalised(&self.measure)
    }
}

/// `micro F1` for `micro_f1`.
pub(crate) fn measure_name(column: &str) -> String {
    let words = column.split('_').map(|word| match word {
        "f1" | "auc" => word.to_uppercase(),
        _ => word.to_owned(),
    });
    name(&words.collect::<Vec<_>>().join(" ").replace(" true count", ", true count"))
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
