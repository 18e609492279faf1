//! The accuracy of the release binary beside its peers'. `xtask/scoreboard.py` does the measuring.

use std::path::{Path, PathBuf};
use std::process::{self, Command};

use anyhow::{Context, Result, ensure};
use clap::Args;

use crate::shell;

#[derive(Args)]
pub struct Options {
    /// A folder of networks; by default the shipped ones in data/
    ///
    /// A network is a folder with edges.csv (source, target), labels.csv (node, label) and perhaps
    /// attributes.csv (node, …) or features.npz; each .csv may be a .csv.gz. It may also be a .gml file whose
    /// nodes have their class in `value`
    dir: Option<PathBuf>,
    /// Splits of each size; by default from 1 to 30, more for a smaller network
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    trials: Option<u16>,
    /// The seed of the splits
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Score this binary, in place of a release build of the checkout
    #[arg(long)]
    binary: Option<PathBuf>,
}

/// The options' paths are relative to `called_from`.
pub fn run(options: &Options, called_from: &Path) -> Result<()> {
    let dir = options.dir.as_ref().map_or_else(|| shell::root().join("data"), |dir| called_from.join(dir));
    ensure!(dir.is_dir(), "{} is not a folder; name one that holds networks", dir.display());
    let binary = options.binary.as_ref().map(|binary| called_from.join(binary));
    if let Some(binary) = &binary {
        ensure!(binary.is_file(), "there is no file {}; give --binary a built nodekin", binary.display());
    }

    shell::step("Setting up Python for the peers");
    let packages = ["networkx", "pandas", "scikit-learn", "scipy>=1.12"];
    let python = shell::python(&shell::target().join("venv-scoreboard"), &packages)?;
    let mut script = shell::command(python);
    script.args(["-B", "xtask/scoreboard.py"]).arg(dir);
    let binary = match binary {
        Some(binary) => binary,
        None => {
            // A fault in the folder should not wait for the build.
            shell::step("Checking the networks");
            run_script(&mut script)?;
            shell::build_release()?
        }
    };
    shell::step("Running nodekin and its peers");
    script.arg("--binary").arg(binary).arg(format!("--seed={}", options.seed));
    run_script(script.args(options.trials.map(|trials| format!("--trials={trials}"))))
}

/// The script words its own errors, so a failure only passes its exit code on.
fn run_script(script: &mut Command) -> Result<()> {
    let status = script.status().context("cannot start Python")?;
    match status.code().with_context(|| format!("the scoreboard was stopped: {status}"))? {
        0 => Ok(()),
        code => process::exit(code),
    }
}
