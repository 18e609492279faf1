//! Which column holds the labels.

use std::collections::HashSet;
use std::slice;

use nodekin_support::text::{counted, nearest, quoted};

use crate::error::{Result, listed, refuse};
use crate::nodes::{Column, NAMES, NodeTable};
use crate::options::Options;
use crate::table::{Role, names};
use crate::{Labelled, limits, lists, value};

/// Places among a table's columns.
pub enum Choice {
    One(usize),
    /// With several labels a node: `label1`, `label2` and so on.
    Several(Vec<usize>),
    /// With several labels a node: a column of 0 and 1 for each class.
    Indicators(Vec<usize>),
}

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
    /// Lists, where several labels a node are wanted.
    Lists,
}

const DRAWING: [&str; 9] = ["x", "y", "z", "size", "shape", "index", "root_index", "x_fact", "y_fact"];
/// Gephi writes a node's colour as these three.
const COLOUR: [&str; 3] = ["r", "g", "b"];
/// So few values may all differ by chance.
const FEW: usize = 20;

/// The column that holds the labels, if there is a clear one.
pub fn choose(
    table: &NodeTable,
    origin: Origin,
    options: &Options,
    labelled: Labelled,
    notes: &mut Vec<String>,
) -> Result<Option<Choice>> {
    let names = |places: &[usize]| listed(places.iter().map(|&at| &table.columns[at].name));
    let all: Vec<usize> = (0..table.columns.len()).collect();
    let noun = if origin == Origin::Table { "column" } else { "node attribute" };
    if let Some(wanted) = &options.label {
        return find(table, wanted, noun).map(|at| Some(Choice::One(at)));
    }
    if let Some(choice) = spread(table).filter(|_| options.multi_label) {
        let (count, first) = (counted(choice.places().len(), noun), names(&choice.places()[..2]));
        notes.push(format!("the labels are in {count}, from {first} on; --label picks one"));
        return Ok(Some(choice));
    }
    let coloured = COLOUR.iter().all(|&part| table.columns.iter().any(|column| column.name == part));
    let is_colour = |column: &Column| coloured && COLOUR.contains(&column.name.as_str());
    let fits: Vec<Fit> = table
        .columns
        .iter()
        .map(|column| if is_colour(column) { Fit::No } else { fit(column, table.len(), origin, options) })
        .collect();
    let best = fits.iter().copied().max().unwrap_or(Fit::No).max(Fit::Possible);
    let mut candidates: Vec<usize> = all.iter().copied().filter(|&at| fits[at] == best).collect();
    if origin == Origin::Table && all.len() == 1 {
        return Ok(Some(Choice::One(0)));
    } else if let Some(place) = preferred(table, &candidates).filter(|_| origin == Origin::Table) {
        candidates = vec![place];
    }
    let has_list = table.columns.iter().any(|column| column.list_at.is_some());
    let or_several = if (has_list || spread(table).is_some()) && !options.multi_label {
        ", or give --multi-label"
    } else {
        ""
    };
    let required = labelled == Labelled::Required;
    match candidates[..] {
        [place] => {
            if fits.iter().filter(|&&fit| fit != Fit::No).count() > 1 || origin == Origin::GraphFile {
                notes.push(format!("the labels are the {noun} {}; --label picks another", names(&[place])));
            }
            return Ok(Some(Choice::One(place)));
        }
        [] if !required && origin == Origin::GraphFile => {}
        [] if all.is_empty() => {
            refuse!("there are no labels in this file; give a table of them with --labels")
        }
        [] if required => refuse!(
            "no {noun} looks like labels; pick one of {} with --label, or give a table with --labels{or_several}",
            names(&all)
        ),
        [] => notes.push(format!("no {noun} looks like labels; --label picks one of {}", names(&all))),
        _ if required => {
            refuse!(
                "several {noun}s could be the labels; pick one of {} with --label{or_several}",
                names(&candidates)
            )
        }
        _ => notes.push(format!("no labels are read; --label picks one of {}", names(&candidates))),
    }
    Ok(None)
}

