//! Named columns: the one description of a table, from which both its frame and its Parquet file come.

use polars::prelude::{Column, DataFrame, IntoColumn, PolarsResult, Series, StringChunked};
use polars_arrow::array::{ArrayRef, DictionaryArray, PrimitiveArray, Utf8Array};
use rayon::prelude::*;

use crate::Error;

pub(crate) type Words = Utf8Array<i64>;

#[derive(Default)]
pub(crate) struct Table {
    pub columns: Vec<(String, ArrayRef)>,
}

impl Table {
    pub fn text(&mut self, name: &str, words: Words) {
        self.columns.push((name.into(), words.boxed()));
    }

    /// A text column with few distinct values, each row given as a place in `words`.
    pub fn coded(&mut self, name: &str, words: Words, places: PrimitiveArray<u32>) {
        let column =
            DictionaryArray::try_from_keys(places, words.boxed(), false).expect("each place has a word");
        self.columns.push((name.into(), column.boxed()));
    }

    pub fn numbers(&mut self, name: &str, numbers: Vec<f64>) {
        self.columns.push((name.into(), PrimitiveArray::from_vec(numbers).boxed()));
    }

    pub fn optional_numbers(&mut self, name: &str, numbers: impl Iterator<Item = Option<f64>>) {
        self.columns.push((name.into(), PrimitiveArray::from_iter(numbers).boxed()));
    }

    /// Counts are signed, so that a difference of two does not wrap round in pandas.
    pub fn counts(&mut self, name: &str, counts: impl Iterator<Item = u64>) {
        let counts = counts.map(|count| count as i64).collect();
        self.columns.push((name.into(), PrimitiveArray::from_vec(counts).boxed()));
    }

    pub fn into_frame(self) -> Result<DataFrame, Error> {
        let columns = self.columns.into_par_iter().map(|(name, values)| frame_column(&name, values));
        let frame = columns.collect::<PolarsResult<_>>().and_then(DataFrame::new_infer_height);
        frame.map_err(|cause| Error::making("the table", cause))
    }
}

fn frame_column(name: &str, values: ArrayRef) -> PolarsResult<Column> {
    let Some(coded) = values.as_any().downcast_ref::<DictionaryArray<u32>>() else {
        return Series::from_arrow(name.into(), values).map(Column::from);
    };
    let words: &Words = coded.values().as_any().downcast_ref().expect("`coded` takes only words");
    let texts: StringChunked = coded.keys_iter().map(|place| place.map(|at| words.value(at))).collect();
    Ok(texts.with_name(name.into()).into_column())
}
