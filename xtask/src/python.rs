//! The Python package's checks, tests and benchmarks, each in a virtual environment under `target/`.

use std::env;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::shell;

pub const PACKAGE: &str = "crates/python";

/// Runs ruff on all the Python in the repository, mypy on the source, and the tests on a dev build.
pub fn test() -> Result<()> {
    const PROBE: &str = "import sys, ensurepip; sys.exit(sys.version_info < (3, 11))";
    if !shell::command("python3").args(["-c", PROBE]).output().is_ok_and(|ended| ended.status.success()) {
        let lack = "there is no python3 of version 3.11 or later, with venv";
        ensure!(env::var_os("NODEKIN_REQUIRE_PYTHON").is_none(), "{lack}, and NODEKIN_REQUIRE_PYTHON is set");
        eprintln!("skipped the Python checks and tests: {lack}");
        return Ok(());
    }
    shell::step("Installing the Python tools");
    let venv = shell::target().join("venv");
    let python = shell::python(&venv, &["--requirement", &format!("{PACKAGE}/tests/requirements.txt")])?;
    shell::step("Running ruff and mypy");
    shell::run(&mut module(&python, "ruff check"))?;
    shell::run(&mut module(&python, "ruff format --check"))?;
    shell::run(&mut module(&python, "mypy"))?;

    shell::step("Building the Python package");
    // With this crate selected too, the features are those that are built already.
    shell::run(
        shell::cargo().args("build --locked --package nodekin --package xtask --bin nodekin".split(' ')),
    )?;
    shell::run(module(&python, "maturin develop --locked").current_dir(PACKAGE).env("VIRTUAL_ENV", &venv))?;
    shell::step("Running the Python tests");
    let binary = shell::target().join("debug/nodekin");
    shell::run(module(&python, "pytest --quiet").current_dir(PACKAGE).env("NODEKIN_BINARY", binary))
}

/// Installs a release build as a user would, and passes `arguments` to the benchmark.
pub fn bench(arguments: &[String]) -> Result<()> {
    shell::step("Building the Python package for release, which pip does in silence for minutes");
    let packages = [&format!("./{PACKAGE}[dask]"), "scikit-network"];
    let python = shell::python(&shell::target().join("venv-bench"), &packages)?;
    shell::run(shell::command(python).arg(format!("{PACKAGE}/benches/bench.py")).args(arguments))
}

/// `python -m` with these words.
pub fn module(python: &Path, words: &str) -> Command {
    let mut command = shell::command(python);
    command.arg("-m").args(words.split(' ')).env("CARGO_TARGET_DIR", shell::target());
    command
}
