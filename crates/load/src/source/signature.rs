//! What a file is, by its first bytes.

use crate::error::{Error, Result, refuse};

/// What an unpacked file is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Text,
    Parquet,
    Workbook,
    Npy,
    Npz,
}

/// Formats that people mistake for ours, by their signature.
const NOT_READ: [(&[u8], &str); 10] = [
    (b"7z\xBC\xAF\x27\x1C", "a 7-Zip archive; unpack it"),
    (b"Rar!\x1A\x07", "a RAR archive; unpack it"),
    (b"\x04\x22\x4D\x18", "packed with LZ4; unpack it"),
    (b"ARROW1\0", "an Arrow or Feather file; save it as Parquet or CSV"),
    (b"\x89HDF\r\n", "an HDF5 file; save a table as CSV or Parquet, and a matrix as .npy or .npz"),
    (b"MATLAB 5.0 MAT", "a MATLAB file; save a matrix in Matrix Market format"),
    (b"MATLAB 7.3 MAT", "a MATLAB file; save a matrix in Matrix Market format"),
    (b"SQLite format 3\0", "an SQLite database; export the table as CSV"),
    (b"%PDF-", "a PDF document, not a graph or a table"),
    (b"\xFF\xFE\0\0", "UTF-32 text; save it as UTF-8"),
];

/// The form of a file that is not packed.
pub fn form(start: &[u8]) -> Result<Form> {
    if let Some((_, what)) = NOT_READ.iter().find(|(signature, _)| start.starts_with(signature)) {
        refuse!("this is {what}");
    }
    // A table may begin with the gene PAR1, but no control character follows that.
    let is_binary = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    Ok(match start {
        [0x80, 2..=5, ..] => return Err(pickle()),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => Form::Workbook,
        _ if start.starts_with(b"\x93NUMPY") => Form::Npy,
        _ if start.starts_with(b"PAR1") && start.iter().take(32).any(is_binary) => Form::Parquet,
        _ => Form::Text,
    })
}

pub fn is_tar(start: &[u8]) -> bool {
    start.get(257..).is_some_and(|magic| magic.starts_with(b"ustar\0") || magic.starts_with(b"ustar  \0"))
}

/// The second signature is that of an empty archive.
pub fn is_zip(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04") || start.starts_with(b"PK\x05\x06")
}

pub fn pickle() -> Error {
    Error::new(
        "this is a Python pickle, which is never read because it can run code; save a table as CSV or Parquet, \
         and a matrix with numpy.save or scipy.sparse.save_npz",
    )
}
