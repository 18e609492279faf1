//! GEXF 1.1 to 1.3. Time is ignored: a dynamic graph is all the nodes and edges that it ever has, and a
//! number that changes on an edge is the mean of its values.

use std::collections::HashMap;

use super::document::Document;
use super::xml::{self, Element, Xml};
use crate::draft::{Arrow, Draft};
use crate::error::{Result, refuse};
use crate::options::Options;
use crate::value;

pub fn read(text: &str, options: &Options) -> Result<Draft> {
    let (of_nodes, of_edges, labels, numbers) = Default::default();
    let mut reader =
        Reader { xml: Xml::new(text), document: Document::new(options), of_nodes, of_edges, labels, numbers };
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
    reader.store_labels()?;
    reader.document.finish(default.unwrap_or(Arrow::Undirected))
}

struct Reader<'a> {
    xml: Xml<'a>,
    document: Document<'a>,
    /// The declared attributes, by id.
    of_nodes: HashMap<String, Attribute>,
    of_edges: HashMap<String, Attribute>,
    /// Each node's `label`, by row.
    labels: Vec<(usize, String)>,
    /// The sum and the count of the values so far of each of the current edge's numbers.
    numbers: HashMap<String, (f64, f64)>,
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
    // GEXF 1.0 said `dir`.
    kind.map(
        |kind| if kind.to_ascii_lowercase().starts_with("dir") { Arrow::Directed } else { Arrow::Undirected },
    )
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
                // Gephi declares the weight, where it changes, under the title "Weight".
                title: title.as_deref().filter(|_| !(of_edges && id == "weight")).unwrap_or(&id).into(),
                kind: kind.unwrap_or_default().into(),
            };
            while let Some(child) = self.xml.child(&element)? {
                if child.name() == "default" {
                    let text = self.xml.text(&child, None)?;
                    let text = xml::typed(&text, &attribute.kind);
                    let text = value::clean(&text);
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
        let row = self.document.draft.nodes.declare(id.as_deref(), node.line)?;
        self.labels.extend(label.map(|label| (row, value::clean(&label).into())));
        self.contents(node, Some(Owner::Node(row)))
    }

    /// networkx gives a node that has no label its id for one. But a class may be spelt as an id, so such
    /// labels are kept if other nodes have each of them too.
    fn store_labels(&mut self) -> Result<()> {
        let nodes = &mut self.document.draft.nodes;
        let mut counts: HashMap<&str, usize> = HashMap::new();
        for (_, label) in &self.labels {
            *counts.entry(label).or_default() += 1;
        }
        let (own, others): (Vec<_>, Vec<_>) =
            self.labels.iter().partition(|(row, label)| nodes.ids.get(*row) == label);
        let are_classes = own.iter().all(|(_, label)| counts[&**label] > 1);
        let is_declared = self.of_nodes.values().any(|attribute| attribute.title == "label");
        for (row, label) in if are_classes { self.labels.iter().collect() } else { others } {
            nodes.column(if is_declared { "caption" } else { "label" })?.set(*row, label);
        }
        Ok(())
    }

    fn edge(&mut self, edge: &Element) -> Result<()> {
        let [source, target, kind, weight] = edge.attributes(["source", "target", "type", "weight"])?;
        let number = self.document.next_edge();
        self.numbers.clear();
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
        match (owner, text.trim().parse::<f64>()) {
            (Owner::Edge(edge), Ok(number)) => {
                let (sum, count) = self.numbers.entry(title.into()).or_default();
                (*sum, *count) = (*sum + number, *count + 1.0);
                self.document.edge_attribute(
                    Some(edge),
                    title,
                    &(*sum / *count).to_string(),
                    element.line,
                )?;
            }
            (Owner::Edge(edge), Err(_)) => {
                self.document.edge_attribute(Some(edge), title, &text, element.line)?
            }
            (Owner::Node(row), _) => {
                let column = self.document.draft.nodes.column(title)?;
                column.set(row, &xml::typed(&text, kind));
                if kind.starts_with("list") {
                    column.set_list(row);
                }
            }
        }
        Ok(())
    }
}
