//! Ranking from seeds. In a trial each set is split and ranked on its own, and the measures are means over sets.

use nodekin_classify::rank::Ranker;
use nodekin_evaluate::mean;
use nodekin_evaluate::measures::ranked::measure;
use nodekin_graph::Random;

use super::as_one_class;
use crate::Result;
use crate::plan::Dataset;
use crate::plan::layout::Unit;

/// `by_degree` is the baseline.
pub fn rows(
    dataset: &Dataset,
    top: &[usize],
    unit: &Unit,
    seed: u64,
    ranker: &Ranker,
    by_degree: &Ranker,
) -> Result<Vec<f64>> {
    let mut rows = Vec::new();
    for trial in unit.trials.clone() {
        let mut of_sets = Vec::new();
        for set in &dataset.sets {
            let seed = Random::new(seed).with_text(&set.name).bits();
            let split = dataset.schemes[unit.setting].split(&as_one_class(&set.nodes), seed, trial);
            let mut row = measure(&ranker.scores(&split.train)?, &split, top);
            row.push(measure(&by_degree.scores(&split.train)?, &split, top)[0]);
            of_sets.push(row);
        }
        rows.extend((0..of_sets[0].len()).map(|column| mean(of_sets.iter().map(|row| row[column]))));
    }
    Ok(rows)
}
