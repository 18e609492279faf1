//! A Parquet file, or a folder of parts, as a frame with a batch for each row group.

use std::fs;
use std::io::Cursor;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Once};

use nodekin_support::interrupt;
use nodekin_support::text::{printable, quoted, shown};
use polars::prelude::PolarsResult;
use polars_arrow::array::PrimitiveArray;
use polars_arrow::datatypes::{ArrowDataType, Field};
use polars_parquet::read::schema::parquet_to_arrow_schema;
use polars_parquet::read::{
    BasicDecompressor, FileMetadata, Filter, PageReader, ParquetType, PrimitiveLogicalType,
    column_iter_to_arrays, read_metadata,
};
use serde_json::Value;

use super::arrow;
use super::frame::{Batch, Frame, Values};
use crate::error::{Error, Result, listed, refuse};
use crate::limits;
use crate::source::Source;

pub fn file(source: Source) -> Result<Frame> {
    frame(vec![File::read(source)?])
}

/// The parts that Spark, Dask, DuckDB and Arrow write, also in subfolders named `column=value`.
pub fn folder(path: &Path) -> Result<Frame> {
    if path.join("_delta_log").exists() {
        refuse!("this is a Delta table, whose folder also keeps deleted rows; export it as Parquet");
    }
    let mut paths = Vec::new();
    list_parts(path, &mut paths)?;
    paths.sort();
    let mut files = Vec::new();
    for part in &paths {
        let in_part = |error: Error| error.in_file(&shown(part));
        let source = Source::open(part).ok().filter(Source::is_parquet);
        let Some(source) = source else { refuse!("{NOT_PARTS}") };
        let mut file = File::read(source).map_err(in_part)?;
        for folder in part.strip_prefix(path).ok().and_then(Path::parent).into_iter().flatten() {
            if let Some((name, value)) = folder.to_str().and_then(|folder| folder.split_once('=')) {
                file.add(name, Column::Constant(partition_value(value)));
            }
        }
        files.push(file);
    }
    if files.is_empty() {
        refuse!("{NOT_PARTS}");
    }
    frame(files)
}

const NOT_PARTS: &str = "this is a folder, and not one of Parquet parts alone; name a file in it";

fn list_parts(folder: &Path, parts: &mut Vec<PathBuf>) -> Result<()> {
    let cannot_read = |error| Error::new(format!("the folder cannot be read: {error}"));
    for entry in fs::read_dir(folder).map_err(cannot_read)? {
        let entry = entry.map_err(cannot_read)?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) && name.contains('=') {
            list_parts(&entry.path(), parts)?;
        } else if name.starts_with(['_', '.']) {
            // Markers and checksums, such as `_SUCCESS`.
        } else if entry.path().is_file() {
            parts.push(entry.path());
        } else {
            refuse!("{NOT_PARTS}");
        }
    }
    Ok(())
}

