//! The two columns that are an edge's ends.
//!
//! Every pair of columns is scored by its place and by the `evidence` of its names and values.

use std::collections::HashSet;

use nodekin_support::text::quoted;

use super::evidence::{Column, MIN_ROWS, Reading, penalty};
use super::profile::{Kind, Profile};
use crate::error::{Result, refuse};
use crate::table::Head;
use crate::table::names::{self, EndName, Pairing};

/// Gives some ids of the label table. It is called only if the ends are in doubt, as it may read a file.
pub type LabelIds<'a> = &'a dyn Fn() -> HashSet<String>;

/// A reading that leads by less is refused.
const CLOSE: f64 = 1.0;
/// A reading that leads by less is told.
const PLAUSIBLE: f64 = 2.0;
/// Beyond these first columns, only those that are named as ends are tried.
const MAX_COLUMNS: usize = 24;

/// `given` has the ends that the user chose, and `weight` is known to be no end.
pub fn choose(
    head: &Head,
    given: [Option<usize>; 2],
    weight: Option<usize>,
    label_ids: Option<LabelIds>,
    notes: &mut Vec<String>,
) -> Result<[usize; 2]> {
    if let [Some(source), Some(target)] = given {
        return Ok([source, target]);
    }
    let columns = columns(head, given, weight);
    if given == [None; 2] {
        refuse_split_ids(head)?;
    }
    let mut readings = readings(head, &columns, given);
    favour_customary(head, &mut readings);
    if let Some(label_ids) = label_ids.filter(|_| readings.len() > 1) {
        favour_labelled(&mut readings, label_ids);
    }
    readings.sort_by(|a, b| b.score.total_cmp(&a.score));
    let Some((best, rivals)) = readings.split_first() else {
        refuse!(
            "an edge list needs two columns, and this has one; if a mark separates them, give it with --delimiter"
        )
    };
    let others: Vec<&Column> =
        columns.iter().filter(|column| !best.has(column) && column.penalty < 2.0).collect();
    refuse_if_unclear(head, best, rivals, &others)?;
    if is_in_doubt(head, best, rivals, &others) {
        let ends = best.shown(head);
        notes.push(format!(
            "edges go from the column {ends}; --source-column and --target-column pick others"
        ));
    }
    Ok(best.ends.map(|end| end.at))
}

/// Numbers without a header nearly always begin with the ends, so it takes more to overrule that.
fn is_customary(head: &Head, reading: &Reading) -> bool {
    let is_first = |(end, at): (&&Column, usize)| end.at == at && end.profile.is_numeric();
    !head.has_header() && reading.ends.iter().zip(head.used()).all(is_first)
}

/// Keeps the first two columns ahead unless something speaks against them. Later ones, such as a start and an
/// end, may match by chance. The lead is small enough for the choice to be told.
fn favour_customary(head: &Head, readings: &mut [Reading]) {
    let Some((first, rivals)) = readings.split_first_mut() else { return };
    if !is_customary(head, first) || head.rows.len() < MIN_ROWS {
        return;
    }
    let lead = CLOSE.midpoint(PLAUSIBLE);
    // A time, a layer or an edge's own id would have its equal values together, or few values.
    let [is_source, is_target] = first.ends.map(|end| end.penalty == 0.0 && !end.profile.is_grouped());
    for rival in rivals.iter_mut().filter(|rival| !rival.has(first.ends[0])) {
        let is_unfounded = match rival.has(first.ends[1]) {
            true => is_source && rival.avoided_loops() < PLAUSIBLE,
            false => is_source || is_target,
        };
        if is_unfounded {
            rival.score = rival.score.min(first.score - lead);
        }
    }
    let best_rival = rivals.iter().map(|rival| rival.score).fold(f64::MIN, f64::max);
    let penalty = first.ends[0].penalty.max(first.ends[1].penalty);
    if penalty < 1.5 && (first.score >= best_rival || first.by_values() > 3.5)
        || penalty < 2.0 && first.is_key()
    {
        first.score = first.score.max(best_rival + lead);
    }
}

