//! JSON that holds a table: records in a list or on lines, any of pandas' layouts, or a value for each node.

use std::borrow::Cow;
use std::collections::HashMap;

use nodekin_graph::TextList;
use nodekin_support::text::counted;
use serde_json::value::RawValue;

use super::parts::{EDGES, ENDS, NODES, is_adjacency};
use super::value::{Object, Root, cell, list};
use crate::error::{Result, refuse};
use crate::limits::{self, Expansion};
use crate::options::Options;
use crate::table::{Frame, IsNode, names};
use crate::value::clean;

/// How many records or keys a layout is judged by.
const SAMPLE: usize = 1000;

/// The table of edges in a file of so many `bytes`, unless it holds nodes too or is no table.
pub fn of_edges(root: &Root, bytes: usize, options: &Options) -> Result<Option<Frame>> {
    let table = Builder::new(bytes);
    match root {
        Root::List(items) if are_plain_records(items) && !(options.weighted && lack_keys(items)) => {
            table.records(items).map(Some)
        }
        Root::Object(object)
            if !object.has(&NODES)
                && !object.has(&EDGES)
                && !object.has(&["elements", "graph", "graphs"]) =>
        {
            let names: Vec<String> = object.0.iter().take(SAMPLE).map(|pair| pair.0.to_string()).collect();
            let are_ends =
                options.source_column.is_some() || names::names_ends(&names) && !is_adjacency(object);
            table.whole(object, are_ends)
        }
        _ => Ok(None),
    }
}

pub fn of_nodes(root: &Root, bytes: usize, is_node: IsNode) -> Result<Frame> {
    let table = Builder::new(bytes);
    let object = match root {
        Root::List(items) => return table.records(items),
        Root::Object(object) => object,
    };
    let keys = || object.0.iter().take(SAMPLE);
    if 2 * keys().filter(|pair| is_node(&clean(&pair.0))).count() <= keys().count() {
        if let Some(nodes) = object
            .first(&NODES)
            .and_then(list)
            .filter(|nodes| nodes.first().is_some_and(|node| Object::of(node).is_some()))
        {
            return table.records(&nodes);
        } else if let Some(frame) = table.whole(object, keys().count() < SAMPLE)? {
            return Ok(frame);
        }
    }
    let mut table = Builder::new(bytes);
    for (id, value) in &object.0 {
        table.set("node", id)?;
        table.push(value)?;
    }
    table.finish()
}

/// Whether the items are edges alone, each with its ends as plain values.
fn are_plain_records(items: &[&RawValue]) -> bool {
    let is_plain = |item: &&RawValue| {
        let Some(record) = Object::flat(item) else { return false };
        let is_nested =
            |key: &&str| record.first(&[key]).is_some_and(|end| end.get().starts_with(['{', '[']));
        !ENDS.as_flattened().iter().any(is_nested) && !is_nested(&"nodes")
    };
    let has_ends = |item: &&RawValue| {
        Object::flat(item)
            .is_some_and(|record| ENDS.iter().any(|ends| ends.iter().all(|end| record.has(&[end]))))
    };
    // Nodes come first or last.
    let sample = || items.iter().take(SAMPLE).chain(items.last());
    !items.is_empty() && sample().all(is_plain) && (sample().all(has_ends) || !sample().any(has_ends))
}

/// Whether some records have fewer keys than others. In a table, a weight that is left out would be an empty
/// cell, which is an error.
fn lack_keys(items: &[&RawValue]) -> bool {
    let mut sizes = items.iter().map(|item| Object::flat(item).map(|record| record.0.len()));
    sizes.next().is_some_and(|first| sizes.any(|size| size != first))
}

/// A table that grows by a row at a time, and by a column for each new name.
struct Builder {
    names: Vec<String>,
    places: HashMap<String, usize>,
    columns: Vec<TextList>,
    rows: usize,
    expansion: Expansion,
}

impl Builder {
    fn new(bytes: usize) -> Self {
        let (names, places, columns) = Default::default();
        Self { names, places, columns, rows: 0, expansion: Expansion::of(bytes) }
    }

