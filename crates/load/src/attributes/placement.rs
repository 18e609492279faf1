//! Which node each row of attributes is for. A row that is for no node of the graph adds one.

use nodekin_graph::{natural_order, plain_number};
use nodekin_support::text::{counted, quoted};

use crate::draft::Sides;
use crate::error::{Result, listed, refuse};
use crate::keys::{Key, KeySet, Keys};
use crate::nodes::NodeTable;

/// The nodes so far, before they are numbered.
pub struct Roster<'a> {
    pub keys: &'a Keys,
    pub present: &'a mut KeySet,
    /// Those that the graph lists, in its order.
    pub declared: &'a [Key],
    /// Those of a bipartite graph whose ids had to be kept apart.
    pub sides: Option<&'a Sides>,
}

impl Roster<'_> {
    pub(super) fn has(&self, id: &str) -> bool {
        (0..2).any(|side| self.present.contains(self.key(id, side)))
    }

    fn key(&self, id: &str, side: usize) -> Key {
        self.keys.of(&self.sides.map_or(id.into(), |sides| sides.id(id, side)))
    }

    /// The key of each row of a table with ids.
    pub(super) fn place_table(&mut self, table: &NodeTable, notes: &mut Vec<String>) -> Result<Vec<Key>> {
        let side =
            self.sides.zip(table.id_column.as_ref()).map_or(0, |(sides, (_, name))| sides.of_column(name));
        let keys: Vec<Key> = table.ids.iter().map(|id| self.key(id, side)).collect();
        if keys.is_empty() {
            refuse!("the table of attributes has no rows; check that it is complete");
        } else if !keys.iter().any(|&key| self.present.contains(key)) {
            refuse!(
                at table.line(0),
                "the attributes match no node: they are for ids such as {}, and the graph has ids such as {}; \
                 use the same ids in both{}",
                listed(table.ids.iter().take(3)),
                self.examples(),
                if self.declared.is_empty() { "" } else { ", or give --nodes-by if they are the nodes' names" }
            );
        }
        self.add(&keys, notes);
        Ok(keys)
    }

    /// The key of each of so many `rows` without ids.
    pub(super) fn place_rows(&mut self, rows: usize, notes: &mut Vec<String>) -> Result<Vec<Key>> {
        let keys = match self.first_id(rows as u64)? {
            Some(first) => {
                if first == 1 {
                    notes.push("the graph counts its nodes from 1, so the first row is node 1".into());
                }
                (first..first + rows as u64).map(|id| self.keys.of_number(id)).collect()
            }
            None => {
                notes.push(
                    "the rows are matched to the nodes in the order in which the graph lists them".into(),
                );
                self.declared.to_vec()
            }
        };
        self.add(&keys, notes);
        Ok(keys)
    }

    /// The id of the first of so many `rows`, or `None` if they follow the order of the declared nodes.
    pub(super) fn first_id(&self, rows: u64) -> Result<Option<u64>> {
        let nodes = self.first_side().count() as u64;
        let span = self.span();
        match span {
            Some((lowest, highest)) if lowest > 0 && highest == rows => return Ok(Some(1)),
            // An edge list leaves out isolated nodes, but it is unlikely that most of them come last.
            Some((_, highest)) if highest < rows && rows - (highest + 1) <= highest + 1 - nodes => {
                return Ok(Some(0));
            }
            _ if rows == nodes && self.declared.len() as u64 == nodes => return Ok(None),
            _ => {}
        }
        let (height, count) = (counted(rows as usize, "row"), counted(nodes as usize, "node"));
        match span {
            Some((_, highest)) if highest < rows => refuse!(
                "the attributes have {height}, but the graph has {count} and its last is {highest}; give a row \
                 for each node, or list the nodes without edges in the label table"
            ),
            Some((lowest, highest)) => refuse!(
                "the attributes have {height}, but the graph has {count}, from {lowest} to {highest}; row i is \
                 the node i, so give a row for each, or a table with a column of nodes"
            ),
            None => refuse!(
                "the attributes have {height} without ids, and the graph has {count} with ids such as {}; \
                 give a table with a column of nodes",
                self.examples()
            ),
        }
    }

    /// All nodes, but for a bipartite graph's second kind: rows without ids are for the first.
    fn first_side(&self) -> impl Iterator<Item = Key> {
        let second = self.sides.map(|sides| sides.prefixes[1].as_str()).filter(|prefix| !prefix.is_empty());
        self.present
            .iter()
            .filter(move |&key| second.is_none_or(|prefix| !self.keys.text(key).starts_with(prefix)))
    }

    /// The lowest and the highest id, if all are whole numbers.
    fn span(&self) -> Option<(u64, u64)> {
        self.first_side().try_fold((u64::MAX, 0), |(lowest, highest), key| {
            let id = match key & 1 {
                0 => u64::from(key >> 1),
                _ => plain_number(self.keys.text(key).as_bytes())?,
            };
            Some((id.min(lowest), id.max(highest)))
        })
    }

    fn add(&mut self, keys: &[Key], notes: &mut Vec<String>) {
        let mut added = keys.iter().filter(|&&key| self.present.insert(key));
        if let Some(&first) = added.next() {
            let (count, first) =
                (counted(1 + added.count(), "isolated node"), quoted(&self.keys.text(first)));
            notes.push(format!("added {count} that the graph does not have, such as {first}"));
        }
    }

    fn examples(&self) -> String {
        let mut ids: Vec<String> = self.present.iter().take(10_000).map(|key| self.keys.text(key)).collect();
        ids.sort_by(|a, b| natural_order(a, b));
        listed(ids.iter().take(3))
    }
}
