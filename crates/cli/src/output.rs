//! Standard output: text, JSON and aligned tables.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};

use console::{Alignment, measure_text_width, pad_str, truncate_str};
use nodekin_experiment::single::Shown;
use nodekin_experiment::{Error, Result};
use nodekin_support::text::printable;
use serde::Serialize;

/// On a terminal, control characters are spelt out. A reader that closes the pipe has seen enough, which is no error.
pub fn write(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    crate::terminal::finish();
    let mut out = BufWriter::new(io::stdout());
    let written = if io::stdout().is_terminal() {
        let mut bytes = Vec::new();
        write(&mut bytes).and_then(|()| {
            String::from_utf8_lossy(&bytes).lines().try_for_each(|line| writeln!(out, "{}", printable(line)))
        })
    } else {
        write(&mut out)
    };
    match written.and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Failed(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn print(text: &str) -> Result<()> {
    write(|out| out.write_all(text.as_bytes()))
}

pub fn print_json(value: &impl Serialize) -> Result<()> {
    let json = serde_json::to_string_pretty(value).map_err(|error| Error::Failed(error.to_string()))?;
    // JSON may hold the control characters above 126 as they are, but a terminal should not get them.
    let escape =
        |c: char| if c > '~' && c.is_control() { format!("\\u{:04x}", c as u32) } else { c.to_string() };
    print(&(json.chars().map(escape).collect::<String>() + "\n"))
}

/// Aligns rows of cells. The first `texts` columns go to the left and the others to the right.
/// A column with nothing under its heading is left out.
pub fn table(headings: &[&str], texts: usize, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let clean = |cell: &str| truncate_str(&printable(cell), 60, "…").into_owned();
    let mut all = vec![headings.iter().map(|heading| clean(heading)).collect::<Vec<_>>()];
    all.extend(rows.into_iter().map(|row| row.iter().map(|cell| clean(cell)).collect()));
    let used = (0..headings.len()).filter(|&column| all[1..].iter().any(|row| !row[column].is_empty()));
    let widths: Vec<_> = used
        .map(|column| (column, all.iter().map(|row| measure_text_width(&row[column])).max().unwrap_or(0)))
        .collect();
    let line = |row: &Vec<String>| {
        let side = |column| if column < texts { Alignment::Left } else { Alignment::Right };
        let cells: Vec<_> =
            widths.iter().map(|&(column, width)| pad_str(&row[column], width, side(column), None)).collect();
        format!("{}\n", cells.join("  ").trim_end())
    };
    all.iter().map(line).collect()
}

/// Four significant digits.
pub fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if value == 0.0 || (1e-3..1e7).contains(&value.abs()) {
        rounded.to_string()
    } else {
        format!("{value:.3e}")
    }
}

pub fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

/// `7`, or `7 (A book's title)`.
pub fn title(node: &Shown) -> String {
    let name = node.name.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
    printable(&format!("{}{name}", node.node)).into_owned()
}

/// The cells `node`, `name` and `label`, and then the others.
pub fn node_row(node: &Shown, others: impl IntoIterator<Item = String>) -> Vec<String> {
    let own = [Some(&node.node), node.name.as_ref(), node.label.as_ref()]
        .map(|cell| cell.cloned().unwrap_or_default());
    own.into_iter().chain(others).collect()
}
