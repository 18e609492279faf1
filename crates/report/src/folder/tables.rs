//! The columns of the four result tables.

use std::iter::repeat_n;

use polars::prelude::DataFrame;
use polars_arrow::array::PrimitiveArray;

use crate::group::Distinct;
use crate::table::{Table, Words};
use crate::{Cell, ClassConsistency, Comparison, Error, Method, Results, Setting};

/// The rows of `summary.parquet`.
pub fn summary_frame(results: &Results) -> Result<DataFrame, Error> {
    summary(&results.cells, &results.measures()).into_frame()
}

pub(super) fn trials(cells: &[Cell], measures: &[&str]) -> Table {
    let mut table = keys(cells.iter().map(|cell| (&cell.setting, &cell.method, cell.trials())).collect());
    table.counts("trial", cells.iter().flat_map(|cell| 0..cell.trials() as u64));
    for (at, name) in measures.iter().enumerate() {
        table.numbers(name, cells.iter().flat_map(|cell| &cell.measures[at].trials).copied().collect());
    }
    table
}

pub(super) fn summary(cells: &[Cell], measures: &[&str]) -> Table {
    let mut table = keys(cells.iter().map(|cell| (&cell.setting, &cell.method, 1)).collect());
    table.text("family", words(cells, |cell| &cell.method.family));
    table.counts("trials", cells.iter().map(|cell| cell.trials() as u64));
    for (at, name) in measures.iter().enumerate() {
        let column = cells.iter().map(|cell| &cell.measures[at]);
        table.numbers(&format!("{name}_mean"), column.clone().map(|measure| measure.mean).collect());
        table.optional_numbers(&format!("{name}_se"), column.map(|measure| measure.standard_error));
    }
    table.counts("nodes", cells.iter().map(|cell| cell.sizes.nodes as u64));
    table.counts("test_nodes", cells.iter().map(|cell| cell.sizes.test as u64));
    table.text("approximation", cells.iter().map(|cell| cell.approximation.as_deref()).collect());
    table
}

pub(super) fn comparisons(rows: &[Comparison]) -> Table {
    let mut table = keys(rows.iter().map(|row| (&row.setting, &row.method, 1)).collect());
    table.text("other_index", words(rows, |row| &row.other.index));
    table.text("other_params", words(rows, |row| &row.other.params));
    table.text("other_rule", words(rows, |row| &row.other.rule));
    table.numbers("difference", rows.iter().map(|row| row.difference).collect());
    table.optional_numbers("low", rows.iter().map(|row| row.interval.map(|[low, _]| low)));
    table.optional_numbers("high", rows.iter().map(|row| row.interval.map(|[_, high]| high)));
    table
}

pub(super) fn consistency(rows: &[ClassConsistency]) -> Table {
    let mut table = Table::default();
    table.text("graph", words(rows, |row| &row.graph));
    table.text("task", words(rows, |row| &row.task));
    table.text("class", words(rows, |row| &row.class));
    table.counts("nodes", rows.iter().map(|row| row.nodes));
    table.counts("edges_touching", rows.iter().map(|row| row.edges_touching));
    table.counts("edges_within", rows.iter().map(|row| row.edges_within));
    table.optional_numbers("class_consistency", rows.iter().map(|row| row.class_consistency));
    table.optional_numbers("consistency", rows.iter().map(|row| row.consistency));
    table.optional_numbers("two_step_consistency", rows.iter().map(|row| row.two_step_consistency));
    table
}

/// Some rows that share a setting and a method, and how many they are.
type Run<'a> = (&'a Setting, &'a Method, usize);

/// The columns that name a cell.
fn keys(runs: Vec<Run>) -> Table {
    let mut table = Table::default();
    let mut add = |name, word: for<'a> fn(&Run<'a>) -> &'a str| {
        let mut words = Distinct::default();
        let mut places = Vec::new();
        for run in runs.iter() {
            places.resize(places.len() + run.2, words.place(word(run)) as u32);
        }
        table.coded(name, Words::from_slice(words.into_vec()), PrimitiveArray::from_vec(places));
    };
    add("graph", |run| &run.0.graph);
    add("model", |run| &run.0.model);
    add("task", |run| &run.0.task);
    add("split", |run| &run.0.split);
    add("index", |run| &run.1.index);
    add("params", |run| &run.1.params);
    add("rule", |run| &run.1.rule);
    table.numbers("fraction", runs.iter().flat_map(|run| repeat_n(run.0.fraction, run.2)).collect());
    table
}

fn words<T>(rows: &[T], word: impl Fn(&T) -> &String) -> Words {
    Words::from_iter_values(rows.iter().map(word))
}
