//! Which column holds the labels, and the classes in it.

use std::collections::{HashMap, HashSet};

use nodekin_graph::{ClassId, Known, Labels, Node, natural_order};
use nodekin_support::text::{counted, nearest, quoted};

use crate::error::{Error, Result, listed, refuse};
use crate::nodes::{Column, NodeTable};
use crate::options::Options;
use crate::{Labelled, limits, value, warnings};

/// Where the columns come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Table,
    GraphFile,
}

/// How much a column looks like labels.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    No,
    /// Too few or too uniform to tell: taken if there is nothing better.
    Possible,
    Plausible,
}

const NAMES: [&str; 5] = ["label", "name", "shared name", "title", "caption"];
const DRAWING: [&str; 9] = ["x", "y", "z", "size", "shape", "index", "root_index", "x_fact", "y_fact"];
/// Gephi writes a node's colour as these three.
const COLOUR: [&str; 3] = ["r", "g", "b"];
/// So few values may all differ by chance.
const FEW: usize = 20;

/// The place of the column that holds the labels, if there is a clear one.
pub fn choose(
    table: &NodeTable,
    origin: Origin,
    options: &Options,
    labelled: Labelled,
    notes: &mut Vec<String>,
) -> Result<Option<usize>> {
    let names = |places: &[usize]| listed(places.iter().map(|&at| &table.columns[at].name));
    let all: Vec<usize> = (0..table.columns.len()).collect();
    let noun = if origin == Origin::Table { "column" } else { "node attribute" };
    if let Some(wanted) = &options.label {
        return find(table, wanted, noun).map(Some);
    }
    let coloured = COLOUR.iter().all(|&part| table.columns.iter().any(|column| column.name == part));
    let is_colour = |column: &Column| coloured && COLOUR.contains(&column.name.as_str());
    let fits: Vec<Fit> = table
        .columns
        .iter()
        .map(|column| if is_colour(column) { Fit::No } else { fit(column, table.len(), origin) })
        .collect();
    let best = fits.iter().copied().max().unwrap_or(Fit::No).max(Fit::Possible);
    let mut candidates: Vec<usize> = all.iter().copied().filter(|&at| fits[at] == best).collect();
    if origin == Origin::Table {
        let says_so = |&at: &usize| table.columns[at].name.eq_ignore_ascii_case("label") && fits[at] == best;
        match all.iter().copied().find(says_so) {
            _ if all.len() == 1 => return Ok(Some(0)),
            Some(place) => candidates = vec![place],
            None => {}
        }
    }
    let required = labelled == Labelled::Required;
    match candidates[..] {
        [place] => {
            if fits.iter().filter(|&&fit| fit != Fit::No).count() > 1 || origin == Origin::GraphFile {
                notes.push(format!("the labels are the {noun} {}; --label picks another", names(&[place])));
            }
            return Ok(Some(place));
        }
        [] if !required && origin == Origin::GraphFile => {}
        [] if all.is_empty() => {
            refuse!("there are no labels in this file; give a table of them with --labels")
        }
        [] if required => refuse!(
            "no {noun} looks like labels; pick one of {} with --label, or give a table with --labels",
            names(&all)
        ),
        [] => notes.push(format!("no {noun} looks like labels; --label picks one of {}", names(&all))),
        _ if required => {
            refuse!("several {noun}s could be the labels; pick one of {} with --label", names(&candidates))
        }
        _ => notes.push(format!("no labels are read; --label picks one of {}", names(&candidates))),
    }
    Ok(None)
}

fn find(table: &NodeTable, wanted: &str, noun: &str) -> Result<usize> {
    let names = || table.columns.iter().map(|column| column.name.as_str());
    let (wanted, lower) = (value::clean(wanted), value::clean(wanted).to_lowercase());
    let place =
        names().position(|name| name == wanted).or_else(|| names().position(|n| n.to_lowercase() == lower));
    match place {
        Some(place) if names().filter(|&name| name == table.columns[place].name).count() > 1 => {
            refuse!("two columns are named {}; rename one", quoted(&wanted))
        }
        Some(place) => Ok(place),
        None => match nearest(&wanted, names().filter(|name| name.len() < 200)) {
            Some(near) => refuse!(
                "there is no {noun} {} for --label; the nearest is {}, of {}",
                quoted(&wanted),
                quoted(near),
                listed(names())
            ),
            None => {
                refuse!("there is no {noun} {}, nor any other; give a table with --labels", quoted(&wanted))
            }
        },
    }
}

