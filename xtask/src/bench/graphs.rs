//! The benchmarks' graphs. Each is a folder with `edges.csv` and `labels.csv`.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use nodekin_graph::Random;

use crate::shell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Heavy-tailed, with ten edges a node and eight classes; 1% of it is labelled.
    Social,
    /// The same, with ids of 32 hexadecimal digits.
    Text,
    /// Like a road map: a lattice with gaps and diagonals, its nodes in random order; 200 labels.
    Mesh,
    /// A star, with half of its leaves labelled.
    Star,
    /// Customers who each rate three of 30 items from 1 to 5; one in 50 is labelled.
    Ratings,
    /// Ten edges a node, in classes of 150 nodes; a tenth of it is labelled.
    Classes,
}

impl Shape {
    /// Model networks are made by the binary `nodekin`.
    pub fn write(self, nodekin: &Path, nodes: usize, dir: &Path) -> Result<()> {
        fs::create_dir_all(dir)?;
        match self {
            Self::Social => generate(nodekin, nodes, 8, "--degree-spread 1.5 --label-density 0.01", dir),
            Self::Classes => {
                generate(nodekin, nodes, nodes / 150, "--degree-spread 0 --label-density 0.1", dir)
            }
            Self::Text => {
                Self::Social.write(nodekin, nodes, dir)?;
                spell_out_ids(&dir.join("edges.csv"), nodes, 2)?;
                spell_out_ids(&dir.join("labels.csv"), nodes, 1)
            }
            Self::Mesh => mesh(nodes.isqrt(), dir),
            Self::Star => {
                table(dir, "edges.csv", "source,target", (1..=nodes).map(|leaf| format!("0,{leaf}")))?;
                labels(dir, (1..=nodes / 2).map(|leaf| (leaf, leaf % 3)))
            }
            Self::Ratings => {
                let mut random = Random::new(0);
                let rating =
                    |at: usize| format!("{},{},{}", at / 3, nodes + random.below(30), 1 + random.below(5));
                table(dir, "edges.csv", "source,target,weight", (0..3 * nodes).map(rating))?;
                labels(dir, (0..nodes / 50).map(|customer| (customer, customer % 4)))
            }
        }
    }
}

/// Writes `x.npy` beside a model network: for each node, `width` numbers that hint at its class under noise.
pub fn write_attributes(dir: &Path, nodes: usize, width: usize) -> Result<()> {
    let header = format!("{{'descr': '<f4', 'fortran_order': False, 'shape': ({nodes}, {width})}}");
    let mut out = BufWriter::new(File::create(dir.join("x.npy"))?);
    // The magic, the version, and the length of a header that ends at byte 128.
    out.write_all(b"\x93NUMPY\x01\x00\x76\x00")?;
    writeln!(out, "{header:<117}")?;
    let mut random = Random::new(0);
    for line in BufReader::new(File::open(dir.join("truth.csv"))?).lines().skip(1) {
        let class: usize = line?.split_once(',').context("a row of truth.csv has no class")?.1.parse()?;
        for column in 0..width {
            let hint = if column % 8 == class { 0.1 } else { 0.0 };
            out.write_all(&((hint + random.unit() - 0.5) as f32).to_le_bytes())?;
        }
    }
    Ok(out.flush()?)
}

fn generate(nodekin: &Path, nodes: usize, classes: usize, model: &str, dir: &Path) -> Result<()> {
    let proportions = vec!["1"; classes].join(",");
    let flags =
        format!("--nodes {nodes} --mean-degree 20 --consistency 0.65 --proportions {proportions} {model}");
    shell::run(Command::new(nodekin).args(["generate", "--quiet"]).args(flags.split(' ')).arg("-o").arg(dir))
}

/// Replaces the numbers in a table's first `columns` by long random ids.
fn spell_out_ids(path: &Path, nodes: usize, columns: usize) -> Result<()> {
    let mut random = Random::new(0);
    // One string: the allocator would keep a million small ones, and they would count towards later measurements.
    let ids: String = (0..nodes).map(|_| format!("{:016x}{:016x}", random.bits(), random.bits())).collect();
    let text = fs::read_to_string(path)?;
    let mut out = BufWriter::new(File::create(path)?);
    for line in text.lines() {
        let spelt = line.split(',').enumerate().map(|(at, cell)| match cell.parse::<usize>() {
            Ok(node) if at < columns => &ids[32 * node..][..32],
            _ => cell,
        });
        writeln!(out, "{}", spelt.collect::<Vec<_>>().join(","))?;
    }
    Ok(out.flush()?)
}

fn mesh(side: usize, dir: &Path) -> Result<()> {
    let (mut random, mut ids) = (Random::new(0), (0..side * side).collect::<Vec<_>>());
    random.shuffle(&mut ids);
    // A node's class is that of its district, of which there are six by six.
    let class = |point: usize| (point / side * 6 / side * 3 + point % side * 6 / side) % 8;
    let mut points: Vec<_> = (0..side * side).collect();
    random.sample(&mut points, 200);
    labels(dir, points.iter().take(200).map(|&point| (ids[point], class(point))))?;
    let inner = (0..side * (side - 1)).filter(|point| point % side + 1 < side);
    let steps = inner.flat_map(|point| [1, side, side + 1].map(|step| (point, point + step)));
    let roads = steps.filter(|_| random.unit() < 0.8).map(|(from, to)| format!("{},{}", ids[from], ids[to]));
    table(dir, "edges.csv", "source,target", roads)
}

fn labels(dir: &Path, labels: impl Iterator<Item = (usize, usize)>) -> Result<()> {
    table(dir, "labels.csv", "node,label", labels.map(|(node, class)| format!("{node},{class}")))
}

fn table(dir: &Path, file: &str, header: &str, rows: impl Iterator<Item = String>) -> Result<()> {
    let mut out = BufWriter::new(File::create(dir.join(file))?);
    writeln!(out, "{header}")?;
    for row in rows {
        writeln!(out, "{row}")?;
    }
    Ok(out.flush()?)
}
