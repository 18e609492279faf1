//! `report.html`: the finding, the figures, the ranking, the networks, and how to repeat the run.

use minijinja::{Value, context};
use nodekin_evaluate::mean;
use nodekin_evaluate::measures::{BASELINE, NO_EVIDENCE};
use nodekin_support::text::counted;

use super::{lines, render};
use crate::figure::Gallery;
use crate::group::{distinct, group_by};
use crate::overview::{Entry, Overview, Ranking, Series, capitalised, measure_name, name, shares};
use crate::words::{decimal, difference, interval, thousands};
use crate::{ClassConsistency, Error, Provenance, Results};

/// With more series than this, each is folded away until it is asked for.
const FEW_SERIES: usize = 8;
/// The winners that are described at the top of such a page.
const MAX_RECORDS: usize = 5;
/// Limits that keep the page of a huge experiment to a few megabytes. The Parquet files have everything.
const MAX_SERIES: usize = 200;
const MAX_ENTRIES: usize = 6_000;
const MAX_METHODS: usize = 60;
const MAX_CLASSES: usize = 30;

pub(crate) fn experiment_page(
    results: &Results,
    overview: &Overview,
    galleries: &[Gallery],
    provenance: &Provenance,
) -> Result<String, Error> {
    let shown = &overview.series[..overview.series.len().min(MAX_SERIES)];
    let depth = (MAX_ENTRIES / shown.iter().map(|series| series.rankings.len()).sum::<usize>().max(1)).max(3);
    let tasks = group_by(&results.consistency, |row| (&row.graph, &row.task));
    let others: Vec<_> =
        results.measures().into_iter().skip(1).filter(|name| !name.starts_with(BASELINE)).collect();
    let approximations = overview.approximations();
    let values = context! {
        terms => overview.terms,
        measure => overview.terms.title(),
        other_measures => others.iter().map(|name| capitalised(&measure_name(name))).collect::<Value>(),
        approximations => approximations[..approximations.len().min(MAX_METHODS)],
        more_approximations => approximations.len().saturating_sub(MAX_METHODS),
        title => provenance.title,
        version => provenance.version,
        scope => scope(results, overview),
        finding => overview.finding(),
        other_winners => overview.other_winners(),
        without_winner => overview.without_winner(),
        leaders => leaders(overview),
        galleries,
        settings => overview.rankings().count(),
        standings => standings(overview),
        more_methods => overview.methods.len().saturating_sub(MAX_METHODS),
        folded => overview.series.len() > FEW_SERIES,
        series => shown.iter().map(|series| ranking_table(overview, series, &others, depth)).collect::<Value>(),
        more_series => overview.series.len() - shown.len(),
        tasks => tasks.iter().take(MAX_SERIES).map(|(_, classes)| task(overview, classes)).collect::<Value>(),
        more_tasks => tasks.len().saturating_sub(MAX_SERIES),
        no_evidence => no_evidence(overview),
        command => lines(&provenance.command),
        config => lines(&provenance.config),
        inputs => provenance.inputs,
    };
    render("experiment.html", values)
}

/// `1 graph · 11 methods · 40 settings · 1,000 trials each`.
fn scope(results: &Results, overview: &Overview) -> String {
    let graphs = distinct(overview.series.iter().map(|series| &series.setting().graph)).len();
    let mut trials = distinct(results.cells.iter().map(|cell| cell.trials()));
    trials.sort_unstable();
    let trials = match trials[..] {
        [fewest, .., most] => format!("{} to {}", thousands(fewest), counted(most, "trial")),
        _ => counted(trials.first().copied().unwrap_or(0), "trial"),
    };
    let (methods, settings) = (overview.methods.len(), overview.rankings().count());
    format!(
        "{} · {} · {} of {trials}",
        counted(graphs, "graph"),
        counted(methods, "method"),
        counted(settings, "setting")
    )
}

/// Who leads in each series, or if those are many, where each of the leading methods does.
fn leaders<'a>(overview: &'a Overview) -> Vec<(&'a str, String)> {
    if overview.methods.len() < 2 || overview.rankings().count() < 2 {
        Vec::new()
    } else if overview.series.len() <= FEW_SERIES {
        overview.series.iter().map(|series| (&*series.name, overview.leaders(series))).collect()
    } else {
        let winners = overview.standings.iter().filter(|standing| standing.firsts > 0).take(MAX_RECORDS);
        winners.map(|standing| (&*overview.names[standing.method], overview.record(standing))).collect()
    }
}

