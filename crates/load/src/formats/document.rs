//! What GML, GraphML, GEXF, Pajek, DOT and JSON have in common: declared nodes, and edges with attributes.

use std::collections::HashMap;

use nodekin_graph::EdgeChunk;
use nodekin_support::interrupt;
use nodekin_support::text::{counted, quoted};

use crate::draft::{Arrow, Draft, is_symmetric, push_edge};
use crate::error::{Error, Result, listed, refuse};
use crate::keys::{Key, KeySet};
use crate::options::{Decimal, Options};
use crate::table::Role;
use crate::{limits, roles, value};

pub struct Document<'a> {
    pub draft: Draft,
    options: &'a Options,
    edges: Vec<Edge>,
    /// The edges' attributes, any of which may turn out to be the weight.
    attributes: Vec<Attribute>,
    places: HashMap<String, usize>,
    /// The nodes that [`Self::mention`] has declared.
    mentioned: KeySet,
    /// The file lists each node's neighbours, so an undirected edge may come twice.
    pub lists_both_ways: bool,
}

pub struct Edge {
    pub ends: [Key; 2],
    /// `None` follows the graph's default.
    pub arrow: Option<Arrow>,
    pub line: u64,
}

#[derive(Default)]
struct Attribute {
    name: String,
    /// With `--weighted`, the edges that have the attribute, and its value.
    values: Vec<(usize, f64)>,
    default: Option<f64>,
    /// The first value that cannot be a weight.
    fault: Option<Error>,
    /// Some value is a number other than 1.
    matters: bool,
    has_text: bool,
}