/// The one among several plausible columns that its name or its type singles out.
fn preferred(table: &NodeTable, candidates: &[usize]) -> Option<usize> {
    let column = |at: usize| &table.columns[at];
    let only = |holds: &dyn Fn(usize) -> bool| match candidates
        .iter()
        .copied()
        .filter(|&at| holds(at))
        .collect::<Vec<_>>()[..]
    {
        [at] => Some(at),
        _ => None,
    };
    if !table.has_header {
        // Many numbers and one word are features and a class.
        let has_words = |at| column(at).given().any(|(_, text)| !value::is_number(text));
        return only(&has_words).filter(|_| candidates.len() > 3);
    }
    let named = |name: &str| only(&|at| column(at).name.eq_ignore_ascii_case(name));
    let label = ["label", "labels", "class"].into_iter().find_map(named)?;
    // In Gephi's tables the label is a caption, which a few nodes may share.
    let distinct = |at| column(at).given().map(|(_, text)| text).collect::<HashSet<_>>().len();
    let is_caption = 2 * distinct(label) > table.len();
    only(&|at| is_caption && names::is_grouping(&column(at).name) && distinct(at) < distinct(label))
        .or(Some(label))
}

/// Several columns that together hold a node's labels.
fn spread(table: &NodeTable) -> Option<Choice> {
    let places = |holds: &dyn Fn(&Column) -> bool| {
        (0..table.columns.len()).filter(|&at| holds(&table.columns[at])).collect::<Vec<_>>()
    };
    let is_indicator = |column: &Column| {
        let cells = || column.given().take(1000).map(|(_, cell)| cell).filter(|cell| !value::is_gap(cell));
        // A stray cell is an error later, and does not make the class vanish.
        3 * cells().filter_map(lists::indicator).count() >= 2 * cells().count().max(1)
    };
    let indicators = places(&is_indicator);
    let has_labels = |column: &Column| {
        column.list_at.is_some() || Role::Label.rank(&column.name).is_some_and(|rank| rank < 3)
    };
    if indicators.len() > 1 && !table.columns.iter().any(has_labels) {
        return Some(Choice::Indicators(indicators));
    }
    let first = table.columns.iter().find_map(|column| names::stem(&column.name))?;
    let numbered = places(&|column| names::stem(&column.name) == Some(first));
    (numbered.len() > 1 && !table.columns.iter().any(has_labels)).then_some(Choice::Several(numbered))
}

impl Choice {
    pub fn places(&self) -> &[usize] {
        match self {
            Self::One(at) => slice::from_ref(at),
            Self::Several(places) | Self::Indicators(places) => places,
        }
    }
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

fn fit(column: &Column, rows: usize, origin: Origin, options: &Options) -> Fit {
    let name = column.name.to_lowercase();
    let is_list = |(_, cell): (usize, &str)| cell.contains(['|', ';']) || lists::bracketed(cell).is_some();
    if origin == Origin::GraphFile && DRAWING.contains(&name.as_str()) {
        return Fit::No;
    } else if options.multi_label && (column.list_at.is_some() || column.given().take(1000).any(is_list)) {
        let mut items = column.given().take(1000).flat_map(|(_, cell)| lists::split(cell, Some('|')));
        let are_measures = items.any(|item| item.parse::<f64>().is_ok_and(|number| number.fract() != 0.0));
        return if are_measures || column.given().len() == 0 { Fit::No } else { Fit::Lists };
    } else if column.list_at.is_some() {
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
pub fn name_column<'a>(table: &'a NodeTable, labels: &[usize]) -> Option<&'a Column> {
    NAMES.iter().find_map(|name| {
        let place = table.columns.iter().position(|column| column.name.eq_ignore_ascii_case(name))?;
        let column = &table.columns[place];
        let names = || column.given().map(|given| given.1).filter(|name| !name.is_empty());
        let varied = || names().take(1000).collect::<HashSet<_>>().len() * 3 > names().take(1000).count() * 2;
        (!labels.contains(&place) && column.list_at.is_none() && varied()).then_some(column)
    })
}
