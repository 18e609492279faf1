//! Results back from their Parquet files.

use std::collections::HashMap;
use std::fs;
use std::io::{Cursor, ErrorKind};
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};

use nodekin_evaluate::SplitSizes;
use nodekin_support::text::{printable, quoted, shown};
use polars::prelude::{Column, DataFrame, ParquetReader, PolarsResult, SerReader};

use super::seal::{self, FORMAT, FORMAT_KEY, READABLE};
use super::{COMPARISONS, CONSISTENCY, SUMMARY, TRIALS};
use crate::error::Error;
use crate::{Cell, ClassConsistency, Comparison, Measure, Method, Results, Setting};

/// Reads what [`write_results`](super::write_results) wrote, to the last bit.
pub fn read_results(dir: &Path) -> Result<Results, Error> {
    if !dir.join(SUMMARY).exists() {
        let remedy = "name the folder that `nodekin run` wrote, or finish or merge the run first";
        return Err(Error::Input(format!("no results in {}: it has no {SUMMARY}; {remedy}", shown(dir))));
    }
    let summary = Source::open(dir, SUMMARY)?;
    let consistency = consistency(&Source::open(dir, CONSISTENCY)?)?;
    let cells = cells(&summary, &Source::open(dir, TRIALS)?, &consistency)?;
    let comparisons = comparisons(&Source::open(dir, COMPARISONS)?, &cells)?;
    Ok(Results { cells, comparisons, consistency })
}

fn cells(summary: &Source, trials: &Source, classes: &[ClassConsistency]) -> Result<Vec<Cell>, Error> {
    let names = summary.frame.columns().iter().filter_map(|column| column.name().strip_suffix("_mean"));
    let names: Vec<&str> = names.filter(|name| summary.has(&format!("{name}_se"))).collect();
    if names.is_empty() && summary.frame.height() > 0 {
        return Err(damaged(&summary.path, "it has no column of means"));
    }
    let mut labelled = HashMap::new();
    for class in classes {
        *labelled.entry((&*class.graph, &*class.task)).or_default() += class.nodes as usize;
    }
    let mismatch = || damaged(&trials.path, &format!("its rows are not those that {SUMMARY} counts"));
    let mut cells = Vec::new();
    let mut first = 0;
    for row in summary.rows() {
        let (setting, name) = (row.setting()?, row.method("")?);
        let count = row.count("trials")? as usize;
        if count == 0 || count > trials.frame.height() - first {
            return Err(mismatch());
        }
        for (trial, row) in [0, count - 1].map(|at| (at, first + at)) {
            let row = Row { source: trials, at: row };
            if row.setting()? != setting || row.method("")? != name || row.count("trial")? != trial as u64 {
                return Err(mismatch());
            }
        }
        let [index, params, rule] = name.map(String::from);
        let method = Method { index, params, rule, family: row.text("family")?.into() };
        let measure = |name: &&str| {
            Ok(Measure {
                name: (*name).to_owned(),
                trials: trials.numbers(name, first..first + count)?,
                mean: row.number(&format!("{name}_mean"))?,
                standard_error: row.optional_number(&format!("{name}_se"))?,
            })
        };
        let measures = names.iter().map(measure).collect::<Result<_, Error>>()?;
        let sizes = if summary.has("nodes") {
            row.sizes()?
        } else {
            let nodes = labelled.get(&(&*setting.graph, &*setting.task)).copied();
            SplitSizes::of_fraction(nodes.unwrap_or(0), setting.fraction)
        };
        cells.push(Cell {
            setting,
            method,
            sizes,
            measures,
            approximation: row.optional_text("approximation"),
        });
        first += count;
    }
    if first == trials.frame.height() { Ok(cells) } else { Err(mismatch()) }
}

fn comparisons(source: &Source, cells: &[Cell]) -> Result<Vec<Comparison>, Error> {
    let methods = cells.iter().map(|cell| &cell.method);
    let methods: HashMap<_, _> = methods.map(|it| ([&*it.index, &*it.params, &*it.rule], it)).collect();
    let comparison = |row: Row| {
        let method = |prefix| match methods.get(&row.method(prefix)?) {
            Some(&method) => Ok(method.clone()),
            None => {
                Err(damaged(&source.path, &format!("row {} has a method that {SUMMARY} lacks", row.at + 1)))
            }
        };
        Ok(Comparison {
            setting: row.setting()?,
            method: method("")?,
            other: method("other_")?,
            difference: row.number("difference")?,
            interval: row.optional_number("low")?.zip(row.optional_number("high")?).map(Into::into),
        })
    };
    source.rows().map(comparison).collect()
}

fn consistency(source: &Source) -> Result<Vec<ClassConsistency>, Error> {
    let class = |row: Row| {
        Ok(ClassConsistency {
            graph: row.text("graph")?.into(),
            task: row.text("task")?.into(),
            class: row.text("class")?.into(),
            nodes: row.count("nodes")?,
            edges_touching: row.count("edges_touching")?,
            edges_within: row.count("edges_within")?,
            class_consistency: row.optional_number("class_consistency")?,
            consistency: row.optional_number("consistency")?,
            two_step_consistency: row.optional_number("two_step_consistency")?,
        })
    };
    source.rows().map(class).collect()
}

