//! Parquet tables of edges or of labels. Their columns are found as those of delimited text are.

use std::io::Cursor;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use nodekin_graph::EdgeChunk;
use nodekin_support::interrupt;
use nodekin_support::text::{printable, quoted};
use polars::prelude::{ArrowDataType, DataFrame, DataType, ParquetReader, PolarsResult, SerReader, Series};
use rayon::prelude::*;

use crate::draft::{Arrow, CHUNK, Draft};
use crate::error::{Error, Result, refuse};
use crate::keys::{Batch, Key, Keys};
use crate::nodes::{Column, NodeTable};
use crate::options::Options;
use crate::source::Source;
use crate::table::Columns;
use crate::{limits, value};

pub fn read_edges(source: Source, options: &Options) -> Result<Draft> {
    let (table, mut draft) = (Table::open(source)?, Draft::default());
    limits::room_for_graph(0, table.rows, 0, options)?;
    let found = table.columns().of_edges(options, &mut draft.notes)?;
    match found.weight {
        Some(at) if !options.weighted => {
            draft.note_unused_weights(&format!(" in the column {}", quoted(&table.names[at])))
        }
        None if options.weighted => draft.tally.weightless = table.rows,
        _ => {}
    }
    let ends = [table.column(found.ends[0])?, table.column(found.ends[1])?];
    let weights = found.weight.filter(|_| options.weighted).map(|at| table.column(at)).transpose()?;
    let chunk = |start: usize| {
        let part = |column: &Series| column.slice(start as i64, CHUNK);
        let [from, to] =
            [keys(&part(&ends[0]), start, &draft.keys)?, keys(&part(&ends[1]), start, &draft.keys)?];
        let weights = match &weights {
            Some(weights) => numbers(&part(weights), start, options)?,
            None => vec![1.0; if options.weighted { from.len() } else { 0 }],
        };
        Ok(EdgeChunk { ends: from.into_iter().zip(to).map(Into::into).collect(), weights })
    };
    let chunks: Vec<Result<_>> =
        guarded(|| Ok((0..ends[0].len()).into_par_iter().step_by(CHUNK).map(chunk).collect()))?;
    draft.add(chunks.into_iter().collect::<Result<_>>()?, Arrow::Unstated, options);
    Ok(draft)
}

/// `node_column` picks the column of the nodes.
pub fn read_nodes(source: Source, node_column: impl FnOnce(Columns) -> Result<usize>) -> Result<NodeTable> {
    let (table, mut nodes) = (Table::open(source)?, NodeTable::default());
    limits::room(table.rows.saturating_mul(32 * table.names.len()), "reading this table")?;
    let node = node_column(table.columns())?;
    let ids = table.column(node)?;
    for (row, id) in texts(&ids)?.iter().enumerate() {
        nodes.push(if id.is_empty() { return Err(no_id(&ids, row)) } else { id }, None);
    }
    let beside = table.columns().beside(node);
    for &at in beside.iter().filter(|&&at| beside.len() == 1 || table.readable[at]) {
        let (values, mut column) = (table.column(at)?, Column::named(&table.columns().name(at)));
        if values.dtype().is_nested() {
            column.list_at = (nodes.len() > 0).then_some(0);
        } else {
            for (row, text) in texts(&values)?.iter().take(nodes.len()).enumerate() {
                column.set_exactly(row, text);
            }
        }
        nodes.columns.push(column);
    }
    Ok(nodes)
}

struct Table {
    bytes: Vec<u8>,
    names: Vec<String>,
    /// Whether each column is of a type that this build of Polars has.
    readable: Vec<bool>,
    rows: usize,
    sample: Vec<Vec<String>>,
}

impl Table {
    fn open(source: Source) -> Result<Self> {
        let bytes = source.into_bytes()?;
        let mut reader = ParquetReader::new(Cursor::new(&bytes));
        let (schema, rows) = guarded(|| Ok((reader.schema()?, reader.num_rows()?)))?;
        let names: Vec<String> = schema.iter_names().map(|name| value::clean(name).into()).collect();
        if rows == 0 || names.len() < 2 {
            refuse!("this table needs at least one row and two columns; check that it is the right file");
        } else if rows > limits::EDGES || rows as u64 / 1000 > limits::UNPACKED_BYTES.max(bytes.len() as u64)
        {
            refuse!("the file declares {rows} rows, past the limit for its size; save it again");
        }
        let readable = schema.iter_values().map(|field| is_readable(field.dtype())).collect();
        let mut table = Self { bytes, names, readable, rows, sample: vec![Vec::new(); rows.min(1000)] };
        for at in 0..table.names.len() {
            // A column of a type that cannot be read is an error only if it is used.
            let cells = table
                .read(at, Some(table.sample.len()))
                .and_then(|column| texts(&column))
                .unwrap_or_default();
            let cells = cells.into_iter().chain(std::iter::repeat_n(String::new(), rows));
            for (row, cell) in table.sample.iter_mut().zip(cells) {
                row.push(cell);
            }
        }
        Ok(table)
    }

