//! The two columns that are an edge's ends.
//!
//! Every pair of columns is scored in points that add up like log-odds: for its names, its place, the values
//! that its columns share, and against columns that look like counters, times, measurements or categories.

use std::collections::HashSet;

use nodekin_support::text::quoted;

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

struct Column<'a> {
    at: usize,
    profile: Profile<'a>,
    name: EndName,
    /// Points against its being an end, whatever the other is.
    penalty: f64,
    /// The column that this is a property of.
    describes: Option<usize>,
}

struct Reading<'a> {
    ends: [&'a Column<'a>; 2],
    pairing: Option<Pairing>,
    shared: usize,
    score: f64,
}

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
    if let Some(label_ids) = label_ids.filter(|_| readings.len() > 1) {
        favour_labelled(&mut readings, label_ids);
    }
    readings.sort_by(|a, b| b.score.total_cmp(&a.score));
    let Some((best, rivals)) = readings.split_first() else {
        refuse!(
            "an edge list needs two columns, and this has one; if a mark separates them, give it with --delimiter"
        )
    };
    let others = || columns.iter().filter(|column| !best.has(column) && column.penalty < 2.0);
    let has_other_text = others().any(|column| column.profile.kind == Kind::Text);
    let has_evidence = best.pairing.is_some()
        || best.shared > 0
        || best.ends.iter().all(|end| names::is_noun(end.profile.name) || end.name.side().is_some());
    let close = rivals.iter().find(|rival| best.score - rival.score < CLOSE && !best.is_like(rival));
    if let Some(rival) = close {
        refuse!(
            "the edges may go from the column {} or from {}; give --source-column and --target-column",
            best.shown(head),
            rival.shown(head)
        );
    } else if head.has_header() && has_other_text && !has_evidence {
        refuse!(
            "it is not clear which of the columns {} are an edge's ends; give --source-column and --target-column",
            head.listed(head.used())
        );
    }
    let ends = best.ends.map(|end| end.at);
    let is_plausible = |rival: &Reading| {
        let is_named =
            rival.pairing > Some(Pairing::Possible) || rival.pairing.is_some() && best.is_like(rival);
        best.score - rival.score < PLAUSIBLE || is_named && rival.ends.iter().all(|end| end.penalty < 1.5)
    };
    let is_guess = match head.has_header() {
        true => best.pairing.is_none() && others().next().is_some(),
        false => {
            ends != [0, 1] && columns.len() > 2
                || has_other_text
                || columns.len() > 2 && best.ends[0].penalty > 0.0
        }
    };
    if is_guess || rivals.iter().any(is_plausible) {
        let ends = best.shown(head);
        notes.push(format!(
            "edges go from the column {ends}; --source-column and --target-column pick others"
        ));
    }
    Ok(ends)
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
    for place in 0..columns.len() {
        let describes =
            |other: &&Column| other.penalty < 2.0 && columns[place].profile.describes(&other.profile);
        columns[place].describes = columns.iter().find(describes).map(|other| other.at);
    }
    columns
}

fn penalty(head: &Head, at: usize, profile: &Profile) -> f64 {
    let is_year = |cell: &str| cell.parse().is_ok_and(|year: u32| (1800..=2100).contains(&year));
    let is_row_id = at == 0 && names::is_id(profile.name) && profile.is_unique() && head.rows.len() > 1;
    match profile.kind {
        Kind::Dictionary => 12.0,
        _ if profile.is_index(head) => 6.0,
        Kind::Empty => 5.0,
        Kind::Measure => 4.0,
        // Ids may be as large as times are, but then they are spread wider than a few years.
        Kind::Time if !profile.is_numeric() || is_narrow(profile) => 4.0,
        _ if names::is_time(profile.name) || 2 * profile.filled < profile.cells.len() => 4.0,
        _ if is_row_id && EndName::new(profile.name).side().is_none() => 2.5,
        Kind::Integer if profile.all(is_year) => 1.5,
        Kind::Integer if at == 0 && profile.is_counter() => {
            let text_follows = (1..3).all(|next| Profile::new(head, next).kind == Kind::Text);
            // A short count is as likely to be a path.
            if text_follows {
                3.0
            } else if head.rows.len() > 4 {
                1.9
            } else {
                0.0
            }
        }
        _ => 0.0,
    }
}

/// Whether numbers are in order, or within a tenth of each other.
fn is_narrow(profile: &Profile) -> bool {
    let numbers = || profile.cells.iter().filter_map(|cell| cell.parse::<f64>().ok());
    numbers().is_sorted() || numbers().fold(0.0, f64::max) < 1.1 * numbers().fold(f64::MAX, f64::min)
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
                _ if a.profile.is_numeric() && !head.has_header() => -1.0,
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

impl Reading<'_> {
    fn by_names(&self) -> f64 {
        match self.pairing {
            Some(Pairing::Standard) => 10.0,
            Some(Pairing::Usual) => 8.0,
            Some(Pairing::Likely) => 5.0,
            Some(Pairing::Possible) => 3.0,
            None => {
                let is_named = |end: &&Column| end.name.side().is_some() || names::is_noun(end.profile.name);
                let has_side = self.ends.iter().any(|end| end.name.side().is_some());
                let count = self.ends.into_iter().filter(is_named).count();
                [0.0, 0.0, 1.5][count] + if has_side { 0.75 } else { 0.0 }
            }
        }
    }

    fn by_values(&self) -> f64 {
        let [a, b] = self.ends.map(|end| &end.profile);
        let overlap = self.shared as f64 / a.distinct.len().max(b.distinct.len()).max(1) as f64;
        // Numbers meet by chance, and words do not.
        let sharing = if self.shared > 0 && !a.is_numeric() { 3.5 + 1.5 * overlap } else { 5.0 * overlap };
        let mixed = if a.is_numeric() == b.is_numeric() { 0.0 } else { 1.0 };
        let rows = a.cells.len().max(1) as f64;
        let loops = a.cells.iter().zip(&b.cells).filter(|(a, b)| a == b).count() as f64 / rows;
        let values = a.distinct.len() + b.distinct.len() - self.shared;
        let are_few = rows > 9.0 && (values * values) as f64 <= rows;
        let are_properties = match self.ends.map(|end| end.describes) {
            [Some(a), Some(b)] => a != b && self.ends.iter().all(|end| end.at != a && end.at != b),
            _ => false,
        };
        let categories = if are_properties {
            5.0
        } else if are_few {
            3.0
        } else {
            0.0
        };
        sharing - mixed - categories - 6.0 * loops * (rows / 10.0).min(1.0)
    }

    fn has(&self, column: &Column) -> bool {
        self.ends.iter().any(|end| end.at == column.at)
    }

    /// Whether both give the same edges, under other ids.
    fn is_like(&self, other: &Self) -> bool {
        let is_like = |(a, b): (&&Column, &&Column)| {
            let pairs = a.profile.cells.iter().zip(&b.profile.cells).collect::<HashSet<_>>().len();
            a.at != b.at && 10 * pairs <= 11 * a.profile.distinct.len().min(b.profile.distinct.len())
        };
        self.pairing.is_some() && other.pairing.is_some() && self.ends.iter().zip(&other.ends).all(is_like)
    }

    fn shown(&self, head: &Head) -> String {
        let [source, target] = self.ends.map(|end| quoted(&head.name(end.at)));
        format!("{source} to {target}")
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
