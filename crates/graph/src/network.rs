//! A graph with all that came with it.

use crate::{Cleaning, Graph, Labels, Node, NodeIds, TextList};

#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    pub graph: Graph,
    pub ids: NodeIds,
    /// What a file calls each node apart from its id, such as a book's title; empty where it has none.
    pub names: Option<TextList>,
    /// Without labels, there are no classes and no known nodes.
    pub labels: Labels,
    pub cleaning: Cleaning,
}

impl Network {
    pub fn name(&self, node: Node) -> Option<&str> {
        self.names.as_ref().map(|names| names.get(node as usize)).filter(|name| !name.is_empty())
    }
}