fn damaged(path: &Path, problem: &str) -> Error {
    let remedy = "restore the file, or remove it and run the experiment again";
    Error::Input(format!("{} is damaged: {}; {remedy}", shown(path), printable(problem)))
}

/// One table, and its path for messages.
struct Source {
    path: PathBuf,
    frame: DataFrame,
}

impl Source {
    fn open(dir: &Path, name: &str) -> Result<Self, Error> {
        let path = dir.join(name);
        let file = fs::read(&path).map_err(|cause| {
            let remedy = match cause.kind() {
                ErrorKind::NotFound => "restore it, or run the experiment again",
                _ => "check its permissions",
            };
            Error::Input(format!("cannot read {}: {cause}; {remedy}", shown(&path)))
        })?;
        if seal::is_broken(&file) {
            return Err(damaged(&path, "it does not match its own checksum"));
        }
        // A file without a checksum may be damaged too, and Polars panics on some.
        let (format, frame) = match panic::catch_unwind(AssertUnwindSafe(|| read(file))) {
            Ok(read) => read.map_err(|cause| damaged(&path, &cause.to_string()))?,
            Err(_) => return Err(damaged(&path, "it is not valid Parquet")),
        };
        if let Some(format) = format.filter(|format| !READABLE.contains(&format.as_str())) {
            let (path, format) = (shown(&path), quoted(&format));
            let problem = format!("{path} has format {format}, and this nodekin reads up to {FORMAT}");
            return Err(Error::Input(format!("{problem}; use a newer nodekin")));
        }
        if frame.columns().iter().any(|column| column.len() != frame.height()) {
            return Err(damaged(&path, "its columns differ in length"));
        }
        Ok(Self { path, frame })
    }

    fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.frame.height()).map(|at| Row { source: self, at })
    }

    fn column<'a, T>(&'a self, name: &str, typed: fn(&'a Column) -> PolarsResult<T>) -> Result<T, Error> {
        let column = self.frame.column(name).and_then(typed);
        column
            .map_err(|_| damaged(&self.path, &format!("the column {name} is missing or has the wrong type")))
    }

    fn has(&self, name: &str) -> bool {
        self.frame.column(name).is_ok()
    }

    fn numbers(&self, name: &str, rows: Range<usize>) -> Result<Vec<f64>, Error> {
        let numbers = self.column(name, Column::f64)?.cont_slice().ok().map(|numbers| &numbers[rows]);
        let numbers = numbers.filter(|numbers| numbers.iter().all(|number| number.is_finite()));
        Ok(numbers.ok_or_else(|| damaged(&self.path, &format!("the column {name} has gaps")))?.to_vec())
    }
}

/// A file's format version, which another program that saved it again may have dropped, and its rows.
fn read(file: Vec<u8>) -> PolarsResult<(Option<String>, DataFrame)> {
    let mut reader = ParquetReader::new(Cursor::new(file)).set_rechunk(true);
    let mut footer = reader.get_metadata()?.key_value_metadata().iter().flatten();
    let format = footer.find(|entry| entry.key == FORMAT_KEY).and_then(|entry| entry.value.clone());
    Ok((format, reader.finish()?))
}

#[derive(Clone, Copy)]
struct Row<'a> {
    source: &'a Source,
    at: usize,
}

impl<'a> Row<'a> {
    fn setting(self) -> Result<Setting, Error> {
        Ok(Setting {
            graph: self.text("graph")?.into(),
            model: self.text("model")?.into(),
            task: self.text("task")?.into(),
            split: self.text("split")?.into(),
            fraction: self.number("fraction")?,
        })
    }

    /// Index, parameters and rule.
    fn method(self, prefix: &str) -> Result<[&'a str; 3], Error> {
        let part = |name| self.text(&format!("{prefix}{name}"));
        Ok([part("index")?, part("params")?, part("rule")?])
    }

    fn text(self, name: &str) -> Result<&'a str, Error> {
        self.needed(name, self.source.column(name, Column::str)?.get(self.at))
    }

    fn optional_text(self, name: &str) -> Option<String> {
        Some(self.source.frame.column(name).ok()?.str().ok()?.get(self.at)?.to_owned())
    }

    fn sizes(self) -> Result<SplitSizes, Error> {
        let sizes =
            SplitSizes { nodes: self.count("nodes")? as usize, test: self.count("test_nodes")? as usize };
        self.needed("test_nodes", (1..sizes.nodes).contains(&sizes.test).then_some(sizes))
    }

    fn count(self, name: &str) -> Result<u64, Error> {
        let count = self.source.column(name, Column::i64)?.get(self.at);
        self.needed(name, count.and_then(|count| count.try_into().ok()))
    }

    fn number(self, name: &str) -> Result<f64, Error> {
        self.needed(name, self.optional_number(name)?)
    }

    fn optional_number(self, name: &str) -> Result<Option<f64>, Error> {
        Ok(self.source.column(name, Column::f64)?.get(self.at).filter(|number| number.is_finite()))
    }

    fn needed<T>(self, name: &str, value: Option<T>) -> Result<T, Error> {
        value.ok_or_else(|| damaged(&self.source.path, &format!("row {} has no valid {name}", self.at + 1)))
    }
}
