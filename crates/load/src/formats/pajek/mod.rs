//! Pajek networks (`.net`) and projects (`.paj`), after Batagelj and Mrvar's reference manual.
//!
//! Vertices are numbered from 1, and networkx and igraph write the real ids as their labels. So the
//! labels are the ids wherever they are distinct. A project's partitions and vectors are node attributes.

mod values;

use std::borrow::Cow;
use std::collections::HashMap;

use nodekin_support::text::{counted, quoted};

use self::values::Values;
pub use self::values::read_nodes;
use super::document::{Document, Edge};
use crate::draft::{Arrow, Draft, push_edge};
use crate::error::{Result, refuse};
use crate::options::Options;
use crate::table::Words;
use crate::{limits, value};

pub fn read(text: &str, options: &Options) -> Result<Draft> {
    let (document, rows, values) = (Document::new(options), HashMap::new(), Vec::new());
    let mut reader =
        Reader { document, options, bytes: text.len() as u64, size: None, rows, values, has_lines: false };
    let (mut section, mut words, mut last) = (Section::Skipped, Vec::new(), 1);
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| !is_comment(line)) {
        let mut read_line = || {
            words.clear();
            if line.trim_start().starts_with('*') {
                section = reader.open(std::mem::replace(&mut section, Section::Skipped), line.trim())?;
            } else if !matches!(section, Section::Skipped | Section::Further) {
                for word in Words::new(line.trim_end_matches('\x1A')) {
                    words.push(word?);
                }
                reader.row(&mut section, &words, number)?;
            }
            Ok(())
        };
        read_line().map_err(|error: crate::Error| error.at(number))?;
        last = number;
    }
    reader.close(section).map_err(|error| error.at(last))?;
    match reader.size {
        None => refuse!("there is no *Vertices line in this Pajek file; check that it is complete"),
        Some(_) if !reader.has_lines => {
            refuse!(at last, "the file ends before *Edges or *Arcs; check that it is complete")
        }
        Some((size, _)) => reader.finish(size),
    }
}

/// Whether a file begins as Pajek's do. Some have a line or two of prose first.
pub fn begins(head: &str) -> bool {
    let mut lines = head.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line)).take(20);
    lines.any(|line| matches!(keyword(line).0.as_str(), "*vertices" | "*network"))
}

/// Infomap's comments begin with `#`.
fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with(['%', '#'])
}

/// The first word in lower case, and the rest.
fn keyword(line: &str) -> (String, &str) {
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    (word.to_ascii_lowercase(), rest.trim())
}

struct Reader<'a> {
    document: Document<'a>,
    options: &'a Options,
    bytes: u64,
    /// The number of vertices, and how many of them are of the first kind in a two-mode network.
    size: Option<(u64, Option<u64>)>,
    /// Each vertex's row among the nodes.
    rows: HashMap<u64, usize>,
    /// The partitions and vectors, which may come before their network.
    values: Vec<Values>,
    has_lines: bool,
}

enum Section {
    Skipped,
    /// All that follows a second network.
    Further,
    Vertices,
    Lines(Arrow),
    Lists(Arrow),
    Matrix {
        read: u64,
        entries: Vec<nodekin_graph::EdgeChunk>,
        weighted: bool,
    },
    /// A partition or a vector, before and after its own `*Vertices`.
    Named(String),
    Values(Values),
}

