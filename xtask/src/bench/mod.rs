//! Whole-process times and peak memory of the release binary, on graphs that it generates itself.
//! Every comparison is made within one run, so its ratios carry over to other machines better than its times.

mod graphs;
mod measure;

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use clap::{Args, ValueEnum};
use graphs::Shape;
use measure::{Cost, median};

use crate::shell;

#[derive(Args)]
pub struct Options {
    /// Which parts to run; by default all
    parts: Vec<Part>,
    /// Runs of each command; the median counts
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..))]
    runs: u8,
    /// The largest graph of the growth table, in millions of edges
    #[arg(long, default_value_t = 100)]
    largest: usize,
    /// Divide every graph's size by this, for a quick look
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=100))]
    shrink: u8,
    /// Time this binary, in place of a release build of the checkout
    #[arg(long)]
    binary: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// A million nodes, beside SciPy
    Race,
    /// Text ids, a mesh, hubs and many classes
    Shapes,
    /// The default method with 128 attributes, and without
    Attributes,
    /// The same index as a plugin and built in
    Plugin,
    /// Time and memory for each edge, by size
    Growth,
}

const MILLION: usize = 1_000_000;

/// The cases that have a baseline: a graph, its nodes, and the flags of `classify`.
const BESIDE_SCIPY: [(Shape, usize, &str); 3] = [
    (Shape::Text, MILLION, "--index cn"),
    (Shape::Mesh, MILLION, "--index harmonic"),
    (Shape::Classes, 300_000, "--index cn --top 3"),
];

/// The cases that are held against `rwr` on the social graph.
const BESIDE_RWR: [(Shape, usize, &str); 12] = [
    (Shape::Social, MILLION, "--index auto"),
    (Shape::Social, MILLION, "--index harmonic"),
    (Shape::Social, MILLION, "--index cos-plus"),
    (Shape::Mesh, MILLION, "--index rwr"),
    (Shape::Mesh, MILLION, "--index auto"),
    (Shape::Mesh, MILLION, "--index poisson"),
    (Shape::Mesh, MILLION, "--index cos-plus"),
    (Shape::Star, 200_000, "--index jaccard"),
    (Shape::Star, 200_000, "--index jaccard --rule top-k"),
    (Shape::Star, 200_000, "--index rwr"),
    (Shape::Ratings, 200_000, "--index jaccard --weighted"),
    (Shape::Classes, 300_000, "--index auto --top 3"),
];

struct Bench {
    binary: PathBuf,
    scratch: PathBuf,
    runs: u8,
    shrink: usize,
}

pub fn run(options: &Options) -> Result<()> {
    let binary = match &options.binary {
        Some(binary) => binary.canonicalize()?,
        None => shell::build_release()?,
    };
    let scratch = tempfile::tempdir_in(shell::target())?;
    let bench = Bench {
        binary,
        scratch: scratch.path().to_owned(),
        runs: options.runs,
        shrink: options.shrink.into(),
    };
    for part in if options.parts.is_empty() { Part::value_variants() } else { &options.parts } {
        match part {
            Part::Race => bench.race(),
            Part::Shapes => bench.shapes(),
            Part::Attributes => bench.attributes(),
            Part::Plugin => bench.plugin(),
            Part::Growth => bench.growth(options.largest),
        }?;
    }
    Ok(())
}

impl Bench {
    fn race(&self) -> Result<()> {
        let (python, graph) = (python()?, self.graph(Shape::Social, MILLION)?);
        println!("\n| index | nodekin | SciPy | times faster |\n|---|---|---|---|");
        for index in ["cn", "resource-allocation", "jaccard", "katz:beta=0.005", "rwr"] {
            println!("| `{index}` | {} |", self.beside_scipy(&python, &graph, &format!("--index {index}"))?);
        }
        Ok(())
    }

    fn shapes(&self) -> Result<()> {
        let python = python()?;
        println!("\n| graph | flags | nodekin | SciPy | times faster |\n|---|---|---|---|---|");
        for (shape, nodes, flags) in BESIDE_SCIPY {
            println!(
                "| {shape:?} | `{flags}` | {} |",
                self.beside_scipy(&python, &self.graph(shape, nodes)?, flags)?
            );
        }
        let social = self.graph(Shape::Social, MILLION)?;
        println!("\n| graph | flags | nodekin | times as long as `rwr` on Social |\n|---|---|---|---|");
        for (shape, nodes, flags) in BESIDE_RWR {
            let graph = self.graph(shape, nodes)?;
            let [own, rwr] = median(
                self.runs,
                [&|| self.classify(&graph, flags), &|| self.classify(&social, "--index rwr")],
            )?;
            println!("| {shape:?} | `{flags}` | {own} | {:.1} |", own.seconds / rwr.seconds);
        }
        Ok(())
    }

