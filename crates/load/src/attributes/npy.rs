//! NumPy's `.npy`: a header, and then an array's bytes. They are converted as they stream in.

use std::io::{ErrorKind, Read};

use nodekin_support::interrupt;
use nodekin_support::text::{printable, quoted};
use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};

use super::matrix::{self, Matrix};
use crate::error::{Error, Result, refuse};
use crate::limits;
use crate::source::cannot_read;

pub struct Array<R> {
    pub shape: Vec<u64>,
    by_column: bool,
    kind: TypeChar,
    /// Of one element, in bytes.
    size: usize,
    big_endian: bool,
    reader: R,
}

/// NumPy's own limit.
const MAX_HEADER_BYTES: usize = 10_000;
const PIECE: usize = 256 << 10;

impl<R: Read> Array<R> {
    pub fn open(mut reader: R) -> Result<Self> {
        let header = header(&mut reader)?;
        let DType::Plain(dtype) = header.dtype() else { return Err(records()) };
        if dtype.type_char() == TypeChar::Object {
            refuse!(
                "this is an object array, which is a pickle and is never read; save numbers with \
                 numpy.save(FILE, array.astype(float)), or a sparse matrix with scipy.sparse.save_npz"
            );
        }
        Ok(Self {
            shape: header.shape().to_vec(),
            by_column: header.order() == Order::Fortran,
            kind: dtype.type_char(),
            size: usize::try_from(dtype.size_field()).unwrap_or(usize::MAX),
            big_endian: dtype.endianness() == Endianness::Big,
            reader,
        })
    }

    /// A vector is a matrix of one column.
    pub fn into_matrix(self) -> Result<Matrix> {
        let (rows, width) = match self.shape[..] {
            [rows] => (rows, 1),
            [rows, width] => (rows, width),
            _ => refuse!(
                "the array has {} dimensions; reshape it to a row for each node and a column for each feature",
                self.shape.len()
            ),
        };
        matrix::check_shape(rows, width)?;
        let (rows, width, by_column) = (rows as usize, width as usize, self.by_column);
        let mut values = self.into_values(|number| number as f32)?;
        if by_column {
            limits::room(4 * values.len(), "turning this array from Fortran's order")?;
            values = matrix::transposed(&values, rows, width);
        }
        Matrix::dense(rows, width, values)
    }

    /// The elements in the order in which they are stored.
    pub fn into_values<T>(mut self, convert: impl Fn(f64) -> T) -> Result<Vec<T>> {
        macro_rules! read {
            ($type:ty) => {
                self.elements(|bytes| convert(<$type>::from_le_bytes(bytes) as f64))
            };
        }
        match (self.kind, self.size) {
            (TypeChar::Float, 2) => self.elements(|bytes| convert(half(u16::from_le_bytes(bytes)))),
            (TypeChar::Float, 4) => read!(f32),
            (TypeChar::Float, 8) => self.elements(|bytes| convert(f64::from_le_bytes(bytes))),
            (TypeChar::Int, 1) => read!(i8),
            (TypeChar::Int, 2) => read!(i16),
            (TypeChar::Int, 4) => read!(i32),
            (TypeChar::Int, 8) => read!(i64),
            (TypeChar::Uint | TypeChar::Bool, 1) => read!(u8),
            (TypeChar::Uint, 2) => read!(u16),
            (TypeChar::Uint, 4) => read!(u32),
            (TypeChar::Uint, 8) => read!(u64),
            (kind, size) => refuse!(
                "the array's type is {}, not real numbers; convert it with astype(float), or save it as a table",
                quoted(&format!("{kind}{size}"))
            ),
        }
    }

    /// The ASCII letters of a short string, of bytes or of Unicode.
    pub fn into_word(self) -> Result<String> {
        let mut bytes = Vec::new();
        self.reader.take(64).read_to_end(&mut bytes).map_err(cannot_read)?;
        Ok(bytes.into_iter().filter(u8::is_ascii_alphabetic).map(char::from).collect())
    }

    /// `decode` is given each element in little-endian order.
    fn elements<const N: usize, T>(&mut self, decode: impl Fn([u8; N]) -> T) -> Result<Vec<T>> {
        let count = usize::try_from(self.shape.iter().product::<u64>()).unwrap_or(usize::MAX);
        let (mut values, mut piece) = (Vec::new(), vec![0; PIECE]);
        while values.len() < count {
            interrupt::check();
            let piece = &mut piece[..N * (count - values.len()).min(PIECE / N)];
            read_exact(&mut self.reader, piece)?;
            // Room is made once the file has shown that it holds more than a header.
            if values.is_empty() {
                limits::room(count.saturating_mul(size_of::<T>()), "reading this array")?;
                values
                    .try_reserve_exact(count)
                    .map_err(|_| Error::new("the array is too large for the memory"))?;
            }
            let (elements, _) = piece.as_chunks_mut::<N>();
            if self.big_endian {
                for element in elements.iter_mut() {
                    element.reverse();
                }
            }
            values.extend(elements.iter().map(|&element| decode(element)));
        }
        // A compressed stream compares its checksum at its end.
        if self.reader.read(&mut piece).map_err(cannot_read)? > 0 {
            refuse!("more data follows the array; save one array to a file");
        }
        Ok(values)
    }
}

fn header(reader: &mut impl Read) -> Result<NpyHeader> {
    let mut bytes = vec![0; 8];
    read_exact(reader, &mut bytes)?;
    let mut length = [0; 4];
    let field = &mut length[..if bytes[6] == 1 { 2 } else { 4 }];
    read_exact(reader, field)?;
    bytes.extend_from_slice(field);
    let mut text = vec![0; (u32::from_le_bytes(length) as usize).min(MAX_HEADER_BYTES + 1)];
    read_exact(reader, &mut text)?;
    // The library's parser backtracks on nested brackets, and multiplies the shape out unchecked.
    let count = |test: fn(&u8) -> bool| text.iter().filter(|byte| test(byte)).count();
    if text.contains(&b'[') && count(|byte| *byte == b'(') > 1 {
        return Err(records());
    }
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b" \n'\"{}()[]<>|=:,_".contains(byte);
    let has_other_radix = text.windows(2).any(|pair| pair[0] == b'0' && pair[1].eq_ignore_ascii_case(&b'x'));
    if text.len() > MAX_HEADER_BYTES
        || !text.iter().all(is_plain)
        || has_other_radix
        || count(|byte| b"([{".contains(byte)) > 3
        || count(u8::is_ascii_digit) > 19
    {
        return Err(damaged("it is not that of a plain array"));
    }
    bytes.append(&mut text);
    NpyHeader::from_reader(&bytes[..])
        .map_err(|error| damaged(error.to_string().lines().next().unwrap_or("")))
}

fn read_exact(reader: &mut impl Read, bytes: &mut [u8]) -> Result<()> {
    reader.read_exact(bytes).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => Error::new("the array is cut off; copy the file again"),
        _ => cannot_read(error),
    })
}

/// IEEE 754's binary16.
fn half(bits: u16) -> f64 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f64::from(bits & 1023) / 1024.0);
    let size = match exponent {
        0 => fraction * 2f64.powi(-14),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1.0 + fraction) * 2f64.powi(exponent - 15),
    };
    if bits >> 15 == 1 { -size } else { size }
}

fn records() -> Error {
    Error::new("this is a structured array; save it as a table, or as a plain array of numbers")
}

fn damaged(cause: &str) -> Error {
    Error::new(format!("the array's header is damaged ({}); save it again", printable(cause)))
}
