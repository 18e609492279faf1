//! JSON and JSON Lines: node-link data as networkx, D3, graphology, Cytoscape.js, vis.js and Neo4j write it,
//! each node's neighbours, and tables.

mod parts;
mod table;
mod value;

use std::borrow::Cow;
use std::collections::HashMap;

use nodekin_graph::plain_number;
use nodekin_support::text::quoted;
use serde_json::value::RawValue;

use self::parts::{ENDS, Parts, entries};
use self::value::{Object, Root, cell, id, list, scalar, standard};
use super::document::Document;
use super::edge_list;
use crate::draft::{Arrow, Draft};
use crate::error::{Result, refuse};
use crate::keys::KeySet;
use crate::options::Options;
use crate::roles::{self, LabelIds};
use crate::source::Lines;
use crate::table::{Frame, Head, IsNode, Table, first_line};

pub fn read(text: String, options: &Options, label_ids: LabelIds) -> Result<Draft> {
    let text = standard(text)?;
    let root = Root::parse(&text)?;
    if let Some(frame) = table::of_edges(&root, text.len(), options)? {
        return edge_list::read(Table::of_frame(frame), options, label_ids);
    }
    let Parts { nodes, edges, neighbours, arrow, has_further_graphs } = Parts::of(root)?;
    let mut reader = Reader { document: Document::new(options), text: &text, lines: Lines::new(&text, 1) };
    let has_ids = reader.nodes(&nodes)?;
    let ends = end_keys(&edges, options, &mut reader.document.draft.notes)?;
    let mut numbered = !edges.is_empty();
    for edge in edges {
        numbered &= reader.edge(edge, [&ends[0], &ends[1]])?;
    }
    reader.resolve(has_ids, numbered);
    reader.neighbours(neighbours)?;
    if has_further_graphs {
        super::note_further_graphs(&mut reader.document.draft);
    }
    reader.document.finish(arrow.unwrap_or(Arrow::Unstated))
}

/// A table of labels or attributes.
pub fn read_nodes(text: String, is_node: IsNode) -> Result<Frame> {
    let text = standard(text)?;
    table::of_nodes(&Root::parse(&text)?, text.len(), is_node)
}

pub fn begins(head: &str) -> bool {
    // JSON has no comments, but a file with one should be refused as JSON, and not read as a table.
    let remarks = head
        .split_inclusive('\n')
        .take_while(|line| ["//", "#", "/*", "```"].iter().any(|mark| line.starts_with(mark)));
    let head = head[remarks.map(str::len).sum()..].trim_start();
    let next = head.get(1..).unwrap_or("").trim_start();
    let is_one_value = || serde_json::from_str::<&RawValue>(first_line(head)).is_ok();
    head.starts_with('{') && (next.is_empty() || next.starts_with(['"', '}']))
        || head.starts_with('[')
            && (next.is_empty()
                || next.starts_with(['{', '[', ']'])
                || is_one_value()
                || first_line(head).trim_end() == "[")
}

