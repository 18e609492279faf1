//! Arrow arrays of any type as the values of a frame.

use std::borrow::Cow;
use std::sync::Arc;

use nodekin_graph::TextList;
use nodekin_support::text::{counted, quoted};
use polars_arrow::array::{
    Array, BinaryArray, BinaryViewArray, DictionaryArray, FixedSizeBinaryArray, FixedSizeListArray,
    ListArray, PrimitiveArray, Utf8Array, Utf8ViewArray, get_value_display,
};
use polars_arrow::datatypes::ArrowDataType as Type;
use polars_arrow::match_integer_type;
use polars_arrow::types::NativeType;

use super::frame::{Batch, Frame, Values};
use crate::draft::CHUNK;
use crate::error::{Error, refuse};
use crate::value::clean;

/// A column, in pieces.
type Chunks = Vec<Box<dyn Array>>;

/// Writes the value in a row that is not null.
type Writer<'a> = Box<dyn Fn(usize) -> Cow<'a, str> + 'a>;

impl Frame {
    /// A frame of named columns, each in any number of chunks.
    pub fn new(columns: Vec<(String, Chunks)>) -> Result<Self, Error> {
        let length = |chunks: &Chunks| chunks.iter().map(|chunk| chunk.len()).sum::<usize>();
        let rows = columns.first().map_or(0, |(_, chunks)| length(chunks));
        if let Some((name, chunks)) = columns.iter().find(|(_, chunks)| length(chunks) != rows) {
            refuse!(
                "the column {} has {}, and the first {rows}",
                quoted(name),
                counted(length(chunks), "row")
            );
        }
        let batch = |start: usize| {
            let rows = CHUNK.min(rows - start);
            let columns = columns.iter().map(|(_, chunks)| slice(chunks, start, rows)).collect();
            Arc::new(Arrays { columns, rows }) as Arc<dyn Batch>
        };
        let batches = (0..rows).step_by(CHUNK).map(batch).collect();
        Ok(Self::of_batches(columns.into_iter().map(|(name, _)| name), batches))
    }
}

struct Arrays {
    columns: Vec<Chunks>,
    rows: usize,
}

impl Batch for Arrays {
    fn rows(&self) -> usize {
        self.rows
    }

    fn read(&self, column: usize, rows: usize) -> Result<Values, String> {
        values(&slice(&self.columns[column], 0, rows))
    }
}

fn slice(chunks: &Chunks, mut start: usize, mut rows: usize) -> Chunks {
    let mut sliced = Vec::new();
    for chunk in chunks {
        let length = chunk.len().saturating_sub(start).min(rows);
        if length > 0 {
            sliced.push(chunk.sliced(start, length));
        }
        start = start.saturating_sub(chunk.len());
        rows -= length;
    }
    sliced
}

pub fn values(chunks: &Chunks) -> Result<Values, String> {
    let Some(kind) = chunks.first().map(|chunk| chunk.dtype().to_storage()) else {
        return Ok(Values::Texts(TextList::default()));
    };
    let numbers = match kind {
        Type::Int8 => integers::<i8>(chunks),
        Type::Int16 => integers::<i16>(chunks),
        Type::Int32 => integers::<i32>(chunks),
        Type::Int64 => integers::<i64>(chunks),
        Type::UInt8 => integers::<u8>(chunks),
        Type::UInt16 => integers::<u16>(chunks),
        Type::UInt32 => integers::<u32>(chunks),
        Type::UInt64 => integers::<u64>(chunks),
        Type::Float32 => floats(chunks, true, |value: f32| Some(value.into())),
        Type::Float64 => floats(chunks, false, Some),
        _ => None,
    };
    if let Some(numbers) = numbers {
        return Ok(numbers);
    }
    let mut texts = TextList::default();
    for chunk in chunks {
        let write = writer(&**chunk).ok_or("is of a type that is not read; save it as text or numbers")?;
        for row in 0..chunk.len() {
            texts.push(&clean(&cell(&**chunk, &write, row)));
        }
    }
    let is_list = matches!(kind, Type::List(_) | Type::LargeList(_) | Type::FixedSizeList(..));
    Ok(if is_list { Values::Lists(texts) } else { Values::Texts(texts) })
}

/// `None` if only text can hold the numbers exactly.
fn integers<T: NativeType + TryInto<i64>>(chunks: &Chunks) -> Option<Values> {
    if chunks.iter().any(|chunk| chunk.null_count() > 0) {
        let exact = |value: T| value.try_into().ok().filter(|value: &i64| value.unsigned_abs() < 1 << 53);
        return floats(chunks, false, |value| exact(value).map(|value| value as f64));
    }
    let mut values = Vec::with_capacity(chunks.iter().map(|chunk| chunk.len()).sum());
    for chunk in chunks {
        for &value in cast::<PrimitiveArray<T>>(&**chunk)?.values().iter() {
            values.push(value.try_into().ok()?);
        }
    }
    Some(Values::Integers(values))
}

