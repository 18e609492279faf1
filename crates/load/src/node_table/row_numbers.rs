//! Tables without ids, in which a row's place says which node it is for.

use nodekin_graph::TextList;
use nodekin_support::text::counted;

use crate::error::{Error, Result, refuse};
use crate::nodes::{Column, NodeTable};
use crate::table::{Given, IsNode};

/// Gives each row its number as its id, counting from 0 or from 1 as the graph does.
pub fn number_rows(
    nodes: &mut NodeTable,
    first_id: Option<i64>,
    is_node: IsNode,
    given: &Given,
    notes: &mut Vec<String>,
) -> Result<()> {
    let has = |id: i64| is_node(&id.to_string());
    let filled = nodes.columns.iter().map(Column::height).max().unwrap_or(0);
    let mut rows = nodes.len() as i64;
    let first = first_id.unwrap_or(i64::from(!has(0) && has(1)));
    // Empty lines at the end of a file are for no node.
    while rows > filled as i64 && !has(first.saturating_add(rows - 1)) {
        rows -= 1;
    }
    let (last, count) = (first.saturating_add(rows - 1), counted(rows as usize, "row"));
    let remedy = given.remedy("offset gives the first row's id");
    // Rows past the graph's last node are isolated nodes, unless the count may be off.
    let has_gaps =
        nodes.columns.iter().all(|column| column.numbers.is_none() && column.given().len() < filled);
    if rows == 0 || first_id.is_none() && (has(last + 1) || !has(last) && (!has(0) || has_gaps)) {
        refuse!(
            "no column holds the graph's ids, and the {count} are not one for each node by its number; \
             give at least two columns, one of them ids{remedy}"
        );
    } else if !nodes.has_header
        && given.header.is_none()
        && !has(last)
        && has(last - 1)
        && is_pandas_header(nodes)
    {
        let remedy = given.remedy("header yes or no decides");
        return Err(Error::new(format!(
            "the table has a row more than the graph has nodes, so this may be a header{remedy}"
        ))
        .at(nodes.line(0)));
    }
    nodes.ids = (first..=last).map(|id| id.to_string()).collect::<TextList>();
    notes.push(format!("the table has no ids, so its {count} are for the nodes {first} to {last}{remedy}"));
    Ok(())
}

/// Whether the first row is the numbers that pandas gives unnamed columns.
fn is_pandas_header(nodes: &NodeTable) -> bool {
    nodes.columns.iter().enumerate().all(|(at, column)| column.given().next() == Some((0, &at.to_string())))
}
