//! The project's chores: `cargo xtask --help`.

mod bench;
mod generated;
mod package;
mod python;
mod reproduce;
mod scoreboard;
mod shell;

use anyhow::Result;
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the paper's experiment, and check its table and its statements
    Reproduce,
    /// Run all the tests: Rust's, the paper's, and Python's
    Test,
    /// Run only the Python checks and tests
    TestPython,
    /// Time the release binary beside SciPy, on graphs of several shapes, and measure how it grows
    Bench(bench::Options),
    /// Time the Python package beside scikit-network, and on a local Dask cluster
    BenchPython {
        /// `matrix` or `cluster`, by default both; and `--runs N`
        #[arg(allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// Measure the default method's accuracy beside well-known methods, on a folder of labelled networks
    Scoreboard(scoreboard::Options),
    /// Build the wheel and the source distribution, and try each way to install
    Package,
    /// Write the C header and the config's schema again
    Generate,
}

fn main() -> Result<()> {
    let called_from = std::env::current_dir()?;
    std::env::set_current_dir(shell::root())?;
    match Task::parse() {
        Task::Reproduce => reproduce::run(),
        Task::Test => {
            shell::step("Checking the generated files");
            generated::check()?;
            shell::step("Building and running the Rust tests");
            shell::run(shell::cargo().args(["test", "--workspace", "--locked"]))?;
            reproduce::run()?;
            python::test()
        }
        Task::TestPython => python::test(),
        Task::BenchPython { arguments } => python::bench(&arguments),
        Task::Package => package::run(),
        Task::Bench(options) => bench::run(&options),
        Task::Scoreboard(options) => scoreboard::run(&options, &called_from),
        Task::Generate => generated::write(),
    }
}
