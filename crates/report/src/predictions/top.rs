//! The table of each node's likeliest classes.

use std::ops::Range;

use nodekin_classify::{Shortlists, Status};
use nodekin_graph::{ClassId, Network, Node};

use super::{add_ids, add_labels, add_statuses};
use crate::table::Table;

pub(super) struct Row {
    pub node: Node,
    pub rank: u64,
    pub class: Option<ClassId>,
    pub status: Status,
    pub p: Option<f64>,
    /// Only a prediction has one.
    pub score: Option<f64>,
}

/// A node that lists no class still has a row, so that its status is told.
pub(super) fn rows(lists: &Shortlists, node: Node) -> impl Iterator<Item = Row> {
    let (entries, status) = (lists.of(node), lists.statuses[node as usize]);
    let is_predicted = matches!(status, Status::Predicted | Status::Tie);
    (0..entries.len().max(1)).map(move |at| {
        let entry = entries.get(at);
        Row {
            node,
            rank: at as u64 + 1,
            class: entry.map(|entry| entry.class),
            status,
            p: entry.map(|entry| entry.p),
            score: entry.filter(|_| is_predicted).map(|entry| entry.score),
        }
    })
}

pub(super) fn table(network: &Network, lists: &Shortlists, nodes: Range<usize>) -> Table {
    let rows: Vec<_> = nodes.flat_map(|node| rows(lists, node as Node)).collect();
    let mut table = Table::default();
    add_ids(&mut table, network, rows.iter().map(|row| row.node));
    table.counts("rank", rows.iter().map(|row| row.rank));
    add_labels(&mut table, network, rows.iter().map(|row| row.class));
    add_statuses(&mut table, rows.iter().map(|row| row.status));
    table.optional_numbers("p", rows.iter().map(|row| row.p));
    if lists.has_scores {
        table.optional_numbers("score", rows.iter().map(|row| row.score));
    }
    table
}