impl Reader<'_> {
    fn open(&mut self, before: Section, line: &str) -> Result<Section> {
        let (word, rest) = keyword(line);
        let count = |at: usize| rest.split_whitespace().nth(at).and_then(|count| count.parse::<u64>().ok());
        match (before, word.as_str()) {
            (Section::Further, _) => return Ok(Section::Further),
            (Section::Named(name), "*vertices") if !name.is_empty() => {
                return Ok(Section::Values(Values { name, size: count(0).unwrap_or(0), values: Vec::new() }));
            }
            (Section::Named(_), "*vertices") => return Ok(Section::Skipped),
            (before, _) => self.close(before)?,
        }
        let section = match word.as_str() {
            "*network" | "*vertices" if self.size.is_some() => {
                super::note_further_graphs(&mut self.document.draft);
                Section::Further
            }
            "*vertices" => {
                let Some(vertices) = count(0).filter(|&all| count(1).is_none_or(|first| first <= all)) else {
                    refuse!("{} does not give the number of vertices; correct it", quoted(line))
                };
                self.document.draft.counted = limits::declared_nodes(vertices, self.bytes)?;
                self.document.draft.prefers_names = true;
                self.size = Some((vertices, count(1).filter(|&first| first > 0 && first < vertices)));
                Section::Vertices
            }
            "*partition" | "*vector" => {
                let name = Some(rest.trim_matches('"')).filter(|name| !name.is_empty());
                Section::Named(name.unwrap_or(&word[1..]).into())
            }
            "*permutation" => Section::Named(String::new()),
            "*network" | "*cluster" | "*hierarchy" | "*description" => Section::Skipped,
            _ if self.size.is_none() => {
                refuse!("{} comes before *Vertices; put the vertices first", quoted(line))
            }
            "*arcs" => Section::Lines(Arrow::Directed),
            "*edges" => Section::Lines(Arrow::Undirected),
            "*links" => Section::Lines(Arrow::Unstated),
            "*arcslist" => Section::Lists(Arrow::Directed),
            "*edgeslist" => Section::Lists(Arrow::Undirected),
            "*matrix" => Section::Matrix { read: 0, entries: Vec::new(), weighted: false },
            _ => refuse!(
                "the section {} is not read; use *Edges, *Arcs, their lists, or *Matrix",
                quoted(line)
            ),
        };
        self.has_lines |= matches!(section, Section::Lines(_) | Section::Lists(_) | Section::Matrix { .. });
        Ok(section)
    }

    fn close(&mut self, section: Section) -> Result<()> {
        let (rows, columns, offset) = self.matrix_shape();
        match section {
            Section::Values(values) => {
                values.check()?;
                self.values.push(values);
            }
            Section::Matrix { read, entries, weighted } => {
                if read != rows * columns {
                    let (count, wanted) = (counted(read as usize, "value"), rows * columns);
                    refuse!("the matrix has {count}, not {wanted}; check that the file is complete");
                }
                let draft = &mut self.document.draft;
                if weighted && !self.options.weighted {
                    draft.note_unused_weights(" in the matrix");
                }
                if offset > 0 {
                    draft.add(entries, Arrow::Undirected, self.options)
                } else {
                    draft.add_matrix(entries, self.options)
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Values of another length than the network's `size` are for some other network of the project.
    fn finish(mut self, size: u64) -> Result<Draft> {
        let values: Vec<Values> = self.values.extract_if(.., |values| values.size == size).collect();
        let vertices = 1..=if values.is_empty() { 0 } else { size };
        let mut rows: Vec<(usize, usize)> = vertices.map(|vertex| self.row_of(vertex, 1)).zip(0..).collect();
        rows.sort_unstable();
        let mut uses: HashMap<&str, usize> = HashMap::new();
        for Values { name, values, .. } in &values {
            let count = *uses.entry(name).and_modify(|count| *count += 1).or_insert(1);
            let name = if count > 1 { format!("{name} {count}") } else { name.clone() };
            let column = self.document.draft.nodes.column(&name)?;
            for &(row, at) in &rows {
                column.set(row, &values[at]);
            }
        }
        self.document.finish(Arrow::Unstated)
    }

    /// Rows, columns, and the vertex before the first column.
    fn matrix_shape(&self) -> (u64, u64, u64) {
        match self.size.unwrap_or_default() {
            (all, Some(first)) => (first, all - first, first),
            (all, None) => (all, all, 0),
        }
    }

    fn row(&mut self, section: &mut Section, words: &[Cow<str>], line: u64) -> Result<()> {
        // In a network of several relations, a line may begin with its relation's number and a colon.
        let ends = if words.first().is_some_and(|word| word.ends_with(':')) { &words[1..] } else { words };
        match (section, ends) {
            (_, []) => {}
            (Section::Vertices, _) => self.vertex(words, line)?,
            (Section::Lines(arrow), [from, to, rest @ ..]) => {
                let edge = self.document.next_edge();
                self.edge(from, to, *arrow, line)?;
                let rest = without_times(rest);
                let weight = rest
                    .first()
                    .filter(|word| word.parse::<f64>().is_ok() || value::is_number(word) || rest.len() == 1);
                if let Some(weight) = weight {
                    self.document.edge_attribute(Some(edge), "weight", weight, line)?;
                }
            }
            (Section::Lines(_), _) => {
                refuse!("this line has one end, {}; check that the file is complete", quoted(&ends[0]))
            }
            (Section::Lists(arrow), [from, rest @ ..]) => {
                for to in without_times(rest) {
                    self.edge(from, to, *arrow, line)?;
                }
            }
            (Section::Matrix { read, entries, weighted }, _) => {
                let (rows, columns, offset) = self.matrix_shape();
                for word in words {
                    let Some(number) = word.parse::<f64>().ok().filter(|_| *read < rows * columns) else {
                        refuse!(
                            "{} does not belong in a {rows} × {columns} matrix of numbers; correct it",
                            quoted(word)
                        )
                    };
                    if number != 0.0 {
                        let ends = [1 + *read / columns, 1 + offset + *read % columns];
                        let weight =
                            self.options.weighted.then(|| value::checked_weight(number)).transpose()?;
                        push_edge(entries, ends.map(|end| self.document.draft.keys.of_number(end)), weight);
                        *weighted |= number != 1.0;
                    }
                    *read += 1;
                }
            }
            (Section::Values(values), _) => {
                for word in words {
                    values.push(word);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// A number, a label, coordinates, a shape, and pairs of key and value; all but the first may be missing.
    fn vertex(&mut self, words: &[Cow<str>], line: u64) -> Result<()> {
        let row = self.row_of(self.number(&words[0])?, line);
        let [_, label, rest @ ..] = words else { return Ok(()) };
        let nodes = &mut self.document.draft.nodes;
        let label = label.strip_prefix('\'').and_then(|label| label.strip_suffix('\'')).unwrap_or(label);
        nodes.column("name")?.set(row, &value::without_entities(label));
        let rest = without_times(rest);
        let mut rest = &rest[rest.iter().take_while(|word| word.parse::<f64>().is_ok()).count()..];
        if rest.len() % 2 == 1 {
            nodes.column("shape")?.set(row, &rest[0]);
            rest = &rest[1..];
        }
        for [key, text] in rest.as_chunks().0 {
            nodes.column(if key == "name" { "title" } else { key })?.set(row, &value::without_entities(text));
        }
        Ok(())
    }

    fn edge(&mut self, from: &str, to: &str, arrow: Arrow, line: u64) -> Result<()> {
        // The sign of a vertex's number is ignored.
        let [from, to] = [from, to].map(|end| self.number(end.strip_prefix('-').unwrap_or(end)));
        let ends = [from?, to?].map(|end| self.document.draft.keys.of_number(end));
        self.document.push(Edge { ends, arrow: Some(arrow), line })
    }

    fn number(&self, word: &str) -> Result<u64> {
        let vertices = self.size.map_or(0, |size| size.0);
        match word.parse() {
            Ok(number) if (1..=vertices).contains(&number) => Ok(number),
            _ => refuse!(
                "{} is not a vertex from 1 to {vertices}; correct it, or the count at *Vertices",
                quoted(word)
            ),
        }
    }

    fn row_of(&mut self, vertex: u64, line: u64) -> usize {
        *self
            .rows
            .entry(vertex)
            .or_insert_with(|| self.document.draft.nodes.push(&vertex.to_string(), Some(line)))
    }
}

/// The words without the times at which a vertex or a line exists, such as `[1-3, 7-*]`, which end its line.
fn without_times<'a, 'b>(words: &'a [Cow<'b, str>]) -> &'a [Cow<'b, str>] {
    let is_times = |word: &&Cow<str>| word.chars().all(|c| c.is_ascii_digit() || "[],-*".contains(c));
    let last = words.len() - words.iter().rev().take_while(is_times).count();
    let first = (last..words.len()).find(|&at| words[at].starts_with('['));
    &words[..first.unwrap_or(words.len())]
}
