//! What adjacency lists, SIF and LGL have in common: lines of words, of any length.

use std::borrow::Cow;

use nodekin_graph::EdgeChunk;

use crate::draft::{Draft, push_edge};
use crate::error::Result;
use crate::keys::Key;
use crate::limits;
use crate::options::Options;
use crate::source::Text;
use crate::table::{Delimiter, Words};
use crate::value::clean;

pub type Line<'a> = Vec<Cow<'a, str>>;

/// How many lines a format is recognised by.
const SAMPLE_LINES: usize = 1000;

/// Calls `visit` on each line that is not blank. An error of `visit` is given the line's number.
pub fn for_each(text: &mut Text, mut visit: impl FnMut(&str) -> Result<()>) -> Result<()> {
    let mut bytes = 0;
    while let Some(block) = text.block(|text| Delimiter::Blanks.whole_rows(text))? {
        for (line, number) in block.text.lines().zip(block.first_line..) {
            if !clean(line).is_empty() {
                visit(line).map_err(|error| error.at(number))?;
            }
        }
        bytes += block.text.len();
        limits::room(bytes, "reading this file")?;
    }
    Ok(())
}

pub fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with(['#', '%'])
}

/// The first lines that are neither blank nor comments.
pub fn first_lines(head: &str) -> impl Iterator<Item = &str> + Clone {
    head.lines().filter(|line| !line.trim().is_empty() && !is_comment(line)).take(SAMPLE_LINES)
}

/// The words of the first lines, unless some cannot be split.
pub fn sample(head: &str, delimiter: Delimiter) -> Option<Vec<Line<'_>>> {
    let lines: Result<Vec<Line>> = first_lines(head).map(|line| words(line, delimiter)).collect();
    Some(lines.ok()?.into_iter().filter(|words| !words.is_empty()).collect())
}

/// The user's delimiter; else the first of `marks` that most lines have; else spaces.
pub fn delimiter(head: &str, marks: &[u8], options: &Options) -> Result<Delimiter> {
    if let Some(given) = &options.delimiter {
        return Delimiter::parse(given);
    }
    let lines = first_lines(head).filter(|line| line.trim().contains(|c: char| !c.is_alphanumeric()));
    let is_usual = |mark: &&u8| {
        2 * lines.clone().filter(|line| line.as_bytes().contains(mark)).count() > lines.clone().count()
    };
    Ok(marks.iter().find(is_usual).map_or(Delimiter::Blanks, |&mark| Delimiter::Mark(mark)))
}

/// A line's words, without the empty cells with which a spreadsheet pads it.
pub fn words(line: &str, delimiter: Delimiter) -> Result<Line<'_>> {
    let mut words = Vec::new();
    match delimiter {
        // Python splits at a no-break space too, and a word processor may have put one in.
        Delimiter::Blanks if !line.contains('"') => words.extend(line.split_whitespace().map(Cow::from)),
        Delimiter::Blanks => {
            for word in Words::new(line) {
                words.push(word?);
            }
        }
        _ => _ = crate::table::Splitter::new(delimiter).split(line, &mut words)?,
    }
    for word in &mut words {
        if let Cow::Borrowed(text) = word {
            *word = clean(text);
        }
    }
    words.retain(|word| !word.is_empty());
    Ok(words)
}

/// The edges from each line's node to its neighbours.
#[derive(Default)]
pub struct Neighbours {
    pub draft: Draft,
    pub chunks: Vec<EdgeChunk>,
}

impl Neighbours {
    /// Adds a node, and edges without weights of their own.
    pub fn add(&mut self, node: &str, neighbours: &[Cow<str>], options: &Options) {
        if neighbours.is_empty() {
            self.draft.nodes.push(node, None);
        }
        let from = self.draft.keys.of(node);
        for neighbour in neighbours {
            self.add_edge(from, neighbour, None, options);
        }
    }

    pub fn add_edge(&mut self, from: Key, to: &str, weight: Option<f64>, options: &Options) {
        self.draft.tally.weightless += usize::from(options.weighted && weight.is_none());
        let weight = options.weighted.then(|| weight.unwrap_or(1.0));
        push_edge(&mut self.chunks, [from, self.draft.keys.of(to)], weight);
    }
}
