//! Which column of a table is which.

use std::collections::HashSet;

use nodekin_support::text::quoted;

use super::cells::is_dictionary;
use super::names::{Role, is_index};
use crate::error::{Result, listed, refuse};
use crate::options::Options;
use crate::value::{clean, is_number};

/// A table's names and first rows.
#[derive(Clone, Copy)]
pub struct Columns<'a> {
    /// Empty without a header.
    pub names: &'a [String],
    pub width: usize,
    pub rows: &'a [Vec<String>],
}

pub struct EdgeColumns {
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    /// Gephi's `Type`, which says `Directed` or `Undirected`.
    pub arrow: Option<usize>,
}

impl<'a> Columns<'a> {
    pub fn of_edges(self, options: &Options, notes: &mut Vec<String>) -> Result<EdgeColumns> {
        let given =
            |name: &Option<String>, flag| name.as_deref().map(|name| self.find(name, flag)).transpose();
        let source = given(&options.source_column, "--source-column")?;
        let target = given(&options.target_column, "--target-column")?;
        // networkx's attributes have names, though their column has none.
        let dictionary = (2..self.width).find(|&at| self.cells(at).next().is_some_and(is_dictionary));
        let weight = match dictionary {
            Some(_) if options.weight_column.as_deref().is_none_or(|name| self.find(name, "").is_err()) => {
                None
            }
            _ => given(&options.weight_column, "--weight-column")?,
        };
        let named = |role: Role, given: Option<usize>, other| {
            given.or(role.column(self.names).filter(|&at| Some(at) != other))
        };
        let ends = match [named(Role::Source, source, target), named(Role::Target, target, source)] {
            [Some(from), Some(to)] => {
                if source.is_none() && Role::Source.columns(self.names).len() > 1 {
                    notes.push(self.ends_note([from, to]));
                }
                [from, to]
            }
            known => self.unnamed_ends(known, weight.or(Role::Weight.column(self.names)), notes)?,
        };
        if ends[0] == ends[1] || weight.is_some_and(|at| ends.contains(&at)) {
            refuse!(
                "one column is given two roles; check --source-column, --target-column and --weight-column"
            );
        }
        let is_arrow =
            |cell: &str| ["directed", "undirected"].iter().any(|word| cell.eq_ignore_ascii_case(word));
        let arrow = (0..self.names.len())
            .find(|&at| self.names[at].eq_ignore_ascii_case("type") && self.cells(at).any(is_arrow));
        let named = Role::Weight.column(self.names).filter(|at| !ends.contains(at));
        let weight = match weight.or(named).or(dictionary) {
            None => self.unnamed_weight(ends, options, notes)?,
            weight => weight,
        };
        Ok(EdgeColumns { ends, weight, arrow })
    }

    /// The column of the nodes, in a table of labels.
    pub fn of_nodes(
        self,
        given: Option<&str>,
        is_node: &dyn Fn(&str) -> bool,
        notes: &mut Vec<String>,
    ) -> Result<usize> {
        if let Some(name) = given {
            return self.find(name, "--node-column");
        }
        let matches = |at| self.cells(at).filter(|cell| is_node(cell)).count();
        let named = Role::Node.column(self.names);
        if let Some(at) = named.filter(|&at| matches(at) > 0) {
            return Ok(at);
        }
        let used = self.used();
        let could_be = |&at: &usize| {
            let is_label = self.names.get(at).is_some_and(|name| Role::Label.rank(name).is_some());
            let distinct = self.cells(at).collect::<HashSet<_>>().len() == self.rows.len();
            // Small numbers in a later column are as likely to be classes that look like ids.
            let telling =
                at == used[0] || used.len() > 2 && named.is_none() || !self.cells(at).all(is_number);
            distinct && telling && 2 * matches(at) > self.rows.len() && !(is_label && used.len() == 2)
        };
        let mut candidates: Vec<usize> = used.iter().copied().take(100).filter(could_be).collect();
        if candidates.len() > 1
            && used.len() > 2
            && self.is_row_number(candidates[0])
            && !self.names.is_empty()
        {
            candidates.remove(0);
        }
        let beside_label = Role::Label
            .column(self.names)
            .filter(|_| used.len() == 2)
            .and_then(|label| used.iter().copied().find(|&at| at != label));
        let first = used.first().copied().unwrap_or(0);
        let node = candidates.first().copied().or(named).or(beside_label).unwrap_or(first);
        if node != first && Some(node) != named && !self.names.get(node).is_some_and(|name| is_index(name)) {
            notes.push(format!(
                "the nodes are the column {}; --node-column picks another",
                quoted(&self.name(node))
            ));
        }
        Ok(node)
    }

