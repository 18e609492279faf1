//! A first row that counts the nodes and the edges, as in the inputs of textbooks and contests.

use nodekin_support::text::quoted;

use crate::draft::Draft;
use crate::keys::KeySet;
use crate::table::Head;

/// Takes back the edge that was made from such a row, or tells that the row may be one.
pub fn drop_first_row(head: &Head, draft: &mut Draft) {
    let row = &head.rows[0];
    let numbers: Option<Vec<usize>> =
        row.iter().filter(|cell| !cell.is_empty()).map(|cell| cell.parse().ok()).collect();
    let edges = draft.edges().saturating_sub(1);
    // Some files list each edge both ways, and count it once.
    let counts_edges = |count: usize| edges > 1 && (count == edges || count.checked_mul(2) == Some(edges));
    let nodes = match numbers.as_deref() {
        Some(&[nodes, columns, count]) if nodes == columns && counts_edges(count) => nodes,
        Some(&[nodes, count] | &[nodes, count, _]) if counts_edges(count) => nodes,
        Some(&[count, nodes]) if counts_edges(count) => nodes,
        _ => return,
    };
    let ends = [0, 1].map(|at| draft.keys.of(&row[at]));
    let Some(first) = draft.chunks.iter().position(|chunk| chunk.ends.first() == Some(&ends)) else { return };
    let others =
        draft.chunks.iter().enumerate().flat_map(|(at, chunk)| &chunk.ends[usize::from(at == first)..]);
    let present: KeySet = others.flatten().copied().collect();
    let is_within = |key| draft.keys.text(key).parse().is_ok_and(|id: usize| id <= nodes);
    if present.len() != nodes && !(2 * present.len() > nodes && present.iter().all(is_within)) {
        return;
    }
    let shown = quoted(&row.join(" "));
    if ends[0] != ends[1] && ends.iter().all(|&end| present.contains(end)) {
        draft.notes.push(format!(
            "read the first row, {shown}, as an edge; if it counts nodes and edges, give --skip-rows 1"
        ));
        return;
    }
    let chunk = &mut draft.chunks[first];
    chunk.ends.remove(0);
    if !chunk.weights.is_empty() {
        chunk.weights.remove(0);
        draft.tally.weightless = draft.tally.weightless.saturating_sub(usize::from(row.len() == 2));
    }
    draft.notes.push(format!(
        "took the first row, {shown}, as the counts of nodes and edges; --skip-rows 0 reads it as an edge"
    ));
}
