//! Whole-process times and peak memory of the release binary, on graphs that it generates itself.
//! Every comparison is made within one run, so its ratios carry over to other machines better than its times.

mod measure;

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fmt::Write as _;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use clap::{Args, ValueEnum};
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
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// A million nodes, beside SciPy
    Race,
    /// The same index as a plugin and built in
    Plugin,
    /// A star of 200,000 leaves
    Hubs,
    /// Time and memory for each edge, by size
    Growth,
}

struct Bench {
    scratch: PathBuf,
    runs: u8,
}

pub fn run(options: &Options) -> Result<()> {
    shell::run(shell::cargo().args(["build", "--release"]))?;
    let scratch = tempfile::tempdir_in(shell::target())?;
    let bench = Bench { scratch: scratch.path().to_owned(), runs: options.runs };
    for part in if options.parts.is_empty() { Part::value_variants() } else { &options.parts } {
        match part {
            Part::Race => bench.race(),
            Part::Plugin => bench.plugin(),
            Part::Hubs => bench.hubs(),
            Part::Growth => bench.growth(options.largest),
        }?;
    }
    Ok(())
}

impl Bench {
    fn race(&self) -> Result<()> {
        let python = shell::python(&shell::target().join("venv-bench"), &["scipy", "pandas", "pyarrow"])?;
        let graph = self.graph(10)?;
        println!("\n| index | nodekin | SciPy | times faster |\n|---|---|---|---|");
        for index in ["cn", "resource-allocation", "jaccard", "katz:beta=0.005", "rwr"] {
            let baseline = || {
                let mut command = shell::command(&python);
                command.arg("xtask/baseline.py").arg(index).arg(&graph);
                command
            };
            let [own, other] = median(self.runs, [&|| classify(&graph, index), &baseline])?;
            shell::run(baseline().arg("--compare"))?;
            println!("| `{index}` | {own} | {other} | {:.1} |", other.seconds / own.seconds);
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
        let graph = self.graph(10)?;
        println!("\n| index | built in | as a plugin | ratio |\n|---|---|---|---|");
        for index in ["cn", "jaccard"] {
            let mut seconds = [Vec::new(), Vec::new()];
            for turn in 0..6 * usize::from(self.runs) {
                let mut command = classify(&graph, index);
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

    fn hubs(&self) -> Result<()> {
        let (mut edges, mut labels) = ("source,target\n".to_owned(), "node,label\n".to_owned());
        (1..=200_000).try_for_each(|leaf| writeln!(edges, "0,{leaf}"))?;
        (1..=100_000).try_for_each(|leaf| writeln!(labels, "{leaf},{}", leaf % 3))?;
        fs::write(self.scratch.join("edges.csv"), edges)?;
        fs::write(self.scratch.join("labels.csv"), labels)?;
        println!("\n| index | a star of 200,000 leaves, half of them known |\n|---|---|");
        for index in ["cn", "jaccard", "katz", "rwr"] {
            let [cost] = median(self.runs, [&|| classify(&self.scratch, index)])?;
            println!("| `{index}` | {cost} |");
        }
        Ok(())
    }

    fn growth(&self, largest: usize) -> Result<()> {
        println!("\n| edges | `cn` | for each edge | `rwr` | for each edge |\n|---|---|---|---|---|");
        for millions in [1, 3, 10, 30, 100, 300, 1000].into_iter().filter(|&millions| millions <= largest) {
            let graph = self.graph(millions)?;
            let costs = median(self.runs, [&|| classify(&graph, "cn"), &|| classify(&graph, "rwr")])?;
            let edges = millions as f64 * 1e6;
            let cells = |cost: Cost| {
                format!("{cost} | {:.0} ns, {:.0} B", 1e9 * cost.seconds / edges, cost.bytes / edges)
            };
            println!("| {millions} million | {} |", costs.map(cells).join(" | "));
            fs::remove_dir_all(graph)?;
        }
        Ok(())
    }

    /// A heavy-tailed graph with ten edges a node and eight classes, 1% of it labelled.
    fn graph(&self, million_edges: usize) -> Result<PathBuf> {
        let dir = self.scratch.join(million_edges.to_string());
        if !dir.exists() {
            let model = "--mean-degree 20 --degree-spread 1.5 --proportions 1,1,1,1,1,1,1,1 --consistency 0.65 --label-density 0.01";
            let nodes = (million_edges * 100_000).to_string();
            shell::run(
                nodekin()
                    .args(["generate", "--quiet", "--nodes", &nodes])
                    .args(model.split(' '))
                    .arg("-o")
                    .arg(&dir),
            )?;
        }
        Ok(dir)
    }
}

fn nodekin() -> Command {
    Command::new(shell::target().join("release/nodekin"))
}

fn classify(graph: &Path, index: &str) -> Command {
    let mut command = nodekin();
    command.current_dir(graph).args([
        "classify",
        "edges.csv",
        "--labels",
        "labels.csv",
        "--index",
        index,
        "-o",
        "own.parquet",
    ]);
    command
}
