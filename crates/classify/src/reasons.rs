//! Why each of many nodes got its label, in brief.

use nodekin_graph::Node;

use crate::AttributeEffect;

/// The few things that spoke most for or against one node's label. Each list has the strongest first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reason {
    pub node: Node,
    /// What each part of a blend adds to the log-odds of the node's label. Empty for other methods.
    pub parts: Vec<(&'static str, f64)>,
    /// Known nodes, each with its share of what all known nodes said about the node.
    pub voters: Vec<(Node, f64)>,
    /// The node's own attributes, by what they add to the logit of its label.
    pub attributes: Vec<AttributeEffect>,
}