fn floats<T: NativeType>(
    chunks: &Chunks,
    single: bool,
    convert: impl Fn(T) -> Option<f64>,
) -> Option<Values> {
    let mut values = Vec::with_capacity(chunks.iter().map(|chunk| chunk.len()).sum());
    for chunk in chunks {
        for value in cast::<PrimitiveArray<T>>(&**chunk)? {
            values.push(value.map_or(Some(f64::NAN), |&value| convert(value))?);
        }
    }
    Some(Values::Floats { values, single })
}

fn cast<T: 'static>(array: &dyn Array) -> Option<&T> {
    array.as_any().downcast_ref()
}

fn cell<'a>(array: &dyn Array, write: &Writer<'a>, row: usize) -> Cow<'a, str> {
    if array.is_null(row) { "".into() } else { write(row) }
}

/// `None` for records, and for other types that have no plain text.
fn writer(array: &dyn Array) -> Option<Writer<'_>> {
    /// A writer for arrays of one type.
    fn each<'a, T: 'static>(
        array: &'a dyn Array,
        write: impl Fn(&'a T, usize) -> Cow<'a, str> + 'a,
    ) -> Option<Writer<'a>> {
        let array = cast::<T>(array)?;
        Some(Box::new(move |row| write(array, row)))
    }
    match *array.dtype().to_storage() {
        Type::Null => Some(Box::new(|_| "".into())),
        Type::Utf8View => each(array, |texts: &Utf8ViewArray, row| texts.value(row).into()),
        Type::Utf8 => each(array, |texts: &Utf8Array<i32>, row| texts.value(row).into()),
        Type::LargeUtf8 => each(array, |texts: &Utf8Array<i64>, row| texts.value(row).into()),
        Type::BinaryView => each(array, |bytes: &BinaryViewArray, row| binary(bytes.value(row))),
        Type::Binary => each(array, |bytes: &BinaryArray<i32>, row| binary(bytes.value(row))),
        Type::LargeBinary => each(array, |bytes: &BinaryArray<i64>, row| binary(bytes.value(row))),
        Type::FixedSizeBinary(16) => {
            each(array, |bytes: &FixedSizeBinaryArray, row| uuid(bytes.value(row)).into())
        }
        Type::FixedSizeBinary(_) => each(array, |bytes: &FixedSizeBinaryArray, row| binary(bytes.value(row))),
        Type::Decimal(_, scale) => {
            each(array, move |digits: &PrimitiveArray<i128>, row| decimal(digits.value(row), scale))
        }
        Type::Decimal64(_, scale) => {
            each(array, move |digits: &PrimitiveArray<i64>, row| decimal(digits.value(row).into(), scale))
        }
        Type::Decimal32(_, scale) => {
            each(array, move |digits: &PrimitiveArray<i32>, row| decimal(digits.value(row).into(), scale))
        }
        Type::Dictionary(key, ..) => match_integer_type!(key, |$K| {
            let coded = cast::<DictionaryArray<$K>>(array)?;
            let write = writer(&**coded.values())?;
            Some(Box::new(move |row| cell(&**coded.values(), &write, coded.key_value(row))) as Writer)
        }),
        Type::List(_) => {
            let lists = cast::<ListArray<i32>>(array)?;
            list(&**lists.values(), |row| lists.offsets().start_end(row))
        }
        Type::LargeList(_) => {
            let lists = cast::<ListArray<i64>>(array)?;
            list(&**lists.values(), |row| lists.offsets().start_end(row))
        }
        Type::FixedSizeList(_, size) => {
            list(&**cast::<FixedSizeListArray>(array)?.values(), move |row| (row * size, (row + 1) * size))
        }
        Type::Struct(_) | Type::Map(..) | Type::Union(_) | Type::Interval(_) | Type::Decimal256(..) => None,
        _ => {
            let display = get_value_display::<String>(array, "");
            Some(Box::new(move |row| {
                let mut text = String::new();
                _ = display(&mut text, row);
                if text == "NaN" { "".into() } else { text.into() }
            }))
        }
    }
}

fn list<'a>(items: &'a dyn Array, span: impl Fn(usize) -> (usize, usize) + 'a) -> Option<Writer<'a>> {
    let write = writer(items)?;
    Some(Box::new(move |row| {
        let (start, end) = span(row);
        let texts = (start..end).map(|item| cell(items, &write, item));
        serde_json::Value::from_iter(texts).to_string().into()
    }))
}

/// Some writers store text without saying so.
fn binary(bytes: &[u8]) -> Cow<'_, str> {
    let text = str::from_utf8(bytes).ok().filter(|text| !text.contains(char::is_control));
    text.map_or_else(|| hexadecimal(bytes).into(), Cow::from)
}

fn uuid(bytes: &[u8]) -> String {
    [0..4, 4..6, 6..8, 8..10, 10..16].map(|group| hexadecimal(&bytes[group])).join("-")
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}

/// `digits` × 10^-`scale`, without zeros at the end.
fn decimal(digits: i128, scale: usize) -> Cow<'static, str> {
    let scale = scale.min(76);
    let padded = format!("{:0width$}", digits.unsigned_abs(), width = scale + 1);
    let (whole, fraction) = padded.split_at(padded.len() - scale);
    let (sign, fraction) = (if digits < 0 { "-" } else { "" }, fraction.trim_end_matches('0'));
    [sign, whole, if fraction.is_empty() { "" } else { "." }, fraction].concat().into()
}
