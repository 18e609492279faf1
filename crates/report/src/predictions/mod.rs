//! The tables that `classify` gives.
//!
//! | labels | columns |
//! |---|---|
//! | one a node | `node`, `label`, `status`, `p_<class>`… and perhaps `score_<class>`… |
//! | several | the same, with the list `labels` for `label` |
//! | the likeliest | `node`, `rank`, `label`, `status`, `p` and perhaps `score` |

pub(crate) mod csv;
pub(crate) mod destination;
mod graph;
mod top;

use std::io::{self, Write};
use std::ops::Range;

use nodekin_classify::{Labelling, MultiLabelling, Predictions, Status};
use nodekin_graph::{Block, ClassId, Network, Node};
use polars::prelude::DataFrame;
use polars_arrow::array::{ListArray, MutableUtf8ValuesArray, PrimitiveArray};
use polars_arrow::offset::Offsets;
use polars_parquet::write::CompressionOptions;

pub use self::csv::{spreadsheet_safe, write_predictions_csv};
pub use self::destination::{Destination, check_writable};
use crate::Error;
use crate::parquet::write_parquet;
use crate::table::{Table, Words};

/// Numbers in a row group: few enough to stay in the cache from transposing to encoding.
const GROUP_NUMBERS: usize = 1 << 18;
/// With very many classes, smaller groups would make the footer larger than the data.
const MIN_GROUP_NODES: usize = 1 << 10;

/// The rows of every node, in the order of their ids.
pub fn predictions_frame(network: &Network, predictions: &Predictions) -> Result<DataFrame, Error> {
    table(network, predictions, 0..network.ids.len()).into_frame()
}

/// Shares hardly compress, so trying would only cost time.
fn write_predictions_parquet(
    network: &Network,
    predictions: &Predictions,
    out: &mut dyn Write,
) -> io::Result<()> {
    let group_nodes = (GROUP_NUMBERS / numbers_a_node(predictions)).max(MIN_GROUP_NODES);
    let group = |nodes| table(network, predictions, nodes);
    write_parquet(network.ids.len(), group_nodes, CompressionOptions::Uncompressed, Vec::new(), group, out)
}

fn table(network: &Network, predictions: &Predictions, nodes: Range<usize>) -> Table {
    let mut table = Table::default();
    match predictions {
        Predictions::Single(labelling) => {
            let outcomes = labelling.outcomes[nodes.clone()].iter();
            add_ids(&mut table, network, nodes.start as Node..nodes.end as Node);
            add_labels(&mut table, network, outcomes.clone().map(|outcome| outcome.class()));
            add_statuses(&mut table, outcomes.map(|&outcome| outcome.into()));
        }
        Predictions::Multiple(labelling) => {
            add_ids(&mut table, network, nodes.start as Node..nodes.end as Node);
            add_label_lists(&mut table, network, nodes.clone().map(|node| labelling.labels.set(node)));
            add_statuses(&mut table, labelling.statuses[nodes.clone()].iter().copied());
        }
        Predictions::Top(lists) => return top::table(network, lists, nodes),
    }
    for (prefix, block) in blocks(predictions) {
        let numbers = &block[nodes.start * block.width()..nodes.end * block.width()];
        for (class, column) in network.labels.classes.iter().zip(transposed(numbers, block.width())) {
            table.numbers(&format!("{prefix}{class}"), column);
        }
    }
    table
}

fn add_ids(table: &mut Table, network: &Network, nodes: impl ExactSizeIterator<Item = Node>) {
    let mut ids = MutableUtf8ValuesArray::<i64>::with_capacities(nodes.len(), 8 * nodes.len());
    for node in nodes {
        network.ids.get(node).with(|id| ids.push(id));
    }
    table.text("node", ids.into());
}

fn add_labels(table: &mut Table, network: &Network, labels: impl Iterator<Item = Option<ClassId>>) {
    let places = PrimitiveArray::from_iter(labels.map(|label| label.map(|class| class.0)));
    table.coded("label", Words::from_slice(&network.labels.classes), places);
}

fn add_label_lists<'a>(table: &mut Table, network: &Network, sets: impl Iterator<Item = &'a [ClassId]>) {
    let (mut names, mut ends) = (MutableUtf8ValuesArray::<i64>::new(), Offsets::<i64>::new());
    for set in sets {
        names.extend(set.iter().map(|class| &network.labels.classes[class.index()]));
        ends.try_push(set.len()).expect("the count of labels fits in 63 bits");
    }
    let names = Into::<Words>::into(names).boxed();
    let kind = ListArray::<i64>::default_datatype(names.dtype().clone());
    table.columns.push(("labels".into(), ListArray::new(kind, ends.into(), names, None).boxed()));
}

fn add_statuses(table: &mut Table, statuses: impl Iterator<Item = Status>) {
    let places = PrimitiveArray::from_vec(statuses.map(|status| status as u32).collect());
    table.coded("status", Words::from_slice(Status::ALL.map(Status::word)), places);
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

/// The blocks that have a column for each class, and the prefix of those columns' names.
fn blocks(predictions: &Predictions) -> Vec<(&'static str, &Block)> {
    let (p, scores) = match predictions {
        Predictions::Single(Labelling { shares, scores, .. }) => (shares, scores),
        Predictions::Multiple(MultiLabelling { probabilities, scores, .. }) => (probabilities, scores),
        Predictions::Top(_) => return Vec::new(),
    };
    [("p_", p)].into_iter().chain(scores.iter().map(|scores| ("score_", scores))).collect()
}

/// About how many numbers the rows of one node hold.
fn numbers_a_node(predictions: &Predictions) -> usize {
    match predictions {
        Predictions::Top(lists) => 4 * lists.rows().div_ceil(lists.statuses.len().max(1)).max(1),
        _ => blocks(predictions).iter().map(|(_, block)| block.width()).sum(),
    }
}
