//! Several labels a node: in several rows, in a list, or as a column of 0 and 1 for each class.

use std::collections::{BTreeMap, HashSet};

use nodekin_graph::{Known, LabelSets, Labels, Node};
use nodekin_support::text::quoted;

use super::classes::Classes;
use super::column::Choice;
use crate::error::{Result, refuse};
use crate::nodes::NodeTable;
use crate::options::Options;
use crate::{lists, value, warnings};

pub fn read(
    table: &NodeTable,
    choice: &Choice,
    nodes: &[Node],
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Labels> {
    let mut classes = Classes::new(options);
    let mut sets: BTreeMap<Node, Vec<usize>> = BTreeMap::new();
    let has_one_row_each = nodes.iter().collect::<HashSet<_>>().len() == nodes.len();
    for column in choice.places().iter().map(|&at| &table.columns[at]) {
        if let Choice::Indicators(_) = choice {
            // A column without a name is the class of its number, counted as NumPy does.
            let number = choice.places().partition_point(|&at| table.columns[at].place < column.place);
            let name = if table.has_header || column.place.is_none() {
                column.name.clone()
            } else {
                number.to_string()
            };
            let place = classes.place(&name, column)?;
            for (row, cell) in column
                .values(table.len())
                .filter(|(_, cell)| !classes.is_unknown(cell) && !value::is_gap(cell))
            {
                let Some(is_member) = lists::indicator(cell) else {
                    refuse!(at table.line(row), "{} in {} is not 0 or 1; correct it, or drop the column", quoted(cell), quoted(&column.name))
                };
                sets.entry(nodes[row]).or_default().extend(place.filter(|_| is_member));
            }
            continue;
        }
        let cells: Vec<(usize, &str)> = column.values(table.len()).collect();
        // Labels that come one to a cell may hold commas.
        let is_listed = has_one_row_each && column.list_at.is_none() && choice.places().len() == 1;
        let separator = lists::separator(cells.iter().map(|&(_, cell)| cell), is_listed);
        if separator == Some(',') {
            notes.push(format!(
                "split the labels in {} at commas; write | between them if a class has a comma",
                quoted(&column.name)
            ));
        }
        for (row, cell) in cells {
            let items = lists::split(cell, separator);
            if classes.is_unknown(cell)
                || !items.is_empty() && items.iter().all(|item| classes.is_unknown(item))
            {
                continue;
            }
            let set = sets.entry(nodes[row]).or_default();
            for item in items {
                set.extend(classes.place(&item, column).map_err(|error| error.at(table.line(row)))?);
            }
        }
    }
    let (classes, class_of) = classes.sorted();
    notes.extend(warnings::about_classes(&classes, options));
    let sets =
        sets.into_iter().map(|(node, set)| (node, set.into_iter().map(|place| class_of[place]).collect()));
    Ok(Labels {
        known: Known::new(classes.len(), []),
        sets: Some(LabelSets::new(classes.len(), sets)),
        classes,
    })
}
