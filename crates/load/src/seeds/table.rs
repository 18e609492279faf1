//! The layouts of a file of seeds, told apart by where the graph's ids stand.

use std::collections::HashMap;

use nodekin_support::text::quoted;

use crate::error::{Result, refuse};
use crate::roles::{self, Kind, NodeColumn, Profile};
use crate::table::{Content, Given, Head, IsNode, Role, TableInput};
use crate::{lists, node_table};

/// The name of a set that has none.
const UNNAMED: &str = "seeds";

enum Layout {
    /// A column of ids, and perhaps one that names their sets.
    Table { node: usize, set: Option<usize> },
    /// A column of ids, and columns of 0 and 1 that say which sets they are in.
    Indicators { node: usize, sets: Vec<usize> },
    /// A set in each of these columns, below its name.
    Columns(Vec<usize>),
    /// A set in each row. Its ids follow its name, if it has one, and GMT's description.
    Rows { first_id: usize },
}

/// The sets' names and ids, in the file's order.
pub fn read(
    input: &TableInput,
    is_node: IsNode,
    notes: &mut Vec<String>,
) -> Result<Vec<(String, Vec<String>)>> {
    let mut table = node_table::open(input, &Given::plain(Content::Sets(is_node), "seed set gene node"))?;
    let is_gmt = input.file().is_some_and(|name| name.to_lowercase().contains(".gmt"));
    let layout = if is_gmt && !table.head.has_header() {
        Layout::Rows { first_id: 2 }
    } else {
        layout(&table.head, is_node, &mut table.notes)?
    };
    let names: Vec<String> = (0..table.head.width).map(|at| table.head.name(at)).collect();
    let is_one_row = table.head.rows.len() == 1;
    let (mut sets, mut rows) = (Sets::default(), 0);
    table.for_each_row(|row| {
        rows += 1;
        match &layout {
            &Layout::Table { node, set } => {
                let name = set.map_or(UNNAMED, |set| row.cell(set));
                if row.cell(node).is_empty() {
                    return Err(row.fault("has no node; fill it in, or delete the row"));
                }
                let ids = ids(row.cell(node), is_node);
                for name in lists::split(name, Some('|')) {
                    sets.add(&name, ids.iter().map(String::as_str));
                }
            }
            Layout::Indicators { node, sets: columns } => {
                for &at in columns {
                    let is_member = lists::indicator(row.cell(at)) == Some(true);
                    sets.add(&names[at], is_member.then(|| row.cell(*node)));
                }
            }
            Layout::Columns(columns) => {
                for &at in columns {
                    sets.add(&names[at], [row.cell(at)]);
                }
            }
            // A title.
            Layout::Rows { first_id: 1.. } if row.cells.iter().skip(1).all(|cell| cell.is_empty()) => {}
            &Layout::Rows { first_id } => {
                let name = match first_id {
                    0 if is_one_row => UNNAMED.into(),
                    0 => rows.to_string(),
                    _ => row.cell(0).trim_end_matches(':').into(),
                };
                sets.add(&name, row.cells.iter().skip(first_id).map(|cell| &**cell));
            }
        }
        Ok(())
    })?;
    if sets.sets.iter().all(|(_, ids)| ids.is_empty()) {
        refuse!("there are no seeds in this table; list one id a line");
    }
    notes.extend(table.into_notes());
    Ok(sets.sets)
}

