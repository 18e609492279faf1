//! The graph with its predictions on the nodes, as GraphML or GEXF.
//!
//! It is the graph that was classified: simple, and directed or weighted only if it was read so.

mod attributes;
mod gexf;
mod graphml;
mod text;

use std::io::{self, Write};
use std::ops::Range;

use nodekin_classify::Predictions;
use nodekin_graph::{Network, Node};

use self::attributes::{Attribute, NodeAttributes};
pub(super) use self::text::check_text;
use self::text::escaped;
use crate::pipeline::write_in_pieces;

/// Attribute values or adjacency entries in the piece that one thread formats at a time.
const PIECE: usize = 1 << 14;

/// How a format spells the parts of a file. All text that it is given is already escaped.
pub(super) trait Syntax: std::fmt::Debug + Sync {
    /// All that comes before the first node.
    fn start(&self, attributes: &[Attribute], is_directed: bool, is_weighted: bool) -> String;
    fn start_node(&self, xml: &mut String, id: &str, name: &str);
    fn value(&self, xml: &mut String, attribute: &Attribute, value: &str);
    fn end_node(&self, xml: &mut String);
    fn start_edges(&self) -> &'static str;
    /// No two edges have the same `number`.
    fn edge(&self, xml: &mut String, number: usize, ends: [&str; 2], weight: Option<&str>);
    fn end(&self) -> &'static str;
}

/// The format that a file's ending, in lower case, stands for.
pub(super) fn syntax(ending: &str) -> Option<&'static dyn Syntax> {
    match ending {
        "graphml" => Some(&graphml::GraphMl),
        "gexf" => Some(&gexf::Gexf),
        _ => None,
    }
}

pub(super) struct GraphFile<'a> {
    pub syntax: &'a dyn Syntax,
    pub network: &'a Network,
    /// The graph holds each edge from its target to its source.
    pub is_reversed: bool,
}

impl GraphFile<'_> {
    pub fn write(&self, predictions: &Predictions, out: &mut dyn Write) -> io::Result<()> {
        let graph = &self.network.graph;
        let attributes = NodeAttributes::new(self.network, predictions);
        let mut write = |xml: String| out.write_all(xml.as_bytes());
        write("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".into())?;
        write(self.syntax.start(&attributes.declared, graph.is_directed(), graph.is_weighted()))?;
        let piece_nodes = PIECE.div_ceil(attributes.declared.len());
        write_in_pieces(graph.nodes(), piece_nodes, |nodes| self.nodes(&attributes, nodes), &mut write)?;
        write(self.syntax.start_edges().into())?;
        write_in_pieces(graph.forward().entries(), PIECE, |entries| self.edges(entries), &mut write)?;
        write(self.syntax.end().into())
    }

    fn nodes(&self, attributes: &NodeAttributes, nodes: Range<usize>) -> String {
        let mut xml = String::new();
        for node in nodes.start as Node..nodes.end as Node {
            self.with_id(node, |id| {
                let name = self.network.name(node).map(escaped);
                self.syntax.start_node(&mut xml, id, name.as_deref().unwrap_or(id));
            });
            attributes.for_each_value(node, |attribute, value| self.syntax.value(&mut xml, attribute, value));
            self.syntax.end_node(&mut xml);
        }
        xml
    }

    /// Pieces are cut by entries of the adjacency matrix and not by rows, so that a hub makes none large.
    fn edges(&self, entries: Range<usize>) -> String {
        let graph = &self.network.graph;
        let (offsets, targets, weights) =
            if self.is_reversed { graph.backward() } else { graph.forward() }.parts();
        let (mut xml, mut digits) = (String::new(), zmij::Buffer::new());
        let mut row = offsets.partition_point(|&offset| offset <= entries.start as u64) - 1;
        for entry in entries {
            while offsets[row + 1] <= entry as u64 {
                row += 1;
            }
            let (source, target) = (row as Node, targets[entry]);
            if graph.is_directed() || source < target {
                let weight = weights.map(|weights| digits.format(weights[entry]));
                self.with_id(source, |source| {
                    self.with_id(target, |target| {
                        self.syntax.edge(&mut xml, entry, [source, target], weight)
                    });
                });
            }
        }
        xml
    }

    fn with_id(&self, node: Node, use_id: impl FnOnce(&str)) {
        self.network.ids.get(node).with(|id| use_id(&escaped(id)));
    }
}

/// Both formats have the same words for it.
fn edge_type(is_directed: bool) -> &'static str {
    if is_directed { "directed" } else { "undirected" }
}