/// The keys of an edge's ends. Where the usual ones leave a doubt, they are chosen as a table's columns are.
fn end_keys(edges: &[&RawValue], options: &Options, notes: &mut Vec<String>) -> Result<[String; 2]> {
    let Some(first) = edges.iter().find_map(|edge| Object::flat(edge)) else {
        return Ok(ENDS[0].map(String::from));
    };
    let usual = ENDS.iter().find(|ends| ends.iter().all(|end| first.has(&[end])));
    let is_given = options.source_column.is_some() || options.target_column.is_some();
    // `start` and `end` are as often times as nodes.
    let are_nodes =
        |ends: &&[&str; 2]| **ends != ENDS[2] || first.first(&["start"]).and_then(Object::of).is_some();
    if let Some(ends) = usual.filter(are_nodes).filter(|_| !is_given) {
        return Ok(ends.map(String::from));
    } else if first.0.len() < 2 {
        return Ok(ENDS[0].map(String::from));
    }
    let names: Vec<String> = first.0.iter().take(100).map(|pair| pair.0.to_string()).collect();
    let row = |edge: Object| {
        names.iter().map(|name| edge.first(&[name]).map(cell).unwrap_or_default().into_owned()).collect()
    };
    let rows = edges.iter().take(1000).filter_map(|edge| Object::flat(edge)).map(row).collect();
    // The weights are found later, among the attributes of all edges.
    let options = Options { weighted: false, weight_column: None, ..options.clone() };
    let columns = roles::edge_columns(&Head::new(names.clone(), rows), &options, None, notes)?;
    Ok(columns.ends.map(|at| names[at].clone()))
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
        let has = |key: &&str| first.as_ref().is_some_and(|node| node.has(&[key]));
        // graphology's `key` stands outside the attributes, and is the id even if one of them is called `id`.
        let is_keyed = nodes
            .first()
            .and_then(|node| Object::of(node.1))
            .is_some_and(|node| node.has(&["key"]) && !node.has(&["id"]));
        let numbered = first
            .as_ref()
            .and_then(|node| node.first(&["name"]))
            .is_some_and(|name| plain_number(name.get().as_bytes()).is_some());
        let keys = if is_keyed { &["key"][..] } else { &["id", "key", "_id", "node_id"] };
        let id_key = keys.iter().copied().find(has).or(numbered.then_some("name"));
        let has_ids = id_key.is_some() || first.is_none() || nodes[0].0.is_some();
        for (place, (given, node)) in nodes.iter().enumerate() {
            let (line, mut object) = (self.line(node), Object::record(node));
            let mut id = match (given, &object, id_key) {
                (Some(id), ..) => Some(id.clone()),
                (None, None, _) => id(node),
                (None, Some(object), Some(key)) => object.first(&[key]).and_then(id),
                (None, Some(_), None) => Some(place.to_string().into()),
            };
            // networkx's `nodes(data=True)` gives pairs of id and attributes.
            if let Some(&[key, attributes]) = list(node).as_deref().filter(|_| given.is_none())
                && let Some(attributes) = Object::record(attributes)
            {
                (id, object) = (value::id(key), Some(attributes));
            }
            let table = &mut self.document.draft.nodes;
            let row = table.declare(id.as_deref(), line)?;
            for (key, value) in
                object.iter().flat_map(|object| &object.0).filter(|pair| Some(&*pair.0) != id_key)
            {
                // Neo4j and Cytoscape.js mark the nodes among the items of a list.
                let is_mark = matches!((&**key, value.get()), ("type", "\"node\"") | ("group", "\"nodes\""));
                if value.get() != "null" && !is_mark {
                    let column = table.column(key)?;
                    column.set(row, &scalar(value).unwrap_or(value.get().into()));
                    if value.get().starts_with(['[', '{']) {
                        column.set_list(row);
                    }
                }
            }
        }
        Ok(has_ids)
    }

    /// Returns whether both ends are numbers, and so could be places in the list of nodes.
    fn edge(&mut self, edge: &RawValue, keys: [&str; 2]) -> Result<bool> {
        let (line, mut arrow) = (self.line(edge), None);
        let ends = match (Object::flat(edge), list(edge).as_deref()) {
            (Some(object), _) => {
                arrow = self.attributes(edge, &keys, line)?;
                keys.map(|key| object.first(&[key]))
            }
            (None, Some(&[from, to])) => [Some(from), Some(to)],
            (None, Some(&[from, to, attributes])) => {
                arrow = self.attributes(attributes, &[], line)?;
                [Some(from), Some(to)]
            }
            _ => {
                refuse!(at line, "{} is not an edge; give an object with a \"source\" and a \"target\"", quoted(edge.get()))
            }
        };
        // Neo4j gives each end as its node, and so does D3 after a simulation.
        let ends = ends.map(|end| {
            end.and_then(|end| Object::of(end).map_or(Some(end), |node| node.first(&["id", "index", "name"])))
        });
        let [from, to] = ends.map(|end| end.and_then(id));
        self.document.edge([from.as_deref(), to.as_deref()], arrow, line)?;
        Ok(ends.iter().flatten().all(|end| !end.get().starts_with('"')))
    }

    /// Records the next edge's attributes but for its `ends`, or a lone value as its weight. Returns the
    /// edge's own direction.
    fn attributes(&mut self, value: &RawValue, ends: &[&str], line: u64) -> Result<Option<Arrow>> {
        let pairs = Object::flat(value).map_or_else(|| vec![("weight".into(), value)], |object| object.0);
        let (edge, mut arrow) = (Some(self.document.next_edge()), None);
        for (key, value) in
            pairs.iter().filter(|pair| !ends.iter().any(|end| pair.0.eq_ignore_ascii_case(end)))
        {
            match (&**key, value.get()) {
                ("undirected", "true") | ("directed", "false") => arrow = Some(Arrow::Undirected),
                ("directed", "true") => arrow = Some(Arrow::Directed),
                (key, raw) => {
                    self.document.edge_attribute(edge, key, &scalar(value).unwrap_or(raw.into()), line)?
                }
            }
        }
        Ok(arrow)
    }

    /// A neighbour is an id, an object with one, a pair of id and weight, or a key with the edge's attributes.
    fn neighbours(&mut self, lists: Vec<(Option<Cow<str>>, &RawValue)>) -> Result<()> {
        let is_declared = self.document.draft.nodes.len() > 0;
        self.document.lists_both_ways = !lists.is_empty();
        for (place, (given, neighbours)) in lists.into_iter().enumerate() {
            let (line, nodes) = (self.line(neighbours), &self.document.draft.nodes);
            let from = given
                .map(Cow::into_owned)
                .or_else(|| (place < nodes.len()).then(|| nodes.ids.get(place).into()));
            let from = from.unwrap_or_else(|| place.to_string());
            if !is_declared {
                self.document.mention(&from, line)?;
            }
            for (key, value) in entries(neighbours) {
                let line = self.line(value);
                let (to, attributes) = match (key, Object::of(value), list(value).as_deref()) {
                    (Some(key), ..) => (Some(key), Some(value)),
                    (_, Some(object), _) => (object.first(&["id", "target", "to"]).and_then(id), Some(value)),
                    (_, _, Some(&[to, weight])) => (id(to), Some(weight)),
                    _ => (id(value), None),
                };
                let arrow = attributes
                    .map(|value| self.attributes(value, &["id", "target", "to"], line))
                    .transpose()?;
                self.document.edge([Some(&from), to.as_deref()], arrow.flatten(), line)?;
                if !is_declared {
                    self.document.mention(&to.unwrap_or_default(), line)?;
                }
            }
        }
        Ok(())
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
        let aliases: HashMap<_, _> = aliases.into_iter().collect();
        self.document.draft.prefers_names = !has_ids;
        let edges = self.document.edges_mut();
        let ends = || edges.iter().flat_map(|edge| edge.ends);
        let are_ids = ends().filter(|&end| has_ids && declared.contains(end)).count();
        if aliases.len() < count
            || are_ids == 2 * edges.len()
            || !ends().all(|end| aliases.contains_key(&end))
        {
            return;
        }
        for edge in edges.iter_mut() {
            edge.ends = edge.ends.map(|end| aliases[&end]);
        }
        if are_ids > 0 {
            let meaning = if numbered { "places in the list of nodes, from 0" } else { "the nodes' names" };
            self.document
                .draft
                .notes
                .push(format!("not all of the edges' ends are ids, so they are read as {meaning}"));
        }
    }
}
