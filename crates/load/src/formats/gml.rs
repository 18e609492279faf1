//! GML (Himsolt, *GML: A portable Graph File Format*): keys, each with a number, a string or a list in
//! brackets. Beyond the specification, an id may be any word or string, as Gephi writes them.

use std::borrow::Cow;
use std::collections::HashMap;

use nodekin_support::text::quoted;

use super::document::Document;
use crate::draft::{Arrow, Draft};
use crate::error::{Error, Result, refuse};
use crate::limits;
use crate::options::Options;
use crate::source::Lines;
use crate::table::first_line;
use crate::value::{is_number, without_entities};

pub fn read(text: &str, options: &Options) -> Result<Draft> {
    let mut parser = Parser::new(text);
    let mut draft = None;
    while let Some((key, value)) = parser.pair(0)? {
        match (value, &mut draft) {
            (Value::List, None) if key.eq_ignore_ascii_case("graph") => {
                draft = Some(graph(&mut parser, options)?)
            }
            (Value::List, Some(draft)) if key.eq_ignore_ascii_case("graph") => {
                parser.skip_list(1)?;
                super::note_further_graphs(draft);
            }
            (Value::List, _) => parser.skip_list(1)?,
            _ => {}
        }
    }
    draft.ok_or_else(|| Error::new("there is no \"graph [\" in this GML file; check that it is complete"))
}

/// Whether a file begins as GML does.
pub fn begins(head: &str) -> bool {
    let mut parser = Parser::new(head);
    for _ in 0..20 {
        match parser.pair(0) {
            Ok(Some((key, Value::List))) => return key.eq_ignore_ascii_case("graph"),
            Ok(Some(("Creator", Value::Text(_)))) => return true,
            Ok(Some(_)) => {}
            _ => break,
        }
    }
    false
}

fn graph(parser: &mut Parser, options: &Options) -> Result<Draft> {
    let (mut document, mut arrow, mut pairs) = (Document::new(options), Arrow::Undirected, Vec::new());
    while let Some((key, value)) = parser.pair(1)? {
        let is_node = key.eq_ignore_ascii_case("node");
        match value {
            Value::List if is_node || key.eq_ignore_ascii_case("edge") => {
                let line = parser.line();
                parser.flat_list(&mut pairs)?;
                if is_node {
                    node(&mut document, &mut pairs, line)?
                } else {
                    edge(&mut document, &pairs, line)?
                }
            }
            Value::List => parser.skip_list(2)?,
            _ if key.eq_ignore_ascii_case("directed") => arrow = value.arrow(),
            _ => {}
        }
    }
    document.finish(arrow)
}

fn node(document: &mut Document, pairs: &mut Vec<(&str, Value)>, line: u64) -> Result<()> {
    let nodes = &mut document.draft.nodes;
    // A node without edges needs no id. Its label stands in, unless that could be another node's id.
    let label =
        || only(pairs, "label", line).ok()?.filter(|label| !label.trim().is_empty() && !is_number(label));
    let id = only(pairs, "id", line)?.or_else(label).map(unescaped);
    let row = nodes.declare(Some(&id.unwrap_or_else(|| format!("node {}", nodes.len() + 1).into())), line)?;
    pairs.retain(|(key, value)| match value {
        Value::List => !key.to_ascii_lowercase().ends_with("graphics"),
        _ => !key.eq_ignore_ascii_case("id"),
    });
    let mut firsts = HashMap::new();
    for (at, pair) in pairs.iter().enumerate() {
        firsts.entry(pair.0).or_insert(at);
    }
    pairs.sort_by_key(|pair| firsts[pair.0]);
    for values in pairs.chunk_by(|a, b| a.0 == b.0) {
        let column = nodes.column(values[0].0)?;
        match values {
            [(_, Value::List)] => column.set_list(row),
            [(_, Value::Word(word))] if word.eq_ignore_ascii_case("nan") => {}
            [(_, Value::Word(text) | Value::Text(text))] => column.set(row, &unescaped(text)),
            // networkx writes a list as a key that repeats, and marks one of a single item.
            _ => {
                let texts = values
                    .iter()
                    .filter_map(|pair| pair.1.text())
                    .filter(|&text| text != "_networkx_list_start");
                column.set(row, &serde_json::Value::from_iter(texts.map(unescaped)).to_string());
                column.set_list(row);
            }
        }
    }
    Ok(())
}

fn edge(document: &mut Document, pairs: &[(&str, Value)], line: u64) -> Result<()> {
    let (edge, mut arrow) = (document.next_edge(), None);
    for &(key, value) in pairs {
        match value {
            _ if key.eq_ignore_ascii_case("source") || key.eq_ignore_ascii_case("target") => {}
            _ if key.eq_ignore_ascii_case("directed") => arrow = Some(value.arrow()),
            Value::Word(text) | Value::Text(text) => document.edge_attribute(Some(edge), key, text, line)?,
            Value::List => document.edge_attribute(Some(edge), key, "[…]", line)?,
        }
    }
    let ends = [only(pairs, "source", line)?, only(pairs, "target", line)?].map(|end| end.map(unescaped));
    document.edge([ends[0].as_deref(), ends[1].as_deref()], arrow, line)
}

