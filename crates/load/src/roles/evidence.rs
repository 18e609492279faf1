//! What speaks for and against two columns being an edge's ends, in points that add up like log-odds.

use std::collections::HashSet;

use nodekin_support::text::quoted;

use super::profile::{Kind, Profile};
use crate::table::Head;
use crate::table::names::{self, EndName, Pairing};

/// Fewer rows say nothing of how a column's values are spread.
pub const MIN_ROWS: usize = 20;

/// A column that may be an end.
pub struct Column<'a> {
    pub at: usize,
    pub profile: Profile<'a>,
    pub name: EndName,
    /// Points against its being an end, whatever the other is.
    pub penalty: f64,
    /// The column that this is a property of.
    pub describes: Option<usize>,
}

/// Two columns as source and target.
pub struct Reading<'a> {
    pub ends: [&'a Column<'a>; 2],
    pub pairing: Option<Pairing>,
    pub shared: usize,
    pub score: f64,
}

impl Reading<'_> {
    pub fn by_names(&self) -> f64 {
        match self.pairing {
            Some(Pairing::Standard) => 10.0,
            Some(Pairing::Usual) => 8.0,
            Some(Pairing::Likely) => 5.0,
            Some(Pairing::Possible) => 3.0,
            None => {
                let is_named = |end: &&Column| end.name.side().is_some() || names::is_noun(end.profile.name);
                let has_side = self.ends.iter().any(|end| end.name.side().is_some());
                let count = self.ends.into_iter().filter(is_named).count();
                let qualifiers = self.ends.iter().filter(|end| names::is_qualifier(end.profile.name)).count();
                [0.0, 0.0, 1.5][count] + if has_side { 0.75 } else { 0.0 } - 2.5 * qualifiers as f64
            }
        }
    }

    pub fn by_values(&self) -> f64 {
        let [a, b] = self.ends.map(|end| &end.profile);
        let overlap = self.shared as f64 / a.distinct.len().max(b.distinct.len()).max(1) as f64;
        // Numbers meet by chance, and words do not.
        let sharing = if self.shared > 0 && !a.is_numeric() { 3.5 + 1.5 * overlap } else { 5.0 * overlap };
        let ordered = if overlap > 0.2 && self.is_ordered() { 1.5 } else { 0.0 };
        let sharing = sharing.max(4.5 * self.likeness()) + self.avoided_loops().clamp(ordered, 3.0);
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
        // A few rows may have a self-loop by chance, but not all of them.
        let loops = if loops == 1.0 { 1.0 } else { loops * (rows / 10.0).min(1.0) };
        let is_star =
            a.distinct.len() == 1 && b.is_unique() && self.shared == 0 && a.is_numeric() && b.is_numeric();
        let star = if is_star && self.ends.map(|end| end.at) == [0, 1] { 3.0 } else { 0.0 };
        sharing + star - mixed - categories - 6.0 * loops
    }

    /// From 0 to 1, how alike two columns of integers are spread. In a large graph the first rows share few ids.
    fn likeness(&self) -> f64 {
        let [a, b] = self.ends.map(|end| &end.profile);
        let counts = [a, b].map(|profile| profile.distinct.len() as f64);
        if a.kind != Kind::Integer || b.kind != Kind::Integer || counts[0].min(counts[1]) < 30.0 {
            return 0.0;
        }
        let ([low_a, high_a], [low_b, high_b]) = (a.range(), b.range());
        let common = (high_a.min(high_b) - low_a.max(low_b)) / (high_a.max(high_b) - low_a.min(low_b));
        common.max(0.0) * (counts[0].min(counts[1]) / counts[0].max(counts[1])).sqrt()
    }

    /// How many self-loops two unrelated columns of these integers would have, if these have none. That is the
    /// log-odds for a simple graph, by Poisson's law.
    pub fn avoided_loops(&self) -> f64 {
        let [a, b] = self.ends.map(|end| &end.profile);
        let are_integers = a.kind == Kind::Integer && b.kind == Kind::Integer;
        if !are_integers || a.cells.len() < MIN_ROWS || a.cells.iter().zip(&b.cells).any(|(a, b)| a == b) {
            return 0.0;
        }
        let counts = a.counts();
        b.cells.iter().filter_map(|cell| counts.get(cell)).sum::<usize>() as f64 / a.cells.len() as f64
    }

    /// Whether hardly a pair is listed twice, and not by chance: unrelated columns would repeat several, or the
    /// targets of each source are in order.
    pub fn is_key(&self) -> bool {
        let [a, b] = self.ends.map(|end| &end.profile);
        let rows = a.cells.len();
        let repeats = rows - a.cells.iter().zip(&b.cells).collect::<HashSet<_>>().len();
        if 200 * repeats > rows {
            return false;
        }
        let ties =
            |profile: &Profile| profile.counts().values().map(|count| count * (count - 1) / 2).sum::<usize>();
        let expected_repeats =
            ties(a) as f64 * ties(b) as f64 / (rows * rows.saturating_sub(1) / 2).max(1) as f64;
        let number = |row: usize| b.cells[row].parse::<f64>().ok();
        let steps = || (1..rows).filter(|&row| a.cells[row - 1] == a.cells[row]);
        expected_repeats >= 4.0 * (1 + repeats) as f64
            || steps().count() >= 10 && steps().all(|row| number(row - 1) <= number(row))
    }

    /// Whether the same end is the lower in every row, as in many undirected lists.
    fn is_ordered(&self) -> bool {
        let [a, b] = self.ends.map(|end| &end.profile);
        let pairs = || a.numbers().zip(b.numbers());
        pairs().count() >= 10 && (pairs().all(|(a, b)| a < b) || pairs().all(|(a, b)| a > b))
    }

    pub fn has(&self, column: &Column) -> bool {
        self.ends.iter().any(|end| end.at == column.at)
    }

    /// Whether both give the same edges, under other ids.
    pub fn is_like(&self, other: &Self) -> bool {
        let is_like = |(a, b): (&&Column, &&Column)| {
            let pairs = a.profile.cells.iter().zip(&b.profile.cells).collect::<HashSet<_>>().len();
            a.at != b.at && 10 * pairs <= 11 * a.profile.distinct.len().min(b.profile.distinct.len())
        };
        let is_sound = |reading: &Self| reading.pairing.is_some() || reading.shared > 0;
        is_sound(self) && is_sound(other) && self.ends.iter().zip(&other.ends).all(is_like)
    }

    pub fn shown(&self, head: &Head) -> String {
        let [source, target] = self.ends.map(|end| quoted(&head.name(end.at)));
        format!("{source} to {target}")
    }
}

