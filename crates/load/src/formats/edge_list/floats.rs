//! One end as `7` and the other as `7.0`: pandas turns a column of integers into floats if it has a gap.

use hashbrown::HashMap;
use nodekin_support::text::quoted;

use crate::draft::Draft;
use crate::options::Options;
use crate::table::Head;
use crate::value::whole_part;

/// Reads an end that is all whole floats as integers, if the other end is all integers.
pub fn match_ends(head: &Head, ends: [usize; 2], draft: &mut Draft, options: &Options) {
    let is_float = |end: &usize| {
        head.cells(ends[*end]).all(|cell| whole_part(cell).is_some())
            && head.cells(ends[1 - end]).all(|cell| cell.parse::<i64>().is_ok())
    };
    let Some(end) = (0..2).find(is_float).filter(|_| !options.bipartite) else { return };
    let mut floats = head.cells(ends[end]);
    // A single row is no evidence of a column's type.
    let (Some(example), Some(_)) = (floats.next(), floats.next()) else { return };
    let (keys, mut integers) = (&draft.keys, HashMap::new());
    // Edges that go both ways have been repeated backwards, so a float may be at either end.
    for key in draft.chunks.iter_mut().flat_map(|chunk| chunk.ends.as_flattened_mut()) {
        let integer = || whole_part(&keys.text(*key)).map_or(*key, |whole| keys.of(whole));
        *key = *integers.entry(*key).or_insert_with(integer);
    }
    draft.notes.push(format!(
        "read ids such as {} as integers, as the other end's are; --bipartite keeps them apart",
        quoted(example)
    ));
}
