//! The trials of one unit, a file for each question. The test nodes' labels go no further than here.
//!
//! Each gives a row for every trial of every method, with the values of [`nodekin_evaluate::Question::measures`].

pub(super) mod one_label;
pub(super) mod ranking;
pub(super) mod several_labels;

use nodekin_graph::{ClassId, Known, Node};

/// Nodes to be split without regard to their classes.
pub(super) fn as_one_class(nodes: &[Node]) -> Known {
    Known::new(1, nodes.iter().map(|&node| (node, ClassId(0))))
}