    fn attributes(&self) -> Result<()> {
        println!(
            "\n| nodes | edges alone | with 128 attributes | times as long | for each node |\n|---|---|---|---|---|"
        );
        for nodes in [100_000, 300_000, MILLION] {
            let (graph, nodes) = (self.graph(Shape::Social, nodes)?, nodes / self.shrink);
            graphs::write_attributes(&graph, nodes, 128)?;
            let [without, with] = median(
                self.runs,
                [&|| self.classify(&graph, ""), &|| self.classify(&graph, "--attributes x.npy")],
            )?;
            let (micros, bytes) = (1e6 * with.seconds / nodes as f64, with.bytes / nodes as f64);
            let ratio = with.seconds / without.seconds;
            println!("| {nodes} | {without} | {with} | {ratio:.1} | {micros:.1} µs, {bytes:.0} B |");
        }
        Ok(())
    }

    fn plugin(&self) -> Result<()> {
        shell::run(shell::cargo().args([
            "build",
            "--release",
            "--package",
            "nodekin-plugin",
            "--example",
            "twins",
        ]))?;
        let library = shell::target().join(format!("release/examples/{DLL_PREFIX}twins{DLL_SUFFIX}"));
        let graph = self.graph(Shape::Social, MILLION)?;
        println!("\n| index | built in | as a plugin | ratio |\n|---|---|---|---|");
        for index in ["cn", "jaccard"] {
            let mut seconds = [Vec::new(), Vec::new()];
            for turn in 0..6 * usize::from(self.runs) {
                let mut command = self.classify(&graph, &format!("--index {index}"));
                command
                    .args((turn % 2 == 1).then_some([Path::new("--plugin"), &library]).into_iter().flatten());
                seconds[turn % 2].push(measure::scoring(command)?);
            }
            let [built_in, plugin] = seconds.map(|mut seconds| {
                seconds.sort_by(f64::total_cmp);
                seconds[seconds.len() / 2]
            });
            println!("| `{index}` | {built_in:.3} s | {plugin:.3} s | {:.2} |", plugin / built_in);
        }
        Ok(())
    }

    fn growth(&self, largest: usize) -> Result<()> {
        println!("\n| edges | `cn` | for each edge | `rwr` | for each edge |\n|---|---|---|---|---|");
        for millions in [1, 3, 10, 30, 100, 300, 1000].into_iter().filter(|&millions| millions <= largest) {
            let graph = self.graph(Shape::Social, millions * MILLION / 10)?;
            let [cn, rwr] = ["--index cn", "--index rwr"].map(|flags| {
                let graph = &graph;
                move || self.classify(graph, flags)
            });
            let (costs, edges) = (median(self.runs, [&cn, &rwr])?, (millions * MILLION / self.shrink) as f64);
            let cells = |cost: Cost| {
                format!("{cost} | {:.0} ns, {:.0} B", 1e9 * cost.seconds / edges, cost.bytes / edges)
            };
            println!("| {} million | {} |", edges / 1e6, costs.map(cells).join(" | "));
            fs::remove_dir_all(graph)?;
        }
        Ok(())
    }

    /// Three cells of a table: both costs and their ratio. The labels must agree.
    fn beside_scipy(&self, python: &Path, graph: &Path, flags: &str) -> Result<String> {
        let baseline = || {
            let mut command = shell::command(python);
            command.arg("xtask/baseline.py").arg(graph).args(flags.split_whitespace());
            command
        };
        let [own, other] = median(self.runs, [&|| self.classify(graph, flags), &baseline])?;
        shell::run(baseline().arg("--compare"))?;
        Ok(format!("{own} | {other} | {:.1}", other.seconds / own.seconds))
    }

    fn graph(&self, shape: Shape, nodes: usize) -> Result<PathBuf> {
        let dir = self.scratch.join(format!("{shape:?}-{nodes}"));
        if !dir.exists() {
            shape.write(&self.binary, nodes / self.shrink, &dir)?;
        }
        Ok(dir)
    }

    fn classify(&self, graph: &Path, flags: &str) -> Command {
        let mut command = Command::new(&self.binary);
        command.current_dir(graph).args("classify edges.csv --labels labels.csv -o own.parquet".split(' '));
        command.args(flags.split_whitespace());
        command
    }
}

fn python() -> Result<PathBuf> {
    shell::python(&shell::target().join("venv-bench"), &["scipy", "pandas", "pyarrow", "pyamg"])
}
