//! The map of which method wins where, and for model networks, the winners' curves across the map.

use super::axis::{Axis, Unit};
use super::canvas::{Font, Symbol};
use super::chart::{Baseline, Curve, Curves, Estimate};
use super::grid::{Grid, Tile};
use super::style::{FAINT, GREY, MAX_SERIES, Style, tint};
use super::sweep::without;
use super::{Figure, Gallery};
use crate::group::{distinct, group_by};
use crate::overview::{Overview, Ranking, Series, Significance, model_name, name, shares, task_name};
use crate::words::{number, parameters};

const MAX_ROWS: usize = 25;
const MAX_COLUMNS: usize = 12;
const MAX_MAPS: usize = 24;
const MAX_CURVE_FIGURES: usize = 8;
/// The strength of a winner's colour where its lead is not shown to be more than noise.
const UNSURE: f64 = 0.3;

/// The series of one map. Those of a model differ only in one of its parameters.
struct Panel<'a> {
    name: String,
    parameter: Option<&'a str>,
    rows: Vec<(String, &'a Series<'a>)>,
}

pub(super) fn galleries(overview: &Overview, styles: &[Style]) -> Vec<Gallery> {
    if overview.series.len() < 2 {
        return Vec::new();
    }
    let (terms, panels) = (&overview.terms, panels(overview));
    let title = format!("The {} method", terms.best);
    let mut maps = Vec::new();
    for panel in panels.iter().filter(|_| overview.methods.len() > 1) {
        for rows in panel.rows.chunks(panel.rows.len().div_ceil(panel.rows.len().div_ceil(MAX_ROWS))) {
            let shares = shares(rows.iter().map(|&(_, series)| series));
            maps.extend(shares.chunks(MAX_COLUMNS).map(|columns| (grid(&title, panel, rows, columns), rows)));
        }
    }
    let mut caption =
        format!("Each tile is a setting, with its best method and that method's {}.", terms.measure);
    if maps.len() > MAX_MAPS {
        caption += &format!(" These are the first {MAX_MAPS} of {} maps.", maps.len());
    }
    // Tiles hold names only if every name fits in every map, so that the maps read alike.
    let room = maps.iter().map(|(grid, _)| grid.text_width()).fold(f64::MAX, f64::min);
    let mut winners = overview.standings.iter().filter(|standing| standing.firsts > 0);
    let named =
        room > 50.0 && winners.all(|it| Font::SMALL.wrap(&overview.names[it.method], room).len() <= 3);
    let maps = maps.iter().take(MAX_MAPS).map(|(grid, rows)| map(overview, styles, grid, rows, named));
    let curves = panels.iter().filter_map(|panel| curves(overview, styles, panel)).take(MAX_CURVE_FIGURES);
    vec![
        Gallery { heading: "Which method wins where".into(), caption, figures: maps.collect() },
        Gallery {
            heading: "Across the model networks".into(),
            caption: format!(
                "Mean {} of the methods that most often come first, at a middling share of labels.",
                terms.measure
            ),
            figures: curves.collect(),
        },
    ]
}

fn panels<'a>(overview: &'a Overview) -> Vec<Panel<'a>> {
    let mut files = Panel { name: String::new(), parameter: None, rows: Vec::new() };
    let mut panels = Vec::new();
    let groups = group_by(&overview.series, |it| {
        (it.setting().graph_name(), &it.setting().task, it.setting().split_kind())
    });
    let several_splits = distinct(groups.iter().map(|((.., split), _)| *split)).len() > 1;
    for ((graph, task, split), series) in groups {
        let Some(parameter) = widest_sweep(&series) else {
            files.rows.extend(series.into_iter().map(|series| (series.name.clone(), series)));
            continue;
        };
        for (others, series) in group_by(series, |series| without(&series.setting().model, parameter)) {
            let value = |series: &Series| {
                let found = parameters(&series.setting().model).find(|&(name, _)| name == parameter);
                name(found.map_or("", |(_, value)| value))
            };
            let mut rows: Vec<_> = series.into_iter().map(|series| (value(series), series)).collect();
            rows.sort_by(|a, b| number(&a.0).unwrap_or(0.0).total_cmp(&number(&b.0).unwrap_or(0.0)));
            let mut parts = vec![model_name(graph, &others)];
            parts.extend((task != "all").then(|| task_name(task)));
            parts.extend(several_splits.then(|| format!("{split} split")));
            panels.push(Panel { name: parts.join(", "), parameter: Some(parameter), rows });
        }
    }
    panels.extend((!files.rows.is_empty()).then_some(files));
    panels
}

/// The model parameter that takes the most values.
fn widest_sweep<'a>(series: &[&Series<'a>]) -> Option<&'a str> {
    let pairs = distinct(series.iter().flat_map(|series| parameters(&series.setting().model)));
    group_by(pairs, |&(name, _)| name)
        .into_iter()
        .rev()
        .max_by_key(|(_, values)| values.len())
        .map(|(name, _)| name)
}

