//! Columns across the border, by Arrow's C stream and the buffer protocol. Neither ties this crate to
//! a version of Python's Polars or of NumPy.

use std::ffi::CStr;
use std::{iter, ptr};

use polars::prelude::{CompatLevel, DataFrame};
use polars_arrow::array::{Array, ArrayRef, PrimitiveArray, StructArray};
use polars_arrow::datatypes::{ArrowDataType, Field};
use polars_arrow::ffi::{self, ArrowArrayStream, ArrowArrayStreamReader};
use polars_arrow::types::NativeType;
use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

const STREAM: &CStr = c"arrow_array_stream";

/// A table that `polars.DataFrame` takes over without a copy.
#[pyclass(frozen, module = "nodekin._core")]
pub struct Frame(ArrayRef);

impl From<DataFrame> for Frame {
    fn from(frame: DataFrame) -> Self {
        let columns = frame.rechunk_to_arrow(CompatLevel::newest());
        let named = frame.columns().iter().zip(&columns);
        let fields =
            named.map(|(column, array)| Field::new(column.name().clone(), array.dtype().clone(), true));
        Self(StructArray::new(ArrowDataType::Struct(fields.collect()), frame.height(), columns, None).boxed())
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

/// A copy of a Polars series or of a buffer, which Python may change once the GIL is released.
pub fn numbers<T: Element + NativeType>(column: &Bound<PyAny>) -> PyResult<Vec<T>> {
    if column.len()? == 0 {
        // An empty buffer need not be aligned.
        return Ok(Vec::new());
    }
    let Some(export) = column.getattr_opt("__arrow_c_stream__")? else {
        return PyBuffer::get(column)?.to_vec(column.py());
    };
    let capsule = export.call0()?.cast_into::<PyCapsule>()?;
    let place = capsule.pointer_checked(Some(STREAM))?.cast::<ArrowArrayStream>();
    // SAFETY: a capsule of this name holds a valid stream. A consumer takes it by leaving a released one.
    let reader = unsafe {
        ArrowArrayStreamReader::try_new(Box::new(ptr::replace(place.as_ptr(), ArrowArrayStream::empty())))
    };
    let unreadable = |cause: String| PyValueError::new_err(format!("cannot read a column: {cause}"));
    let mut reader = reader.map_err(|error| unreadable(error.to_string()))?;
    let mut numbers = Vec::with_capacity(column.len()?);
    // SAFETY: a valid stream yields valid arrays.
    while let Some(chunk) = unsafe { reader.next() } {
        let chunk = chunk.map_err(|error| unreadable(error.to_string()))?;
        let typed =
            chunk.as_any().downcast_ref::<PrimitiveArray<T>>().filter(|typed| typed.null_count() == 0);
        numbers.extend_from_slice(
            typed.ok_or_else(|| unreadable("it has nulls, or the wrong type".to_owned()))?.values(),
        );
    }
    Ok(numbers)
}

/// As [`numbers`], where `None` is no numbers.
pub fn optional_numbers<T: Element + NativeType>(column: &Bound<PyAny>) -> PyResult<Vec<T>> {
    if column.is_none() { Ok(Vec::new()) } else { numbers(column) }
}
