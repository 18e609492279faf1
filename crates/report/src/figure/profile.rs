//! The first measure by method and by the share of labels: what the curves of one graph and task are drawn from.

use std::collections::BTreeMap;

use nodekin_evaluate::mean;

use super::chart::Estimate;
use crate::group::group_by;
use crate::overview::{Overview, Ranking, Series, shares};

/// With more series than this, figures show their mean; the map of winners still shows each.
const MAX_SERIES: usize = 16;
/// Model networks differ only in degree, so fewer of them deserve figures of their own.
const MAX_MODEL_SERIES: usize = 4;

pub(super) struct Profile {
    pub name: String,
    pub is_mean: bool,
    /// By rising fraction.
    pub columns: Vec<Column>,
}

pub(super) struct Column {
    pub fraction: f64,
    /// As in `5% labelled`.
    pub description: String,
    pub baseline: f64,
    pub estimates: BTreeMap<usize, Estimate>,
}

impl Profile {
    pub fn all(overview: &Overview) -> Vec<Self> {
        let (models, files): (Vec<_>, Vec<_>) =
            overview.series.iter().partition(|it| !it.setting().model.is_empty());
        let mut profiles = Vec::new();
        for (series, most, noun) in
            [(files, MAX_SERIES, "graphs and tasks"), (models, MAX_MODEL_SERIES, "model networks")]
        {
            if series.len() <= most {
                profiles.extend(series.iter().map(|&series| Self::new(series.name.clone(), &[series])));
                continue;
            }
            let by_split = group_by(series, |series| series.setting().split_kind());
            for (split, series) in &by_split {
                let split = if by_split.len() > 1 { format!(", {split} split") } else { String::new() };
                profiles.push(Self::new(format!("Mean of {} {noun}{split}", series.len()), series));
            }
        }
        profiles
    }

    fn new(name: String, series: &[&Series]) -> Self {
        let rankings = || series.iter().flat_map(|series| &series.rankings);
        let column =
            |share| Column::new(&rankings().filter(|ranking| ranking.share == share).collect::<Vec<_>>());
        let mut columns: Vec<_> = shares(series.iter().copied()).into_iter().map(column).collect();
        columns.sort_by(|a, b| a.fraction.total_cmp(&b.fraction));
        Self { name, is_mean: series.len() > 1, columns }
    }

    /// The methods that were run, the best first.
    pub fn ranking(&self) -> Vec<usize> {
        let estimates = self.columns.iter().flat_map(|column| &column.estimates);
        let methods = group_by(estimates, |&(&method, _)| method).into_iter();
        let mut means: Vec<_> =
            methods.map(|(method, all)| (method, mean(all.iter().map(|it| it.1.mean)))).collect();
        means.sort_by(|a, b| b.1.total_cmp(&a.1));
        means.into_iter().map(|(method, _)| method).collect()
    }
}

impl Column {
    /// A mean of several gets no band: tasks of one graph share their splits, so errors do not simply add.
    fn new(rankings: &[&Ranking]) -> Self {
        let entries = group_by(rankings.iter().flat_map(|ranking| &ranking.entries), |entry| entry.method);
        let estimates = entries.into_iter().map(|(method, entries)| {
            let margin = entries[0].margin.filter(|_| rankings.len() == 1);
            (method, Estimate { mean: mean(entries.iter().map(|entry| entry.mean())), margin })
        });
        Self {
            fraction: mean(rankings.iter().map(|ranking| ranking.setting.fraction)),
            baseline: mean(rankings.iter().map(|ranking| ranking.baseline)),
            description: rankings[0].description(),
            estimates: estimates.collect(),
        }
    }
}
