//! GEXF 1.1 to 1.3. Time is ignored: a dynamic graph is all the nodes and edges that it ever has.

use std::collections::HashMap;

use super::document::Document;
use super::xml::{self, Element, Xml};
use crate::draft::{Arrow, Draft};
use crate::error::{Result, refuse};
use crate::options::Options;
use crate::value;

pub fn read(text: &str, options: &Options) -> Result<Draft> {
    let (of_nodes, of_edges) = Default::default();
    let mut reader = Reader { xml: Xml::new(text), document: Document::new(options), of_nodes, of_edges };
    let (root, mut default) = (reader.xml.root("gexf")?, None);
    while let Some(child) = reader.xml.child(&root)? {
        match child.name() {
            "graph" if default.is_some() => super::note_further_graphs(&mut reader.document.draft),
            "graph" => {
                default = Some(
                    arrow(child.attributes(["defaultedgetype"])?[0].as_deref()).unwrap_or(Arrow::Undirected),
                );
                reader.contents(&child, None)?;
            }
            _ => {}
        }
    }
    reader.xml.end()?;
    reader.document.finish(default.unwrap_or(Arrow::Undirected))
}

struct Reader<'a> {
    xml: Xml<'a>,
    document: Document<'a>,
    /// The declared attributes, by id.
    of_nodes: HashMap<String, Attribute>,
    of_edges: HashMap<String, Attribute>,
}

struct Attribute {
    title: String,
    kind: String,
}

#[derive(Clone, Copy)]
enum Owner {
    Node(usize),
    Edge(usize),
}

fn arrow(kind: Option<&str>) -> Option<Arrow> {
    kind.map(|kind| if kind.eq_ignore_ascii_case("directed") { Arrow::Directed } else { Arrow::Undirected })
}

impl Reader<'_> {
    /// Reads what is inside a graph, a node or an edge. A node may hold further nodes and edges.
    fn contents(&mut self, parent: &Element, owner: Option<Owner>) -> Result<()> {
        while let Some(child) = self.xml.child(parent)? {
            match (child.name(), owner) {
                ("attributes", _) => self.declarations(&child)?,
                ("nodes" | "edges" | "attvalues", _) => self.contents(&child, owner)?,
                ("node", _) => self.node(&child)?,
                ("edge", _) => self.edge(&child)?,
                ("attvalue", Some(owner)) => self.value(&child, owner)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn declarations(&mut self, list: &Element) -> Result<()> {
        let of_edges = list.attributes(["class"])?[0].as_deref() == Some("edge");
        while let Some(element) = self.xml.child(list)? {
            let [Some(id), title, kind] = element.attributes(["id", "title", "type"])? else { continue };
            let attribute = Attribute {
                title: title.as_deref().unwrap_or(&id).into(),
                kind: kind.unwrap_or_default().into(),
            };
            while let Some(child) = self.xml.child(&element)? {
                if child.name() == "default" {
                    let text = self.xml.text(&child, None)?;
                    let text = value::clean(xml::typed(&text, &attribute.kind));
                    if !of_edges {
                        self.document.draft.nodes.column(&attribute.title)?.default = Some(text.into());
                    } else if !text.is_empty() {
                        self.document.edge_attribute(None, &attribute.title, &text, child.line)?;
                    }
                }
            }
            if of_edges { &mut self.of_edges } else { &mut self.of_nodes }.insert(id.into(), attribute);
        }
        Ok(())
    }

    fn node(&mut self, node: &Element) -> Result<()> {
        let [id, label] = node.attributes(["id", "label"])?;
        let nodes = &mut self.document.draft.nodes;
        let row = nodes.declare(id.as_deref(), node.line)?;
        // networkx gives a node that has no label its id for one.
        if let Some(label) = label.filter(|label| Some(label) != id.as_ref()) {
            let is_declared = self.of_nodes.values().take(100).any(|attribute| attribute.title == "label");
            nodes.column(if is_declared { "caption" } else { "label" })?.set(row, &label);
        }
        self.contents(node, Some(Owner::Node(row)))
    }

    fn edge(&mut self, edge: &Element) -> Result<()> {
        let [source, target, kind, weight] = edge.attributes(["source", "target", "type", "weight"])?;
        let number = self.document.next_edge();
        self.document.edge([source.as_deref(), target.as_deref()], arrow(kind.as_deref()), edge.line)?;
        if let Some(weight) = weight {
            self.document.edge_attribute(Some(number), "weight", &weight, edge.line)?;
        }
        self.contents(edge, Some(Owner::Edge(number)))
    }

    fn value(&mut self, element: &Element, owner: Owner) -> Result<()> {
        // GEXF 1.0 said `id` for `for`.
        let [id, old_id, text] = element.attributes(["for", "id", "value"])?;
        let Some(id) = id.or(old_id) else {
            refuse!(at element.line, "this attvalue has no \"for\"; name its attribute")
        };
        let declared = if matches!(owner, Owner::Node(_)) { &self.of_nodes } else { &self.of_edges };
        let (title, kind) =
            declared.get(&*id).map_or((&*id, ""), |attribute| (&attribute.title, &attribute.kind));
        let text = text.unwrap_or_default();
        match owner {
            Owner::Edge(edge) => self.document.edge_attribute(Some(edge), title, &text, element.line)?,
            Owner::Node(row) if kind.starts_with("list") => {
                self.document.draft.nodes.column(title)?.set_list(row)
            }
            Owner::Node(row) => self.document.draft.nodes.column(title)?.set(row, xml::typed(&text, kind)),
        }
        Ok(())
    }
}