fn fit(column: &Column, rows: usize, origin: Origin) -> Fit {
    let name = column.name.to_lowercase();
    if column.list_at.is_some() || origin == Origin::GraphFile && DRAWING.contains(&name.as_str()) {
        return Fit::No;
    }
    let mut distinct = HashSet::new();
    let mut count = 0;
    for (_, value) in column.given().filter(|(_, value)| !value.is_empty()) {
        count += 1;
        if distinct.insert(value) && distinct.len() > limits::CLASSES {
            return Fit::No;
        }
    }
    if let Some(default) =
        column.default.as_deref().filter(|text| !text.is_empty() && column.given().len() < rows)
    {
        distinct.insert(default);
        count += rows - column.given().len();
    }
    let measured = |value: &&str| value.parse::<f64>().is_ok_and(|number| number.fract().abs() > 0.0);
    let painted = |value: &&str| value.starts_with("rgb") || value.starts_with('#') && value.len() == 7;
    let is_name = NAMES.contains(&name.as_str());
    match distinct.len() {
        0 => Fit::No,
        _ if distinct.iter().all(painted) => Fit::No,
        _ if distinct.iter().any(measured) && distinct.len() * 2 > count.min(2 * FEW) => Fit::No,
        classes
            if classes == count
                && is_name
                && (name != "label" || origin == Origin::GraphFile && count == rows) =>
        {
            Fit::No
        }
        1 => Fit::Possible,
        classes if classes * 10 <= count * 9 => Fit::Plausible,
        _ if count > FEW => Fit::No,
        _ if 2 * count <= rows && !is_name => Fit::Plausible,

        _ => Fit::Possible,
    }
}

/// The column that names the nodes, which is not that of the labels.
pub fn name_column(table: &NodeTable, labels: Option<usize>) -> Option<&Column> {
    NAMES.iter().find_map(|name| {
        let place = table.columns.iter().position(|column| column.name.eq_ignore_ascii_case(name))?;
        let column = &table.columns[place];
        let names = || column.given().map(|given| given.1).filter(|name| !name.is_empty());
        let varied = || names().take(1000).collect::<HashSet<_>>().len() * 3 > names().take(1000).count() * 2;
        (Some(place) != labels && column.list_at.is_none() && varied()).then_some(column)
    })
}

/// The labels in a column. `nodes` holds the node of each row.
pub fn read(
    table: &NodeTable,
    column: &Column,
    nodes: &[Node],
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Labels> {
    let fault = |row, message| Err(Error::new(message).at(table.line(row)));
    let id = |row| quoted(table.ids.get(row));
    if let Some(row) = column.list_at {
        let name = quoted(&column.name);
        return fault(
            row,
            format!("node {} has a list for {name}, not one label; pick another with --label", id(row)),
        );
    }
    let unknown: Vec<_> = options.unknown.iter().flat_map(|text| [text.into(), value::clean(text)]).collect();
    let mut places = HashMap::new();
    let mut rows = Vec::new();
    for (row, label) in
        column.values(table.len()).filter(|(_, label)| !unknown.iter().any(|text| text == label))
    {
        let next = places.len();
        rows.push((nodes[row], row, *places.entry(label).or_insert(next)));
        if places.len() > limits::CLASSES {
            let (name, most) = (quoted(&column.name), counted(limits::CLASSES, "class"));
            return fault(
                row,
                format!("{name} has more than the limit of {most}; pick the labels with --label"),
            );
        }
    }
    let mut classes: Vec<(&str, usize)> = places.into_iter().collect();
    classes.sort_unstable_by(|a, b| natural_order(a.0, b.0));
    let mut class_of = vec![ClassId(0); classes.len()];
    for (&(_, place), class) in classes.iter().zip(0..) {
        class_of[place] = ClassId(class);
    }
    let classes: Vec<String> = classes.into_iter().map(|(name, _)| name.into()).collect();

    rows.sort_unstable();
    rows.dedup_by_key(|&mut (node, _, place)| (node, place));
    if let Some(&[(_, _, first), (_, row, second)]) = rows.array_windows().find(|[a, b]| a.0 == b.0) {
        let [first, second] = [first, second].map(|place| quoted(&classes[class_of[place].index()]));
        return fault(row, format!("node {} has two labels, {first} and {second}; keep one", id(row)));
    }
    notes.extend(warnings::about_classes(&classes, options));
    let known = Known::new(classes.len(), rows.into_iter().map(|(node, _, place)| (node, class_of[place])));
    Ok(Labels { classes, known, sets: None })
}
