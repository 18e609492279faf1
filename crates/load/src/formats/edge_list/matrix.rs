//! An adjacency matrix that was saved as a table.

use std::collections::HashSet;

use nodekin_support::text::{counted, quoted};

use crate::draft::{Arrow, Draft, push_edge};
use crate::error::{Result, refuse};
use crate::keys::Key;
use crate::options::Options;
use crate::roles::{self, Matrix};
use crate::table::{Table, names};
use crate::{sides, value};

pub fn read(table: &mut Table, shape: &Matrix, draft: &mut Draft, options: &Options) -> Result<()> {
    let (start, size) = (shape.entries.start, shape.entries.len());
    let mut sample = table.head.rows.iter().flat_map(|row| row.iter().skip(start).take(size));
    let decimal = options.decimal.or_else(|| sample.find_map(|cell| value::decimal_mark(cell)));
    let (mut rows, mut chunks, mut has_weights) = (Vec::new(), Vec::new(), false);
    let (mut skips, mut sum, mut total_row) = (shape.skips_first_row, 0.0, None);
    let mut entries = Vec::new();
    table.for_each_row(|row| {
        if std::mem::take(&mut skips) {
            return Ok(());
        }
        for (column, cell) in
            row.cells.iter().skip(start).take(size).enumerate().filter(|(_, cell)| *cell != "0")
        {
            let weight = match &**cell {
                "x" | "X" | "1" => 1.0,
                cell if cell.eq_ignore_ascii_case("true") => 1.0,
                cell if value::is_gap(cell) || cell.eq_ignore_ascii_case("false") => 0.0,
                cell if !value::is_number(cell) => {
                    refuse!("the entry {} of the matrix is not a number; correct it", quoted(cell))
                }
                cell if options.weighted => value::weight(cell, decimal)?,
                cell => value::weight(cell.trim_start_matches('-'), decimal)?,
            };
            if weight != 0.0 {
                entries.push((column as Key, weight));
            }
        }
        let name = shape.row_names.map(|at| row.cell(at));
        let row_sum: f64 = entries.iter().map(|&(_, weight)| weight).sum();
        let is_total =
            |name: &&str| names::is_total(name) && !shape.columns.iter().any(|column| column == name);
        if let Some(name) = name.filter(is_total).filter(|_| rows.len() > 1 && roles::is_sum(row_sum, sum)) {
            total_row = Some(name.to_owned());
            entries.clear();
            return Ok(());
        }
        sum += row_sum;
        for (column, weight) in entries.drain(..) {
            has_weights |= weight != 1.0;
            push_edge(&mut chunks, [rows.len() as Key, column], options.weighted.then_some(weight));
        }
        match name {
            Some("") => refuse!("this row of the matrix has no name; fill it in, or delete the row"),
            name => rows.push(name.map_or_else(|| rows.len().to_string(), String::from)),
        }
        Ok(())
    })?;
    if shape.is_square && rows.len() != size {
        refuse!(
            "this looks like an adjacency matrix, but has {} and {}; complete it, or give --bipartite \
             if they are two kinds of node",
            counted(rows.len(), "row"),
            counted(size, "column")
        );
    }
    let columns = match &shape.columns[..] {
        [] if shape.is_square => rows.clone(),
        [] => (0..size).map(|column| column.to_string()).collect(),
        names => names.to_vec(),
    };
    if shape.is_square && shape.row_names.is_none() {
        rows.clone_from(&columns);
    }
    for names in [&rows, &columns] {
        let mut seen = HashSet::from([""]);
        if let Some(name) = names.iter().find(|name| !seen.insert(name)) {
            refuse!("the name {} in the matrix is empty or repeated; give each node its own", quoted(name));
        }
    }
    let keys = |names: &[String]| names.iter().map(|name| draft.keys.of(name)).collect::<Vec<Key>>();
    let keys = [keys(&rows), keys(&columns)];
    for ends in chunks.iter_mut().flat_map(|chunk| &mut chunk.ends) {
        *ends = [0, 1].map(|side| keys[side][ends[side] as usize]);
    }
    let (height, width) = (counted(rows.len(), "row"), counted(size, "column"));
    draft.notes.push(format!(
        "read a matrix of {height} and {width}; --source-column and --target-column read an edge list"
    ));
    for (noun, name) in [("row", &total_row), ("column", &shape.total_column)] {
        draft.notes.extend(
            name.iter().map(|name| format!("skipped the {noun} {}, which sums the others", quoted(name))),
        );
    }
    if has_weights && !options.weighted {
        draft.note_unused_weights(" in the matrix");
    }
    for id in &rows {
        draft.nodes.push(id, None);
    }
    if shape.is_crosstab {
        let sources: HashSet<&String> = rows.iter().collect();
        for id in columns.iter().filter(|id| !sources.contains(id)) {
            draft.nodes.push(id, None);
        }
        draft
            .notes
            .push("a row and a column of the same name are one node; --bipartite keeps them apart".into());
    }
    if shape.is_square || shape.is_crosstab {
        draft.add_matrix(chunks, options);
    } else {
        draft.chunks = chunks;
        sides::separate_with(
            draft,
            [shape.row_names.map_or("", |at| table.head.title(at)), ""],
            false,
            &columns,
        );
        let chunks = std::mem::take(&mut draft.chunks);
        draft.add(chunks, Arrow::Unstated, options);
    }
    Ok(())
}