fn unescaped(text: &str) -> Cow<'_, str> {
    if text.contains('"') {
        without_entities(&text.replace("\\\"", "\"")).into_owned().into()
    } else {
        without_entities(text)
    }
}

/// The value of a key that may come once. Its spelling in lower case goes before any other.
fn only<'a>(pairs: &[(&str, Value<'a>)], key: &str, line: u64) -> Result<Option<&'a str>> {
    let mut exact = pairs.iter().filter(|pair| pair.0 == key);
    let found = exact.next().or_else(|| pairs.iter().find(|pair| pair.0.eq_ignore_ascii_case(key)));
    if exact.next().is_some() {
        refuse!(at line, "this list has more than one {key}; keep one");
    }
    Ok(found.and_then(|pair| pair.1.text()))
}

#[derive(Clone, Copy)]
enum Value<'a> {
    Word(&'a str),
    Text(&'a str),
    /// Its `[` has been read.
    List,
}

impl<'a> Value<'a> {
    fn text(self) -> Option<&'a str> {
        match self {
            Self::Word(text) | Self::Text(text) => Some(text),
            Self::List => None,
        }
    }

    fn arrow(self) -> Arrow {
        match self {
            Self::Word(text) | Self::Text(text) if text == "1" || text.eq_ignore_ascii_case("true") => {
                Arrow::Directed
            }
            _ => Arrow::Undirected,
        }
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    lines: Lines<'a>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        Self { text, rest: text, lines: Lines::new(text, 1) }
    }

    fn line(&mut self) -> u64 {
        self.lines.at(self.text.len() - self.rest.len())
    }

    /// The next key and value of the list that is `depth` deep, or `None` at its end.
    fn pair(&mut self, depth: usize) -> Result<Option<(&'a str, Value<'a>)>> {
        match self.peek() {
            None if depth == 0 => return Ok(None),
            None => return Err(self.cut_off()),
            Some(b']') if depth > 0 => {
                self.take(1);
                return Ok(None);
            }
            Some(first) if first.is_ascii_alphabetic() || first == b'_' || !first.is_ascii() => {}
            Some(_) => {
                let found = quoted(first_line(self.rest).trim());
                refuse!(at self.line(), "expected a key, not {found}; check the quotes and brackets before it")
            }
        }
        let key = self.word();
        let value = match self.peek() {
            None => return Err(self.cut_off()),
            Some(b']') => refuse!(at self.line(), "the key {} has no value; give it one", quoted(key)),
            Some(b'[') => {
                self.take(1);
                Value::List
            }
            Some(b'"') => Value::Text(self.string()?),
            Some(_) => Value::Word(self.word()),
        };
        Ok(Some((key, value)))
    }

    /// The pairs of a node or an edge, without the contents of the lists among them.
    fn flat_list(&mut self, pairs: &mut Vec<(&'a str, Value<'a>)>) -> Result<()> {
        pairs.clear();
        while let Some(pair) = self.pair(2)? {
            if matches!(pair.1, Value::List) {
                self.skip_list(3)?;
            }
            pairs.push(pair);
        }
        Ok(())
    }

    fn skip_list(&mut self, depth: usize) -> Result<()> {
        limits::nesting(depth).map_err(|error| error.at(self.line()))?;
        while let Some((_, value)) = self.pair(depth)? {
            if matches!(value, Value::List) {
                self.skip_list(depth + 1)?;
            }
        }
        Ok(())
    }

    /// The next byte that is neither space nor comment.
    fn peek(&mut self) -> Option<u8> {
        loop {
            self.rest = self.rest.trim_ascii_start();
            match self.rest.bytes().next() {
                Some(b'#') => self.take(first_line(self.rest).len()),
                Some(b'\x1A') => self.take(1),
                next => return next,
            };
        }
    }

    fn word(&mut self) -> &'a str {
        let ends = |byte: u8| byte.is_ascii_whitespace() || matches!(byte, b'[' | b']' | b'"');
        self.take(self.rest.bytes().position(ends).unwrap_or(self.rest.len()))
    }

    /// GML has no backslash escapes, but some writers use `\"`. Such a quote is told from the end of
    /// `"C:\"` by what follows it on the line.
    fn string(&mut self) -> Result<&'a str> {
        let bytes = self.rest.as_bytes();
        let escaped = |at: usize| {
            let after = bytes[at + 1..].iter().take(200).take_while(|&&byte| byte != b'\n');
            bytes[at - 1] == b'\\'
                && (bytes.get(at + 1).is_some_and(|&next| !next.is_ascii_whitespace() && next != b']')
                    || after.filter(|&&byte| byte == b'"').count() % 2 == 1)
        };
        match memchr::memchr_iter(b'"', bytes).skip(1).find(|&at| !escaped(at)) {
            Some(close) => Ok(&self.take(close + 1)[1..close]),
            None => refuse!(at self.line(), "this string is never closed; check that the file is complete"),
        }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn cut_off(&mut self) -> Error {
        Error::new("the file ends in the middle of a list; it is cut off, or lacks a \"]\"").at(self.line())
    }
}
