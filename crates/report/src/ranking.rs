//! The tables that `rank` gives: the listed nodes, which are written a batch of sets at a time, and a summary.

use std::io::{self, Write};

use nodekin_classify::rank::{Candidate, Ranking, Recall};
use nodekin_graph::{Network, Node};
use polars::prelude::{
    Column, DataFrame, IntoColumn, ListBuilderTrait, ListStringChunkedBuilder, ParquetWriter, PolarsResult,
};

use crate::predictions::csv::field;
use crate::predictions::destination::Format;
use crate::{Destination, Error, write_atomically};

#[derive(Clone, Debug, Default)]
pub struct RankedSet {
    pub name: String,
    /// How many of its seeds the graph has. With none, the ranking is empty.
    pub seeds: usize,
    /// The others, each with the id that may have been meant.
    pub missing: Vec<(String, Option<String>)>,
    pub ranking: Ranking,
}

/// Rankings as they are made. An error ends the file.
pub type Batches<'b> = &'b mut dyn Iterator<Item = io::Result<Vec<RankedSet>>>;

/// The columns `set`, `rank`, `node`, `score` and, `with_seeds`, the seeds that brought the node.
#[derive(Clone, Copy)]
pub struct RankingTable<'n> {
    pub network: &'n Network,
    pub with_seeds: bool,
    /// Whether text in CSV goes through [`crate::spreadsheet_safe`].
    pub guard_formulas: bool,
}

impl RankingTable<'_> {
    /// Writes the file atomically.
    pub fn write(self, batches: Batches, destination: &Destination) -> Result<(), Error> {
        write_atomically(&destination.path, |out| match destination.format {
            Format::Csv => self.write_csv(batches, out),
            Format::Parquet => {
                let frames = batches.map(|batch| self.frame(&batch?).map_err(io::Error::other));
                write_frames(&self.frame(&[]).map_err(io::Error::other)?, frames, out)
            }
        })
    }

    /// A node's seeds are joined by `|`.
    pub fn write_csv(self, batches: Batches, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "set,rank,node,score{}", if self.with_seeds { ",seeds" } else { "" })?;
        let mut digits = zmij::Buffer::new();
        for batch in batches {
            for (set, rank, candidate) in rows(&batch?) {
                let (set, node) = (field(set, self.guard_formulas), self.id(candidate.node));
                let (node, score) = (field(&node, self.guard_formulas), digits.format(candidate.score));
                write!(out, "{set},{rank},{node},{score}")?;
                if self.with_seeds {
                    write!(out, ",{}", field(&self.seeds(candidate).join("|"), self.guard_formulas))?;
                }
                writeln!(out)?;
            }
        }
        Ok(())
    }

    pub fn frame(self, sets: &[RankedSet]) -> Result<DataFrame, Error> {
        let rows: Vec<_> = rows(sets).collect();
        let mut columns = vec![
            Column::new("set".into(), rows.iter().map(|row| row.0).collect::<Vec<_>>()),
            Column::new("rank".into(), rows.iter().map(|row| row.1).collect::<Vec<_>>()),
            Column::new("node".into(), rows.iter().map(|row| self.id(row.2.node)).collect::<Vec<_>>()),
            Column::new("score".into(), rows.iter().map(|row| row.2.score).collect::<Vec<_>>()),
        ];
        if self.with_seeds {
            let mut seeds = ListStringChunkedBuilder::new("seeds".into(), rows.len(), rows.len());
            for (_, _, candidate) in rows {
                seeds.append_values_iter(self.seeds(candidate).iter().map(String::as_str));
            }
            columns.push(seeds.finish().into_column());
        }
        DataFrame::new_infer_height(columns).map_err(|cause| Error::making("the table", cause))
    }

    fn id(self, node: Node) -> String {
        self.network.ids.get(node).to_string()
    }

    fn seeds(self, candidate: &Candidate) -> Vec<String> {
        candidate.seeds.iter().map(|&seed| self.id(seed)).collect()
    }
}

fn rows(sets: &[RankedSet]) -> impl Iterator<Item = (&str, u32, &Candidate)> {
    sets.iter().flat_map(|set| {
        (1..).zip(&set.ranking.candidates).map(|(rank, candidate)| (set.name.as_str(), rank, candidate))
    })
}

const RECALL_COLUMNS: [&str; 3] = ["recall", "degree_recall", "chance_recall"];

fn recalls(set: &RankedSet) -> Option<[f64; 3]> {
    set.ranking.recall.map(|Recall { method, degree, chance, .. }| [method, degree, chance])
}

/// A row for each set: `set`, `seeds`, `missing`, `recall`, `degree_recall` and `chance_recall`.
pub fn ranking_summary_frame(sets: &[RankedSet]) -> Result<DataFrame, Error> {
    let mut columns = vec![
        Column::new("set".into(), sets.iter().map(|set| set.name.as_str()).collect::<Vec<_>>()),
        Column::new("seeds".into(), sets.iter().map(|set| set.seeds as i64).collect::<Vec<_>>()),
        Column::new("missing".into(), sets.iter().map(|set| set.missing.len() as i64).collect::<Vec<_>>()),
    ];
    for (at, name) in RECALL_COLUMNS.into_iter().enumerate() {
        let values: Vec<_> = sets.iter().map(|set| recalls(set).map(|recalls| recalls[at])).collect();
        columns.push(Column::new(name.into(), values));
    }
    DataFrame::new_infer_height(columns).map_err(|cause| Error::making("the table", cause))
}

pub fn write_ranking_summary(
    sets: &[RankedSet],
    guard_formulas: bool,
    to: &Destination,
) -> Result<(), Error> {
    write_atomically(&to.path, |out| {
        if matches!(to.format, Format::Parquet) {
            let frame = ranking_summary_frame(sets).map_err(io::Error::other)?;
            return write_frames(&frame, [Ok(frame.clone())].into_iter(), out);
        }
        writeln!(out, "set,seeds,missing,{}", RECALL_COLUMNS.join(","))?;
        for set in sets {
            let recalls = recalls(set).map(|recalls| recalls.map(|recall| format!("{recall:?}")));
            let (name, recalls) = (field(&set.name, guard_formulas), recalls.unwrap_or_default().join(","));
            writeln!(out, "{name},{},{},{recalls}", set.seeds, set.missing.len())?;
        }
        Ok(())
    })
}

/// A Parquet file with the columns of `like`, and a row group for each frame.
fn write_frames(
    like: &DataFrame,
    frames: impl Iterator<Item = io::Result<DataFrame>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut file = as_io(ParquetWriter::new(out).set_parallel(false).batched(like.schema()))?;
    for frame in frames {
        as_io(file.write_batch(&frame?))?;
    }
    as_io(file.finish()).map(drop)
}

/// A failed write keeps its kind, which decides the remedy that is offered.
fn as_io<T>(result: PolarsResult<T>) -> io::Result<T> {
    result.map_err(|cause| match cause {
        polars::error::PolarsError::IO { error, .. } => io::Error::new(error.kind(), error),
        other => io::Error::other(other),
    })
}
