//! Node-link JSON, as networkx, D3, graphology, Cytoscape.js and vis.js write it.
//!
//! Values stay as slices of the text. So a large integer id loses no digit, no tree of the whole file is
//! built, and each node and edge knows its line.

use std::borrow::Cow;
use std::fmt;

use nodekin_graph::plain_number;
use nodekin_support::text::{printable, quoted};
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::document::Document;
use crate::draft::{Arrow, Draft};
use crate::error::{Error, Result, refuse};
use crate::keys::KeySet;
use crate::limits;
use crate::options::Options;
use crate::source::Lines;

const SOURCES: [&str; 2] = ["source", "from"];
const TARGETS: [&str; 2] = ["target", "to"];
/// Objects that only wrap the attributes of a node or an edge.
const WRAPPERS: [&str; 4] = ["attributes", "data", "metadata", "properties"];

pub fn read(text: String, options: &Options) -> Result<Draft> {
    let text = standard(text)?;
    let root: &RawValue = serde_json::from_str(&text).map_err(|fault| {
        let message = format!(
            "the JSON is cut off or damaged ({}); correct it, or export it again",
            printable(&fault.to_string())
        );
        Error::new(message).at(fault.line() as u64)
    })?;
    let Parts { nodes, edges, arrow } = Parts::of(root)?;
    let mut reader = Reader { document: Document::new(options), text: &text, lines: Lines::new(&text, 1) };
    let has_ids = reader.nodes(&nodes)?;
    let mut numbered = true;
    for edge in edges {
        numbered &= reader.edge(edge)?;
    }
    reader.resolve(has_ids, numbered);
    reader.document.finish(arrow)
}

pub fn begins(head: &str) -> bool {
    // JSON has no comments, but a file with one should be refused as JSON, and not read as a table.
    let remarks = head
        .split_inclusive('\n')
        .take_while(|line| ["//", "#", "/*", "```"].iter().any(|mark| line.starts_with(mark)));
    let head = head[remarks.map(str::len).sum()..].trim_start();
    let next = head.get(1..).unwrap_or("").trim_start();
    head.starts_with('{') && (next.is_empty() || next.starts_with(['"', '}']))
        || head.starts_with('[') && (next.is_empty() || next.starts_with(['{', '[', ']']))
}

/// Replaces the `NaN` and `Infinity` that Python writes, and checks the nesting.
fn standard(text: String) -> Result<String> {
    let (bytes, mut mended) = (text.as_bytes(), String::new());
    let (mut at, mut copied, mut depth, mut in_string) = (0, 0, 0usize, false);
    while at < bytes.len() {
        match (in_string, bytes[at]) {
            (_, b'"') => in_string = !in_string,
            (true, b'\\') => at += 1,
            (false, b'{' | b'[') => {
                depth += 1;
                limits::nesting(depth).map_err(|error| error.at(Lines::new(&text, 1).at(at)))?;
            }
            (false, b'}' | b']') => depth = depth.saturating_sub(1),
            (false, b'N' | b'I') => {
                let words = [("NaN", "null"), ("Infinity", "1e999")];
                if let Some((word, standard)) = words.into_iter().find(|word| text[at..].starts_with(word.0))
                {
                    mended.extend([&text[copied..at], standard]);
                    copied = at + word.len();
                    at = copied - 1;
                }
            }
            _ => {}
        }
        at += 1;
    }
    Ok(if copied == 0 { text } else { mended + &text[copied..] })
}

/// Where a document keeps its graph.
struct Parts<'a> {
    /// With its key, where the nodes are an object by id.
    nodes: Vec<(Option<Cow<'a, str>>, &'a RawValue)>,
    edges: Vec<&'a RawValue>,
    arrow: Arrow,
}

