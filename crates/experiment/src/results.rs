//! From finished units to cells, and the differences between methods.

use std::collections::BTreeMap;

use nodekin_evaluate::{Cell, Comparison, Measure, Setting, compare};
use nodekin_report::{ClassConsistency, Results};

use crate::Rows;
use crate::plan::Layout;

/// `done` has the rows of every unit.
pub(crate) fn assemble(layout: &Layout, done: BTreeMap<usize, Rows>) -> Results {
    let width = layout.measures.len();
    let mut cells: BTreeMap<_, Rows> = BTreeMap::new();
    for (number, rows) in done {
        let unit = &layout.units[number];
        for (method, values) in unit.methods.clone().zip(rows.values.chunks(unit.trials.len() * width)) {
            let cell = cells.entry((unit.graph, unit.task, unit.setting, method));
            let cell = cell
                .or_insert_with(|| Rows { values: Vec::new(), approximation: rows.approximation.clone() });
            cell.values.extend(values);
        }
    }
    let cells = cells.into_iter().map(|((graph, task, setting, method), rows)| {
        let graph = &layout.graphs[graph];
        let (task, setting) = (&graph.tasks[task], &graph.settings[setting]);
        let measure = |(column, name): (usize, &String)| {
            Measure::new(name, rows.values.chunks(width).map(|row| row[column]).collect())
        };
        Cell {
            setting: Setting {
                graph: graph.name.clone(),
                model: graph.model.clone(),
                task: task.name.clone(),
                split: setting.split.clone(),
                fraction: setting.fraction,
            },
            method: layout.method(method),
            sizes: setting.sizes(task),
            measures: layout.measures.iter().enumerate().map(measure).collect(),
            approximation: rows.approximation,
        }
    });
    let cells: Vec<Cell> = cells.collect();
    Results { comparisons: comparisons(&cells), cells, consistency: consistency(layout) }
}

fn comparisons(cells: &[Cell]) -> Vec<Comparison> {
    cells.chunk_by(|a, b| a.setting == b.setting).flat_map(compare).collect()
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
