//! Writing a table as Parquet, one row group at a time.
//!
//! Polars' frame writer hashes every column to see whether a dictionary would pay, which costs more than
//! all the rest. A [`Table`] already knows, so its columns go straight to Polars' page encoder.

use std::io::{self, Write};
use std::ops::Range;

use polars::prelude::{PolarsError, PolarsResult};
use polars_arrow::array::ArrayRef;
use polars_arrow::datatypes::{ArrowDataType, ArrowSchema, Field};
use polars_parquet::read::fallible_streaming_iterator;
use polars_parquet::write::{
    CompressedPage, CompressionOptions, DynIter, DynStreamingIterator, Encoding, FileWriter, KeyValue,
    ParquetType, StatisticsOptions, Version, WriteOptions, array_to_columns, compress,
    schema_to_metadata_key,
};

use crate::pipeline::write_in_pieces;
use crate::table::Table;

/// Writes a row group, `group(range)`, for each range of `group_items` in `0..items`.
pub(crate) fn write_parquet(
    items: usize,
    group_items: usize,
    compression: CompressionOptions,
    footer: Vec<KeyValue>,
    group: impl Fn(Range<usize>) -> Table + Sync,
    out: &mut dyn Write,
) -> io::Result<()> {
    write_file(&group(0..0), compression, footer, out, |encode, write| {
        write_in_pieces(items, group_items, |range| encode(group(range)), write)
    })
}

/// Writes a row group for each of `tables`, which have the columns of `like` and are made one after another.
pub(crate) fn stream_parquet(
    like: &Table,
    tables: impl Iterator<Item = io::Result<Table>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write_file(like, CompressionOptions::Snappy, Vec::new(), out, |encode, write| {
        for table in tables {
            let group = encode(table?);
            if group.0 > 0 {
                write(group)?;
            }
        }
        Ok(())
    })
}

/// The count of rows, and each column's pages.
type RowGroup = (usize, PolarsResult<Vec<Vec<CompressedPage>>>);
type Encode<'a> = &'a (dyn Fn(Table) -> RowGroup + Sync);
type WriteGroup<'a> = &'a mut dyn FnMut(RowGroup) -> io::Result<()>;

fn write_file(
    like: &Table,
    compression: CompressionOptions,
    mut footer: Vec<KeyValue>,
    out: &mut dyn Write,
    write_groups: impl FnOnce(Encode, WriteGroup) -> io::Result<()>,
) -> io::Result<()> {
    let options = WriteOptions {
        statistics: StatisticsOptions::empty(),
        version: Version::V1,
        compression,
        data_page_size: None,
    };
    let schema = schema(like);
    footer.insert(0, schema_to_metadata_key(&schema));
    let mut out = Watched { out, failure: None };
    let mut file = FileWriter::try_new(&mut out, schema, options).map_err(io::Error::other)?;
    let types = file.parquet_schema().fields().to_vec();

    let encode_group = |Table { columns }| {
        let rows = columns[0].1.len();
        let pages = columns.into_iter().zip(&types).map(|((_, values), kind)| encode(values, kind, options));
        (rows, pages.collect::<PolarsResult<Vec<_>>>())
    };
    let written = write_groups(&encode_group, &mut |(rows, columns): RowGroup| {
        columns.and_then(|columns| write_group(&mut file, rows, &columns)).map_err(io::Error::other)
    });
    let ended = written.and_then(|()| file.end(Some(footer)).map_err(io::Error::other));
    ended.map(drop).map_err(|cause| out.failure.take().unwrap_or(cause))
}

/// Coded columns are declared as plain text, so that they are read as strings and not as categories.
fn schema(table: &Table) -> ArrowSchema {
    let field = |(name, values): &(String, ArrayRef)| {
        let kind = if is_coded(values) { ArrowDataType::LargeUtf8 } else { values.dtype().clone() };
        Field::new(name.into(), kind, true)
    };
    table.columns.iter().map(field).collect()
}

fn is_coded(values: &ArrayRef) -> bool {
    matches!(values.dtype(), ArrowDataType::Dictionary(..))
}

fn encode(values: ArrayRef, kind: &ParquetType, options: WriteOptions) -> PolarsResult<Vec<CompressedPage>> {
    let encoding = if is_coded(&values) { Encoding::RleDictionary } else { Encoding::Plain };
    let pages = array_to_columns(values, kind.clone(), options, &[encoding])?.into_iter().flatten();
    pages.map(|page| Ok(compress(page?, Vec::new(), options.compression)?)).collect()
}

fn write_group(
    file: &mut FileWriter<impl Write>,
    rows: usize,
    columns: &[Vec<CompressedPage>],
) -> PolarsResult<()> {
    let columns = columns.iter().map(|pages| {
        let pages = fallible_streaming_iterator::convert(pages.iter().map(Ok::<_, PolarsError>));
        Ok(DynStreamingIterator::new(pages))
    });
    file.write(rows as u64, DynIter::new(columns))
}

/// Keeps a write's failure, which Polars turns into text: its kind decides the remedy that we offer.
struct Watched<'a> {
    out: &'a mut dyn Write,
    failure: Option<io::Error>,
}

impl Watched<'_> {
    fn note(&mut self, cause: io::Error) -> io::Error {
        self.failure.insert(cause).kind().into()
    }
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).map_err(|cause| self.note(cause))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().map_err(|cause| self.note(cause))
    }
}
