//! Running other programs.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// The checkout, which is also the working directory of every task.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("."))
}

pub fn target() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

/// A command without the variables that `cargo run` set for this program. Some build scripts watch them,
/// and would rebuild half the workspace.
pub fn command(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    let is_ours = |name: &String| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_");
    for name in env::vars_os().filter_map(|(name, _)| name.into_string().ok()).filter(is_ours) {
        _ = command.env_remove(name);
    }
    command
}

pub fn cargo() -> Command {
    command(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

/// Builds the checkout for release, and returns the binary's path.
pub fn build_release() -> Result<PathBuf> {
    step("Building nodekin for release");
    run(cargo().args(["build", "--release", "--locked"]))?;
    Ok(target().join("release/nodekin"))
}

/// Says what comes next, on standard error as Cargo does.
pub fn step(what: &str) {
    eprintln!("==> {what}");
}

pub fn run(command: &mut Command) -> Result<()> {
    let program = command.get_program().to_owned();
    let status = command.status().with_context(|| format!("cannot start {}", program.display()))?;
    ensure!(
        status.success(),
        "{} {:?} failed: {status}",
        program.display(),
        command.get_args().collect::<Vec<_>>()
    );
    Ok(())
}

/// The interpreter of a virtual environment in `dir`, made if need be, with these packages installed.
pub fn python(dir: &Path, packages: &[&str]) -> Result<PathBuf> {
    let python = dir.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if !python.exists() {
        run(command("python3").args(["-m", "venv"]).arg(dir))?;
    }
    if !packages.is_empty() {
        run(command(&python).args(["-m", "pip", "install", "--quiet"]).args(packages))?;
    }
    Ok(python)
}