/// Points against a column that looks like a counter, a time, a measurement or a category.
pub fn penalty(head: &Head, at: usize, profile: &Profile) -> f64 {
    let is_year = |cell: &str| cell.parse().is_ok_and(|year: u32| (1800..=2100).contains(&year));
    let is_arrow = |cell: &str| cell.chars().all(|c| "<-=>→".contains(c));
    let is_row_id = at == 0 && names::is_id(profile.name) && profile.is_unique() && head.rows.len() > 1;
    let is_few = profile.filled >= MIN_ROWS && profile.distinct.len().pow(2) <= profile.filled;
    match profile.kind {
        Kind::Dictionary => 12.0,
        _ if profile.is_index(head) => 6.0,
        // An arrow between the ends.
        Kind::Text if profile.distinct.len() == 1 && profile.all(is_arrow) => 6.0,
        Kind::Empty => 5.0,
        Kind::Measure => 4.0,
        // Ids may be as large as times are, but then they are spread wider than a few years.
        Kind::Time if !profile.is_numeric() || is_narrow(profile) => 4.0,
        _ if names::is_time(profile.name) || 2 * profile.filled < profile.cells.len() => 4.0,
        _ if is_row_id && EndName::new(profile.name).side().is_none() => 2.5,
        Kind::Integer if profile.all(is_year) => 1.5,
        Kind::Integer if at != 1 && profile.is_counter() => {
            let text_follows = at == 0 && (1..3).all(|next| Profile::new(head, next).kind == Kind::Text);
            // A short count is as likely to be a path.
            if text_follows {
                3.0
            } else if head.rows.len() > 4 {
                1.9
            } else {
                0.0
            }
        }
        Kind::Integer if at == 0 && profile.is_clock() => 1.9,
        // A sorted list begins with few sources, but elsewhere few values are a category.
        _ if is_few && (head.is_whole || !profile.is_grouped()) => 1.25,
        _ => 0.0,
    }
}

/// Whether numbers are in order, or within a tenth of each other.
fn is_narrow(profile: &Profile) -> bool {
    let [low, high] = profile.range();
    profile.numbers().is_sorted() || high < 1.1 * low
}
