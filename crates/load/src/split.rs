//! A fixed split of the nodes into training and test nodes.

use nodekin_graph::{Node, NodeIds};
use nodekin_support::text::quoted;

use crate::error::{Result, listed, refuse};
use crate::node_table::{self, Request};
use crate::nodes::Column;
use crate::table::{Content, Given, TableInput};

/// The nodes of a split's two parts, each in rising order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FixedSplit {
    pub train: Vec<Node>,
    pub test: Vec<Node>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Train,
    Validation,
    Test,
}

pub fn read(input: &TableInput, ids: &NodeIds) -> Result<FixedSplit> {
    let is_node = |id: &str| ids.find(id).is_some();
    let given = Given::plain(Content::Nodes(&is_node), "split node");
    let table = node_table::read(
        node_table::open(input, &given)?,
        &given,
        Request::default(),
        &is_node,
        &mut Vec::new(),
    )?;
    let has_parts = |column: &&Column| column.given().any(|(_, text)| part(text).is_some());
    let column = match table.columns.iter().filter(has_parts).collect::<Vec<_>>()[..] {
        [column] => column,
        [] => refuse!("no column says train, val or test; a split is a table of node and one of these"),
        ref several => {
            refuse!("the columns {} each hold a split; keep one", listed(several.iter().map(|c| &c.name)))
        }
    };
    let mut parts = vec![None; ids.len()];
    for (row, text) in column.values(table.len()) {
        let (id, line) = (table.ids.get(row), table.line(row));
        let Some(part) = part(text) else { refuse!(at line, "{} is not train, val or test", quoted(text)) };
        let Some(node) = ids.find(id) else {
            refuse!(at line, "node {} is not in the graph; use the graph's ids", quoted(id))
        };
        if parts[node as usize].replace(part).is_some_and(|earlier| earlier != part) {
            refuse!(at line, "node {} is in two parts of the split; keep one", quoted(id));
        }
    }
    let nodes = |part| (0..).zip(&parts).filter(|node| *node.1 == Some(part)).map(|node| node.0).collect();
    let split = FixedSplit { train: nodes(Part::Train), test: nodes(Part::Test) };
    if split.train.is_empty() || split.test.is_empty() {
        refuse!(
            "no node is marked {}; a split needs both",
            if split.train.is_empty() { "train" } else { "test" }
        );
    }
    Ok(split)
}

fn part(text: &str) -> Option<Part> {
    match text.to_ascii_lowercase().as_str() {
        "train" | "training" => Some(Part::Train),
        "val" | "valid" | "validation" | "dev" => Some(Part::Validation),
        "test" | "testing" => Some(Part::Test),
        _ => None,
    }
}
