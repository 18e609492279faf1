//! The table that `classify` gives: `node`, `label`, `status`, `p_<class>`… and perhaps `score_<class>`….

mod csv;
mod destination;

use std::io::{self, Write};
use std::ops::Range;

use nodekin_classify::{Labelling, Outcome};
use nodekin_graph::{Block, Network, Node};
use polars::prelude::DataFrame;
use polars_arrow::array::{MutableUtf8ValuesArray, PrimitiveArray};
use polars_parquet::write::CompressionOptions;

pub use self::csv::{spreadsheet_safe, write_predictions_csv};
pub use self::destination::{Destination, check_writable};
use crate::Error;
use crate::parquet::write_parquet;
use crate::table::{Table, Words};

/// Numbers in a row group: few enough to stay in the cache from transposing to encoding.
const GROUP_NUMBERS: usize = 1 << 18;
/// With very many classes, smaller groups would make the footer larger than the data.
const MIN_GROUP_ROWS: usize = 1 << 10;

/// A row for every node, in the order of their ids.
pub fn predictions_frame(network: &Network, labelling: &Labelling) -> Result<DataFrame, Error> {
    table(network, labelling, 0..labelling.outcomes.len()).into_frame()
}

/// Shares hardly compress, so trying would only cost time.
fn write_predictions_parquet(
    network: &Network,
    labelling: &Labelling,
    out: &mut dyn Write,
) -> io::Result<()> {
    let group_rows = (GROUP_NUMBERS / numbers_in_a_row(labelling)).max(MIN_GROUP_ROWS);
    let group = |rows| table(network, labelling, rows);
    write_parquet(
        labelling.outcomes.len(),
        group_rows,
        CompressionOptions::Uncompressed,
        Vec::new(),
        group,
        out,
    )
}

fn table(network: &Network, labelling: &Labelling, rows: Range<usize>) -> Table {
    let classes = &network.labels.classes;
    let outcomes = &labelling.outcomes[rows.clone()];
    let mut table = Table::default();

    let mut ids = MutableUtf8ValuesArray::<i64>::with_capacities(rows.len(), 8 * rows.len());
    for node in rows.clone() {
        network.ids.get(node as Node).with(|id| ids.push(id));
    }
    table.text("node", ids.into());

    let labels = outcomes.iter().map(|outcome| outcome.class().map(|class| class.0));
    table.coded("label", Words::from_slice(classes), PrimitiveArray::from_trusted_len_iter(labels));
    let (statuses, places) = statuses(outcomes);
    table.coded("status", Words::from_slice(statuses), PrimitiveArray::from_vec(places));

    for (prefix, block) in blocks(labelling) {
        let numbers = &block[rows.start * block.width()..rows.end * block.width()];
        for (class, column) in classes.iter().zip(transposed(numbers, block.width())) {
            table.numbers(&format!("{prefix}{class}"), column);
        }
    }
    table
}

/// The columns of some rows. A group of rows at a time is read once from memory, and then from the cache.
fn transposed(rows: &[f64], width: usize) -> Vec<Vec<f64>> {
    let mut columns: Vec<_> = (0..width).map(|_| Vec::with_capacity(rows.len() / width)).collect();
    for group in rows.chunks((GROUP_NUMBERS / 8).next_multiple_of(width)) {
        for (at, column) in columns.iter_mut().enumerate() {
            column.extend(group.chunks_exact(width).map(|row| row[at]));
        }
    }
    columns
}

/// The statuses that occur, and each outcome's place among them.
fn statuses(outcomes: &[Outcome]) -> (Vec<&'static str>, Vec<u32>) {
    let mut kinds = Vec::new();
    let mut words = Vec::new();
    let place = |outcome: &Outcome| {
        let kind = std::mem::discriminant(outcome);
        kinds.iter().position(|&seen| seen == kind).unwrap_or_else(|| {
            kinds.push(kind);
            words.push(outcome.status());
            words.len() - 1
        }) as u32
    };
    let places = outcomes.iter().map(place).collect();
    (words, places)
}

/// The blocks that have a column for each class, and the prefix of those columns' names.
fn blocks(labelling: &Labelling) -> impl Iterator<Item = (&'static str, &Block)> {
    [("p_", &labelling.shares)].into_iter().chain(labelling.scores.iter().map(|scores| ("score_", scores)))
}

fn numbers_in_a_row(labelling: &Labelling) -> usize {
    blocks(labelling).map(|(_, block)| block.width()).sum()
}