impl<'a> Parts<'a> {
    fn of(root: &'a RawValue) -> Result<Self> {
        let Some(object) = Object::of(root) else {
            // Cytoscape.js lists nodes and edges together, and pandas writes a table's rows.
            let is_edge = |item: &&RawValue| {
                Object::flat(item)
                    .is_none_or(|item| item.first(&SOURCES).is_some() && item.first(&TARGETS).is_some())
            };
            let (edges, nodes): (Vec<_>, Vec<_>) =
                list(root).unwrap_or_default().into_iter().partition(is_edge);
            if edges.is_empty() {
                refuse!(
                    "this JSON list has no item with a \"source\" and a \"target\"; save the graph in node-link form"
                );
            }
            return Ok(Self {
                nodes: nodes.into_iter().map(|node| (None, node)).collect(),
                edges,
                arrow: Arrow::Unstated,
            });
        };
        let (nodes, edges) =
            (object.first(&["nodes", "vertices"]), object.first(&["links", "edges", "relationships"]));
        let kind =
            object.first(&["options"]).and_then(Object::of).and_then(|options| options.first(&["type"]));
        let arrow = match object.first(&["directed"]).or(kind).map(RawValue::get) {
            Some("true" | "\"directed\"") => Arrow::Directed,
            Some("false" | "\"undirected\"") => Arrow::Undirected,
            _ => Arrow::Unstated,
        };
        let Some(edges) = edges.and_then(list) else {
            let Some(inner) = object.first(&["elements", "graph"]).filter(|_| nodes.is_none()) else {
                refuse!("this JSON has no list of \"links\" or \"edges\"; save the graph in node-link form")
            };
            return Self::of(inner)
                .map(|parts| if arrow == Arrow::Unstated { parts } else { Self { arrow, ..parts } });
        };
        let nodes = match (nodes.and_then(list), nodes.and_then(Object::of)) {
            (Some(nodes), _) => nodes.into_iter().map(|node| (None, node)).collect(),
            (_, Some(by_id)) => by_id.0.into_iter().map(|(id, node)| (Some(id), node)).collect(),
            _ => Vec::new(),
        };
        Ok(Self { nodes, edges, arrow })
    }
}

struct Reader<'a> {
    document: Document<'a>,
    text: &'a str,
    lines: Lines<'a>,
}

impl Reader<'_> {
    fn line(&mut self, value: &RawValue) -> u64 {
        self.lines.at(value.get().as_ptr().addr() - self.text.as_ptr().addr())
    }

    /// Returns whether the nodes have ids. If not, each has its place in the list for one.
    fn nodes(&mut self, nodes: &[(Option<Cow<str>>, &RawValue)]) -> Result<bool> {
        let first = nodes.first().and_then(|node| Object::flat(node.1));
        let has = |key: &&str| first.as_ref().is_some_and(|node| node.first(&[key]).is_some());
        // graphology's `key` is the id even if an attribute is called `id`; elsewhere `key` may be an attribute.
        let wrapped = nodes
            .first()
            .and_then(|node| Object::of(node.1))
            .is_some_and(|node| node.first(&["id"]).is_none());
        let numbered = first
            .as_ref()
            .and_then(|node| node.first(&["name"]))
            .is_some_and(|name| plain_number(name.get().as_bytes()).is_some());
        let id_key = if wrapped { ["key", "id"] } else { ["id", "key"] }
            .into_iter()
            .find(has)
            .or(numbered.then_some("name"));
        let has_ids = id_key.is_some() || first.is_none() || nodes[0].0.is_some();
        for (place, (given, node)) in nodes.iter().enumerate() {
            let (line, object) = (self.line(node), Object::flat(node));
            let id = match (given, &object, id_key) {
                (Some(id), ..) => Some(id.clone()),
                (None, None, _) => id(node),
                (None, Some(object), Some(key)) => object.first(&[key]).and_then(id),
                (None, Some(_), None) => Some(place.to_string().into()),
            };
            let table = &mut self.document.draft.nodes;
            let row = table.declare(id.as_deref(), line)?;
            for (key, value) in
                object.iter().flat_map(|object| &object.0).filter(|pair| Some(&*pair.0) != id_key)
            {
                match scalar(value) {
                    Some(text) => table.column(key)?.set(row, &text),
                    None if value.get() == "null" => {}
                    None => table.column(key)?.set_list(row),
                }
            }
        }
        Ok(has_ids)
    }

    /// Returns whether both ends are numbers, and so could be places in the list of nodes.
    fn edge(&mut self, edge: &RawValue) -> Result<bool> {
        let (line, number, mut arrow) = (self.line(edge), self.document.next_edge(), None);
        let ends = match (Object::flat(edge), list(edge).as_deref()) {
            (Some(object), _) => {
                for (key, value) in object
                    .0
                    .iter()
                    .filter(|(key, _)| !SOURCES.contains(&&**key) && !TARGETS.contains(&&**key))
                {
                    match (&**key, value.get()) {
                        ("undirected", "true") | ("directed", "false") => arrow = Some(Arrow::Undirected),
                        (key, raw) => self.document.edge_attribute(
                            Some(number),
                            key,
                            &scalar(value).unwrap_or(raw.into()),
                            line,
                        )?,
                    }
                }
                [object.first(&SOURCES), object.first(&TARGETS)]
            }
            (None, Some(&[from, to])) => [Some(from), Some(to)],
            (None, Some(&[from, to, weight])) => {
                self.document.edge_attribute(Some(number), "weight", weight.get(), line)?;
                [Some(from), Some(to)]
            }
            _ => {
                refuse!(at line, "{} is not an edge; give an object with a \"source\" and a \"target\"", quoted(edge.get()))
            }
        };
        // After a simulation, D3 has replaced each end with its node.
        let ends = ends.map(|end| {
            end.and_then(|end| Object::of(end).map_or(Some(end), |node| node.first(&["id", "index", "name"])))
        });
        let [from, to] = ends.map(|end| end.and_then(id));
        self.document.edge([from.as_deref(), to.as_deref()], arrow, line)?;
        Ok(ends.iter().flatten().all(|end| !end.get().starts_with('"')))
    }

    /// Edges name their ends by id, by place in the list of nodes (older D3 and networkx), or by name.
    fn resolve(&mut self, has_ids: bool, numbered: bool) {
        let Draft { keys, nodes, .. } = &self.document.draft;
        let ids: Vec<_> = nodes.ids.iter().map(|id| keys.of(id)).collect();
        let aliases: Vec<_> = match crate::labels::name_column(nodes, &[]) {
            _ if numbered => (0..ids.len()).map(|place| (keys.of_number(place as u64), ids[place])).collect(),
            Some(names) => names.values(ids.len()).map(|(row, name)| (keys.of(name), ids[row])).collect(),
            None => Vec::new(),
        };
        let (count, declared) = (aliases.len(), ids.into_iter().collect::<KeySet>());
        let aliases: std::collections::HashMap<_, _> = aliases.into_iter().collect();
        self.document.draft.prefers_names = !has_ids;
        let edges = self.document.edges_mut();
        let ends = || edges.iter().flat_map(|edge| edge.ends);
        if aliases.len() == count
            && ends().all(|end| aliases.contains_key(&end) && !(has_ids && declared.contains(end)))
        {
            for edge in edges.iter_mut() {
                edge.ends = edge.ends.map(|end| aliases[&end]);
            }
        }
    }
}

