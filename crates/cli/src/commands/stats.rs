//! `nodekin stats`

use nodekin_experiment::{Result, single};
use nodekin_load::Labelled;

use crate::arguments::Stats;
use crate::output::{self, table};

pub fn run(arguments: &Stats) -> Result<()> {
    let stats = single::stats(&super::load(&arguments.graph, &arguments.input, Labelled::IfClear)?);
    if arguments.json {
        return output::print_json(&stats);
    }
    let ratio = |ratio: Option<f64>| ratio.map_or_else(|| "none".to_owned(), |ratio| format!("{ratio:.4}"));
    let facts = [
        ("nodes", Some(stats.nodes.to_string())),
        ("edges", Some(stats.edges.to_string())),
        ("self-loops dropped", Some(stats.self_loops_dropped.to_string())),
        ("duplicate edges merged", Some(stats.duplicate_edges_merged.to_string())),
        ("components", Some(stats.components.to_string())),
        ("largest component", Some(stats.largest_component.to_string())),
        ("largest degree", Some(stats.max_degree.to_string())),
        ("labelled", Some(stats.labelled.to_string())),
        ("labels a node", stats.labels_per_node.map(|mean| format!("{mean:.2}"))),
        ("consistency, C", stats.consistency.map(ratio)),
        ("two-step consistency, C₂", stats.two_step_consistency.map(ratio)),
    ];
    let mut text: String =
        facts.into_iter().filter_map(|(name, value)| Some(format!("{name:<26}{:>10}\n", value?))).collect();
    if !stats.classes.is_empty() {
        let rows = stats.classes.iter().map(|class| {
            let [nodes, touching, within] =
                [class.nodes, class.edges_touching, class.edges_within].map(|count| count.to_string());
            vec![class.class.clone(), nodes, touching, within, ratio(class.class_consistency)]
        });
        text += &format!(
            "\n{}",
            table(&["class", "nodes", "edges touching", "edges within", "consistency"], 1, rows)
        );
    }
    output::print(&text)
}
