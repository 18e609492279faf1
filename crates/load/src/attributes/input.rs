//! Attributes that are in memory already.

use nodekin_graph::{SparseRows, TextList};
use nodekin_support::text::{counted, quoted};

use super::column::{Kind, RawColumn, Values};
use crate::error::{Result, refuse};
use crate::nodes::Column;

/// Rows without ids are matched to the nodes as a matrix file's are: row i is the node `i`, or, where the
/// ids are not such numbers, the i-th node that the graph lists.
pub enum AttributeInput {
    /// A table that is read as a file is: its column of nodes is found by its values.
    Frame(crate::table::Frame),
    Table {
        ids: Option<Vec<String>>,
        columns: Vec<(String, AttributeValues)>,
    },
    /// Row after row. NaN is a missing value.
    Dense {
        rows: usize,
        width: usize,
        values: Vec<f32>,
    },
    /// A row may be unsorted, and hold repeats and zeros.
    Sparse(SparseRows),
}

/// A value for each row.
pub enum AttributeValues {
    /// NaN is a missing value.
    Numbers(Vec<f64>),
    /// Their kind is found as in a file. An empty text is a missing value.
    Texts(TextList),
    Categories(TextList),
    Lists(Vec<Vec<String>>),
}

/// A column that has been made like a file's.
pub enum HeldColumn {
    Numbers(String, Vec<f64>),
    Texts(Column, Option<Kind>),
}

impl AttributeValues {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Texts(texts) | Self::Categories(texts) => texts.len(),
            Self::Lists(lists) => lists.len(),
        }
    }
}

fn as_json(items: Vec<String>) -> String {
    serde_json::Value::from(items).to_string()
}

impl HeldColumn {
    pub fn new(name: String, values: AttributeValues, rows: usize) -> Result<Self> {
        if values.len() != rows {
            let (count, rows) = (counted(values.len(), "value"), counted(rows, "row"));
            refuse!("the attribute {} has {count} for {rows}", quoted(&name));
        }
        let (texts, kind, is_list) = match values {
            AttributeValues::Numbers(numbers) => return Ok(Self::Numbers(name, numbers)),
            AttributeValues::Texts(texts) => (texts, None, false),
            AttributeValues::Categories(texts) => (texts, Some(Kind::Category), false),
            AttributeValues::Lists(lists) => (lists.into_iter().map(as_json).collect(), None, true),
        };
        let mut column = Column::named(&name);
        for (row, text) in texts.iter().enumerate() {
            column.set(row, text);
        }
        if is_list {
            column.set_list(0);
        }
        Ok(Self::Texts(column, kind))
    }

    pub fn raw(&self) -> RawColumn<'_> {
        match self {
            Self::Numbers(name, numbers) => {
                RawColumn { name, values: Values::Numbers(numbers), kind: None, is_named: false }
            }
            Self::Texts(column, kind) => RawColumn { kind: *kind, ..RawColumn::of(column) },
        }
    }
}
