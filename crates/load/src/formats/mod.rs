//! A module for each file format, and the choice among them by a file's first bytes.

mod blocks;
mod digits;
mod document;
mod edge_list;
mod gexf;
mod gml;
mod graphml;
mod json;
pub mod matrix_market;
mod pajek;
#[cfg(feature = "parquet")]
pub mod parquet;
mod xml;

use std::path::Path;

use encoding_rs::Encoding;

use crate::draft::Draft;
use crate::error::{Result, refuse};
use crate::options::{Format, Options};
use crate::source::{Charset, Source, Text};

/// The graph in a file, and the code page if that had to be guessed.
pub fn read(path: &Path, options: &Options) -> Result<(Draft, Option<&'static Encoding>)> {
    let source = Source::open_graph(path)?;
    if options.format.map_or(source.is_parquet(), |format| format == Format::Parquet) {
        return Ok((parquet::read_edges(source, options)?, None));
    }
    let charset = Charset { given: options.encoding.as_deref(), flag: Some("--encoding"), likely: None };
    let member = source.note();
    let mut text = Text::new(source, charset)?;
    let mut draft = match options.format.map_or_else(|| recognise(text.head()), Ok)? {
        Format::EdgeList | Format::Parquet => edge_list::read(&mut text, options),
        Format::Gml => gml::read(&text.whole()?, options),
        Format::Graphml => graphml::read(&text.whole()?, options),
        Format::Gexf => gexf::read(&text.whole()?, options),
        Format::Pajek => pajek::read(&text.whole()?, options),
        Format::MatrixMarket => matrix_market::read(&mut text, options),
        Format::Json => json::read(text.whole()?, options),
    }?;
    draft.notes.extend(member.into_iter().chain(text.note()));
    Ok((draft, text.code_page()))
}

/// The format of a text that begins with `head`.
pub fn recognise(head: &str) -> Result<Format> {
    let head = head.trim_start();
    if let Some(root) = xml::root(head) {
        match root.as_str() {
            "graphml" => return Ok(Format::Graphml),
            "gexf" => return Ok(Format::Gexf),
            "html" => refuse!("this is a web page; download the file that it shows"),
            "graph" => refuse!("this is XGMML, which is not read; export the graph as GraphML"),
            _ => refuse!(
                "this is XML, but neither GraphML nor GEXF, or it is cut off; export the graph as one of them"
            ),
        }
    }
    type Test = fn(&str) -> bool;
    let formats: [(Test, Format); 4] = [
        (matrix_market::begins, Format::MatrixMarket),
        (json::begins, Format::Json),
        (pajek::begins, Format::Pajek),
        (gml::begins, Format::Gml),
    ];
    match (formats.into_iter().find(|(begins, _)| begins(head)), not_read(head)) {
        (Some((_, format)), _) => Ok(format),
        (None, Some(what)) => refuse!(
            "this looks like {what}, which is not read; save the graph as an edge list or as GraphML, \
             or give --format edge-list if it is one"
        ),
        (None, None) => Ok(Format::EdgeList),
    }
}

/// Formats that could pass for an edge list, and be misread as one.
fn not_read(head: &str) -> Option<&'static str> {
    let is_remark = |line: &str| {
        line.trim().is_empty()
            || line == "c"
            || ["#", "//", "/*", " *", "c "].iter().any(|mark| line.starts_with(mark))
    };
    let mut lines = head
        .lines()
        .take(1000)
        .filter(|line| !is_remark(line) && line.len() < 1000)
        .map(str::to_ascii_lowercase);
    let (line, next) = (lines.next()?, lines.next().unwrap_or_default());
    let opens = line.contains('{') || next.trim() == "{";
    Some(
        match line
            .split(|c: char| c.is_whitespace() || c == '{')
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()[..]
        {
            ["graph" | "digraph" | "strict", ..] if opens && !line.contains("{'") && !line.contains("{}") => {
                "Graphviz DOT"
            }
            ["dl"] => "UCINET DL",
            ["dl", size, ..] if size.starts_with("n=") || size == "n" => "UCINET DL",
            ["p", "edge" | "col" | "sp" | "max", _, _] => "DIMACS",
            ["leda.graph"] => "LEDA",
            ["version", address] if address.contains("git-lfs") => "a Git LFS pointer",
            [first, ..] if first.starts_with("nodedef>") => "GDF",
            [first, ..] if first.starts_with("(tlp") => "Tulip",
            _ => return None,
        },
    )
}

fn note_further_graphs(draft: &mut Draft) {
    let note = "this file has more than one graph, and the first is read".to_owned();
    if !draft.notes.contains(&note) {
        draft.notes.push(note);
    }
}

/// In a build without Polars, Parquet files are recognised and refused.
#[cfg(not(feature = "parquet"))]
pub mod parquet {
    use super::{Draft, Options, Result, Source, refuse};
    use crate::nodes::NodeTable;
    use crate::table::Columns;

    pub fn read_edges(_: Source, _: &Options) -> Result<Draft> {
        refuse!("this build does not read Parquet; save the table as CSV")
    }

    pub fn read_nodes(_: Source, _: impl FnOnce(Columns) -> Result<usize>) -> Result<NodeTable> {
        refuse!("this build does not read Parquet; save the table as CSV")
    }
}
