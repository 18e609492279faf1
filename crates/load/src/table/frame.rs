//! A table of typed columns: a Parquet file, or a data frame in memory.

use std::sync::Arc;

use nodekin_graph::TextList;
use nodekin_support::text::quoted;

use super::head::{Head, SAMPLE_CELLS, SAMPLE_ROWS};
use crate::error::{Error, Result};
use crate::value::clean;

/// Named columns of one length. It is read by the same rules as a file.
#[derive(Clone)]
pub struct Frame {
    names: Vec<String>,
    batches: Vec<Arc<dyn Batch>>,
}

/// Some rows of a frame, whose columns are decoded only when they are asked for.
pub(super) trait Batch: Send + Sync {
    fn rows(&self) -> usize;

    /// The first `rows` values of a column, or the end of a sentence on why it cannot be read.
    fn read(&self, column: usize, rows: usize) -> std::result::Result<Values, String>;
}

/// A batch, and its place in the frame.
pub struct Part<'a> {
    names: &'a [String],
    batch: &'a dyn Batch,
    pub first_row: usize,
}

/// The values of a column.
#[cfg_attr(not(feature = "parquet"), allow(dead_code))]
pub enum Values {
    /// None is missing.
    Integers(Vec<i64>),
    /// NaN is missing. `single` says that they were stored in 32 bits or fewer.
    Floats { values: Vec<f64>, single: bool },
    /// An empty text is missing.
    Texts(TextList),
    /// Each list is the text of a JSON array.
    Lists(TextList),
}

impl Frame {
    pub(super) fn of_batches(names: impl IntoIterator<Item = String>, batches: Vec<Arc<dyn Batch>>) -> Self {
        Self { names: names.into_iter().map(|name| clean(&name).into()).collect(), batches }
    }

    /// The columns must be of one length, and their texts clean.
    pub(crate) fn of_texts(names: Vec<String>, columns: Vec<TextList>) -> Self {
        Self::of_batches(names, vec![Arc::new(columns)])
    }

    /// A column's cells as they are read: the ids or labels that its values stand for, and empty where missing.
    ///
    /// # Panics
    /// If there is no such column.
    pub fn texts(&self, column: usize) -> Result<Vec<String>> {
        let mut texts = Vec::with_capacity(self.rows());
        for part in self.parts() {
            texts.extend(part.read(column)?.into_texts().iter().map(String::from));
        }
        Ok(texts)
    }

    pub(crate) fn rows(&self) -> usize {
        self.batches.iter().map(|batch| batch.rows()).sum()
    }

    pub(crate) fn parts(&self) -> Vec<Part<'_>> {
        let (mut parts, mut first_row) = (Vec::new(), 0);
        for batch in self.batches.iter().filter(|batch| batch.rows() > 0) {
            parts.push(Part { names: &self.names, batch: &**batch, first_row });
            first_row += batch.rows();
        }
        parts
    }

    pub(super) fn head(&self) -> Head {
        let most = (SAMPLE_CELLS / self.names.len().max(1)).clamp(4, SAMPLE_ROWS);
        let mut rows = vec![vec![String::new(); self.names.len()]; self.rows().min(most)];
        for part in self.parts().iter().take_while(|part| part.first_row < most) {
            for at in 0..self.names.len() {
                // A column that cannot be read is an error only if it is used.
                let Ok(values) = part.batch.read(at, part.rows().min(most - part.first_row)) else {
                    continue;
                };
                for (row, cell) in rows[part.first_row..].iter_mut().zip(values.into_texts().iter()) {
                    row[at] = cell.into();
                }
            }
        }
        Head { is_whole: self.rows() <= most, ..Head::new(self.names.clone(), rows) }
    }
}

impl Part<'_> {
    pub fn rows(&self) -> usize {
        self.batch.rows()
    }

    /// An error for a cell that should be an id.
    pub fn fault(&self, column: usize, row: usize, fault: &str) -> Error {
        let (row, name) = (self.first_row + row + 1, quoted(&self.names[column]));
        Error::new(format!("row {row} {fault} in the column {name}; give it one id, or drop the row"))
    }

    pub fn read(&self, column: usize) -> Result<Values> {
        let fault = |cause| Error::new(format!("the column {} {cause}", quoted(&self.names[column])));
        match self.batch.read(column, self.rows()) {
            Ok(values) if values.len() == self.rows() => Ok(values),
            Ok(_) => Err(fault("has the wrong length; save the table again".into())),
            Err(cause) => Err(fault(cause)),
        }
    }
}

impl Values {
    pub fn len(&self) -> usize {
        match self {
            Self::Integers(values) => values.len(),
            Self::Floats { values, .. } => values.len(),
            Self::Texts(texts) | Self::Lists(texts) => texts.len(),
        }
    }

    /// pandas keeps whole numbers with gaps as floats, so 7.0 is `7`.
    pub fn into_texts(self) -> TextList {
        match self {
            Self::Integers(values) => values.iter().map(i64::to_string).collect(),
            Self::Floats { values, single } => {
                values.iter().map(|&value| float_text(value, single)).collect()
            }
            Self::Texts(texts) | Self::Lists(texts) => texts,
        }
    }

    /// The values as numbers, if they are stored as such.
    pub fn into_numbers(self) -> std::result::Result<Vec<f64>, Self> {
        match self {
            Self::Integers(values) => Ok(values.into_iter().map(|value| value as f64).collect()),
            Self::Floats { values, .. } => Ok(values),
            texts => Err(texts),
        }
    }
}

fn float_text(value: f64, single: bool) -> String {
    if value.is_nan() {
        String::new()
    } else if single && value.fract() != 0.0 {
        (value as f32).to_string()
    } else {
        value.to_string()
    }
}

impl Batch for Vec<TextList> {
    fn rows(&self) -> usize {
        self.first().map_or(0, TextList::len)
    }

    fn read(&self, column: usize, rows: usize) -> std::result::Result<Values, String> {
        Ok(Values::Texts(self[column].iter().take(rows).collect()))
    }
}
