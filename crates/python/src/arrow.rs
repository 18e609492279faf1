//! Columns across the border, by Arrow's C stream and the buffer protocol. Neither ties this crate to
//! a version of Python's Polars or of NumPy.

use std::ffi::CStr;
use std::{iter, ptr};

use nodekin_experiment::Error;
use nodekin_support::memory;
use nodekin_support::text::quoted;
use polars::prelude::{CompatLevel, DataFrame};
use polars_arrow::array::{ArrayRef, StructArray};
use polars_arrow::datatypes::{ArrowDataType, Field};
use polars_arrow::ffi::{self, ArrowArrayStream, ArrowArrayStreamReader};
use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::job;

const STREAM: &CStr = c"arrow_array_stream";

/// A table that `polars.DataFrame` takes over without a copy.
#[pyclass(frozen, module = "nodekin._core")]
pub struct Frame(ArrayRef);

impl TryFrom<DataFrame> for Frame {
    type Error = Error;

    /// Arrow passes a column's name as a C string, and aborts on one that cannot be.
    fn try_from(frame: DataFrame) -> Result<Self, Error> {
        if let Some(column) = frame.columns().iter().find(|column| column.name().contains('\0')) {
            return Err(Error::Input(format!(
                "the column {} cannot have a NUL character in its name; take it out of the label",
                quoted(column.name())
            )));
        }
        let columns = frame.rechunk_to_arrow(CompatLevel::newest());
        let named = frame.columns().iter().zip(&columns);
        let fields =
            named.map(|(column, array)| Field::new(column.name().clone(), array.dtype().clone(), true));
        let kind = ArrowDataType::Struct(fields.collect());
        Ok(Self(StructArray::new(kind, frame.height(), columns, None).boxed()))
    }
}

#[pymethods]
impl Frame {
    /// The protocol lets a producer ignore the schema that is asked for.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        let field = Field::new("".into(), self.0.dtype().clone(), false);
        let stream = ffi::export_iterator(Box::new(iter::once(Ok(self.0.clone()))), field);
        PyCapsule::new_with_value(py, stream, STREAM)
    }
}

/// The table, without a copy, if this is a `nodekin._table.Columns`.
pub fn table(columns: &Bound<PyAny>) -> PyResult<Option<nodekin_load::Frame>> {
    let Some(series) = columns.getattr_opt("series")? else { return Ok(None) };
    let names: Vec<String> = columns.getattr("names")?.extract()?;
    let series = series.try_iter()?.map(|series| chunks(&series?)).collect::<PyResult<Vec<_>>>()?;
    let frame = nodekin_load::Frame::new(names.into_iter().zip(series).collect());
    frame.map(Some).map_err(|error| job::exception(error.into()))
}

/// The text that the loader makes of each value of a Polars series.
#[pyfunction]
pub fn texts(series: &Bound<PyAny>) -> PyResult<Vec<String>> {
    let frame = nodekin_load::Frame::new(vec![(String::new(), chunks(series)?)]);
    frame.and_then(|frame| frame.texts(0)).map_err(|error| job::exception(error.into()))
}

fn chunks(series: &Bound<PyAny>) -> PyResult<Vec<ArrayRef>> {
    let capsule = series.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>()?;
    let place = capsule.pointer_checked(Some(STREAM))?.cast::<ArrowArrayStream>();
    // SAFETY: a capsule of this name holds a valid stream. A consumer takes it by leaving a released one.
    let reader = unsafe {
        ArrowArrayStreamReader::try_new(Box::new(ptr::replace(place.as_ptr(), ArrowArrayStream::empty())))
    };
    // SAFETY: a valid stream yields valid arrays.
    let chunks = reader.and_then(|mut reader| iter::from_fn(|| unsafe { reader.next() }).collect());
    chunks.map_err(|cause| PyValueError::new_err(format!("cannot read a column: {cause}")))
}

/// A copy of a buffer, which Python may change once the GIL is released.
pub fn numbers<T: Element + Default>(column: &Bound<PyAny>) -> PyResult<Vec<T>> {
    if column.len()? == 0 {
        // An empty buffer need not be aligned.
        return Ok(Vec::new());
    }
    let buffer = PyBuffer::<T>::get(column)?;
    let mut numbers = Vec::new();
    numbers.try_reserve_exact(buffer.item_count()).map_err(|_| {
        let size = memory::size(buffer.len_bytes() as f64);
        PyMemoryError::new_err(format!(
            "out of memory for a copy of {size}; use a larger machine or a smaller job"
        ))
    })?;
    numbers.resize(buffer.item_count(), T::default());
    buffer.copy_to_slice(column.py(), &mut numbers)?;
    Ok(numbers)
}

/// As [`numbers`], where `None` is no numbers.
pub fn optional_numbers<T: Element + Default>(column: &Bound<PyAny>) -> PyResult<Vec<T>> {
    if column.is_none() { Ok(Vec::new()) } else { numbers(column) }
}
