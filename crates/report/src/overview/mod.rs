//! Results arranged for a reader: who leads where, and by how much. The terminal's table, the figures
//! and the page are all drawn from this, so they cannot disagree.

mod finding;
mod ranking;
mod terms;
mod text;

use std::collections::HashMap;

pub(crate) use nodekin_evaluate::{Entry, Significance, Standing};
use nodekin_support::text::printable;

pub(crate) use self::ranking::Ranking;
pub(crate) use self::terms::{Terms, capitalised, measure_name};
pub use self::text::summary_text;
use crate::group::{distinct, group_by};
use crate::words::{letters, parameters, shortened};
use crate::{Method, Results, Setting};

/// No name is shown longer than this; the tables hold it in full.
const MAX_NAME: usize = 100;

pub(crate) struct Overview<'a> {
    /// In the order of the config. Elsewhere, a method is a place in this list.
    pub methods: Vec<&'a Method>,
    /// Each method's label, fit to be shown.
    pub names: Vec<String>,
    pub series: Vec<Series<'a>>,
    /// The methods that come first most often are first.
    pub standings: Vec<Standing>,
    pub terms: Terms,
}

/// One task of one graph under one kind of split, as more and more labels are given.
pub(crate) struct Series<'a> {
    pub name: String,
    /// The name without the kind of split.
    pub subject: String,
    /// By rising fraction; never empty.
    pub rankings: Vec<Ranking<'a>>,
}

impl<'a> Overview<'a> {
    pub fn new(results: &'a Results) -> Self {
        let methods = distinct(results.cells.iter().map(|cell| &cell.method));
        let names = methods.iter().map(|method| name(&method.label())).collect();
        let series = series(results, &methods);
        let rankings = series.iter().flat_map(|series| &series.rankings).map(|ranking| &**ranking);
        let standings = nodekin_evaluate::standings(rankings, methods.len());
        let terms = Terms::of(results.measures().first().unwrap_or(&""));
        Self { methods, names, series, standings, terms }
    }

    pub fn rankings(&self) -> impl Iterator<Item = &Ranking<'a>> {
        self.series.iter().flat_map(|series| &series.rankings)
    }

    /// What stands for a method wherever its name does not fit: `A` for the one that wins most often.
    pub fn letter(&self, method: usize) -> String {
        letters(self.standings.iter().take_while(|standing| standing.method != method).count())
    }

    pub fn names_of<'e>(&self, entries: impl IntoIterator<Item = &'e Entry<'e>>) -> Vec<&str> {
        entries.into_iter().map(|entry| &*self.names[entry.method]).collect()
    }

    /// A line for each method that approximated on some graph.
    pub fn approximations(&self) -> Vec<String> {
        let entries = self.rankings().flat_map(|ranking| &ranking.entries);
        let noted = entries.filter_map(|entry| {
            let (cell, text) = (entry.cell, entry.cell.approximation.as_deref()?);
            Some((&cell.method.index, &cell.setting.graph, text))
        });
        let line = |(index, graph, text): (&String, &String, &str)| {
            format!("On {}, {} is approximate: {}.", name(graph), name(index), printable(text))
        };
        distinct(noted).into_iter().map(line).collect()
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
    shortened(&printable(text), MAX_NAME)
}

fn series<'a>(results: &'a Results, methods: &[&'a Method]) -> Vec<Series<'a>> {
    let numbers: HashMap<_, _> = methods.iter().copied().zip(0..).collect();
    let classes: HashMap<_, _> =
        group_by(&results.consistency, |row| (&row.graph, &row.task)).into_iter().collect();
    let groups =
        group_by(&results.cells, |cell| (&cell.setting.graph, &cell.setting.task, cell.setting.split_kind()));
    let several_tasks = groups.iter().any(|((_, task, _), _)| *task != "all");
    let several_splits = distinct(groups.iter().map(|((.., split), _)| *split)).len() > 1;

    let series = groups.into_iter().map(|((graph, task, split), cells)| {
        let classes = classes.get(&(graph, task)).into_iter().flatten();
        let class_sizes: Vec<_> = classes.map(|class| class.nodes as usize).collect();
        let settings = group_by(cells, |cell| (&cell.setting.split, cell.setting.fraction.to_bits()));
        let rankings = settings.into_iter().map(|(_, cells)| {
            let cells = cells.into_iter().map(|cell| (numbers[&cell.method], cell));
            Ranking::new(nodekin_evaluate::Ranking::new(cells.collect(), &class_sizes))
        });
        let mut rankings: Vec<_> = rankings.collect();
        rankings.sort_by(|a, b| a.setting.fraction.total_cmp(&b.setting.fraction));

        let mut parts = vec![model_name(rankings[0].setting.graph_name(), &rankings[0].setting.model)];
        parts.extend(several_tasks.then(|| task_name(task)));
        let subject = parts.join(", ");
        parts.extend(several_splits.then(|| format!("{} split", name(split))));
        Series { name: parts.join(", "), subject, rankings }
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