fn list(value: &RawValue) -> Option<Vec<&RawValue>> {
    value.get().starts_with('[').then(|| serde_json::from_str(value.get()).ok())?
}

/// The text of a string, a number or a truth value.
fn scalar(value: &RawValue) -> Option<Cow<'_, str>> {
    match value.get() {
        raw if raw.starts_with('"') => {
            Some(serde_json::from_str::<Text>(raw).map_or(raw[1..raw.len() - 1].into(), |text| text.0))
        }
        raw if raw.starts_with(['[', '{', 'n']) => None,
        raw => Some(raw.into()),
    }
}

/// To JSON, 7.0 is 7. A list is a tuple of networkx, and is spelt as Python does.
fn id(value: &RawValue) -> Option<Cow<'_, str>> {
    match list(value) {
        Some(parts) => Some(
            format!(
                "({})",
                parts.iter().map(|part| part.get()).collect::<Vec<_>>().join(", ").replace('"', "'")
            )
            .into(),
        ),
        None => value.get().strip_suffix(".0").map(Cow::from).or_else(|| scalar(value)),
    }
}

/// An object's pairs, in their order.
struct Object<'a>(Vec<(Cow<'a, str>, &'a RawValue)>);

#[derive(serde::Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'a> Object<'a> {
    fn of(value: &'a RawValue) -> Option<Self> {
        value.get().starts_with('{').then(|| serde_json::from_str(value.get()).ok())?
    }

    /// The object with its wrapped attributes after its own.
    fn flat(value: &'a RawValue) -> Option<Self> {
        let (mut object, mut wrapped) = (Self::of(value)?, Vec::new());
        object.0.retain(|(key, value)| {
            let inner = WRAPPERS.contains(&&**key).then(|| Self::of(value)).flatten();
            inner.map(|inner| wrapped.extend(inner.0)).is_none()
        });
        object.0.append(&mut wrapped);
        Some(object)
    }

    /// The value of the first of `keys` that the object has, in any letter case.
    fn first(&self, keys: &[&str]) -> Option<&'a RawValue> {
        let find = |key: &&str| {
            self.0
                .iter()
                .find(|pair| pair.0 == *key)
                .or_else(|| self.0.iter().find(|pair| pair.0.eq_ignore_ascii_case(key)))
        };
        keys.iter().find_map(find).map(|pair| pair.1)
    }
}

impl<'de> Deserialize<'de> for Object<'de> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        from.deserialize_map(Object(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Object<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some((Text(key), value)) = map.next_entry()? {
            self.0.push((key, value));
        }
        Ok(self)
    }
}
