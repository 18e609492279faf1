//! Predictions as CSV (RFC 4180, with line feeds) that is safe to open in a spreadsheet.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;

use nodekin_classify::Labelling;
use nodekin_graph::{Network, Node};

use super::{blocks, numbers_in_a_row};
use crate::pipeline::write_in_pieces;

/// Numbers in the piece that one thread formats at a time.
const PIECE_NUMBERS: usize = 1 << 15;
/// What starts a formula. East Asian spreadsheets also take the full-width forms.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// Writes a header and a row for every node. Each number has the fewest digits that read back exactly.
///
/// With `guard_formulas`, ids and labels go through [`spreadsheet_safe`].
pub fn write_predictions_csv(
    network: &Network,
    labelling: &Labelling,
    guard_formulas: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let classes = &network.labels.classes;
    let mut header = String::from("node,label,status");
    for (prefix, _) in blocks(labelling) {
        for class in classes {
            header.push(',');
            header.push_str(&field(&format!("{prefix}{class}"), false));
        }
    }
    writeln!(out, "{header}")?;

    let labels: Vec<_> = classes.iter().map(|class| field(class, guard_formulas)).collect();
    let numbers = numbers_in_a_row(labelling);
    let format = |rows: Range<usize>| {
        let mut text = String::with_capacity(rows.len() * (32 + 20 * numbers));
        let mut digits = zmij::Buffer::new();
        for node in rows {
            let outcome = labelling.outcomes[node];
            network.ids.get(node as Node).with(|id| text.push_str(&field(id, guard_formulas)));
            text.extend([
                ",",
                outcome.class().map_or("", |class| &labels[class.index()]),
                ",",
                outcome.status(),
            ]);
            for (_, block) in blocks(labelling) {
                for &number in block.row(node as Node).iter() {
                    text.extend([",", digits.format(number)]);
                }
            }
            text.push('\n');
        }
        text
    };
    let piece_rows = PIECE_NUMBERS.div_ceil(numbers);
    write_in_pieces(labelling.outcomes.len(), piece_rows, format, |text| out.write_all(text.as_bytes()))
}

/// The text, with an apostrophe in front if a spreadsheet would run it as a formula.
///
/// Plain numbers such as `-1`, and a lone sign, stay as they are. Text that already looks guarded gets
/// one more apostrophe, so that two ids never become one.
pub fn spreadsheet_safe(text: &str) -> Cow<'_, str> {
    let bare = text.trim_start_matches('\'');
    let visible = bare.trim_start_matches(|c: char| c.is_whitespace() || c.is_control());
    let runs = visible.starts_with(FORMULA_STARTS) && !matches!(visible, "+" | "-") && !is_number(visible);
    if runs || bare.starts_with(['\t', '\r']) { format!("'{text}").into() } else { text.into() }
}

/// Rust would also parse `-inf`, which to a spreadsheet is a formula with a name in it.
fn is_number(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte)) && text.parse::<f64>().is_ok()
}

/// Semicolons and tabs are quoted too, since some spreadsheets split at them.
fn field(text: &str, guard_formulas: bool) -> Cow<'_, str> {
    let text = if guard_formulas { spreadsheet_safe(text) } else { text.into() };
    let splits = text.bytes().any(|byte| matches!(byte, b',' | b'"' | b'\n' | b'\r' | b';' | b'\t'));
    if splits || text.trim().len() < text.len() {
        format!("\"{}\"", text.replace('"', "\"\"")).into()
    } else {
        text
    }
}
