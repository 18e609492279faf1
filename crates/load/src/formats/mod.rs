//! A module for each file format, and the choice among them by a file's first bytes.

mod adjacency_list;
mod blocks;
mod digits;
mod document;
mod dot;
pub mod edge_list;
mod gexf;
mod gml;
mod graphml;
mod json;
mod lgl;
mod lines;
pub mod matrix_market;
mod pajek;
mod sif;
mod xml;

use std::path::Path;

use crate::draft::Draft;
use crate::error::{Result, refuse};
use crate::options::{Format, Options};
use crate::roles::LabelIds;
use crate::source::Text;
use crate::table::{self, Frame, Given, IsNode, Opened};

/// The graph in a file.
pub fn read(path: &Path, options: &Options, label_ids: LabelIds) -> Result<Draft> {
    let (mut text, member) = match table::open(path, &Given::of_edges(options))? {
        Opened::Table(table) => return edge_list::read(*table, options, label_ids),
        Opened::Text(text, member) => (text, member),
    };
    let mut draft = match options.format.map_or_else(|| recognise_graph(&text, options), Ok)? {
        Format::EdgeList => {
            let mut draft = edge_list::read_text(text, &path.to_string_lossy(), options, label_ids)?;
            draft.notes.extend(member);
            return Ok(draft);
        }
        Format::Parquet => refuse!("this is text, not Parquet; leave out --format"),
        Format::Gml => gml::read(&text.whole()?, options),
        Format::Graphml => graphml::read(&text.whole()?, options),
        Format::Gexf => gexf::read(&text.whole()?, options),
        Format::Pajek => pajek::read(&text.whole()?, options),
        Format::MatrixMarket => matrix_market::read(&mut text, options),
        Format::Json => json::read(text.whole()?, options, label_ids),
        Format::AdjacencyList => adjacency_list::read(&mut text, options),
        Format::Sif => sif::read(&mut text, options),
        Format::Lgl => lgl::read(&mut text, options),
        Format::Dot => dot::read(&text.whole()?, options),
    }?;
    draft.notes.extend(member.into_iter().chain(text.note()));
    draft.code_page = text.code_page();
    Ok(draft)
}

/// The table of nodes that a text holds, unless it is delimited.
pub fn read_nodes(text: &mut Text, is_node: IsNode) -> Result<Option<Frame>> {
    match recognise(text.head())? {
        Format::EdgeList => Ok(None),
        Format::Json => json::read_nodes(text.whole()?, is_node).map(Some),
        Format::Pajek => pajek::read_nodes(&text.whole()?).map(Some),
        _ => refuse!("this is not a table; save it as CSV, with a column of nodes and one beside it"),
    }
}

/// The formats that are mere lines of words have no signature, so the file's extension counts too.
fn recognise_graph(text: &Text, options: &Options) -> Result<Format> {
    let (format, head) = (recognise(text.head())?, text.head_lines());
    let Options { source_column, target_column, weight_column, skip_rows, .. } = options;
    let is_table = [source_column, target_column, weight_column].iter().any(|name| name.is_some())
        || skip_rows.is_some()
        || options.header == Some(true)
        || table::has_rule(head);
    Ok(if format != Format::EdgeList || is_table {
        format
    } else if text.extension == "adjlist" {
        Format::AdjacencyList
    } else if lgl::begins(head, text.extension == "lgl") {
        Format::Lgl
    } else if sif::begins(head, text.extension == "sif") {
        Format::Sif
    } else if adjacency_list::begins(head, text.has_ended()) {
        Format::AdjacencyList
    } else {
        format
    })
}

/// The format of a text that begins with `head`, by its signature.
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
    let formats: [(Test, Format); 5] = [
        (matrix_market::begins, Format::MatrixMarket),
        (json::begins, Format::Json),
        (pajek::begins, Format::Pajek),
        (gml::begins, Format::Gml),
        (dot::begins, Format::Dot),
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
    let line = lines.next()?;
    Some(match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["dl"] => "UCINET DL",
        ["dl", size, ..] if size.starts_with("n=") || size == "n" => "UCINET DL",
        ["p", "edge" | "col" | "sp" | "max", _, _] => "DIMACS",
        ["leda.graph"] => "LEDA",
        ["version", address] if address.contains("git-lfs") => "a Git LFS pointer",
        [first, ..] if first.starts_with("nodedef>") => "GDF",
        [first, ..] if first.starts_with("(tlp") => "Tulip",
        _ => return None,
    })
}

fn note_further_graphs(draft: &mut Draft) {
    let note = "this file has more than one graph, and the first is read".to_owned();
    if !draft.notes.contains(&note) {
        draft.notes.push(note);
    }
}
