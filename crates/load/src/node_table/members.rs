//! Labels as lists of each class's members: a class a line, as SNAP has its communities, or a class a column.

use std::collections::HashSet;

use crate::error::Result;
use crate::limits;
use crate::nodes::{Column, NodeTable};
use crate::table::{Body, Head, IsNode, Role, Table, names};
use crate::value::is_number;

#[derive(Clone, Copy)]
pub enum Shape {
    Lines,
    Columns,
}

/// Which way the classes run, if nearly every cell is a node and most are different nodes.
pub fn shape(head: &Head, is_node: IsNode) -> Option<Shape> {
    let cells = || head.rows.iter().flatten().filter(|cell| !cell.is_empty());
    let distinct: HashSet<&String> = cells().collect();
    let rows = head.rows.len();
    let are_nodes = || 10 * distinct.iter().filter(|cell| is_node(cell)).count() > 9 * distinct.len();
    if head.has_header() {
        let is_class = |name: &String| {
            !names::is_index(name)
                && !names::is_id(name)
                && [Role::Node, Role::Label].iter().all(|role| role.rank(name).is_none())
        };
        // Columns of numbers are too often a node and its attributes, unless they share out the nodes.
        let is_partition =
            distinct.len() == cells().count() && (rows > 9 || !cells().any(|cell| is_number(cell)));
        let has_members = head.width > 1 && (0..head.width).all(|at| head.cells(at).any(is_node));
        (is_partition && head.names.iter().all(is_class) && has_members && are_nodes())
            .then_some(Shape::Columns)
    } else {
        let is_set = |row: &Vec<String>| {
            let mut seen = HashSet::new();
            row.iter().all(|cell| cell.is_empty() || seen.insert(cell))
        };
        (rows > 1 && distinct.len() > 3 * rows && head.rows.iter().all(is_set) && are_nodes())
            .then_some(Shape::Lines)
    }
}

/// A row for each member of each class.
pub fn read(mut table: Table, shape: Shape, notes: &mut Vec<String>) -> Result<NodeTable> {
    if let (Shape::Lines, Body::Text(_, layout)) = (shape, &mut table.body) {
        (layout.width, layout.least) = (limits::COLUMNS, 1);
    }
    let titles = table.head.names.clone();
    let (mut nodes, mut classes, mut lines) = (NodeTable::default(), Column::named("class"), 0);
    table.for_each_row(|row| {
        lines += 1;
        let number = lines.to_string();
        for (at, id) in row.cells.iter().enumerate().filter(|(_, id)| !id.is_empty()) {
            classes.set_exactly(nodes.push(id, row.line), titles.get(at).unwrap_or(&number));
        }
        Ok(())
    })?;
    nodes.id_column = Some((0, String::new()));
    nodes.columns.push(classes);
    let noun = match shape {
        Shape::Lines => "line as the members of a class, numbered from 1",
        Shape::Columns => "column as the members of the class that it names",
    };
    notes.extend(table.into_notes());
    notes.push(format!("read each {noun}; --node-column reads a row for each node"));
    Ok(nodes)
}