/// A folder's name has `%2F` for a character that it cannot hold.
fn partition_value(name: &str) -> String {
    if name == "__HIVE_DEFAULT_PARTITION__" {
        return String::new();
    }
    let mut pieces = name.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or(""));
    for piece in pieces {
        match piece.get(..2).and_then(|code| u8::from_str_radix(code, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into()
}

fn frame(mut files: Vec<File>) -> Result<Frame> {
    let names: Vec<String> = files[0].columns.iter().map(|(name, _)| name.clone()).collect();
    let mut batches: Vec<Arc<dyn Batch>> = Vec::new();
    for mut file in files.drain(..) {
        if !file.columns.iter().map(|column| &column.0).eq(&names) {
            file.columns.sort_by_key(|column| names.iter().position(|name| *name == column.0));
        }
        if !file.columns.iter().map(|column| &column.0).eq(&names) {
            let others = listed(file.columns.iter().map(|column| &column.0));
            refuse!("one part has the columns {}, and another {others}; name one file", listed(&names));
        }
        let (file, mut first_row) = (Arc::new(file), 0);
        for (place, group) in file.metadata.row_groups.iter().enumerate() {
            batches.push(Arc::new(RowGroup { file: file.clone(), place, first_row }));
            first_row += group.num_rows();
        }
    }
    Ok(Frame::of_batches(names, batches))
}

struct File {
    /// An array, for the sake of its buffer, which the readers of pages share without copying.
    bytes: PrimitiveArray<u8>,
    metadata: FileMetadata,
    columns: Vec<(String, Column)>,
}

enum Column {
    Stored(Field),
    /// An index of evenly spaced numbers, which pandas keeps in the footer alone.
    Range {
        start: i64,
        step: i64,
    },
    Constant(String),
}

impl File {
    fn read(source: Source) -> Result<Self> {
        let bytes = source.into_bytes()?;
        // Parquet's own schema is enough, and the Arrow schema beside it may have types that Polars lacks.
        let read = guarded(|| {
            let metadata = read_metadata(&mut Cursor::new(&bytes))?;
            let schema = parquet_to_arrow_schema(metadata.schema().fields());
            Ok((metadata, schema))
        });
        let (metadata, mut schema) = read.map_err(|cause| Error::new(format!("the Parquet data {cause}")))?;
        let rows =
            metadata.row_groups.iter().fold(0, |rows: usize, group| rows.saturating_add(group.num_rows()));
        if rows > limits::EDGES || rows as u64 / 1000 > limits::UNPACKED_BYTES.max(bytes.len() as u64) {
            refuse!("the file declares {rows} rows, past the limit for its size; save it again");
        } else if schema.len() < metadata.schema().fields().len() {
            let names = || metadata.schema().fields().iter().map(ParquetType::name);
            if let Some((_, name)) =
                names().enumerate().find(|&(at, name)| names().take(at).any(|other| other == name))
            {
                refuse!("two columns are named {}; rename one", quoted(name));
            }
        }
        for stored in metadata.schema().fields() {
            if let ParquetType::PrimitiveType(stored) = stored
                && stored.logical_type == Some(PrimitiveLogicalType::Float16)
                && let Some(field) = schema.get_mut(&stored.field_info.name)
            {
                field.dtype = ArrowDataType::Float16;
            }
        }
        let columns = schema.into_iter_values().map(|field| (field.name.to_string(), Column::Stored(field)));
        let mut file = Self { bytes: PrimitiveArray::from_vec(bytes), columns: columns.collect(), metadata };
        if let Some((name, column)) = range_index(&file.metadata, rows) {
            file.add(&name, column);
        }
        Ok(file)
    }

    /// A column that the file does not store goes last, so that the others keep their numbers.
    fn add(&mut self, name: &str, column: Column) {
        if self.columns.iter().all(|(other, _)| other != name) {
            self.columns.push((name.into(), column));
        }
    }
}

/// pandas' index, unless it is stored, or is the unnamed count from 0 that every frame has.
fn range_index(metadata: &FileMetadata, rows: usize) -> Option<(String, Column)> {
    let entry = metadata.key_value_metadata().iter().flatten().find(|entry| entry.key == "pandas")?;
    let about: Value = serde_json::from_str(entry.value.as_deref()?).ok()?;
    let index = &about["index_columns"][0];
    let [start, stop, step] = [index["start"].as_i64()?, index["stop"].as_i64()?, index["step"].as_i64()?];
    let name = index["name"].as_str().unwrap_or("");
    // A tool that drops rows may keep the footer as it was.
    let fits = stop.checked_sub(start)?.unsigned_abs().div_ceil(step.unsigned_abs().max(1)) == rows as u64;
    (fits && (name, start, step) != ("", 0, 1)).then(|| (name.into(), Column::Range { start, step }))
}

struct RowGroup {
    file: Arc<File>,
    place: usize,
    first_row: usize,
}

impl Batch for RowGroup {
    fn rows(&self) -> usize {
        self.file.metadata.row_groups[self.place].num_rows()
    }

    fn read(&self, column: usize, rows: usize) -> std::result::Result<Values, String> {
        let field = match &self.file.columns[column].1 {
            Column::Stored(field) => field,
            Column::Constant(value) => return Ok(Values::Texts(std::iter::repeat_n(value, rows).collect())),
            Column::Range { start, step } => {
                let at_row =
                    |row: usize| start.wrapping_add(step.wrapping_mul((self.first_row + row) as i64));
                return Ok(Values::Integers((0..rows).map(at_row).collect()));
            }
        };
        guarded(|| {
            let group = &self.file.metadata.row_groups[self.place];
            let (mut pages, mut types) = (Vec::new(), Vec::new());
            for chunk in group.columns_under_root_iter(&field.name).into_iter().flatten() {
                let range = chunk.byte_range();
                let bytes = self.file.bytes.values().clone().sliced(range.start as usize..range.end as usize);
                let reader = PageReader::new(Cursor::new(bytes), chunk, Vec::new(), usize::MAX);
                pages.push(BasicDecompressor::new(reader, Vec::new()));
                types.push(&chunk.descriptor().descriptor.primitive_type);
            }
            let (chunks, _) =
                column_iter_to_arrays(pages, types, field.clone(), Some(Filter::new_limited(rows)))?;
            Ok(arrow::values(&chunks))
        })?
    }
}

/// Polars panics on some damaged files. The error is the end of a sentence.
fn guarded<T>(work: impl FnOnce() -> PolarsResult<T>) -> std::result::Result<T, String> {
    // The program's hook would report the panic as a bug of ours.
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
    let cause = match outcome {
        Ok(Ok(result)) => return Ok(result),
        Ok(Err(fault)) => fault.to_string(),
        Err(_) => "its reader gave up".into(),
    };
    let cause: String = cause.lines().next().unwrap_or("").chars().take(160).collect();
    Err(format!("is cut off or damaged ({}); save the table again", printable(&cause)))
}
