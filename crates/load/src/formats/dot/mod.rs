//! Graphviz's DOT language. Subgraphs are flattened and ports are ignored. A node in a subgraph whose name
//! begins with `cluster` has that name as its attribute `cluster`.

mod tokens;

use std::borrow::Cow;
use std::collections::HashMap;

use self::tokens::Tokens;
use super::document::{Document, Edge};
use crate::draft::{Arrow, Draft};
use crate::error::{Result, refuse};
use crate::keys::Key;
use crate::limits::{self, Expansion};
use crate::options::Options;
use crate::value::clean;

/// What only a drawing needs.
const LAYOUT: [&str; 14] = [
    "pos",
    "width",
    "height",
    "fixedsize",
    "fontname",
    "fontsize",
    "fontcolor",
    "margin",
    "style",
    "rects",
    "lp",
    "arrowsize",
    "minlen",
    "xlp",
];

pub fn read(text: &str, options: &Options) -> Result<Draft> {
    let mut tokens = Tokens::new(text);
    let (is_strict, arrow) = heading(&mut tokens)?;
    let mut parser = Parser {
        tokens,
        document: Document::new(options),
        rows: HashMap::new(),
        values: Vec::new(),
        edges: is_strict.then(HashMap::new),
        arrow,
        expansion: Expansion::of(text.len()),
    };
    parser.statements(Defaults::default(), 1)?;
    parser.tokens.mark(";");
    if !parser.tokens.is_empty() {
        heading(&mut parser.tokens)?;
        super::note_further_graphs(&mut parser.document.draft);
    }
    parser.finish()
}

pub fn begins(head: &str) -> bool {
    let mut tokens = Tokens::new(head);
    // networkx writes an edge between the nodes `graph` and `b` as `graph b {'weight': 1}`.
    heading(&mut tokens).is_ok() && !tokens.sees("'") && (!tokens.mark("}") || tokens.is_empty())
}

/// Reads up to the graph's opening brace, and returns whether the graph is strict, and its direction.
fn heading(tokens: &mut Tokens) -> Result<(bool, Arrow)> {
    let is_strict = tokens.keyword("strict");
    let is_directed = tokens.keyword("digraph");
    if !is_directed && !tokens.keyword("graph") {
        return Err(tokens.unexpected("\"graph\" or \"digraph\""));
    }
    if !tokens.sees("{") {
        tokens.id()?;
    }
    tokens.expect("{")?;
    Ok((is_strict, if is_directed { Arrow::Directed } else { Arrow::Undirected }))
}

type Pair<'a> = (Cow<'a, str>, Cow<'a, str>);

/// What the nodes and edges of a subgraph get when they are made. Of two pairs with one name, the later holds.
#[derive(Clone, Default)]
struct Defaults<'a> {
    node: Vec<Pair<'a>>,
    edge: Vec<Pair<'a>>,
    cluster: Option<Cow<'a, str>>,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    document: Document<'a>,
    /// Each node's row.
    rows: HashMap<Key, usize>,
    /// The nodes' attributes by row, which any later statement may change.
    values: Vec<(usize, Pair<'a>)>,
    /// The number of each edge, in a strict graph, which has no parallel edges.
    edges: Option<HashMap<[Key; 2], usize>>,
    arrow: Arrow,
    expansion: Expansion,
}

impl<'a> Parser<'a> {
    /// Reads up to the closing brace, and returns the nodes that were named.
    fn statements(&mut self, mut defaults: Defaults<'a>, depth: usize) -> Result<Vec<Key>> {
        limits::nesting(depth).map_err(|error| error.at(self.tokens.line()))?;
        let mut named = Vec::new();
        while !self.tokens.mark("}") {
            if self.tokens.keyword("node") {
                let pairs = self.pairs()?;
                update(&mut defaults.node, pairs);
            } else if self.tokens.keyword("edge") {
                let pairs = self.pairs()?;
                update(&mut defaults.edge, pairs);
            } else if self.tokens.keyword("graph") {
                self.pairs()?;
            } else if !self.tokens.mark(";") {
                named.extend(self.chain(&defaults, depth)?);
            }
        }
        named.sort_unstable();
        named.dedup();
        Ok(named)
    }

    /// Nodes or subgraphs with edges between each and the next, and their attributes. Returns the nodes.
    fn chain(&mut self, defaults: &Defaults<'a>, depth: usize) -> Result<Vec<Key>> {
        let line = self.tokens.line();
        let mut groups = vec![self.group(defaults, depth)?];
        while self.tokens.mark("->") || self.tokens.mark("--") {
            groups.push(self.group(defaults, depth)?);
        }
        let pairs = self.pairs()?;
        if let [nodes] = &groups[..] {
            for node in nodes {
                self.describe(self.rows[node], &pairs)?;
            }
        }
        for [sources, targets] in groups.array_windows() {
            let size = (sources.len() * targets.len()).saturating_mul(1 + defaults.edge.len() + pairs.len());
            self.expansion.add(size).map_err(|error| error.at(line))?;
            for &from in sources {
                for &to in targets {
                    self.edge([from, to], &defaults.edge, &pairs, line)?;
                }
            }
        }
        Ok(groups.concat())
    }

