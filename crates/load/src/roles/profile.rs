//! What the first rows show of one column.

use std::collections::{HashMap, HashSet};

use crate::table::{Head, is_dictionary, names};
use crate::value::{is_gap, is_grouped, is_number, is_time};

pub struct Profile<'a> {
    pub name: &'a str,
    /// A cell for each row; gaps are empty.
    pub cells: Vec<&'a str>,
    pub distinct: HashSet<&'a str>,
    /// How many cells are not gaps.
    pub filled: usize,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Empty,
    Text,
    Integer,
    /// Numbers, of which some have a fraction.
    Measure,
    /// Dates, times of day, or seconds since 1970.
    Time,
    /// networkx's attributes of an edge.
    Dictionary,
}

impl<'a> Profile<'a> {
    pub fn new(head: &'a Head, at: usize) -> Self {
        let cell = |row: &'a Vec<String>| row.get(at).map(String::as_str).filter(|cell| !is_gap(cell));
        let cells: Vec<&str> = head.rows.iter().map(|row| cell(row).unwrap_or("")).collect();
        let values = || cells.iter().copied().filter(|cell| !cell.is_empty());
        let filled = values().count();
        let kind = if filled == 0 {
            Kind::Empty
        } else if values().all(is_dictionary) {
            Kind::Dictionary
        } else if values().all(is_time) {
            Kind::Time
        } else if 2 * values().filter(|cell| is_number(cell) && !is_address(cell)).count() <= filled {
            Kind::Text
        } else if values().any(has_fraction) {
            Kind::Measure
        } else {
            Kind::Integer
        };
        Self { name: head.title(at), distinct: values().collect(), filled, kind, cells }
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self.kind, Kind::Integer | Kind::Measure) || self.kind == Kind::Time && self.all(is_number)
    }

    /// The fraction of the values that differ.
    pub fn variety(&self) -> f64 {
        self.distinct.len() as f64 / self.filled.max(1) as f64
    }

    pub fn is_unique(&self) -> bool {
        self.distinct.len() == self.cells.len()
    }

    /// Whether equal values stand together, as in a sorted column.
    pub fn is_grouped(&self) -> bool {
        self.cells.chunk_by(|a, b| a == b).count() <= self.distinct.len()
    }

    pub fn numbers(&self) -> impl Iterator<Item = f64> {
        self.cells.iter().filter_map(|cell| cell.parse().ok())
    }

    /// The lowest and the highest number.
    pub fn range(&self) -> [f64; 2] {
        self.numbers().fold([f64::MAX, f64::MIN], |[low, high], number| [low.min(number), high.max(number)])
    }

    /// Whether the rows count up from 0 or 1.
    pub fn is_counter(&self) -> bool {
        let counts = |first: u32| self.cells.iter().zip(first..).all(|(cell, n)| cell.parse() == Ok(n));
        self.cells.len() > 1 && (counts(0) || counts(1))
    }

    /// Whether the values rise by multiples of one step, as the ticks of a sensor do.
    pub fn is_clock(&self) -> bool {
        let ticks: Vec<f64> = self.numbers().collect();
        let gaps = || ticks.array_windows().map(|[a, b]| b - a).filter(|&gap| gap != 0.0);
        let step = gaps().fold(f64::MAX, f64::min);
        step >= 5.0 && gaps().count() >= 10 && gaps().all(|gap| gap % step == 0.0)
    }

    /// How many rows have each value.
    pub fn counts(&self) -> HashMap<&'a str, usize> {
        let mut counts = HashMap::new();
        for &cell in self.cells.iter().filter(|cell| !cell.is_empty()) {
            *counts.entry(cell).or_default() += 1;
        }
        counts
    }

    /// Whether this is the index that pandas, R or Polars wrote beside a table with a header.
    pub fn is_index(&self, head: &Head) -> bool {
        head.has_header() && names::is_index(self.name) && self.all(is_number)
    }

    pub fn all(&self, holds: impl Fn(&str) -> bool) -> bool {
        self.distinct.iter().all(|value| holds(value))
    }

    pub fn count(&self, holds: impl Fn(&str) -> bool) -> usize {
        self.distinct.iter().filter(|value| holds(value)).count()
    }

    /// Whether this says something of `other`, as a person's school class does: it has fewer values, and the
    /// same one wherever `other` repeats.
    pub fn describes(&self, other: &Self) -> bool {
        let mut value_of = HashMap::new();
        let mut rows = other.cells.iter().zip(&self.cells).filter(|(key, _)| !key.is_empty());
        self.distinct.len() < other.distinct.len()
            && other.filled >= other.distinct.len() + 3
            && rows.all(|(key, value)| *value_of.entry(key).or_insert(value) == value)
    }
}

/// Whether digits are divided by several points that group no thousands, as in `10.0.0.7`.
fn is_address(cell: &str) -> bool {
    cell.matches('.').count() > 1 && !cell.contains(',') && !is_grouped(cell, '.')
}

fn has_fraction(cell: &str) -> bool {
    match cell.parse::<f64>() {
        Ok(number) => number.fract() != 0.0,
        Err(_) => is_number(cell),
    }
}