impl<'a> Document<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            draft: Draft::default(),
            options,
            edges: Vec::new(),
            attributes: Vec::new(),
            places: HashMap::new(),
            mentioned: KeySet::default(),
            lists_both_ways: false,
        }
    }

    /// The number that the next edge will have.
    pub fn next_edge(&self) -> usize {
        self.edges.len()
    }

    pub fn edges_mut(&mut self) -> &mut [Edge] {
        &mut self.edges
    }

    pub fn edge(&mut self, ends: [Option<&str>; 2], arrow: Option<Arrow>, line: u64) -> Result<()> {
        let key = |end: usize| match ends[end].map(value::clean) {
            Some(id) if !id.is_empty() => Ok(self.draft.keys.of(&id)),
            _ => refuse!(at line, "this edge has no {}; give it one", ["source", "target"][end]),
        };
        let ends = [key(0)?, key(1)?];
        self.push(Edge { ends, arrow, line })
    }

    /// Declares a node the first time that it is named.
    pub fn mention(&mut self, id: &str, line: u64) -> Result<()> {
        if self.mentioned.insert(self.draft.keys.of(&value::clean(id))) {
            self.draft.nodes.declare(Some(id), line)?;
        }
        Ok(())
    }

    pub fn push(&mut self, edge: Edge) -> Result<()> {
        self.edges.push(edge);
        if self.edges.len().is_multiple_of(1 << 20) {
            interrupt::check();
            limits::room_for_graph(0, self.edges.len(), 0, self.options)?;
        }
        Ok(())
    }

    /// Records an attribute of an edge, or, with no edge, its default.
    pub fn edge_attribute(&mut self, edge: Option<usize>, name: &str, text: &str, line: u64) -> Result<()> {
        let place = match self.places.get(name) {
            Some(&place) => place,
            None if self.attributes.len() == limits::COLUMNS => {
                refuse!(at line, "the edges have more than the limit of {}", counted(limits::COLUMNS, "attribute"))
            }
            None => {
                self.attributes.push(Attribute { name: name.into(), ..Attribute::default() });
                *self.places.entry(name.into()).or_insert(self.attributes.len() - 1)
            }
        };
        let (attribute, text) = (&mut self.attributes[place], text.trim());
        let number = text.parse::<f64>();
        attribute.matters |= number.as_ref().is_ok_and(|&number| number != 1.0);
        attribute.has_text |= number.is_err();
        if self.options.weighted && attribute.fault.is_none() {
            match (value::weight(text, self.options.decimal.filter(|&mark| mark == Decimal::Comma)), edge) {
                (Ok(weight), Some(edge)) => attribute.values.push((edge, weight)),
                (Ok(weight), None) => attribute.default = Some(weight),
                (Err(fault), _) => attribute.fault = Some(fault.at(line)),
            }
        }
        Ok(())
    }

    /// `arrow` is the direction of the edges that do not state their own.
    pub fn finish(mut self, arrow: Arrow) -> Result<Draft> {
        self.check_nodes()?;
        let weights = self.weights()?;
        let arrows = [Arrow::Directed, Arrow::Undirected, Arrow::Unstated];
        let mut chunks: [Vec<EdgeChunk>; 3] = Default::default();
        for (at, edge) in self.edges.iter().enumerate() {
            push_edge(&mut chunks[edge.arrow.unwrap_or(arrow) as usize], edge.ends, weights.get(at).copied());
        }
        for (arrow, chunks) in arrows.into_iter().zip(chunks) {
            if self.lists_both_ways && arrow != Arrow::Directed && is_symmetric(&chunks) {
                self.draft.add_matrix(chunks, self.options);
            } else {
                self.draft.add(chunks, arrow, self.options);
            }
        }
        Ok(self.draft)
    }

    /// A file that lists its nodes must list those that its edges name, or part of it is missing.
    fn check_nodes(&mut self) -> Result<()> {
        let Draft { keys, nodes, counted: range, notes, .. } = &mut self.draft;
        let mut declared = KeySet::default();
        let mut repeats = (0..nodes.len()).filter(|&row| !declared.insert(keys.of(nodes.ids.get(row))));
        if let Some(row) = repeats.next() {
            let (count, id) = (counted(1 + repeats.count(), "repeated node"), quoted(nodes.ids.get(row)));
            notes.push(format!("merged {count}, such as {id}"));
        }
        for edge in self.edges.iter().filter(|_| nodes.len() > 0 && range.is_empty()) {
            if let Some(&key) = edge.ends.iter().find(|&&key| !declared.contains(key)) {
                let id = quoted(&keys.text(key));
                refuse!(at edge.line, "this edge names the node {id}, which is not declared; add the node or correct the id");
            }
        }
        Ok(())
    }

    /// Each edge's weight with `--weighted`, and none without.
    fn weights(&mut self) -> Result<Vec<f64>> {
        let names: Vec<String> = self.attributes.iter().map(|attribute| attribute.name.clone()).collect();
        let named = match &self.options.weight_column {
            None => Role::Weight.column(&names),
            Some(wanted) => match self
                .places
                .get(wanted)
                .copied()
                .or(names.iter().position(|name| name.eq_ignore_ascii_case(wanted)))
            {
                None if names.is_empty() => {
                    refuse!("the edges have no attributes; leave out --weight-column")
                }
                None => refuse!(
                    "there is no edge attribute {} for --weight-column; there are {}",
                    quoted(wanted),
                    listed(&names)
                ),
                place => place,
            },
        };
        if !self.options.weighted {
            if let Some(place) = named.filter(|&place| self.attributes[place].matters) {
                self.draft.note_unused_weights(&format!(" in the attribute {}", quoted(&names[place])));
            }
            return Ok(Vec::new());
        }
        let is_key = |name: &str| {
            ["id", "key", "index", "label", "name", "root_index", "suid", "networkx_key"]
                .contains(&name.to_lowercase().as_str())
        };
        let numeric: Vec<usize> =
            (0..names.len()).filter(|&at| !self.attributes[at].has_text && !is_key(&names[at])).collect();
        let attribute = match (named, &numeric[..]) {
            (Some(place), _) => &self.attributes[place],
            (None, []) => &Attribute::default(),
            (None, &[place]) => {
                let name = quoted(&names[place]);
                self.draft.notes.push(format!(
                    "the weights are the edge attribute {name}; --weight-column picks another"
                ));
                &self.attributes[place]
            }
            (None, _) => refuse!(
                "several edge attributes could be the weights; pick one of {} with --weight-column",
                listed(numeric.iter().map(|&at| &names[at]))
            ),
        };
        self.draft.notes.extend(roles::note_distance(&attribute.name));
        if let Some(fault) = &attribute.fault {
            return Err(fault.clone());
        }
        let mut weights = vec![attribute.default; self.edges.len()];
        for &(edge, weight) in attribute.values.iter() {
            weights[edge] = Some(weight);
        }
        self.draft.tally.weightless += weights.iter().filter(|weight| weight.is_none()).count();
        Ok(weights.into_iter().map(|weight| weight.unwrap_or(1.0)).collect())
    }
}