    /// A subgraph, nodes with commas between them, or a setting of the graph, which has no nodes.
    fn group(&mut self, defaults: &Defaults<'a>, depth: usize) -> Result<Vec<Key>> {
        if self.tokens.keyword("subgraph") || self.tokens.sees("{") {
            self.expansion.add(defaults.node.len() + defaults.edge.len())?;
            let mut defaults = defaults.clone();
            if !self.tokens.sees("{") {
                let name = Some(self.tokens.id()?).filter(|name| name.starts_with("cluster"));
                defaults.cluster = name.or(defaults.cluster);
            }
            self.tokens.expect("{")?;
            return self.statements(defaults, depth + 1);
        }
        let mut nodes = Vec::new();
        while nodes.is_empty() || self.tokens.mark(",") {
            let (line, id) = (self.tokens.line(), self.tokens.id()?);
            if self.tokens.mark("=") {
                self.tokens.id()?;
                self.tokens.mark(",");
                break;
            }
            while self.tokens.mark(":") {
                self.tokens.id()?;
            }
            nodes.push(self.node(&clean(&id), defaults, line)?);
        }
        Ok(nodes)
    }

    fn node(&mut self, id: &str, defaults: &Defaults<'a>, line: u64) -> Result<Key> {
        if id.is_empty() {
            refuse!(at line, "this node's name is empty; give it one");
        }
        let key = self.document.draft.keys.of(id);
        if !self.rows.contains_key(&key) {
            self.rows.insert(key, self.document.draft.nodes.push(id, Some(line)));
            self.describe(self.rows[&key], &defaults.node)?;
        }
        if let Some(cluster) = &defaults.cluster {
            self.describe(self.rows[&key], &[("cluster".into(), cluster.clone())])?;
        }
        Ok(key)
    }

    fn describe(&mut self, row: usize, pairs: &[Pair<'a>]) -> Result<()> {
        // A long value that many nodes share is stored for each.
        let size = pairs.iter().map(|(name, value)| 1 + (name.len() + value.len()) / 16).sum();
        self.expansion.add(size).map_err(|error| error.at(self.tokens.line()))?;
        self.values.extend(pairs.iter().map(|pair| (row, pair.clone())));
        Ok(())
    }

    fn edge(&mut self, mut ends: [Key; 2], defaults: &[Pair], pairs: &[Pair], line: u64) -> Result<()> {
        if self.arrow == Arrow::Undirected {
            ends.sort_unstable();
        }
        let next = self.document.next_edge();
        let number = self.edges.as_mut().map_or(next, |edges| *edges.entry(ends).or_insert(next));
        if number == next {
            self.document.push(Edge { ends, arrow: None, line })?;
        }
        for (name, value) in defaults.iter().filter(|_| number == next).chain(pairs) {
            if name == "dir" {
                let is_mutual = value == "none" || value == "both";
                self.document.edges_mut()[number].arrow = is_mutual.then_some(Arrow::Undirected);
            } else if !value.is_empty() {
                self.document.edge_attribute(Some(number), name, value, line)?;
            }
        }
        Ok(())
    }

    /// The pairs in any brackets that come next.
    fn pairs(&mut self) -> Result<Vec<Pair<'a>>> {
        let mut pairs = Vec::new();
        while self.tokens.mark("[") {
            while !self.tokens.mark("]") {
                let name = self.tokens.id()?;
                let value = if self.tokens.mark("=") { self.tokens.id()? } else { "true".into() };
                _ = self.tokens.mark(",") || self.tokens.mark(";");
                if !LAYOUT.contains(&&*name) && !name.ends_with("draw_") {
                    // `\N` stands for the node's own id.
                    pairs.push((name, if value == "\\N" { "".into() } else { value }));
                }
            }
        }
        Ok(pairs)
    }

    fn finish(mut self) -> Result<Draft> {
        // The last value of each attribute goes first, where it survives the removal of repeats.
        self.values.reverse();
        self.values.sort_by(|a, b| (a.0, &a.1.0).cmp(&(b.0, &b.1.0)));
        self.values.dedup_by(|a, b| (a.0, &a.1.0) == (b.0, &b.1.0));
        for (row, (name, value)) in self.values.iter().filter(|(_, (_, value))| !value.is_empty()) {
            self.document.draft.nodes.column(name)?.set(*row, value);
        }
        self.document.finish(self.arrow)
    }
}

/// Keeps the defaults short where a file sets them again for each node. Few ever hold at once.
fn update<'a>(defaults: &mut Vec<Pair<'a>>, pairs: Vec<Pair<'a>>) {
    for (name, value) in pairs {
        match defaults.iter_mut().rev().take(100).find(|pair| pair.0 == name) {
            Some(pair) => pair.1 = value,
            None => defaults.push((name, value)),
        }
    }
}
