//! A table of labels, and its match with the graph's nodes.

use encoding_rs::Encoding;
use nodekin_graph::{natural_order, plain_number};
use nodekin_support::text::{counted, quoted};
use tracing::info_span;

use super::column::{self, Choice, Origin};
use crate::Labelled;
use crate::draft::Sides;
use crate::error::{Error, Result, listed, refuse};
use crate::keys::{Key, KeySet, Keys};
use crate::node_table::{self, Request};
use crate::nodes::NodeTable;
use crate::options::Options;
use crate::table::{Given, IsNode, TableInput};

/// Where the labels are to come from.
pub enum LabelSource {
    Attributes,
    /// With the code page that was guessed for the graph.
    Table(TableInput, Option<&'static Encoding>),
    /// A column of ids and one of labels.
    Pairs(NodeTable),
}

pub struct LabelTable {
    pub rows: NodeTable,
    /// The key of each row.
    pub keys: Vec<Key>,
    pub file: Option<String>,
    pub notes: Vec<String>,
    /// The columns' roles had to be found.
    is_guessed: bool,
}

impl LabelTable {
    pub fn read(
        source: LabelSource,
        keys: &Keys,
        sides: Option<&Sides>,
        is_node: IsNode,
        options: &Options,
    ) -> Result<Option<Self>> {
        let mut notes = Vec::new();
        let is_guessed = matches!(source, LabelSource::Table(..));
        let (mut rows, file) = match source {
            LabelSource::Attributes => return Ok(None),
            LabelSource::Pairs(rows) => (rows, None),
            LabelSource::Table(input, code_page) => {
                let _span = info_span!("read labels").entered();
                let is_listed = |id: &str| match sides {
                    Some(sides) => (0..2).any(|side| is_node(&sides.id(id, side))),
                    None => is_node(id),
                };
                let given = Given::of_labels(options, &is_listed, code_page);
                let request = Request {
                    node_column: options.node_column.as_deref(),
                    label: options.label.as_deref(),
                    keeps_all: !options.attribute_columns.is_empty(),
                    keeps_numbers: false,
                    first_id: options.labels_offset,
                };
                let rows = node_table::open(&input, &given)
                    .and_then(|table| node_table::read(table, &given, request, &is_listed, &mut notes));
                (rows.map_err(|error| error.located(input.file().as_deref()))?, input.file())
            }
        };
        let has_ids = rows.id_column.is_some() || !is_guessed;
        if let Some(offset) = options.labels_offset.filter(|_| has_ids) {
            shift(&mut rows, offset).map_err(|error| error.located(file.as_deref()))?;
        }
        if let Some(sides) = sides {
            let side = rows.id_column.as_ref().map_or(0, |(_, name)| sides.of_column(name));
            rows.ids = rows.ids.iter().map(|id| sides.id(id, side)).collect();
        }
        Ok(Some(Self {
            keys: rows.ids.iter().map(|id| keys.of(id)).collect(),
            rows,
            file,
            notes,
            is_guessed,
        }))
    }

    /// Adds the nodes that are only here to those `present`, and returns the columns of the labels.
    pub fn join(
        &mut self,
        present: &mut KeySet,
        keys: &Keys,
        options: &Options,
        labelled: Labelled,
    ) -> Result<Option<Choice>> {
        self.try_join(present, keys, options, labelled).map_err(|error| error.located(self.file.as_deref()))
    }

    fn try_join(
        &mut self,
        present: &mut KeySet,
        keys: &Keys,
        options: &Options,
        labelled: Labelled,
    ) -> Result<Option<Choice>> {
        let choice = match self.is_guessed {
            true => column::choose(&self.rows, Origin::Table, options, labelled, &mut self.notes)?,
            false => Some(Choice::One(0)),
        };
        let columns = choice.iter().flat_map(Choice::places).map(|&at| &self.rows.columns[at]);
        let mut rows: Vec<usize> =
            columns.flat_map(|column| column.values(self.rows.len())).map(|(row, _)| row).collect();
        if rows.is_empty() {
            rows.extend(0..self.rows.len());
        }
        if !rows.is_empty() && !rows.iter().any(|&row| present.contains(self.keys[row])) {
            let mut in_graph: Vec<String> = present.iter().take(10_000).map(|key| keys.text(key)).collect();
            in_graph.sort_by(|a, b| natural_order(a, b));
            refuse!(
                at self.rows.line(rows[0]),
                "the labels match no node: they are for ids such as {}, and the graph has ids such as {}; \
                 use the same ids in both{}",
                listed(rows.iter().take(3).map(|&row| self.rows.ids.get(row))),
                listed(in_graph.iter().take(3)),
                if self.is_guessed { ", or name their column with --node-column" } else { "" }
            );
        }
        if options.labels_offset.is_none() {
            self.check_numbering(present, keys)?;
        }
        let mut added = (0..self.rows.len()).filter(|&row| present.insert(self.keys[row]));
        if let Some(first) = added.next() {
            let (count, first) =
                (counted(1 + added.count(), "isolated node"), quoted(self.rows.ids.get(first)));
            self.notes.push(format!("added {count} that the graph does not have, such as {first}"));
        }
        Ok(choice)
    }

    /// Looks for labels that count from 0 where the graph counts from 1, or the reverse.
    fn check_numbering(&mut self, present: &KeySet, keys: &Keys) -> Result<()> {
        let listed: KeySet = self.keys.iter().copied().collect();
        if self.is_guessed && self.rows.id_column.is_none() {
            let Some(key) = present.iter().find(|&key| !listed.contains(key)) else { return Ok(()) };
            refuse!(
                "no column holds the graph's ids, and no row is for the node {} by its number; add a column of ids",
                quoted(&keys.text(key))
            );
        }
        let mut strangers = listed.iter().filter(|&key| !present.contains(key));
        let (Some(stranger), None) = (strangers.next(), strangers.next()) else { return Ok(()) };
        let (nodes, has) = (present.len() as u64, |id| present.contains(keys.of_number(id)));
        let (offset, first, missed) = match plain_number(keys.text(stranger).as_bytes()) {
            Some(0) => (1, 1, nodes),
            Some(id) if id == nodes => (-1, 0, 0),
            _ => return Ok(()),
        };
        if listed.contains(keys.of_number(missed)) || !(first..first + nodes).all(has) {
            return Ok(());
        }
        let doubt = format!(
            "the labels may be off by one: they seem to count from {}, and the graph counts from {first}; \
             --labels-offset {offset} shifts them, and --labels-offset 0 keeps them",
            1 - first
        );
        if listed.len() == present.len() && self.is_guessed {
            return Err(Error::new(doubt));
        }
        self.notes.push(doubt);
        Ok(())
    }
}

fn shift(rows: &mut NodeTable, offset: i64) -> Result<()> {
    let shifted = |(row, id): (usize, &str)| match id
        .parse::<i64>()
        .ok()
        .and_then(|id| id.checked_add(offset))
    {
        _ if offset == 0 => Ok(id.to_owned()),
        Some(id) => Ok(id.to_string()),
        None => {
            refuse!(at rows.line(row), "the id {} is no whole number; leave out --labels-offset", quoted(id))
        }
    };
    rows.ids = rows.ids.iter().enumerate().map(shifted).collect::<Result<_>>()?;
    Ok(())
}
