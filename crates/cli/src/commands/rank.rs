//! `nodekin rank`

use std::path::{Path, PathBuf};

use nodekin_experiment::single::{self, RankRequest, Rankings};
use nodekin_experiment::{Error, Result, check_outputs};
use nodekin_load::{Labelled, TableInput};
use nodekin_report::{Destination, RankingPage, RankingTable};

use crate::arguments::{Rank, Top};
use crate::{output, terminal};

pub fn run(arguments: &Rank, typed: &str) -> Result<()> {
    let request = RankRequest {
        top: match arguments.top {
            Top::First(count) => Some(count),
            Top::All => None,
        },
        explain: arguments.explain,
        seed: arguments.seed,
        ..RankRequest::new(arguments.index.as_deref(), &arguments.plugins.libraries)?
    };
    check_files(arguments)?;
    let file = arguments.output.as_deref().filter(|path| !matches!(path.to_str(), Some("-" | "/dev/stdout")));
    let destination = file.map(Destination::for_table).transpose()?;
    let summary = arguments.summary.as_deref().map(Destination::for_table).transpose()?;

    let network = super::load(&arguments.graph, &arguments.input, Labelled::No)?;
    let sets = single::read_seeds(&TableInput::File(arguments.seeds.clone()), &network)?;
    let span = tracing::info_span!("rank").entered();
    let mut rankings = Rankings::new(&network, &request, sets)?;
    let guard_formulas = !arguments.raw_text;
    let table = RankingTable { network: &network, with_seeds: request.explain > 0, guard_formulas };
    let written = match destination {
        Some(destination) => table.write(&mut rankings, &destination).map_err(Error::from),
        None => output::write(|out| table.write_csv(&mut rankings, out).inspect(|()| terminal::finish())),
    };
    // A reader may close the pipe early, and the other files are still about every set.
    if written.is_ok() && (summary.is_some() || arguments.report.is_some()) {
        rankings.by_ref().count();
    }
    let sets = rankings.finish()?;
    written?;
    drop(span);

    if let Some(summary) = summary {
        nodekin_report::write_ranking_summary(&sets, guard_formulas, &summary)?;
    }
    if let Some(path) = &arguments.report {
        let page = RankingPage {
            title: &arguments.graph.file_name().unwrap_or_default().to_string_lossy(),
            network: &network,
            sets: &sets,
            method: &request.method.to_string(),
            recall_at: request.recall_at(),
            command: typed,
        };
        let page = page.html()?;
        nodekin_report::write_atomically(path, |out| out.write_all(page.as_bytes()))?;
    }
    Ok(())
}

/// A mistyped name should not cost the time that a large graph takes.
fn check_files(arguments: &Rank) -> Result<()> {
    let Rank { graph, seeds, input, plugins, .. } = arguments;
    if [graph, seeds].iter().all(|path| path.as_os_str() == "-") {
        let problem = "the graph and the seeds cannot both be standard input; give one as a file";
        return Err(Error::Input(problem.to_owned()));
    }
    nodekin_load::check_input(seeds)?;
    let inputs = [graph, seeds].into_iter().chain(&input.labels).chain(&input.attributes);
    let inputs: Vec<PathBuf> =
        inputs.chain(&plugins.libraries).map(|path| nodekin_load::stored_file(path).into()).collect();
    let outputs =
        [("-o", &arguments.output), ("--summary", &arguments.summary), ("--report", &arguments.report)];
    let outputs: Vec<(&str, &Path)> =
        outputs.into_iter().filter_map(|(flag, path)| Some((flag, path.as_deref()?))).collect();
    check_outputs(&outputs, &inputs)?;
    Ok(arguments.report.as_deref().map_or(Ok(()), nodekin_report::check_writable)?)
}
