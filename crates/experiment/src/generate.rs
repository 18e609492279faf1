//! A model network as files.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use nodekin_evaluate::Model;
use nodekin_graph::{Known, Network, Node};
use nodekin_report::Staging;
use nodekin_support::text::{counted, shown};
use sha2::{Digest, Sha256};

use crate::plan::checksum;
use crate::{Error, Result};

/// Lists the checksums of the files that a model left, in the form of `sha256sum`.
const RECEIPT: &str = ".nodekin-model";
const ATTRIBUTES: &str = "attributes.csv";

type Writer = fn(&Network, &Known, &mut dyn Write) -> io::Result<()>;

/// Writes a model's files into `dir`. An earlier model's are replaced only if nobody has changed them.
pub fn generate(model: &Model, dir: &Path) -> Result<()> {
    let (network, truth) = model.generate().map_err(Error::Input)?;
    let mut files: Vec<(&str, Writer)> =
        vec![("edges.csv", edges), ("labels.csv", labels), ("truth.csv", classes)];
    if network.graph.attributes().is_some() {
        files.push((ATTRIBUTES, attributes));
    }
    let earlier = fs::read_to_string(dir.join(RECEIPT)).unwrap_or_default();
    let line_of = |name: &str| Some(format!("{}  {name}\n", checksum(&dir.join(name)).ok()?));

    fs::create_dir_all(dir).map_err(|error| Error::cannot_write(dir, &error))?;
    let (mut staging, mut receipt) = (Staging::default(), String::new());
    for &(name, write) in &files {
        let path = dir.join(name);
        staging.add(&path, |out| {
            let mut out = io::BufWriter::new(Hashed { out, hasher: Sha256::new() });
            write(&network, &truth, &mut out)?;
            let hasher = out.into_inner().map_err(io::IntoInnerError::into_error)?.hasher;
            receipt += &format!("{:x}  {name}\n", hasher.finalize());
            Ok(())
        })?;
        let is_ours = |line: String| earlier.contains(&line) || receipt.contains(&line);
        if path.is_file() && !line_of(name).is_some_and(is_ours) {
            return Err(nodekin_report::Error::not_ours(&path).into());
        }
    }
    staging.add_text(&dir.join(RECEIPT), &receipt)?;
    staging.commit()?;
    // An earlier model's attributes would pass for those of this one.
    if !receipt.contains(ATTRIBUTES) && line_of(ATTRIBUTES).is_some_and(|line| earlier.contains(&line)) {
        _ = fs::remove_file(dir.join(ATTRIBUTES));
    }

    let counts =
        [(model.nodes, "node"), (network.graph.edges(), "edge"), (network.labels.known.len(), "label")];
    tracing::info!("wrote {} to {}", counts.map(|(count, noun)| counted(count, noun)).join(", "), shown(dir));
    Ok(())
}

fn edges(network: &Network, _: &Known, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "source,target")?;
    for from in 0..network.graph.nodes() as Node {
        for to in network.graph.forward().neighbours(from).iter().filter(|&&to| from < to) {
            writeln!(out, "{from},{to}")?;
        }
    }
    Ok(())
}

fn labels(network: &Network, _: &Known, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "node,label")?;
    for (node, class) in (0..).zip(network.labels.known.by_node(network.graph.nodes())) {
        match class {
            Some(class) => writeln!(out, "{node},{}", class.0)?,
            // An isolated node would otherwise be in neither file.
            None if network.graph.forward().neighbours(node).is_empty() => writeln!(out, "{node},")?,
            None => {}
        }
    }
    Ok(())
}

fn classes(_: &Network, truth: &Known, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "node,label")?;
    truth.iter().try_for_each(|(node, class)| writeln!(out, "{node},{}", class.0))
}

fn attributes(network: &Network, _: &Known, out: &mut dyn Write) -> io::Result<()> {
    let Some(attributes) = network.graph.attributes() else { return Ok(()) };
    let names: Vec<_> = attributes.columns.iter().map(|column| &*column.name).collect();
    writeln!(out, "node,{}", names.join(","))?;
    for node in 0..network.graph.nodes() as Node {
        write!(out, "{node}")?;
        for value in attributes.dense.row(node) {
            write!(out, ",{value:.4}")?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Takes the checksum of what passes through.
struct Hashed<'a> {
    out: &'a mut dyn Write,
    hasher: Sha256,
}

impl Write for Hashed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        self.hasher.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
