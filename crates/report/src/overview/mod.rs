//! Results arranged for a reader: who leads where, and by how much. The terminal's table, the figures
//! and the page are all drawn from this, so they cannot disagree.

mod finding;
mod ranking;
mod text;

use std::collections::HashMap;

use nodekin_support::text::printable;

pub(crate) use self::ranking::{Entry, Ranking, Significance};
pub use self::text::summary_text;
use crate::group::{distinct, group_by};
use crate::words::{letters, parameters, shortened};
use crate::{ClassConsistency, Method, Results, Setting};

/// No name is shown longer than this; the tables hold it in full.
const LONGEST_NAME: usize = 100;

pub(crate) struct Overview<'a> {
    /// In the order of the config. Elsewhere, a method is a place in this list.
    pub methods: Vec<&'a Method>,
    /// Each method's label, fit to be shown.
    pub names: Vec<String>,
    pub series: Vec<Series<'a>>,
    /// The methods that come first most often are first.
    pub standings: Vec<Standing>,
}

/// One task of one graph under one kind of split, as more and more labels are given.
pub(crate) struct Series<'a> {
    pub name: String,
    /// The name without the kind of split.
    pub subject: String,
    /// The accuracy of always guessing the largest class.
    pub majority: Option<f64>,
    /// By rising fraction; never empty.
    pub rankings: Vec<Ranking<'a>>,
}

/// How one method did over all settings.
#[derive(Clone, Default)]
pub(crate) struct Standing {
    pub method: usize,
    pub accuracy: f64,
    /// Its mean distance from each setting's best.
    pub behind: f64,
    /// Settings that it won or shared. One where nothing beats the majority rate is won by none.
    pub firsts: usize,
    /// Those of them that it won by more than noise.
    pub clear_firsts: usize,
}

impl<'a> Overview<'a> {
    pub fn new(results: &'a Results) -> Self {
        let methods = distinct(results.cells.iter().map(|cell| &cell.method));
        let names = methods.iter().map(|method| name(&method.label())).collect();
        let series = series(results, &methods);
        let standings = standings(&series, methods.len());
        Self { methods, names, series, standings }
    }

    pub fn rankings(&self) -> impl Iterator<Item = &Ranking<'a>> {
        self.series.iter().flat_map(|series| &series.rankings)
    }

    /// What stands for a method wherever its name does not fit: `A` for the one that wins most often.
    pub fn letter(&self, method: usize) -> String {
        letters(self.standings.iter().take_while(|standing| standing.method != method).count())
    }

    pub fn names_of<'p>(&self, places: impl IntoIterator<Item = &'p Entry<'p>>) -> Vec<&str> {
        places.into_iter().map(|place| &*self.names[place.method]).collect()
    }
}

impl<'a> Series<'a> {
    /// The first setting; the others differ from it only in how many labels they give.
    pub fn setting(&self) -> &'a Setting {
        self.rankings[0].setting
    }
}

/// The [`Ranking::share`]s of some series, by rising fraction.
pub(crate) fn shares<'s>(series: impl IntoIterator<Item = &'s Series<'s>>) -> Vec<&'s str> {
    let mut rankings: Vec<_> = series.into_iter().flat_map(|series| &series.rankings).collect();
    rankings.sort_by(|a, b| a.setting.fraction.total_cmp(&b.setting.fraction));
    distinct(rankings.into_iter().map(|ranking| &*ranking.share))
}

/// A user's text, fit to be shown as a name.
pub(crate) fn name(text: &str) -> String {
    shortened(&printable(text), LONGEST_NAME)
}

impl Setting {
    /// `per-class` for `per-class:count=5`.
    pub(crate) fn split_kind(&self) -> &str {
        self.split.split_once(':').map_or(&self.split, |(kind, _)| kind)
    }

    /// The graph's name without its model's parameters.
    pub(crate) fn graph_name(&self) -> &str {
        let name = self.graph.strip_suffix(&self.model).and_then(|rest| rest.strip_suffix(':'));
        name.filter(|_| !self.model.is_empty()).unwrap_or(&self.graph)
    }

    fn key(&self) -> (&str, &str, &str, u64) {
        (&self.graph, &self.task, &self.split, self.fraction.to_bits())
    }
}

fn series<'a>(results: &'a Results, methods: &[&'a Method]) -> Vec<Series<'a>> {
    let numbers: HashMap<_, _> = methods.iter().copied().zip(0..).collect();
    let comparisons: HashMap<_, _> =
        group_by(&results.comparisons, |row| row.setting.key()).into_iter().collect();
    let classes: HashMap<_, _> =
        group_by(&results.consistency, |row| (&row.graph, &row.task)).into_iter().collect();
    let groups =
        group_by(&results.cells, |cell| (&cell.setting.graph, &cell.setting.task, cell.setting.split_kind()));
    let several_tasks = groups.iter().any(|((_, task, _), _)| *task != "all");
    let several_splits = distinct(groups.iter().map(|((.., split), _)| *split)).len() > 1;

    let series = groups.into_iter().map(|((graph, task, split), cells)| {
        let majority = classes.get(&(graph, task)).and_then(|classes| majority_rate(classes));
        let rankings = group_by(cells, |cell| cell.setting.key()).into_iter().map(|(key, cells)| {
            let cells = cells.into_iter().map(|cell| (numbers[&cell.method], cell));
            Ranking::new(cells.collect(), comparisons.get(&key).map_or(&[], Vec::as_slice), majority)
        });
        let mut rankings: Vec<_> = rankings.collect();
        rankings.sort_by(|a, b| a.setting.fraction.total_cmp(&b.setting.fraction));

        let mut parts = vec![model_name(rankings[0].setting.graph_name(), &rankings[0].setting.model)];
        parts.extend(several_tasks.then(|| task_name(task)));
        let subject = parts.join(", ");
        parts.extend(several_splits.then(|| format!("{} split", name(split))));
        Series { name: parts.join(", "), subject, majority, rankings }
    });
    series.collect()
}

/// `model, consistency 0.2, proportions 9/1`.
pub(crate) fn model_name(graph: &str, model: &str) -> String {
    parameters(model)
        .fold(name(graph), |so_far, (key, value)| format!("{so_far}, {} {}", name(key), name(value)))
}

pub(crate) fn task_name(task: &str) -> String {
    if task == "all" { "all classes".into() } else { name(task) }
}

pub(crate) fn majority_rate(classes: &[&ClassConsistency]) -> Option<f64> {
    let nodes = || classes.iter().map(|class| class.nodes as f64);
    Some(nodes().fold(0.0, f64::max) / nodes().sum::<f64>()).filter(|rate| rate.is_finite())
}

fn standings(series: &[Series], methods: usize) -> Vec<Standing> {
    let mut standings: Vec<_> =
        (0..methods).map(|method| Standing { method, ..Standing::default() }).collect();
    let mut entered = vec![0.0; methods];
    for ranking in series.iter().flat_map(|series| &series.rankings) {
        for place in &ranking.places {
            entered[place.method] += 1.0;
            standings[place.method].accuracy += place.accuracy();
            standings[place.method].behind += place.behind;
        }
        for place in ranking.winners() {
            standings[place.method].firsts += 1;
            standings[place.method].clear_firsts += usize::from(ranking.significance == Significance::Clear);
        }
    }
    for (standing, entered) in standings.iter_mut().zip(entered) {
        standing.accuracy /= entered;
        standing.behind /= entered;
    }
    standings.sort_by(|a, b| {
        (b.firsts, b.clear_firsts).cmp(&(a.firsts, a.clear_firsts)).then(a.behind.total_cmp(&b.behind))
    });
    standings
}
