//! The project's chores: `cargo xtask --help`.

mod bench;
mod generated;
mod reproduce;
mod shell;

use anyhow::Result;
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the paper's experiment, and check its table and its statements
    Reproduce,
    /// Run all the tests
    Test,
    /// Time the release binary beside SciPy, and measure how it grows
    Bench(bench::Options),
    /// Write the C header and the config's schema again
    Generate,
}

fn main() -> Result<()> {
    std::env::set_current_dir(shell::root())?;
    match Task::parse() {
        Task::Reproduce => reproduce::run(),
        Task::Test => {
            generated::check()?;
            shell::run(shell::cargo().args(["test", "--workspace", "--locked"]))?;
            reproduce::run()
        }
        Task::Bench(options) => bench::run(&options),
        Task::Generate => generated::write(),
    }
}
