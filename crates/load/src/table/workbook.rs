//! Workbooks of Excel and LibreOffice: the choice of a sheet, and its cells as text.

use std::collections::HashSet;
use std::io::Cursor;

use calamine::{Data, Range, Reader, SheetType, SheetVisible, open_workbook_auto_from_rs};
use nodekin_support::text::{printable, quoted};

use super::given::{Content, Given};
use super::names;
use crate::error::{Error, Result, listed, refuse};
use crate::limits;

/// A sheet is judged by this many rows and columns.
const GLANCE: usize = 40;

/// The sheet that holds the table as CSV, a line for each row, and a note if another could be meant.
pub fn sheet_as_csv(bytes: &[u8], given: &Given) -> Result<(String, Option<String>)> {
    // A cell takes a few packed bytes in the file, and some dozens in memory.
    limits::room(bytes.len().saturating_mul(20), "reading this workbook")?;
    let mut workbook = open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    if let Some(wanted) = given.sheet {
        let named = sheets.iter().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase());
        let Some(sheet) = named.or_else(|| sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?)) else {
            let names = listed(sheets.iter().map(|sheet| &sheet.name));
            refuse!("there is no sheet {}; the sheets are {names}", quoted(wanted))
        };
        return Ok((csv(&workbook.worksheet_range(&sheet.name).map_err(damaged)?), None));
    }
    let (mut best, mut filled) = (None, 0);
    for sheet in sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
        let cells = workbook.worksheet_range(&sheet.name).map_err(damaged)?;
        if !cells.is_empty() {
            filled += 1;
            let fit = fit(&sheet.name, &cells, given);
            if best.as_ref().is_none_or(|&(best, _, _)| fit > best) {
                best = Some((fit, &sheet.name, cells));
            }
        }
    }
    let Some((_, name, cells)) = best else {
        refuse!("this workbook is empty; check that it is the right file")
    };
    let note = (filled > 1)
        .then(|| format!("read the sheet {}{}", quoted(name), given.remedy("sheet picks another")));
    Ok((csv(&cells), note))
}

/// How well a sheet's name and first cells suit the table that is wanted.
fn fit(name: &str, cells: &Range<Data>, given: &Given) -> usize {
    let rows: Vec<Vec<String>> =
        cells.rows().take(GLANCE).map(|row| row.iter().take(GLANCE).map(text).collect()).collect();
    let column =
        |at: usize| rows.iter().map(|row| row[at].as_str()).filter(|cell| !cell.is_empty()).collect();
    let columns: Vec<HashSet<&str>> = (0..rows[0].len()).map(column).collect();
    let names_ends = rows.iter().any(|row| names::names_ends(row));
    let shares_values = columns.array_windows().any(|[a, b]| a.intersection(b).nth(1).is_some());
    let (name, words) = (name.to_lowercase(), given.sheet_names.split(' '));
    let by_name =
        words.rev().enumerate().filter(|(_, word)| name.contains(word)).last().map_or(0, |(at, _)| 10 + at);
    let by_cells = match given.content {
        Content::Edges => [names_ends, shares_values, columns.len() > 1],
        Content::Nodes(is_node) | Content::Sets(is_node) => {
            let has_nodes =
                columns.iter().any(|column| column.iter().filter(|cell| is_node(cell)).nth(1).is_some());
            [has_nodes && !names_ends, has_nodes && !shares_values, has_nodes]
        }
    };
    by_name + by_cells.into_iter().fold(0, |fit, holds| 2 * fit + usize::from(holds))
}

fn csv(cells: &Range<Data>) -> String {
    // Empty rows at the top are kept, so that a line's number is the row's.
    let mut csv = "\n".repeat(cells.start().map_or(0, |(row, _)| row as usize));
    for row in cells.rows() {
        for (at, cell) in row.iter().map(text).enumerate() {
            csv.push_str(if at > 0 { "," } else { "" });
            if cell.contains([',', '"', '\n', '\r', '{', '(']) {
                csv.extend(["\"", &cell.replace('"', "\"\""), "\""]);
            } else {
                csv.push_str(&cell);
            }
        }
        csv.push('\n');
    }
    csv
}

fn text(cell: &Data) -> String {
    match cell {
        Data::DateTime(moment) if moment.is_datetime() => match moment.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
        // A formula that failed, such as a look-up that found nothing, has no value.
        Data::Error(_) => String::new(),
        cell => cell.to_string(),
    }
}

fn damaged(fault: calamine::Error) -> Error {
    let cause: String = fault.to_string().chars().take(160).collect();
    Error::new(format!(
        "this is no workbook that can be read ({}); remove its password if it has one, or save the sheet as CSV",
        printable(&cause)
    ))
}