    fn columns(&self) -> Columns<'_> {
        Columns { names: &self.names, width: self.names.len(), rows: &self.sample }
    }

    fn column(&self, at: usize) -> Result<Series> {
        let column = self.read(at, None)?;
        if column.len() != self.rows {
            return Err(damaged("a column has the wrong length"));
        }
        Ok(column)
    }

    fn read(&self, at: usize, rows: Option<usize>) -> Result<Series> {
        if !self.readable[at] {
            refuse!(
                "the column {} is of a type that is not read; save it as text, integers or floats",
                quoted(&self.names[at])
            );
        }
        let reader = ParquetReader::new(Cursor::new(&self.bytes)).with_projection(Some(vec![at]));
        let frame: DataFrame = guarded(|| reader.with_slice(rows.map(|rows| (0, rows))).finish())?;
        frame
            .select_at_idx(0)
            .map(|column| column.as_materialized_series().clone())
            .ok_or_else(|| damaged("a column is missing"))
    }
}

fn is_readable(kind: &ArrowDataType) -> bool {
    use ArrowDataType::{
        Date32, Date64, Decimal, Duration, Float16, Interval, Map, Struct, Time32, Time64, Timestamp,
    };
    let is_time =
        matches!(kind, Timestamp(..) | Date32 | Date64 | Time32(_) | Time64(_) | Duration(_) | Interval(_));
    !is_time && !matches!(kind, Decimal(..) | Float16 | Struct(_) | Map(..))
}

/// The keys of a column's ids; `first` is the row at which it starts.
fn keys(column: &Series, first: usize, keys: &Keys) -> Result<Vec<Key>> {
    if column.dtype().is_integer()
        && let Ok(numbers) = column.strict_cast(&DataType::UInt64)
        && column.null_count() == 0
    {
        return Ok(guarded(|| numbers.u64())?.into_no_null_iter().map(|id| keys.of_number(id)).collect());
    }
    let (ids, mut batch) = (texts(column)?, Batch::new(keys));
    if let Some(row) = ids.iter().position(String::is_empty) {
        return Err(no_id(column, first + row));
    }
    let mut found: Vec<Key> = ids.iter().enumerate().map(|(row, id)| batch.key(id.into(), row)).collect();
    batch.finish(&mut found);
    Ok(found)
}

fn numbers(column: &Series, first: usize, options: &Options) -> Result<Vec<f64>> {
    let in_row = |(row, weight): (usize, Result<f64>)| {
        weight.map_err(|error| Error::new(format!("in row {}, {error}", first + row + 1)))
    };
    if !column.dtype().is_primitive_numeric() {
        return texts(column)?
            .iter()
            .map(|text| value::weight(text, options.decimal))
            .enumerate()
            .map(in_row)
            .collect();
    }
    let numbers = guarded(|| column.cast(&DataType::Float64))?;
    let weight = |number: Option<f64>| number.map_or_else(|| value::weight("", None), value::checked_weight);
    guarded(|| numbers.f64())?.iter().map(weight).enumerate().map(in_row).collect()
}

/// A column as text, empty for a null. pandas keeps whole numbers with gaps as floats, so 7.0 is 7 and NaN is null.
fn texts(column: &Series) -> Result<Vec<String>> {
    if column.dtype().is_nested() {
        refuse!("the column {} holds lists or records; give one of text or numbers", quoted(column.name()));
    }
    guarded(|| {
        let text = column.cast(&DataType::String)?;
        let plain = |text: &str| match text {
            "NaN" if column.dtype().is_float() => String::new(),
            _ if column.dtype().is_float() => text.strip_suffix(".0").unwrap_or(text).into(),
            _ => value::clean(text).into(),
        };
        Ok(text.str()?.iter().map(|text| plain(text.unwrap_or(""))).collect())
    })
}

fn no_id(column: &Series, row: usize) -> Error {
    Error::new(format!(
        "row {} has no id in the column {}; fill it in, or drop the row",
        row + 1,
        quoted(column.name())
    ))
}

/// Polars panics on some damaged files and on types that this build leaves out.
fn guarded<T>(work: impl FnOnce() -> PolarsResult<T>) -> Result<T> {
    // The panic may be on one of Polars' threads, and the program's hook would report it as a bug of ours.
    static GUARDS: AtomicUsize = AtomicUsize::new(0);
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if GUARDS.load(SeqCst) == 0 {
                report(panic);
            }
        }));
    });
    GUARDS.fetch_add(1, SeqCst);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    GUARDS.fetch_sub(1, SeqCst);
    interrupt::check();
    match outcome {
        Ok(result) => result.map_err(|fault| damaged(&fault.to_string())),
        Err(_) => Err(damaged("its reader gave up")),
    }
}

fn damaged(cause: &str) -> Error {
    let cause: String = cause.lines().next().unwrap_or("").chars().take(160).collect();
    Error::new(format!(
        "the Parquet data is cut off, damaged or of a type that is not read ({}); save it again, with columns of text or numbers",
        printable(&cause)
    ))
}
