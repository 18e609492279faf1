//! GraphML 1.0.
//!
//! Gephi shows the key `label` as a node's name. Cytoscape keeps the id in its column `name`, which a key of
//! that name would overwrite.

use super::{Attribute, Syntax, edge_type};

#[derive(Debug)]
pub struct GraphMl;

impl Syntax for GraphMl {
    fn start(&self, attributes: &[Attribute], is_directed: bool, is_weighted: bool) -> String {
        let key = |id: &str, owner: &str, name: &str, kind: &str| {
            format!("<key id=\"{id}\" for=\"{owner}\" attr.name=\"{name}\" attr.type=\"{kind}\"/>\n")
        };
        let mut xml = String::from("<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n");
        xml += &key("label", "node", "label", "string");
        xml.extend(attributes.iter().map(|Attribute { id, name, kind }| key(id, "node", name, kind)));
        xml.extend(is_weighted.then(|| key("weight", "edge", "weight", "double")));
        xml + &format!("<graph id=\"predictions\" edgedefault=\"{}\">\n", edge_type(is_directed))
    }

    fn start_node(&self, xml: &mut String, id: &str, name: &str) {
        xml.extend(["<node id=\"", id, "\"><data key=\"label\">", name, "</data>"]);
    }

    fn value(&self, xml: &mut String, attribute: &Attribute, value: &str) {
        xml.extend(["<data key=\"", &attribute.id, "\">", value, "</data>"]);
    }

    fn end_node(&self, xml: &mut String) {
        xml.push_str("</node>\n");
    }

    fn start_edges(&self) -> &'static str {
        ""
    }

    fn edge(&self, xml: &mut String, _: usize, [source, target]: [&str; 2], weight: Option<&str>) {
        xml.extend(["<edge source=\"", source, "\" target=\"", target]);
        match weight {
            Some(weight) => xml.extend(["\"><data key=\"weight\">", weight, "</data></edge>\n"]),
            None => xml.push_str("\"/>\n"),
        }
    }

    fn end(&self) -> &'static str {
        "</graph>\n</graphml>\n"
    }
}
