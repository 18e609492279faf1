//! The paper, reproduced: its experiment is run, and its table and statements are held against the results.

mod statements;
mod table;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use nodekin_experiment::Plan;

use crate::shell;

pub fn run() -> Result<()> {
    shell::step("Running the paper's experiment, configs/paper.toml");
    let (plan, dir) = (Plan::read(Path::new("configs/paper.toml"))?, Path::new("results/paper"));
    let results = nodekin_experiment::run(&plan, dir, None)?.context("a whole run has results")?;
    println!("{}", nodekin_report::summary_text(&results, 120));
    let failures = table::check(&results) + statements::check(&results);
    println!("\nFigures 3 and 4 are in {0}/figures. Open {0}/report.html to see them.", dir.display());
    ensure!(failures == 0, "{failures} of the paper's figures and statements do not hold");
    Ok(())
}
