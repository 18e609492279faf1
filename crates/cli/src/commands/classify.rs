//! `nodekin classify`

use std::path::PathBuf;

use nodekin_experiment::Result;
use nodekin_experiment::single::{self, Request};
use nodekin_load::{Direction, Labelled};
use nodekin_report::Destination;

use crate::arguments::Classify;
use crate::output;

pub fn run(arguments: &Classify, typed: &str) -> Result<()> {
    let request = Request { top: arguments.top, ..super::request(&arguments.method)? };
    check_outputs(arguments)?;
    let file = arguments.output.as_deref().filter(|path| !matches!(path.to_str(), Some("-" | "/dev/stdout")));
    let destination = file.map(Destination::new).transpose()?;
    let destination = destination.map(|to| to.reversed(arguments.input.direction == Some(Direction::In)));

    let network = super::load(&arguments.graph, &arguments.input, Labelled::Required)?;
    let has_report = arguments.report.is_some();
    let mut classified = single::classify(&network, &request, arguments.scores || has_report, has_report)?;
    let title = arguments.graph.file_name().unwrap_or_default().to_string_lossy();
    let page = has_report.then(|| classified.page(&network, &request.method, &title, typed)).transpose()?;
    if !arguments.scores {
        classified.predictions.drop_scores();
    }

    let _span = tracing::info_span!("write").entered();
    let (table, guard) = (classified.into_table(), !arguments.raw_text);
    match destination {
        Some(destination) => destination.write(&network, &table, guard)?,
        None => output::write(|out| nodekin_report::write_predictions_csv(&network, &table, guard, out))?,
    }
    if let (Some(path), Some(page)) = (&arguments.report, page) {
        nodekin_report::write_atomically(path, |out| out.write_all(page.as_bytes()))?;
    }
    Ok(())
}

fn check_outputs(arguments: &Classify) -> Result<()> {
    let inputs = [&arguments.graph]
        .into_iter()
        .chain(&arguments.input.labels)
        .chain(&arguments.input.attributes)
        .chain(&arguments.method.plugins.libraries);
    let inputs: Vec<PathBuf> = inputs.map(|path| nodekin_load::stored_file(path).into()).collect();
    let outputs = [("-o", &arguments.output), ("--report", &arguments.report)];
    let outputs: Vec<_> = outputs.iter().filter_map(|&(flag, path)| Some((flag, path.as_deref()?))).collect();
    nodekin_experiment::check_outputs(&outputs, &inputs)?;
    Ok(arguments.report.as_deref().map_or(Ok(()), nodekin_report::check_writable)?)
}
