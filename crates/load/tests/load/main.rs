//! The loader, through its public interface.

mod archives;
mod attributes;
mod damage;
mod documents;
mod folder;
#[cfg(feature = "parquet")]
mod frames;
mod guesses;
mod label_sets;
mod labels;
mod large;
mod layouts;
mod limits;
mod line_formats;
mod matrices;
mod memory;
#[cfg(feature = "parquet")]
mod parquet;
mod round_trip;
mod seeds;
mod tables;
mod workbooks;
mod writers;

use std::fs;

use clap::Parser;
use nodekin_graph::{Network, Node};
use nodekin_load::{Labelled, Loaded, Options, load};
use tempfile::TempDir;

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    options: Options,
}

fn options(flags: &str) -> Options {
    Flags::parse_from(std::iter::once("load").chain(flags.split_whitespace())).options
}

/// Loads a graph, with a label table unless that is empty. Labels are required if there is one or `--label`.
fn try_load(graph: impl AsRef<[u8]>, labels: impl AsRef<[u8]>, flags: &str) -> Result<Loaded, String> {
    let (folder, mut options) = (TempDir::new().unwrap(), options(flags));
    fs::write(folder.path().join("graph"), graph).unwrap();
    if !labels.as_ref().is_empty() {
        fs::write(options.labels.insert(folder.path().join("labels")), labels).unwrap();
    }
    let required = options.labels.is_some() || options.label.is_some();
    let labelled = if required { Labelled::Required } else { Labelled::IfClear };
    load(&folder.path().join("graph"), &options, labelled).map_err(|error| error.to_string())
}

/// A network in a line: `a-b` or `a>b:2.5` for each edge, then `a=X` for each label and `z` for each lone node.
fn describe(network: &Network) -> String {
    let Network { graph, ids, labels, .. } = network;
    let (mut edges, mut nodes) = (Vec::new(), Vec::new());
    for from in 0..graph.nodes() as Node {
        for (to, weight) in graph.forward().edges(from).filter(|&(to, _)| graph.is_directed() || from < to) {
            let weight = if graph.is_weighted() { format!(":{weight}") } else { String::new() };
            let link = if graph.is_directed() { '>' } else { '-' };
            edges.push(format!("{}{link}{}{weight}", ids.get(from), ids.get(to)));
        }
        let alone = graph.forward().degree(from) + graph.backward().degree(from) == 0.0;
        match labels.known.class_of(from) {
            Some(class) => nodes.push(format!("{}={}", ids.get(from), labels.classes[class.index()])),
            None => nodes.extend(alone.then(|| ids.get(from).to_string())),
        }
    }
    [edges, nodes].concat().join(" ")
}

/// Checks rows of graph, labels, flags, network and a word of the notes, and reports all that fail.
/// For the word, `-` means that there are no notes.
#[track_caller]
fn assert_read(cases: &[(&str, &str, &str, &str, &str)]) {
    let faults = cases.iter().filter_map(|&(graph, labels, flags, network, note)| {
        let found =
            try_load(graph, labels, flags).map(|loaded| (describe(&loaded.network), loaded.notes.join("\n")));
        let has_note = |notes: &str| if note == "-" { notes.is_empty() } else { notes.contains(note) };
        let right = found.as_ref().is_ok_and(|found| found.0 == network && has_note(&found.1));
        (!right).then(|| {
            format!("{graph:?} {labels:?} {flags}\n  wanted {network:?}, {note:?}\n  found {found:?}\n")
        })
    });
    let faults: String = faults.collect();
    assert!(faults.is_empty(), "{faults}");
}

/// Checks rows of graph, labels, flags and the parts of the error, which `…` separates.
#[track_caller]
fn assert_refused(cases: &[(&str, &str, &str, &str)]) {
    let faults = cases.iter().filter_map(|&(graph, labels, flags, parts)| {
        let found = try_load(graph, labels, flags).map(|loaded| (describe(&loaded.network), loaded.notes));
        let right = found.as_ref().is_err_and(|error| parts.split('…').all(|part| error.contains(part)));
        let graph: String = graph.chars().take(300).collect();
        (!right).then(|| format!("{graph:?} {labels:?} {flags}\n  wanted {parts:?}\n  found {found:?}\n"))
    });
    let faults: String = faults.collect();
    assert!(faults.is_empty(), "{faults}");
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    std::io::copy(&mut flate2::read::GzEncoder::new(bytes, flate2::Compression::new(2)), &mut packed)
        .unwrap();
    packed
}
