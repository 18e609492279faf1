//! The first measure against a swept parameter of an index or a rule, a curve for each share of labels.

use nodekin_evaluate::mean;

use super::axis::{Axis, Unit};
use super::chart::{Baseline, Curve, Curves};
use super::profile::Profile;
use super::style::{SLATE, Style, tint};
use super::{Figure, Gallery};
use crate::Method;
use crate::group::group_by;
use crate::overview::{Overview, Terms, name};
use crate::words::{number, parameters};

/// Two values are compared well enough among the other methods.
const MIN_VALUES: usize = 3;
const MAX_FIGURES: usize = 24;
const MAX_CURVES: usize = 5;

/// Methods that differ in one number.
struct Sweep<'a> {
    /// What they have in common.
    label: String,
    parameter: &'a str,
    /// Each value and its method, by rising value.
    values: Vec<(f64, usize)>,
}

pub(super) fn gallery(overview: &Overview, profiles: &[Profile]) -> Gallery {
    let sweeps = sweeps(overview);
    let all = sweeps.iter().flat_map(|sweep| profiles.iter().map(move |profile| (sweep, profile)));
    let mut caption =
        format!("Mean {} as one parameter changes. Darker lines have more labels.", overview.terms.measure);
    if sweeps.len() * profiles.len() > MAX_FIGURES {
        caption +=
            &format!(" These are the first {MAX_FIGURES} of {} sweeps.", sweeps.len() * profiles.len());
    }
    let figures =
        all.take(MAX_FIGURES).map(|(sweep, profile)| figure(sweep, profile, &overview.terms)).collect();
    Gallery { heading: "Parameter sweeps".into(), caption, figures }
}

fn figure(sweep: &Sweep, profile: &Profile, terms: &Terms) -> Figure {
    let count = profile.columns.len().min(MAX_CURVES);
    let curve = |at: usize| {
        let column = &profile.columns[at * (profile.columns.len() - 1) / (count - 1).max(1)];
        let points =
            sweep.values.iter().filter_map(|(value, method)| Some((*value, *column.estimates.get(method)?)));
        // The palette's colours mean methods, so shares of labels get the shades of another.
        let colour = tint(SLATE, 0.3 + 0.7 * (at + 1) as f64 / count as f64);
        Curve {
            name: column.description.clone(),
            style: Style { colour, ..Style::nth(at) },
            points: points.collect(),
        }
    };
    let curves: Vec<_> = (0..count).map(curve).collect();
    let baseline = Baseline::Constant(mean(profile.columns.iter().map(|column| column.baseline)));
    let x = Axis::over(&name(sweep.parameter), Unit::Plain, sweep.values.iter().map(|&(value, _)| value));
    let (y, title) =
        (baseline.axis_with(terms, &curves), format!("{}, by {}", sweep.label, name(sweep.parameter)));
    let svg = Curves {
        title: &title,
        subtitle: &profile.name,
        x: &x,
        y: &y,
        curves: &curves,
        baseline: &baseline,
        terms,
    }
    .svg();
    Figure::new(&["sweep", &sweep.label, sweep.parameter, &profile.name], svg)
}

fn sweeps<'a>(overview: &Overview<'a>) -> Vec<Sweep<'a>> {
    let mut members = Vec::new();
    for (at, &method) in overview.methods.iter().enumerate() {
        let (rule, rule_parameters) = method.rule.split_once(':').unwrap_or((&method.rule, ""));
        for (parameter, value) in parameters(&method.params) {
            let rest = Method { params: without(&method.params, parameter), ..method.clone() };
            members.extend(number(value).map(|value| ((rest, parameter), (value, at))));
        }
        for (parameter, value) in parameters(rule_parameters) {
            let rule = format!("{rule}:{}", without(rule_parameters, parameter)).trim_end_matches(':').into();
            members.extend(
                number(value).map(|value| ((Method { rule, ..method.clone() }, parameter), (value, at))),
            );
        }
    }
    let groups =
        group_by(members, |(key, _)| key.clone()).into_iter().filter(|(_, all)| all.len() >= MIN_VALUES);
    let sweeps = groups.map(|((rest, parameter), members)| {
        let mut values: Vec<_> = members.into_iter().map(|(_, value)| value).collect();
        values.sort_by(|a, b| a.0.total_cmp(&b.0));
        Sweep { label: name(&rest.label()), parameter, values }
    });
    sweeps.collect()
}

/// A list of parameters with one left out.
pub(super) fn without(list: &str, parameter: &str) -> String {
    let rest = parameters(list).filter(|&(name, _)| name != parameter);
    rest.map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(",")
}