/// `others` are the columns beside the `best` reading's that could be an end.
fn refuse_if_unclear(head: &Head, best: &Reading, rivals: &[Reading], others: &[&Column]) -> Result<()> {
    let is_close = |rival: &&Reading| {
        let is_usual = is_customary(head, rival) && rival.ends.iter().all(|end| end.penalty == 0.0);
        best.score - rival.score < if is_usual { PLAUSIBLE } else { CLOSE }
    };
    if let Some(rival) = rivals.iter().filter(is_close).find(|rival| !best.is_like(rival)) {
        refuse!(
            "the edges may go from the column {} or from {}; give --source-column and --target-column",
            best.shown(head),
            rival.shown(head)
        );
    }
    let is_named = |end: &&Column| names::is_noun(end.profile.name) || end.name.side().is_some();
    let has_evidence = best.pairing.is_some() || best.shared > 0 || best.ends.iter().all(is_named);
    if head.has_header() && !has_evidence && others.iter().any(|column| column.profile.kind == Kind::Text) {
        refuse!(
            "it is not clear which of the columns {} are an edge's ends; give --source-column and --target-column",
            head.listed(head.used())
        );
    }
    Ok(())
}

/// Whether the user should be told which columns were taken.
fn is_in_doubt(head: &Head, best: &Reading, rivals: &[Reading], others: &[&Column]) -> bool {
    let is_plausible = |rival: &Reading| {
        let is_named =
            rival.pairing > Some(Pairing::Possible) || rival.pairing.is_some() && best.is_like(rival);
        best.score - rival.score < PLAUSIBLE
            || is_named && rival.ends.iter().all(|end| end.penalty < 1.5)
            || best.pairing.is_none() && rival.by_values() > 3.5
    };
    if rivals.iter().any(is_plausible) {
        return true;
    } else if head.has_header() || rivals.is_empty() {
        return best.pairing.is_none() && !others.is_empty();
    }
    // A list that is sorted by time or by layer, and then by source, shows few values in its first two columns.
    // So do triples whose second column is the relation. Either way, the pairs repeat.
    let may_be_end = |column: &Column| {
        head.rows.len() >= MIN_ROWS
            && best.ends.iter().any(|end| column.profile.distinct.len() > end.profile.distinct.len())
            && !best.is_key()
    };
    best.ends.map(|end| end.at) != [0, 1]
        || best.ends[0].penalty > 1.5
        || others.iter().any(|column| column.profile.kind == Kind::Text || may_be_end(column))
}

fn columns(head: &Head, given: [Option<usize>; 2], weight: Option<usize>) -> Vec<Column<'_>> {
    let mut columns = Vec::new();
    for (place, at) in head.used().into_iter().filter(|&at| Some(at) != weight).enumerate() {
        let name = EndName::new(head.title(at));
        let is_named = name.side().is_some() && columns.len() < 2 * MAX_COLUMNS;
        if place < MAX_COLUMNS || is_named || given.contains(&Some(at)) {
            let profile = Profile::new(head, at);
            columns.push(Column { at, penalty: penalty(head, at, &profile), profile, name, describes: None });
        }
    }
    // Telephone numbers look like times, and arXiv's ids like measurements.
    if let [a, b, rest @ ..] = &mut columns[..]
        && !head.has_header()
        && a.profile.is_numeric()
        && a.penalty.min(b.penalty) >= 4.0
        && (rest.len() < 2 || !a.profile.distinct.is_disjoint(&b.profile.distinct))
    {
        (a.penalty, b.penalty) = (0.0, 0.0);
    }
    for place in 0..columns.len() {
        let describes =
            |other: &&Column| other.penalty < 2.0 && columns[place].profile.describes(&other.profile);
        columns[place].describes = columns.iter().find(describes).map(|other| other.at);
    }
    columns
}

