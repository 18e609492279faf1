//! GraphML 1.0. The nodes of nested graphs are nodes like any other, and ports are ignored.

use std::borrow::Cow;
use std::collections::HashMap;

use super::document::Document;
use super::xml::{self, Element, Xml};
use crate::draft::{Arrow, Draft};
use crate::error::{Result, refuse};
use crate::options::Options;

pub fn read(text: &str, options: &Options) -> Result<Draft> {
    let (of_nodes, of_edges) = Default::default();
    let mut reader = Reader { xml: Xml::new(text), document: Document::new(options), of_nodes, of_edges };
    let (root, mut found) = (reader.xml.root("graphml")?, false);
    while let Some(child) = reader.xml.child(&root)? {
        match child.name() {
            "key" => reader.key(&child)?,
            "graph" if found => super::note_further_graphs(&mut reader.document.draft),
            "graph" => {
                reader.graph(&child, Arrow::Unstated)?;
                found = true;
            }
            _ => {}
        }
    }
    reader.xml.end()?;
    reader.document.finish(Arrow::Unstated)
}

struct Reader<'a> {
    xml: Xml<'a>,
    document: Document<'a>,
    /// The keys by id. Some writers use one id for a key of the nodes and for another of the edges.
    of_nodes: HashMap<String, Key>,
    of_edges: HashMap<String, Key>,
}

/// The declaration of an attribute.
#[derive(Clone)]
struct Key {
    name: String,
    kind: String,
    /// yEd keeps a node's caption among its graphics.
    is_drawing: bool,
}

impl Reader<'_> {
    fn key(&mut self, element: &Element) -> Result<()> {
        let [id, domain, name, kind, list, yed] =
            element.attributes(["id", "for", "attr.name", "attr.type", "attr.list", "yfiles.type"])?;
        let Some(id) = id else { refuse!(at element.line, "this key has no id; give it one") };
        let domain = domain.as_deref().unwrap_or("all");
        let name = name.as_deref().unwrap_or(if yed.is_some() { "caption" } else { &id }).to_owned();
        let kind = if list.is_some() { "vector".into() } else { kind.unwrap_or_default().into_owned() };
        let key = Key { name, kind, is_drawing: yed.is_some() };
        let [for_nodes, for_edges] = ["node", "edge"].map(|owner| domain == owner || domain == "all");
        while let Some(child) = self.xml.child(element)? {
            if child.name() == "default" && !key.is_drawing {
                let text = self.xml.text(&child, None)?;
                let text = xml::typed(&text, &key.kind);
                let text = crate::value::clean(&text);
                if for_nodes {
                    self.document.draft.nodes.column(&key.name)?.default = Some(text.to_string());
                }
                if for_edges && !text.is_empty() {
                    self.document.edge_attribute(None, &key.name, &text, child.line)?;
                }
            }
        }
        if for_nodes {
            self.of_nodes.insert(id.to_string(), key.clone());
        }
        if for_edges {
            self.of_edges.insert(id.into_owned(), key);
        }
        Ok(())
    }

    fn graph(&mut self, graph: &Element, outer: Arrow) -> Result<()> {
        let arrow = match graph.attributes(["edgedefault"])?[0].as_deref() {
            Some("directed") => Arrow::Directed,
            Some("undirected") => Arrow::Undirected,
            _ => outer,
        };
        while let Some(child) = self.xml.child(graph)? {
            match child.name() {
                "node" => self.node(&child, arrow)?,
                "edge" => self.edge(&child, arrow)?,
                "hyperedge" => {
                    refuse!(at child.line, "hyperedges are not read; replace each with ordinary edges")
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn node(&mut self, node: &Element, arrow: Arrow) -> Result<()> {
        let [id, labels] = node.attributes(["id", "labels"])?;
        let row = self.document.draft.nodes.declare(id.as_deref(), node.line)?;
        // Neo4j puts a node's labels on its tag.
        if let Some(labels) = labels {
            self.document.draft.nodes.column("labels")?.set(row, &labels);
        }
        while let Some(child) = self.xml.child(node)? {
            match (child.name(), child.attributes(["key"])?) {
                ("graph", _) => self.graph(&child, arrow)?,
                ("data", [Some(id)]) => {
                    let key = Key::find(&id, &self.of_nodes, &self.of_edges);
                    let text = self.xml.text(&child, key.is_drawing.then_some("NodeLabel"))?;
                    let column = self.document.draft.nodes.column(&key.name)?;
                    column.set(row, &xml::typed(&text, &key.kind));
                    if key.kind.starts_with("vector") {
                        column.set_list(row);
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn edge(&mut self, edge: &Element, default: Arrow) -> Result<()> {
        let [source, target, directed] = edge.attributes(["source", "target", "directed"])?;
        let arrow = match directed.as_deref().map(|text| xml::typed(text, "boolean")).as_deref() {
            Some("true") => Arrow::Directed,
            Some("false") => Arrow::Undirected,
            _ => default,
        };
        let number = self.document.next_edge();
        self.document.edge([source.as_deref(), target.as_deref()], Some(arrow), edge.line)?;
        while let Some(child) = self.xml.child(edge)? {
            match (child.name(), child.attributes(["key"])?) {
                ("graph", _) => self.graph(&child, default)?,
                ("data", [Some(id)]) => {
                    let key = Key::find(&id, &self.of_edges, &self.of_nodes);
                    let text = self.xml.text(&child, None)?;
                    // igraph writes NaN for an edge that lacks the attribute.
                    let text = xml::typed(&text, &key.kind);
                    if !key.is_drawing && !text.trim().is_empty() {
                        self.document.edge_attribute(Some(number), &key.name, &text, child.line)?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}

impl Key {
    /// Gephi uses keys that it does not declare, and some writers declare one for the `other` kind of element.
    fn find<'a>(id: &str, own: &'a HashMap<String, Self>, other: &'a HashMap<String, Self>) -> Cow<'a, Self> {
        let undeclared = || Cow::Owned(Self { name: id.into(), kind: String::new(), is_drawing: false });
        own.get(id).or_else(|| other.get(id)).map_or_else(undeclared, Cow::Borrowed)
    }
}
