//! `nodekin similar`

use nodekin_experiment::Result;
use nodekin_experiment::single::{self, Request};
use nodekin_load::Labelled;

use crate::arguments::Similar;
use crate::output::{self, node_row, number, table};

pub fn run(Similar { question, index, plugins, input }: &Similar) -> Result<()> {
    let request = Request::new(Some(index), None, &plugins.libraries)?;
    let labelled =
        if input.labels.is_some() || input.label.is_some() { Labelled::Required } else { Labelled::No };
    let network = super::load(&question.graph, input, labelled)?;
    let found = single::similar(&network, &request, &question.node, question.top as usize)?;
    if question.json {
        return output::print_json(&found);
    }
    let (node, index) = (output::title(&found.subject), &found.index);
    if found.similar.is_empty() {
        return output::print(&format!("No node is similar to {node} by {index}.\n"));
    }
    let rows = found.similar.iter().map(|alike| node_row(&alike.other, [number(alike.similarity)]));
    output::print(&format!(
        "Most similar to {node}, by {index}:\n\n{}",
        table(&["node", "name", "label", "similarity"], 3, rows)
    ))
}
