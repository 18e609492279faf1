//! One label a node.

use std::collections::{HashMap, HashSet};

use nodekin_graph::{ClassId, Known, Labels, Node, natural_order};
use nodekin_support::text::{counted, quoted};

use crate::error::{Result, refuse};
use crate::nodes::{Column, NodeTable};
use crate::options::Options;
use crate::table::Role;
use crate::{Labelled, limits, lists, value, warnings};

/// So many decimals that all differ may still be the codes of classes.
const MAX_CODES: usize = 20;

pub fn read(
    table: &NodeTable,
    column: &Column,
    nodes: &[Node],
    options: &Options,
    labelled: Labelled,
    notes: &mut Vec<String>,
) -> Result<Labels> {
    let (id, name) = (|row| quoted(table.ids.get(row)), quoted(&column.name));
    if let Some(row) = column.list_at {
        refuse!(
            at table.line(row),
            "node {} has a list for {name}, not one label; give --multi-label, or pick another with --label",
            id(row)
        );
    }
    let mut classes = Classes::new(options);
    let mut rows = Vec::new();
    for (row, label) in column.values(table.len()) {
        let place = classes.place(label, column).map_err(|error| error.at(table.line(row)))?;
        rows.extend(place.map(|place| (nodes[row], row, place)));
    }
    let (classes, class_of) = classes.sorted();
    rows.sort_unstable();
    rows.dedup_by_key(|&mut (node, _, place)| (node, place));
    if let Some(&[(_, _, first), (_, row, second)]) = rows.array_windows().find(|[a, b]| a.0 == b.0) {
        let [first, second] = [first, second].map(|place| quoted(&classes[class_of[place].index()]));
        refuse!(at table.line(row), "node {} has two labels, {first} and {second}; keep one, or give --multi-label", id(row));
    }
    // Naming the column says that it is meant as it stands.
    let may_refuse = options.label.is_none() && labelled == Labelled::Required && table.id_column.is_some();
    // Classes such as 1.1 and 2.3 may have one example each, so a few need a header that calls them otherwise.
    let may_be_codes =
        classes.len() <= MAX_CODES && (!table.has_header || Role::Label.rank(&column.name).is_some());
    let measured = measurements(&classes, rows.len(), &name)
        .map(|(doubt, is_strong)| (doubt, is_strong && !may_be_codes));
    for (doubt, is_strong) in measured.into_iter().chain(joined(&classes)) {
        if is_strong && may_refuse {
            refuse!("{doubt}, or --label {name} to take each value as a class");
        }
        notes.push(doubt);
    }
    notes.extend(warnings::about_classes(&classes, options));
    let known = Known::new(classes.len(), rows.into_iter().map(|(node, _, place)| (node, class_of[place])));
    Ok(Labels { classes, known, sets: None })
}

/// A doubt, if the classes are numbers that seldom repeat, and whether it is a strong one.
fn measurements(classes: &[String], labelled: usize, name: &str) -> Option<(String, bool)> {
    let has_fraction = |class: &String| {
        class.replace(',', ".").parse::<f64>().is_ok_and(|number| number.fract().abs() > 0.0)
    };
    let are_fractions = 2 * classes.iter().filter(|class| has_fraction(class)).count() > classes.len();
    let are_numbers =
        are_fractions || classes.len() > 20 && classes.iter().all(|class| value::is_number(class));
    (are_numbers && classes.len() > 2 && 2 * classes.len() > labelled).then(|| {
        let values = counted(classes.len(), "different number");
        let doubt = format!("{name} has {values}, which look like measurements and not classes; give a column that groups them");
        (doubt, are_fractions && 10 * classes.len() > 9 * labelled)
    })
}

/// A doubt, if some classes are lists of others, and whether it is a strong one.
fn joined(classes: &[String]) -> Option<(String, bool)> {
    let separator = lists::separator(classes.iter().map(String::as_str), true);
    let items: Vec<Vec<String>> = classes.iter().map(|class| lists::split(class, separator)).collect();
    let mut seen = HashSet::new();
    let recurs = items.iter().flatten().any(|item| !seen.insert(item));
    let (example, _) = classes.iter().zip(&items).find(|(_, items)| items.len() > 1)?;
    // The levels of a taxonomy recur too, but seldom stand alone.
    let is_class = |item: &String| classes.binary_search_by(|class| natural_order(class, item)).is_ok();
    let is_strong = match lists::bracketed(example) {
        Some(_) => example.contains(['\'', '"']),
        None => {
            separator != Some(',') && items.iter().filter(|items| items.len() > 1).flatten().any(is_class)
        }
    };
    recurs.then(|| (format!("{} looks like several labels; give --multi-label", quoted(example)), is_strong))
}

/// The classes, in the order in which they are met.
pub struct Classes {
    places: HashMap<String, usize>,
    unknown: Vec<String>,
}

impl Classes {
    pub fn new(options: &Options) -> Self {
        let unknown = options.unknown.iter().flat_map(|text| [text.clone(), value::clean(text).into()]);
        Self { places: HashMap::new(), unknown: unknown.collect() }
    }

    pub fn is_unknown(&self, label: &str) -> bool {
        self.unknown.iter().any(|text| text == label)
    }

    /// The place of a label of `column`, unless it means "unknown".
    pub fn place(&mut self, label: &str, column: &Column) -> Result<Option<usize>> {
        if self.is_unknown(label) {
            return Ok(None);
        } else if let Some(&place) = self.places.get(label) {
            return Ok(Some(place));
        } else if self.places.len() == limits::CLASSES {
            let (name, most) = (quoted(&column.name), counted(limits::CLASSES, "class"));
            refuse!("{name} has more than the limit of {most}; pick the labels with --label");
        }
        self.places.insert(label.into(), self.places.len());
        Ok(Some(self.places.len() - 1))
    }

    /// The names in their natural order, and the class of each place.
    pub fn sorted(self) -> (Vec<String>, Vec<ClassId>) {
        let mut classes: Vec<(String, usize)> = self.places.into_iter().collect();
        classes.sort_unstable_by(|a, b| natural_order(&a.0, &b.0));
        let mut class_of = vec![ClassId(0); classes.len()];
        for (&(_, place), class) in classes.iter().zip(0..) {
            class_of[place] = ClassId(class);
        }
        (classes.into_iter().map(|(name, _)| name).collect(), class_of)
    }
}
