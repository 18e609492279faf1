//! The first measure against the share of labelled nodes, a panel for each family of methods.

use super::axis::{Axis, Unit};
use super::chart::{Baseline, Curve, Curves, dots};
use super::profile::Profile;
use super::style::{MAX_SERIES, Style};
use super::{Figure, Gallery};
use crate::group::group_by;
use crate::overview::Overview;

/// Past this, only the best methods are drawn.
const MAX_METHODS: usize = 28;
/// So few methods share one panel, whatever their families.
const FEW_METHODS: usize = 4;
/// Up to this many baselines are repeated in every panel.
const FEW_BASELINES: usize = 3;

pub(super) fn gallery(overview: &Overview, styles: &[Style], profile: &Profile) -> Gallery {
    let (terms, mut methods) = (&overview.terms, profile.ranking());
    let is_baseline = |method: usize| overview.methods[method].family == "baseline";
    let count = methods.len();
    let mut rank = 0;
    methods.retain(|&method| {
        rank += 1;
        rank <= MAX_METHODS
            || (is_baseline(method) && overview.names[method] == overview.methods[method].index)
    });
    methods.sort_unstable();

    let (figures, mut caption) = if let [only] = &profile.columns[..] {
        let rows: Vec<_> =
            methods.iter().map(|&it| (&*overview.names[it], styles[it], only.estimates[&it])).collect();
        let svg = dots(
            &profile.name,
            &format!("{} with {}", terms.title(), only.description),
            &rows,
            only.baseline,
            terms,
        );
        (
            vec![Figure::new(&[&terms.measure, &profile.name], svg)],
            format!("Mean {} of each method.", terms.measure),
        )
    } else {
        (
            curves(overview, styles, profile, &methods),
            format!("Mean {} as more nodes are labelled.", terms.measure),
        )
    };
    if profile.columns.iter().flat_map(|column| column.estimates.values()).any(|it| it.margin.is_some()) {
        let marks = if profile.columns.len() == 1 { "Bars" } else { "Bands" };
        caption += &format!(
            " {marks} are 95% intervals over the splits of these labelled nodes; a lead must clear a wider one."
        );
    }
    if profile.is_mean {
        caption += " A mean can hide large differences between networks: the map of winners shows each.";
    }
    if methods.len() < count {
        caption += &format!(" Only the best {} of {count} methods are drawn.", methods.len());
    }
    Gallery { heading: terms.title(), caption, figures }
}

fn curves(overview: &Overview, styles: &[Style], profile: &Profile, methods: &[usize]) -> Vec<Figure> {
    let terms = &overview.terms;
    let curve = |&method: &usize| {
        let points = profile.columns.iter().filter_map(|it| Some((it.fraction, *it.estimates.get(&method)?)));
        Curve { name: overview.names[method].clone(), style: styles[method], points: points.collect() }
    };
    let panels = panels(overview, methods).into_iter();
    let panels: Vec<(_, Vec<_>)> =
        panels.map(|(name, methods)| (name, methods.iter().map(curve).collect())).collect();
    let baseline = Baseline::Varying(profile.columns.iter().map(|it| (it.fraction, it.baseline)).collect());
    let x = Axis::over("Labelled nodes", Unit::Percent, profile.columns.iter().map(|column| column.fraction));
    let y = baseline.axis_with(terms, panels.iter().flat_map(|(_, curves)| curves));
    let figure = |(subtitle, curves): &(String, Vec<_>)| {
        let svg =
            Curves { title: &profile.name, subtitle, x: &x, y: &y, curves, baseline: &baseline, terms }.svg();
        Figure::new(&[&terms.measure, &profile.name, subtitle], svg)
    };
    panels.iter().map(figure).collect()
}

/// Each panel's name and methods.
fn panels(overview: &Overview, methods: &[usize]) -> Vec<(String, Vec<usize>)> {
    let family = |method: &usize| &*overview.methods[*method].family;
    if methods.len() <= FEW_METHODS {
        return vec![(String::new(), methods.to_vec())];
    }
    let mut baselines: Vec<_> =
        methods.iter().copied().filter(|method| family(method) == "baseline").collect();
    if baselines.len() > FEW_BASELINES {
        baselines.retain(|&method| overview.names[method] == overview.methods[method].index);
    }
    let mut families = group_by(methods.iter().copied().filter(|method| !baselines.contains(method)), family);
    families.sort_by_key(|(family, _)| {
        ["local", "global", "learned"].iter().position(|it| it == family).unwrap_or(3)
    });

    let mut panels = Vec::new();
    for (family, members) in families {
        let name = match family {
            "local" => "Local indices",
            "global" => "Global indices",
            "learned" => "Learned methods",
            "baseline" => "Baselines",
            other => other,
        };
        let parts = members.len().div_ceil(MAX_SERIES);
        for (at, part) in members.chunks(members.len().div_ceil(parts)).enumerate() {
            let name = if parts == 1 { name.into() } else { format!("{name}, {} of {parts}", at + 1) };
            panels.push((name, [part, &baselines].concat()));
        }
    }
    panels
}
