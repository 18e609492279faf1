//! A file for each command.

mod classify;
mod explain;
mod generate;
mod indices;
mod manual;
mod plugin;
mod rank;
mod similar;
mod stats;

use std::path::Path;

use nodekin_experiment::single::{self, Request};
use nodekin_experiment::{Plan, Result};
use nodekin_graph::Network;
use nodekin_load::{Labelled, Options};
use nodekin_report::Results;

use crate::arguments::{Command, Method, Plugin};
use crate::output;

/// `typed` is the whole call, which a page shows.
pub fn run(command: Command, typed: &str) -> Result<()> {
    match command {
        Command::Classify(arguments) => classify::run(&arguments, typed),
        Command::Rank(arguments) => rank::run(&arguments, typed),
        Command::Explain(arguments) => explain::run(&arguments),
        Command::Similar(arguments) => similar::run(&arguments),
        Command::Stats(arguments) => stats::run(&arguments),
        Command::Run(arguments) => {
            let plan = Plan::read(&arguments.config)?;
            let dir = arguments.output.unwrap_or_else(|| plan.default_dir());
            nodekin_experiment::run(&plan, &dir, arguments.shard)?.as_ref().map_or(Ok(()), summarise)
        }
        Command::Merge { dir } => summarise(&nodekin_experiment::merge(&dir)?),
        Command::Report { dir } => nodekin_experiment::report(&dir),
        Command::Indices { plugins } => indices::run(&plugins.libraries),
        Command::Generate(arguments) => generate::run(arguments),
        Command::Plugin(Plugin::New { name }) => plugin::new(&name),
        Command::Plugin(Plugin::Check { library }) => plugin::check(&library),
        Command::Schema => output::print(&nodekin_experiment::schema()),
        Command::Completions { shell } => manual::completions(shell),
        Command::Manual => manual::page(),
    }
}

fn summarise(results: &Results) -> Result<()> {
    let width = console::Term::stdout().size_checked().map_or(120, |(_, columns)| columns.into());
    output::print(&nodekin_report::summary_text(results, width))
}

fn load(graph: &Path, options: &Options, labelled: Labelled) -> Result<Network> {
    Ok(single::log_notes(nodekin_load::load(graph, options, labelled)?))
}

fn request(method: &Method) -> Result<Request> {
    let request = Request::new(method.index.as_deref(), method.rule.as_deref(), &method.plugins.libraries)?;
    Ok(Request { seed: method.seed, fall_back_on_majority: method.fallback.is_some(), ..request })
}
