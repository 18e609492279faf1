//! Whole numbers that one file writes as `7` and the other as `7.0`, as pandas and NumPy do beside floats.

use nodekin_graph::TextList;
use nodekin_support::text::quoted;

use crate::table::IsNode;
use crate::value::whole_part;

/// The ids as the graph spells them, if it has none of them as they stand.
pub fn respell<'a>(
    ids: impl Iterator<Item = &'a str>,
    is_node: IsNode,
    notes: &mut Vec<String>,
) -> Option<TextList> {
    let (mut respelled, mut example) = (TextList::default(), None);
    for id in ids {
        if is_node(id) {
            return None;
        }
        let other = match whole_part(id) {
            Some(whole) => whole.to_owned(),
            None => format!("{}.0", id.parse::<i64>().ok()?),
        };
        if example.is_none() && is_node(&other) {
            example = Some([quoted(id), quoted(&other)]);
        }
        respelled.push(&other);
    }
    let [written, meant] = example?;
    notes.push(format!("read ids such as {written} as the graph's {meant}"));
    Some(respelled)
}