    fn records(mut self, items: &[&RawValue]) -> Result<Frame> {
        for item in items {
            self.push(item)?;
        }
        self.finish()
    }

    /// An object that is a whole table. `by_column` allows its keys to be the columns' names.
    fn whole(mut self, object: &Object, by_column: bool) -> Result<Option<Frame>> {
        let listed = |key| object.first(&[key]).and_then(list);
        if let (Some(names), Some(rows)) = (listed("columns"), listed("data")) {
            let mut index = listed("index").unwrap_or_default().into_iter();
            for row in rows {
                if let Some(id) = index.next() {
                    self.set("index", &cell(id))?;
                }
                for (name, value) in names.iter().zip(list(row).unwrap_or_default()) {
                    self.set(&cell(name), &cell(value))?;
                }
                self.rows += 1;
            }
            return self.finish().map(Some);
        }
        let is_records = |value: &&RawValue| {
            value.get().strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('{'))
        };
        let lists: Vec<&RawValue> = object.0.iter().map(|pair| pair.1).filter(is_records).collect();
        if let [records] = lists[..] {
            return self.records(&list(records).unwrap_or_default()).map(Some);
        }
        if by_column { self.columns(object) } else { Ok(None) }
    }

    /// Each key's value is a column: a list, or an object by the row's index.
    fn columns(mut self, object: &Object) -> Result<Option<Frame>> {
        let mut index: Option<Vec<Cow<str>>> = None;
        let mut columns = Vec::new();
        for (name, value) in &object.0 {
            let (keys, values) = match (Object::of(value), list(value)) {
                (Some(cells), _) => cells.0.into_iter().unzip(),
                (_, Some(values)) => (Vec::new(), values),
                _ => return Ok(None),
            };
            if *index.get_or_insert_with(|| keys.clone()) != keys
                || self.rows > 0 && self.rows != values.len()
            {
                return Ok(None);
            }
            self.rows = values.len();
            columns.push((
                name.to_string(),
                values.into_iter().map(|value| clean(&cell(value)).into_owned()).collect(),
            ));
        }
        let index = index
            .filter(|keys| !keys.is_empty())
            .map(|keys| ("index".into(), keys.iter().map(|key| clean(key)).collect()));
        (self.names, self.columns) = index.into_iter().chain(columns).unzip();
        self.finish().map(Some)
    }

    /// Ends a row with a record's pairs, a row's list of cells, or one value.
    fn push(&mut self, item: &RawValue) -> Result<()> {
        let has_id = self.columns.first().is_some_and(|column| column.len() > self.rows);
        match (Object::record(item), list(item).filter(|_| !has_id)) {
            (Some(record), _) => {
                for (name, value) in record.0 {
                    self.set(&name, &cell(value))?;
                }
            }
            (_, Some(cells)) => {
                for (value, number) in cells.into_iter().zip(1usize..) {
                    self.set(&number.to_string(), &cell(value))?;
                }
            }
            _ => self.set("value", &cell(item))?,
        }
        self.rows += 1;
        Ok(())
    }

    /// Of two values for one cell, the first holds.
    fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let place = match self.places.get(name) {
            Some(&place) => place,
            None if self.names.len() == limits::COLUMNS => {
                refuse!("the records have more than the limit of {}", counted(limits::COLUMNS, "key"))
            }
            None => {
                self.names.push(name.into());
                self.columns.push(TextList::default());
                *self.places.entry(name.into()).or_insert(self.names.len() - 1)
            }
        };
        self.pad(place)?;
        if self.columns[place].len() == self.rows {
            self.columns[place].push(&clean(value));
        }
        Ok(())
    }

    fn pad(&mut self, place: usize) -> Result<()> {
        let missing = self.rows.saturating_sub(self.columns[place].len());
        self.expansion.add(missing)?;
        for _ in 0..missing {
            self.columns[place].push("");
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Frame> {
        if self.rows == 0 || self.names.is_empty() {
            refuse!("this JSON has no records; check that it is complete");
        }
        for place in 0..self.columns.len() {
            self.pad(place)?;
        }
        Ok(Frame::of_texts(self.names, self.columns))
    }
}