fn readings<'a>(head: &Head, columns: &'a [Column<'a>], given: [Option<usize>; 2]) -> Vec<Reading<'a>> {
    // Most tables put the ends first, but for a counter or a time.
    let mut in_order: Vec<&Column> = columns.iter().collect();
    in_order.sort_by_key(|column| (!given.contains(&Some(column.at)), column.penalty >= 2.0));
    let is_first = |column: &Column| in_order.iter().take(2).any(|first| first.at == column.at);
    let mut readings = Vec::new();
    for (place, a) in columns.iter().enumerate() {
        for b in
            columns[place + 1..].iter().filter(|b| given.iter().flatten().all(|at| [a.at, b.at].contains(at)))
        {
            let (forward, backward) = (a.name.pairing(&b.name), b.name.pairing(&a.name));
            let is_reversed = match given {
                [Some(source), _] => source == b.at,
                [_, Some(target)] => target == a.at,
                _ if forward != backward => backward > forward,
                _ => matches!([a.name.side(), b.name.side()], [None, Some(0)] | [Some(1), None]),
            };
            let ends = if is_reversed { [b, a] } else { [a, b] };
            let shared = a.profile.distinct.intersection(&b.profile.distinct).count();
            let mut reading = Reading { ends, pairing: forward.max(backward), shared, score: 0.0 };
            let by_place = match b.at - a.at {
                _ if is_first(a) && is_first(b) => 3.0,
                1 => 0.25,
                // The third of three numbers is a weight, and small weights meet small ids.
                _ if b.profile.is_numeric() && !head.has_header() => -2.5,
                _ => 0.0,
            };
            reading.score = by_place + reading.by_names() + reading.by_values() - a.penalty - b.penalty;
            readings.push(reading);
        }
    }
    readings
}

/// Of several pairs of ids, such as numbers and symbols, the label table's is the one that is meant.
fn favour_labelled(readings: &mut [Reading], label_ids: LabelIds) {
    let best = readings.iter().map(|reading| reading.score).fold(f64::MIN, f64::max);
    let is_open = |reading: &Reading| reading.pairing.is_some() || best - reading.score < PLAUSIBLE;
    if readings.iter().filter(|reading| is_open(reading)).count() < 2 {
        return;
    }
    let ids = label_ids();
    let found = |reading: &Reading| {
        let [source, target] = reading.ends.map(|end| end.profile.count(|id| ids.contains(id)));
        if reading.pairing.is_some() { source + target } else { source.min(target) }
    };
    let most = readings.iter().filter(|reading| is_open(reading)).map(found).max().unwrap_or(0).max(1);
    for reading in readings.iter_mut().filter(|reading| is_open(reading)) {
        let points = if reading.pairing.is_some() { 8.0 } else { 1.5 };
        reading.score += points * found(reading) as f64 / most as f64;
    }
}

/// Refuses rows such as `Ada Oak Bo Elm`, whose halves are ids and whose words are not.
fn refuse_split_ids(head: &Head) -> Result<()> {
    if !head.is_split_at_spaces || head.has_header() || head.rows.iter().any(|row| row.len() < 4) {
        return Ok(());
    }
    let kinds: Vec<Kind> = (0..head.width.min(9)).map(|at| Profile::new(head, at).kind).collect();
    let recur = |words: usize| {
        let sources: HashSet<_> = head.rows.iter().filter_map(|row| row.get(..words)).collect();
        let is_alike =
            kinds.get(..words) == kinds.get(words..2 * words) && kinds[..words].contains(&Kind::Text);
        is_alike
            && head.rows.iter().filter_map(|row| row.get(words..2 * words)).any(|id| sources.contains(id))
    };
    if (2..=head.width.min(8) / 2).any(recur) || kinds.iter().skip(3).any(|&kind| kind == Kind::Dictionary) {
        refuse!(
            "the ids in rows such as {} seem to hold spaces; put quotes around them or tabs between them, \
             or give --source-column and --target-column if each word is a column",
            quoted(&head.rows[0].join(" "))
        );
    }
    Ok(())
}