fn layout(head: &Head, is_node: IsNode, notes: &mut Vec<String>) -> Result<Layout> {
    let profiles: Vec<(usize, Profile)> = roles::columns_beside(head, NodeColumn::RowNumber)
        .into_iter()
        .map(|at| (at, Profile::new(head, at)))
        .collect();
    let holds_nodes = |profile: &Profile| {
        2 * profile.count(|cell| ids(cell, is_node).iter().any(|id| is_node(id))) > profile.distinct.len()
    };
    let with_nodes: Vec<usize> =
        profiles.iter().filter(|(_, profile)| holds_nodes(profile)).map(|&(at, _)| at).collect();
    let is_named = |role: Role| role.column(&head.names).is_some();
    let is_even = head.rows.iter().all(|row| row.len() == head.width);
    match (&profiles[..], &with_nodes[..]) {
        ([], _) => return Ok(Layout::Table { node: 0, set: None }),
        (&[(node, _)], _) => return Ok(Layout::Table { node, set: None }),
        (_, [_, _, ..])
            if head.has_header()
                && with_nodes.len() == profiles.len()
                && !is_named(Role::Node)
                && profiles.iter().all(|(_, profile)| profile.variety() == 1.0) =>
        {
            return Ok(Layout::Columns(with_nodes));
        }
        _ if head.has_header() => {}
        ([(_, first), (_, second)], [_, _])
            if is_even && (first.variety() < 0.7 || second.variety() < 0.7) =>
        {
            let (node, set) = if first.variety() >= second.variety() { (0, 1) } else { (1, 0) };
            notes.push(format!("read each row as a node and its set, the sets in column {}; a header such as node,set decides", set + 1));
            return Ok(Layout::Table { node, set: Some(set) });
        }
        (_, [] | [_]) if is_even && head.rows.len() > 1 => {}
        _ => {
            let lacks_nodes = |at: usize| !with_nodes.contains(&at);
            let first_id = match head.rows.len() {
                _ if lacks_nodes(0) && lacks_nodes(1) && head.width > 2 => 2,
                1 => 0,
                _ => usize::from(lacks_nodes(0)),
            };
            return Ok(Layout::Rows { first_id });
        }
    }
    let node = match (&with_nodes[..], roles::node_column(head, is_node, None, true, false, &mut Vec::new()))
    {
        (&[node], _) if !is_named(Role::Node) => node,
        (_, Ok(NodeColumn::At(node))) => node,
        (_, Ok(NodeColumn::RowNumber)) => profiles[0].0,
        (_, Err(unclear)) => return Err(unclear),
    };
    sets_beside(head, node, &profiles, notes)
}

/// How a table with a column of nodes names their sets.
fn sets_beside(
    head: &Head,
    node: usize,
    profiles: &[(usize, Profile)],
    notes: &mut Vec<String>,
) -> Result<Layout> {
    let others = || profiles.iter().filter(|(at, profile)| *at != node && profile.kind != Kind::Empty);
    let named = others().filter_map(|(at, profile)| Some((Role::Set.rank(profile.name)?, *at))).min();
    let is_indicator = |profile: &Profile| profile.all(|cell| lists::indicator(cell).is_some());
    // Scores and descriptions differ from row to row, and the names of sets repeat.
    let may_name_sets = |profile: &Profile| {
        let is_only = others().count() == 1
            && (head.rows.len() < 4 || !head.has_header() && profile.kind == Kind::Text);
        profile.kind != Kind::Measure && (profile.variety() < 1.0 || is_only)
    };
    let candidates: Vec<usize> =
        others().filter(|(_, profile)| may_name_sets(profile)).map(|&(at, _)| at).collect();
    let set = match (named, &candidates[..]) {
        (Some((_, set)), _) => Some(set),
        _ if head.has_header()
            && others().count() > 0
            && others().all(|(_, profile)| is_indicator(profile)) =>
        {
            return Ok(Layout::Indicators { node, sets: others().map(|&(at, _)| at).collect() });
        }
        (None, []) => None,
        (None, &[set]) => Some(set),
        (None, _) => refuse!(
            "the columns {} could each name the sets; name the right one \"set\"",
            head.listed(candidates)
        ),
    };
    let node_name = quoted(&head.name(node));
    match set {
        None => notes.push(format!(
            "the column {node_name} is read as one set of seeds; a column named \"set\" makes several"
        )),
        Some(set) if others().count() > 1 => {
            notes.push(format!(
                "the seeds are the column {node_name}, and their sets {}",
                quoted(&head.name(set))
            ));
        }
        Some(_) => {}
    }
    Ok(Layout::Table { node, set })
}

/// The ids in a cell: itself, or the items of a list that has some node.
fn ids(cell: &str, is_node: IsNode) -> Vec<String> {
    let items = (!is_node(cell)).then(|| lists::split(cell, lists::separator([cell].into_iter(), true)));
    items.filter(|items| items.iter().any(|item| is_node(item))).unwrap_or_else(|| vec![cell.into()])
}

#[derive(Default)]
struct Sets {
    sets: Vec<(String, Vec<String>)>,
    places: HashMap<String, usize>,
}

impl Sets {
    fn add<'a>(&mut self, name: &str, ids: impl IntoIterator<Item = &'a str>) {
        let place = *self.places.entry(name.into()).or_insert(self.sets.len());
        if place == self.sets.len() {
            self.sets.push((name.into(), Vec::new()));
        }
        self.sets[place].1.extend(ids.into_iter().filter(|id| !id.is_empty()).map(String::from));
    }
}
