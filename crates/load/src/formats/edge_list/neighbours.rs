//! A table of nodes and their neighbours, turned into a table of edges.

use nodekin_graph::TextList;
use nodekin_support::text::quoted;

use crate::error::Result;
use crate::roles::Neighbours;
use crate::table::{Frame, Table};
use crate::{lists, value};

pub fn unpivot(mut table: Table, shape: &Neighbours) -> Result<Table> {
    let (mut sources, mut targets) = (TextList::default(), TextList::default());
    table.for_each_row(|row| {
        let node = row.cell(shape.node);
        if node.is_empty() {
            return Err(row.fault("has no node; fill it in, or delete the row"));
        }
        let cells = shape.columns.iter().map(|&at| row.cell(at)).filter(|cell| !value::is_gap(cell));
        let mut ids: Vec<String> = cells.flat_map(|cell| lists::split(cell, shape.separator)).collect();
        if ids.is_empty() {
            ids.push(String::new());
        }
        for id in &ids {
            sources.push(node);
            targets.push(id);
        }
        Ok(())
    })?;
    let note = format!(
        "read each row as the node in {} and its neighbours in {}; --source-column and --target-column read it \
         as one edge",
        quoted(&table.head.name(shape.node)),
        table.head.listed(shape.columns.iter().copied())
    );
    let names = vec!["source".into(), "target".into()];
    let mut edges = Table::of_frame(Frame::of_texts(names, vec![sources, targets]));
    edges.notes = table.into_notes().chain([note]).collect();
    Ok(edges)
}
