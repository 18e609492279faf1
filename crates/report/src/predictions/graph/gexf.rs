//! GEXF 1.2, under the namespace `1.2draft`, which is the newest that every release of networkx 3 reads.

use std::fmt::Write;

use super::{Attribute, Syntax, edge_type};

#[derive(Debug)]
pub struct Gexf;

impl Syntax for Gexf {
    fn start(&self, attributes: &[Attribute], is_directed: bool, _: bool) -> String {
        let mut xml = String::from("<gexf xmlns=\"http://www.gexf.net/1.2draft\" version=\"1.2\">\n");
        _ = writeln!(xml, "<graph mode=\"static\" defaultedgetype=\"{}\">", edge_type(is_directed));
        xml.push_str("<attributes class=\"node\">\n");
        for Attribute { id, name, kind } in attributes {
            _ = writeln!(xml, "<attribute id=\"{id}\" title=\"{name}\" type=\"{kind}\"/>");
        }
        xml + "</attributes>\n<nodes>\n"
    }

    fn start_node(&self, xml: &mut String, id: &str, name: &str) {
        xml.extend(["<node id=\"", id, "\" label=\"", name, "\"><attvalues>"]);
    }

    fn value(&self, xml: &mut String, attribute: &Attribute, value: &str) {
        xml.extend(["<attvalue for=\"", &attribute.id, "\" value=\"", value, "\"/>"]);
    }

    fn end_node(&self, xml: &mut String) {
        xml.push_str("</attvalues></node>\n");
    }

    fn start_edges(&self) -> &'static str {
        "</nodes>\n<edges>\n"
    }

    fn edge(&self, xml: &mut String, number: usize, [source, target]: [&str; 2], weight: Option<&str>) {
        _ = write!(xml, "<edge id=\"{number}\" source=\"{source}\" target=\"{target}");
        if let Some(weight) = weight {
            xml.extend(["\" weight=\"", weight]);
        }
        xml.push_str("\"/>\n");
    }

    fn end(&self) -> &'static str {
        "</edges>\n</graph>\n</gexf>\n"
    }
}
