//! The labels: their table, their column, and the classes in it.

mod classes;
mod column;
mod sets;
mod table;

use nodekin_graph::{Labels, Node};

pub use self::column::{Choice, Origin, choose, name_column};
pub use self::table::{LabelSource, LabelTable};
use crate::Labelled;
use crate::error::{Result, listed, refuse};
use crate::nodes::NodeTable;
use crate::options::Options;

/// The labels in the chosen columns. `nodes` holds the node of each row.
pub fn read(
    table: &NodeTable,
    choice: &Choice,
    nodes: &[Node],
    options: &Options,
    labelled: Labelled,
    notes: &mut Vec<String>,
) -> Result<Labels> {
    let columns = || choice.places().iter().map(|&at| &table.columns[at]);
    if let Some(fault) = columns().find_map(|column| column.fault.clone()) {
        return Err(fault);
    }
    let labels = match choice {
        &Choice::One(at) if !options.multi_label => {
            classes::read(table, &table.columns[at], nodes, options, labelled, notes)?
        }
        _ => sets::read(table, choice, nodes, options, notes)?,
    };
    if labels.classes.is_empty() && labelled == Labelled::Required {
        refuse!(
            "no node has a known label in {}; label a few nodes of each class",
            listed(columns().map(|column| &column.name))
        );
    }
    Ok(labels)
}
