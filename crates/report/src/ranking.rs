//! The tables that `rank` gives: the listed nodes, which are written a batch of sets at a time, and a summary.

use std::io::{self, Write};
use std::iter::{once, repeat_n};

use nodekin_classify::rank::{Candidate, Ranking, Recall};
use nodekin_graph::{Network, Node};
use polars::prelude::DataFrame;
use polars_arrow::array::{ListArray, MutableUtf8ValuesArray, PrimitiveArray};
use polars_arrow::offset::Offsets;

use crate::parquet::stream_parquet;
use crate::predictions::csv::field;
use crate::predictions::destination::Format;
use crate::table::{Table, Words};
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
                stream_parquet(&self.table(&[]), batches.map(|batch| Ok(self.table(&batch?))), out)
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
        self.table(sets).into_frame()
    }

    fn table(self, sets: &[RankedSet]) -> Table {
        let candidates = || rows(sets).map(|(_, _, candidate)| candidate);
        let mut table = Table::default();
        let places = (0..).zip(sets).flat_map(|(place, set)| repeat_n(place, set.ranking.candidates.len()));
        table.coded("set", names(sets), PrimitiveArray::from_vec(places.collect()));
        table.counts("rank", rows(sets).map(|(_, rank, _)| rank));
        table.text("node", self.ids(candidates().map(|candidate| candidate.node)));
        table.numbers("score", candidates().map(|candidate| candidate.score).collect());
        if self.with_seeds {
            let ends = Offsets::<i64>::try_from_lengths(candidates().map(|candidate| candidate.seeds.len()));
            let ends = ends.expect("the count of seeds fits in 63 bits");
            let seeds = self.ids(candidates().flat_map(|candidate| candidate.seeds.iter().copied())).boxed();
            let kind = ListArray::<i64>::default_datatype(seeds.dtype().clone());
            table.columns.push(("seeds".into(), ListArray::new(kind, ends.into(), seeds, None).boxed()));
        }
        table
    }

    fn ids(self, nodes: impl Iterator<Item = Node>) -> Words {
        let mut ids = MutableUtf8ValuesArray::<i64>::new();
        for node in nodes {
            self.network.ids.get(node).with(|id| ids.push(id));
        }
        ids.into()
    }

    fn id(self, node: Node) -> String {
        self.network.ids.get(node).to_string()
    }

    fn seeds(self, candidate: &Candidate) -> Vec<String> {
        candidate.seeds.iter().map(|&seed| self.id(seed)).collect()
    }
}

fn rows(sets: &[RankedSet]) -> impl Iterator<Item = (&str, u64, &Candidate)> {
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
    summary(sets).into_frame()
}

fn summary(sets: &[RankedSet]) -> Table {
    let mut table = Table::default();
    table.text("set", names(sets));
    table.counts("seeds", sets.iter().map(|set| set.seeds as u64));
    table.counts("missing", sets.iter().map(|set| set.missing.len() as u64));
    for (at, name) in RECALL_COLUMNS.into_iter().enumerate() {
        table.optional_numbers(name, sets.iter().map(|set| recalls(set).map(|recalls| recalls[at])));
    }
    table
}

fn names(sets: &[RankedSet]) -> Words {
    Words::from_iter_values(sets.iter().map(|set| set.name.as_str()))
}

pub fn write_ranking_summary(
    sets: &[RankedSet],
    guard_formulas: bool,
    to: &Destination,
) -> Result<(), Error> {
    write_atomically(&to.path, |out| {
        if matches!(to.format, Format::Parquet) {
            return stream_parquet(&summary(&[]), once(Ok(summary(sets))), out);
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
