//! `nodekin indices`

use std::path::PathBuf;

use nodekin_classify::{RULES, STANDALONE};
use nodekin_experiment::{Result, single};
use nodekin_similarity::Parameter;

use crate::output;

pub fn run(plugins: &[PathBuf]) -> Result<()> {
    let registry = single::registry(plugins)?;
    let mut text = "Indices, for --index NAME or --index NAME:KEY=VALUE,…\n".to_owned();
    let mut library = None;
    for index in registry.definitions() {
        if let Some(plugin) = index.plugin.as_ref().filter(|&plugin| library.replace(plugin) != Some(plugin))
        {
            text += &format!(
                "\nFrom the plugin {}, version {}\n",
                nodekin_support::text::printable(&plugin.path.to_string_lossy()),
                plugin.version
            );
        }
        text += &entry(
            &index.name,
            &index.summary,
            [index.takes_weights(), index.takes_directions()],
            &index.parameters,
        );
    }
    text += "\nWhole methods, also for --index; they take no rule\n";
    for method in STANDALONE.iter().filter(|method| registry.find(method.name).is_none()) {
        text += &entry(method.name, method.summary, [true, method.takes_directions], &[]);
    }
    if registry.find("degree").is_none() {
        text += "\nFor ranking only; auto and the indices rank too\n";
        text += &entry("degree", "the baseline that ignores the seeds", [true; 2], &[]);
    }
    text += "\nRules, for --rule\n";
    text.extend(RULES.iter().map(|rule| entry(rule.name, rule.summary, [false; 2], &rule.parameters())));
    output::print(&(text + "\nw: takes --weighted; d: takes --direction\n"))
}

fn entry(name: &str, summary: &str, [weights, directions]: [bool; 2], parameters: &[Parameter]) -> String {
    let line = format!(
        "  {name:<20} {}{} {summary}\n",
        if weights { 'w' } else { ' ' },
        if directions { 'd' } else { ' ' }
    );
    parameters.iter().fold(line, |text, parameter| {
        let default =
            parameter.default_text().map(|default| format!("; default {default}")).unwrap_or_default();
        format!("{text}{:28}{}: {} ({}{default})\n", "", parameter.name, parameter.help, parameter.accepts())
    })
}