    /// The columns that may hold labels, beside the column of the nodes.
    pub fn beside(self, node: usize) -> Vec<usize> {
        let mut others: Vec<usize> = (0..self.width).filter(|&at| at != node).collect();
        let is_spare = |at: usize| match self.names.get(at) {
            Some(name) => is_index(name) && (self.is_row_number(at) || self.cells(at).next().is_none()),
            None => self.cells(at).next().is_none(),
        };
        if others.iter().any(|&at| !is_spare(at)) {
            others.retain(|&at| !is_spare(at));
        }
        others
    }

    /// A column's name, or else its number from 1.
    pub fn name(self, at: usize) -> String {
        self.names.get(at).filter(|name| !name.is_empty()).cloned().unwrap_or_else(|| (at + 1).to_string())
    }

    /// The sample's cells in a column, but for the empty ones.
    pub fn cells(self, at: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows
            .iter()
            .filter_map(move |row| row.get(at))
            .map(String::as_str)
            .filter(|cell| !cell.is_empty())
    }

    pub fn find(self, wanted: &str, flag: &str) -> Result<usize> {
        let (wanted, lower) = (clean(wanted), clean(wanted).to_lowercase());
        let exact = self.names.iter().position(|name| *name == wanted);
        let numbered = || {
            wanted
                .parse()
                .ok()
                .filter(|number| (1..=self.width).contains(number))
                .map(|number: usize| number - 1)
        };
        match exact
            .or_else(|| self.names.iter().position(|name| name.to_lowercase() == lower))
            .or_else(numbered)
        {
            Some(at) => Ok(at),
            None => refuse!(
                "there is no column {} for {flag}; the columns are {}",
                quoted(&wanted),
                self.listed(0..self.width)
            ),
        }
    }

    fn listed(self, columns: impl IntoIterator<Item = usize>) -> String {
        listed(columns.into_iter().map(|at| self.name(at)))
    }

    /// The columns that have a name or a value.
    fn used(self) -> Vec<usize> {
        let named = |at: usize| self.names.get(at).is_some_and(|name| !name.is_empty());
        (0..self.width).filter(|&at| named(at) || self.cells(at).next().is_some()).collect()
    }

    fn is_row_number(self, at: usize) -> bool {
        match self.names.get(at) {
            Some(name) => is_index(name) && self.cells(at).all(is_number),
            None => {
                self.rows.len() > 1
                    && [0u32, 1]
                        .iter()
                        .any(|&first| self.cells(at).zip(first..).all(|(cell, n)| cell == n.to_string()))
            }
        }
    }

    fn share_ids(self, a: usize, b: usize) -> bool {
        let ids: HashSet<&str> = self.cells(a).collect();
        self.cells(b).any(|cell| ids.contains(cell))
    }

    fn is_numeric(self, at: usize) -> bool {
        2 * self.cells(at).filter(|cell| is_number(cell) || is_dictionary(cell)).count()
            >= self.cells(at).count().max(1)
    }

