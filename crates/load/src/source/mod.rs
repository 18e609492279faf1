//! From a path to bytes: standard input, gzip, and files that are not text.

mod decode;
mod text;

use std::fs::{self, File};
use std::io::{self, Cursor, ErrorKind, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use nodekin_support::memory;
use nodekin_support::text::printable;

pub use self::decode::Charset;
pub use self::text::{Block, Lines, Text};
use crate::error::{Error, Result, refuse};
use crate::limits;

type Reader = Box<dyn Read + Send>;

/// An open input, unpacked.
pub struct Source {
    /// The first bytes, which `reader` yields too.
    start: Vec<u8>,
    reader: Reader,
    /// Known for a plain file alone.
    size: Option<u64>,
}

/// Formats that people mistake for ours, by the offset and the bytes of their signature.
const NOT_READ: [(usize, &[u8], &str); 12] = [
    (0, b"PK\x03\x04", "a zip archive or a workbook (.xlsx, .ods); unpack it, or save the sheet as CSV"),
    (0, b"\xD0\xCF\x11\xE0", "an Excel workbook; save the sheet as CSV"),
    (4, b"1AY&SY", "packed with bzip2; unpack it, or pack it with gzip"),
    (0, b"\xFD7zXZ", "packed with xz; unpack it, or pack it with gzip"),
    (0, b"\x28\xB5\x2F\xFD", "packed with zstd; unpack it, or pack it with gzip"),
    (0, b"\x1F\x8B", "packed with gzip twice; unpack it once"),
    (257, b"ustar\0", "a tar archive; unpack it"),
    (257, b"ustar  \0", "a tar archive; unpack it"),
    (0, b"ARROW1\0", "an Arrow or Feather file; save it as Parquet or CSV"),
    (0, b"\x93NUMPY", "a NumPy array; save it as CSV"),
    (0, b"%PDF-", "a PDF document, not a graph or a table"),
    (0, b"\xFF\xFE\0\0", "UTF-32 text; save it as UTF-8"),
];

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        if is_standard_input(path) {
            return Self::new(Box::new(io::stdin()), None);
        }
        refuse_folder(path)?;
        let file = File::open(path).map_err(cannot_read)?;
        let size = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        Self::new(Box::new(file), size)
    }

    fn new(reader: Reader, size: Option<u64>) -> Result<Self> {
        let mut source = Self::peeking(reader, size)?;
        if source.start.starts_with(b"\x1F\x8B") {
            source = Self::peeking(Box::new(Unpacking::new(source.reader)), None)?;
        }
        let signed = |at: usize, signature| source.start.get(at..).is_some_and(|s| s.starts_with(signature));
        match NOT_READ.iter().find(|&&(at, signature, _)| signed(at, signature)) {
            Some((.., what)) => refuse!("this is {what}"),
            None => Ok(source),
        }
    }

    fn peeking(mut reader: Reader, size: Option<u64>) -> Result<Self> {
        let mut start = Vec::new();
        reader.by_ref().take(1024).read_to_end(&mut start).map_err(cannot_read)?;
        Ok(Self { reader: Box::new(Cursor::new(start.clone()).chain(reader)), start, size })
    }

    pub fn is_parquet(&self) -> bool {
        // A table may begin with the gene PAR1, but no control character follows that.
        let binary = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
        self.start.starts_with(b"PAR1") && self.start.iter().take(32).any(binary)
    }

    #[cfg(feature = "parquet")]
    pub fn into_bytes(mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        limits::room(self.size.unwrap_or(0) as usize, "reading this file")?;
        while self.reader.by_ref().take(64 << 20).read_to_end(&mut bytes).map_err(cannot_read)? > 0 {
            limits::room(bytes.len(), "reading this file")?;
        }
        Ok(bytes)
    }
}

/// Fails as [`Source::open`] would, but takes nothing from a pipe and does not wait for its writer.
pub fn check(path: &Path) -> Result<()> {
    if !is_standard_input(path) {
        refuse_folder(path)?;
        if path.is_file() {
            File::open(path).map_err(cannot_read)?;
        }
    }
    Ok(())
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the file.
pub fn name(path: &Path) -> String {
    if is_standard_input(path) { "standard input".into() } else { printable(&path.to_string_lossy()).into() }
}

fn refuse_folder(path: &Path) -> Result<()> {
    if fs::metadata(path).map_err(cannot_read)?.is_dir() {
        refuse!("this is a folder; name a file in it");
    }
    Ok(())
}

fn cannot_read(error: io::Error) -> Error {
    Error::new(match error.kind() {
        ErrorKind::NotFound => "no such file; check the path".into(),
        ErrorKind::PermissionDenied => "permission to read it is denied; check the file's permissions".into(),
        ErrorKind::Other => error.to_string(),
        _ => format!("cannot be read: {error}"),
    })
}

/// A gzip stream that stops once it has grown out of all proportion.
struct Unpacking {
    decoder: MultiGzDecoder<Counting>,
    unpacked: u64,
}

struct Counting {
    reader: Reader,
    bytes: u64,
}

impl Unpacking {
    fn new(reader: Reader) -> Self {
        Self { decoder: MultiGzDecoder::new(Counting { reader, bytes: 0 }), unpacked: 0 }
    }
}

impl Read for Unpacking {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|error| match error.kind() {
            ErrorKind::Interrupted => error,
            _ => io::Error::other(format!(
                "the gzip data is cut off or damaged ({error}); copy the file again"
            )),
        })?;
        self.unpacked += count as u64;
        if self.unpacked > limits::UNPACKED_BYTES.max(limits::UNPACK_RATIO * self.decoder.get_ref().bytes) {
            return Err(io::Error::other(format!(
                "it unpacks to over {}, past the limit of {} times its size; if that is right, unpack it first",
                memory::size(self.unpacked as f64),
                limits::UNPACK_RATIO
            )));
        }
        Ok(count)
    }
}

impl Read for Counting {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).inspect(|&count| self.bytes += count as u64)
    }
}
