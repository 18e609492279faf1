//! From finished units to cells, their means, and the differences between methods.

use std::collections::BTreeMap;

use nodekin_evaluate::Sample;
use nodekin_report::{Cell, ClassConsistency, Comparison, Method, Results, Setting};

use crate::Rows;
use crate::plan::Layout;

/// With more methods than this, each is compared with the best alone.
const MAX_PAIRED: usize = 40;

/// `done` has the rows of every unit.
pub(crate) fn assemble(layout: &Layout, done: BTreeMap<usize, Rows>) -> Results {
    let mut trials: BTreeMap<_, Rows> = BTreeMap::new();
    for (number, rows) in done {
        let unit = &layout.units[number];
        for (method, rows) in unit.methods.clone().zip(rows.chunks(unit.trials.len())) {
            trials.entry((unit.graph, unit.task, unit.setting, method)).or_default().extend(rows);
        }
    }
    let cells = trials.into_iter().map(|((graph, task, setting, method), trials)| {
        let graph = &layout.graphs[graph];
        let (task, setting) = (graph.tasks[task].name.clone(), &graph.settings[setting]);
        let [index, params, rule, family] = layout.methods[method].clone();
        let samples: [Sample; 4] =
            std::array::from_fn(|metric| Sample::of(trials.iter().map(|row| row[metric])));
        Cell {
            setting: Setting {
                graph: graph.name.clone(),
                model: graph.model.clone(),
                task,
                split: setting.split.clone(),
                fraction: setting.fraction,
            },
            method: Method { index, params, rule, family },
            mean: samples.map(|sample| sample.mean),
            se: samples.map(|sample| sample.standard_error),
            trials,
        }
    });
    let cells: Vec<Cell> = cells.collect();
    let comparisons = cells.chunks(layout.methods.len()).flat_map(compare).collect();
    Results { cells, comparisons, consistency: consistency(layout) }
}

/// The cells of one setting, pair by pair. They saw the same splits, so their trials pair up too.
fn compare(cells: &[Cell]) -> Vec<Comparison> {
    let best =
        (0..cells.len()).rev().max_by(|&a, &b| cells[a].mean[0].total_cmp(&cells[b].mean[0])).unwrap_or(0);
    let others =
        |own: usize| if cells.len() <= MAX_PAIRED || own == best { 0..cells.len() } else { best..best + 1 };
    let pairs = (0..cells.len()).flat_map(|own| {
        others(own).filter(move |&other| other != own).map(move |other| (&cells[own], &cells[other]))
    });
    let comparisons = pairs.map(|(own, other)| {
        let difference =
            Sample::of(own.trials.iter().zip(&other.trials).map(|(own, other)| own[0] - other[0]));
        let (setting, method, other) = (own.setting.clone(), own.method.clone(), other.method.clone());
        Comparison { setting, method, other, difference: difference.mean, interval: difference.interval() }
    });
    comparisons.collect()
}

fn consistency(layout: &Layout) -> Vec<ClassConsistency> {
    let tasks = layout.graphs.iter().flat_map(|graph| graph.tasks.iter().map(move |task| (graph, task)));
    let rows = tasks.flat_map(|(graph, task)| {
        task.classes.iter().map(|class| ClassConsistency {
            graph: graph.name.clone(),
            task: task.name.clone(),
            class: class.class.clone(),
            nodes: class.nodes,
            edges_touching: class.edges_touching,
            edges_within: class.edges_within,
            class_consistency: class.class_consistency,
            consistency: task.consistency,
            two_step_consistency: task.two_step_consistency,
        })
    });
    rows.collect()
}