    fn unnamed_ends(
        self,
        known: [Option<usize>; 2],
        weight: Option<usize>,
        notes: &mut Vec<String>,
    ) -> Result<[usize; 2]> {
        if known == [None; 2] && self.is_matrix() {
            refuse!(
                "this looks like an adjacency matrix; save it as an edge list or in Matrix Market format, \
                 or give --source-column and --target-column if it is an edge list"
            );
        }
        let mut free = self.used();
        free.retain(|&at| !known.contains(&Some(at)) && Some(at) != weight);
        let wanted = known.iter().filter(|end| end.is_none()).count();
        let mut sure = true;
        if free.len() > wanted {
            let is_id = |name: &String| {
                is_index(name) || name.eq_ignore_ascii_case("id") || name.eq_ignore_ascii_case("edge_id")
            };
            let distinct = self.cells(free[0]).collect::<HashSet<_>>().len() == self.rows.len();
            let skip = match self.names.get(free[0]) {
                Some(name) => is_id(name) && (distinct || name.is_empty()),
                None => {
                    self.is_row_number(free[0])
                        && free.len() > 2
                        && !self.is_numeric(free[1])
                        && !self.is_numeric(free[2])
                }
            };
            if skip {
                free.remove(0);
                sure = !self.names.is_empty();
            }
        }
        // Cytoscape's SIF and knowledge graphs put the kind of an edge between its ends.
        if let [a, kind, b] = free[..]
            && wanted == 2
            && !self.is_numeric(kind)
            && !self.share_ids(a, kind)
            && self.share_ids(a, b)
        {
            (free, sure) = (vec![a, b], false);
        }
        let mut next = free.iter().copied();
        let [Some(from), Some(to)] = known.map(|end| end.or_else(|| next.next())) else {
            refuse!(
                "an edge list needs two columns, and this has one; if a mark separates them, give it with --delimiter"
            )
        };
        let rest: Vec<usize> = next.collect();
        let plain = rest.iter().all(|&at| self.is_numeric(at));
        if !plain && !self.names.is_empty() && !self.share_ids(from, to) {
            refuse!(
                "it is not clear which of the columns {} are an edge's ends; give --source-column and --target-column",
                self.listed(self.used())
            );
        } else if !sure
            || !rest.is_empty()
                && (!plain || !self.names.is_empty() || self.rows.len() > 4 && self.is_row_number(from))
        {
            notes.push(self.ends_note([from, to]));
        }
        Ok([from, to])
    }

    fn ends_note(self, ends: [usize; 2]) -> String {
        let [from, to] = ends.map(|at| quoted(&self.name(at)));
        format!("edges go from the column {from} to {to}; --source-column and --target-column pick others")
    }

    fn unnamed_weight(
        self,
        ends: [usize; 2],
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<Option<usize>> {
        let is_key = |at: usize| {
            self.names.get(at).is_some_and(|name| is_index(name) || Role::Node.rank(name).is_some())
        };
        let is_time = |at: usize| {
            self.names.get(at).is_some_and(|name| {
                ["time", "date", "year"].iter().any(|word| name.to_lowercase().contains(word))
            })
        };
        let mut others = self.used();
        others.retain(|&at| {
            !ends.contains(&at) && !is_key(at) && !is_time(at) && (at > ends[0] || !self.names.is_empty())
        });
        if self.names.is_empty() {
            return Ok(others.first().copied().filter(|&at| self.cells(at).any(is_number)));
        }
        others.retain(|&at| self.is_numeric(at));
        match others[..] {
            [at] if options.weighted => {
                notes.push(format!(
                    "the weights are the column {}; --weight-column picks another",
                    quoted(&self.name(at))
                ));
            }
            [_, _, ..] if options.weighted => {
                refuse!(
                    "several columns could be the weights; pick one of {} with --weight-column",
                    self.listed(others)
                )
            }
            _ => {}
        }
        Ok(others.first().copied().filter(|_| others.len() == 1))
    }

    fn is_matrix(self) -> bool {
        let labelled = self.rows.iter().zip(self.names.iter().skip(1)).all(|(row, name)| row[0] == *name)
            && !self.names.is_empty();
        let (first, size) = (usize::from(labelled), self.width - usize::from(labelled));
        let square = self.rows.len() == size || size > 200 && self.rows.len() < size;
        let numbers = || self.rows.iter().all(|row| row.iter().skip(first).all(|cell| is_number(cell)));
        let is_zero = |(at, row): (usize, &Vec<String>)| {
            row.get(first + at).is_some_and(|cell| cell.parse() == Ok(0.0))
        };
        size >= 3
            && square
            && numbers()
            && (labelled || size > 5 || self.rows.iter().enumerate().all(is_zero))
    }
}