fn grid<'a>(title: &'a str, panel: &'a Panel, rows: &[(String, &Series)], columns: &[&str]) -> Grid<'a> {
    Grid {
        title,
        subtitle: &panel.name,
        row_title: panel.parameter.unwrap_or(""),
        column_title: "Labelled nodes",
        rows: rows.iter().map(|(name, _)| name.clone()).collect(),
        columns: columns.iter().map(|&share| share.into()).collect(),
    }
}

fn map(
    overview: &Overview,
    styles: &[Style],
    grid: &Grid,
    rows: &[(String, &Series)],
    named: bool,
) -> Figure {
    let columns = &grid.columns;
    let rankings =
        || rows.iter().flat_map(|(_, series)| &series.rankings).filter(|it| columns.contains(&it.share));
    let winner = |ranking: &Ranking| ranking.winners().next().map(|entry| entry.method);
    let won = distinct(rankings().filter_map(winner));
    let ranked = overview.standings.iter().map(|standing| standing.method);
    let keys: Vec<_> =
        ranked.filter(|method| won.contains(method)).map(|it| (it, overview.letter(it))).collect();
    let name_lines = |method: usize| Font::SMALL.wrap(&overview.names[method], grid.text_width());

    let tile = |row: usize, column: usize| {
        let ranking = rows[row].1.rankings.iter().find(|ranking| ranking.share == columns[column])?;
        let best = format!("{:.2}", ranking.best().mean());
        let Some(method) = winner(ranking) else {
            return Some(Tile { colour: FAINT, lines: vec!["–".into(), best] });
        };
        let mut lines = if named { name_lines(method) } else { vec![overview.letter(method)] };
        lines.push(best);
        let sure = ranking.significance == Significance::Clear;
        if !sure {
            let marked = if named { lines.len() - 1 } else { 0 };
            lines[marked].push_str(if named { " ~" } else { "~" });
        }
        Some(Tile { colour: tint(styles[method].colour, if sure { 1.0 } else { UNSURE }), lines })
    };
    let swatch = |(method, key): &(usize, String)| {
        (Symbol::Swatch(styles[*method].colour, key.clone()), overview.names[*method].clone())
    };
    let mut notes = Vec::new();
    if rankings().any(|ranking| !matches!(ranking.significance, Significance::Clear | Significance::Trivial))
    {
        notes.push((
            Symbol::Swatch(tint(GREY, 0.6), "~".into()),
            "pale: tied, or the lead may be noise".into(),
        ));
    }
    if rankings().any(|ranking| ranking.significance == Significance::Trivial) {
        notes.push((
            Symbol::Swatch(FAINT, "–".into()),
            format!("nothing clearly beats the {}", overview.terms.baseline),
        ));
    }
    let methods = keys.iter().filter(|_| !named).map(swatch).collect();
    Figure::new(&["winners", grid.subtitle], grid.svg(tile, &[methods, notes]))
}

fn curves(overview: &Overview, styles: &[Style], panel: &Panel) -> Option<Figure> {
    let parameter = panel.parameter.filter(|_| panel.rows.len() > 2)?;
    let rows = panel
        .rows
        .iter()
        .map(|(value, series)| Some((number(value)?, *series)))
        .collect::<Option<Vec<_>>>()?;
    let shares = shares(rows.iter().map(|&(_, series)| series));
    let share = shares[(shares.len() - 1) / 2];
    let rankings = rows
        .iter()
        .filter_map(|&(x, series)| Some((x, series.rankings.iter().find(|it| it.share == share)?)));
    let rankings: Vec<_> = rankings.collect();

    let curve = |method: usize| {
        let entries = rankings.iter().filter_map(|(x, ranking)| Some((*x, ranking.entry_of(method)?)));
        let points = entries.map(|(x, entry)| (x, Estimate { mean: entry.mean(), margin: entry.margin }));
        Curve { name: overview.names[method].clone(), style: styles[method], points: points.collect() }
    };
    let curves: Vec<_> = overview.standings.iter().take(MAX_SERIES - 1).map(|it| curve(it.method)).collect();
    let baseline = Baseline::Varying(rankings.iter().map(|(x, ranking)| (*x, ranking.baseline)).collect());
    let (x, y) = (
        Axis::over(&name(parameter), Unit::Plain, rows.iter().map(|row| row.0)),
        baseline.axis_with(&overview.terms, &curves),
    );
    let subtitle = format!("With {}", rankings[0].1.description());
    let svg = Curves {
        title: &panel.name,
        subtitle: &subtitle,
        x: &x,
        y: &y,
        curves: &curves,
        baseline: &baseline,
        terms: &overview.terms,
    }
    .svg();
    Some(Figure::new(&[&overview.terms.measure, "by", parameter, &panel.name], svg))
}
