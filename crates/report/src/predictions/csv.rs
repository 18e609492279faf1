//! Predictions as CSV (RFC 4180, with line feeds) that is safe to open in a spreadsheet.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;

use nodekin_classify::Predictions;
use nodekin_graph::{ClassId, Network, Node};

use super::{blocks, numbers_a_node, table, top};
use crate::pipeline::write_in_pieces;

/// Numbers in the piece that one thread formats at a time.
const PIECE_NUMBERS: usize = 1 << 15;
/// What starts a formula. East Asian spreadsheets also take the full-width forms.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// Writes a header and the rows of every node. Each number has the fewest digits that read back exactly.
///
/// With `guard_formulas`, ids and labels go through [`spreadsheet_safe`].
pub fn write_predictions_csv(
    network: &Network,
    predictions: &Predictions,
    guard_formulas: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let columns = table(network, predictions, 0..0).columns;
    writeln!(out, "{}", columns.iter().map(|(name, _)| field(name, false)).collect::<Vec<_>>().join(","))?;

    let classes = &network.labels.classes;
    let labels: Vec<_> = classes.iter().map(|class| field(class, guard_formulas)).collect();
    let label = |class: Option<ClassId>| class.map_or("", |class| &labels[class.index()]);
    let (blocks, numbers) = (blocks(predictions), numbers_a_node(predictions));
    let format = |nodes: Range<usize>| {
        let mut text = String::with_capacity(nodes.len() * (32 + 20 * numbers));
        let mut digits = zmij::Buffer::new();
        for node in nodes.start as Node..nodes.end as Node {
            let push_id = |text: &mut String| {
                network.ids.get(node).with(|id| text.push_str(&field(id, guard_formulas)));
            };
            match predictions {
                Predictions::Single(labelling) => {
                    let outcome = labelling.outcomes[node as usize];
                    push_id(&mut text);
                    text.extend([",", label(outcome.class()), ",", outcome.status()]);
                }
                Predictions::Multiple(labelling) => {
                    let set = labelling.labels.set(node as usize);
                    let names: Vec<_> = set.iter().map(|class| classes[class.index()].as_str()).collect();
                    let status = labelling.statuses[node as usize].word();
                    push_id(&mut text);
                    text.extend([",", &field(&names.join("|"), guard_formulas), ",", status]);
                }
                Predictions::Top(lists) => {
                    for row in top::rows(lists, node) {
                        text.extend((row.rank > 1).then_some('\n'));
                        push_id(&mut text);
                        text.extend([
                            ",",
                            &row.rank.to_string(),
                            ",",
                            label(row.class),
                            ",",
                            row.status.word(),
                        ]);
                        for number in [row.p].into_iter().chain(lists.has_scores.then_some(row.score)) {
                            text.extend([",", number.map_or("", |number| digits.format(number))]);
                        }
                    }
                }
            }
            for &number in blocks.iter().flat_map(|(_, block)| block.row(node)) {
                text.extend([",", digits.format(number)]);
            }
            text.push('\n');
        }
        text
    };
    let piece_nodes = PIECE_NUMBERS.div_ceil(numbers);
    write_in_pieces(network.ids.len(), piece_nodes, format, |text| out.write_all(text.as_bytes()))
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
pub fn field(text: &str, guard_formulas: bool) -> Cow<'_, str> {
    let text = if guard_formulas { spreadsheet_safe(text) } else { text.into() };
    let splits = text.bytes().any(|byte| matches!(byte, b',' | b'"' | b'\n' | b'\r' | b';' | b'\t'));
    if splits || text.trim().len() < text.len() {
        format!("\"{}\"", text.replace('"', "\"\"")).into()
    } else {
        text
    }
}