fn standings(overview: &Overview) -> Value {
    let mut standings = overview.standings.clone();
    standings.sort_by(|a, b| a.behind.total_cmp(&b.behind));
    let rows = standings.iter().take(MAX_METHODS).map(|standing| {
        context! {
            name => overview.names[standing.method],
            mean => decimal(standing.mean),
            behind => difference(standing.behind),
            firsts => standing.firsts,
            clear_firsts => standing.clear_firsts,
        }
    });
    rows.collect()
}

fn ranking_table(overview: &Overview, series: &Series, others: &[&str], depth: usize) -> Value {
    let row = |entry: &Entry| {
        let others = others.iter().filter_map(|name| entry.cell.measure(name)).map(|measure| {
            if measure.name == NO_EVIDENCE { share(measure.mean) } else { decimal(measure.mean) }
        });
        context! {
            name => overview.names[entry.method],
            first => entry.is_first(),
            level => entry.is_level(),
            mean => decimal(entry.mean()),
            behind => difference(entry.behind),
            interval => entry.interval.map(interval),
            others => others.collect::<Value>(),
        }
    };
    let ranking = |ranking: &Ranking| {
        context! {
            description => ranking.description(),
            baseline => decimal(ranking.baseline),
            verdict => overview.verdict(ranking),
            entries => ranking.entries.iter().take(depth).map(row).collect::<Value>(),
            more => ranking.entries.len().saturating_sub(depth),
        }
    };
    context! {
        name => series.name,
        rankings => series.rankings.iter().map(ranking).collect::<Value>(),
    }
}

fn task(overview: &Overview, classes: &[&ClassConsistency]) -> Value {
    let ClassConsistency { graph, task, .. } = classes[0];
    let series = overview.series.iter().find(|it| (&it.setting().graph, &it.setting().task) == (graph, task));
    let optional = |value: Option<f64>| value.map_or("–".into(), decimal);
    let mut largest = classes.to_vec();
    if classes.len() > MAX_CLASSES {
        largest.sort_by_key(|class| std::cmp::Reverse(class.nodes));
    }
    let rows = largest.iter().take(MAX_CLASSES).map(|class| {
        context! {
            name => name(&class.class),
            counts => [class.nodes, class.edges_touching, class.edges_within].map(|count| thousands(count as usize)),
            consistency => optional(class.class_consistency),
        }
    });
    context! {
        name => series.map_or_else(|| name(&format!("{graph}, {task}")), |series| series.subject.clone()),
        consistency => optional(classes[0].consistency),
        two_step_consistency => optional(classes[0].two_step_consistency),
        classes => rows.collect::<Value>(),
        more => classes.len().saturating_sub(MAX_CLASSES),
    }
}

/// The mean share by method and by labels given, for the methods that ever lack evidence.
fn no_evidence(overview: &Overview) -> Value {
    let shares = shares(&overview.series);
    let mut values = vec![vec![Vec::new(); shares.len()]; overview.methods.len()];
    for ranking in overview.rankings() {
        let column = shares.iter().position(|&share| share == ranking.share).expect("every share is listed");
        for entry in &ranking.entries {
            values[entry.method][column].extend(entry.cell.measure(NO_EVIDENCE).map(|measure| measure.mean));
        }
    }
    let ever_lacks = |row: &[Vec<f64>]| row.iter().flatten().any(|&value| value > 0.0);
    let lacking: Vec<_> = overview.names.iter().zip(values).filter(|(_, row)| ever_lacks(row)).collect();
    let rows = lacking.iter().take(MAX_METHODS).map(|(name, row)| {
        let means =
            row.iter().map(|all| if all.is_empty() { "–".into() } else { share(mean(all.iter().copied())) });
        context! { name, means => means.collect::<Value>() }
    });
    context! {
        shares,
        rows => rows.collect::<Value>(),
        more => lacking.len().saturating_sub(MAX_METHODS),
        others => overview.methods.len() - lacking.len(),
        is_mean => overview.series.len() > 1,
    }
}

fn share(share: f64) -> String {
    match share {
        0.0 => "0".into(),
        ..0.0005 => "<0.1%".into(),
        _ => format!("{:.1}%", 100.0 * share),
    }
}
