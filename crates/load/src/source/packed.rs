//! Compressed streams, and the limit on how far they may unpack.

use std::io::{self, ErrorKind, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use nodekin_support::{interrupt, memory};

use super::Reader;
use crate::limits;

#[derive(Clone, Copy)]
pub enum Codec {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
}

impl Codec {
    /// The codec of a stream that begins with `start`.
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            // pzstd begins with a skippable frame.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            [b'B', b'Z', b'h', b'1'..=b'9', block @ ..]
                if block.starts_with(b"1AY&SY") || block.starts_with(b"\x17rE8P\x90") =>
            {
                Some(Self::Bzip2)
            }
            [0xFD, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            _ => None,
        }
    }

    /// Streams that were joined end to end, as parallel compressors write them, are read as one.
    pub fn unpack(self, packed: Reader, budget: &Budget) -> io::Result<Reader> {
        let (name, decoder): (_, Reader) = match self {
            Self::Gzip => ("gzip", Box::new(flate2::read::MultiGzDecoder::new(packed))),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::new(packed)?;
                // The widest window that `zstd --long` writes.
                decoder.window_log_max(31)?;
                ("zstd", Box::new(decoder))
            }
            Self::Bzip2 => ("bzip2", Box::new(bzip2::read::MultiBzDecoder::new(packed))),
            Self::Xz => ("xz", Box::new(liblzma::read::XzDecoder::new_multi_decoder(packed))),
        };
        Ok(Box::new(budget.limit(name, decoder)))
    }
}

/// Counts the bytes of the file itself, so that every layer of packing is held to one limit.
#[derive(Clone, Default)]
pub struct Budget {
    stored: Arc<AtomicU64>,
}

impl Budget {
    /// Counts the file's bytes as they are read.
    pub fn count<R: Read>(&self, reader: R) -> impl Read + use<R> {
        Counted { reader, budget: self.clone() }
    }

    /// Counts a file that is read out of order.
    pub fn count_whole(&self, bytes: u64) {
        self.stored.fetch_max(bytes, Relaxed);
    }

    /// Stops `decoder` once its output has grown out of all proportion.
    pub fn limit<R: Read>(&self, format: &'static str, decoder: R) -> impl Read + use<R> {
        Limited { decoder, format, unpacked: 0, budget: self.clone() }
    }

    pub fn check(&self, unpacked: u64) -> io::Result<()> {
        if unpacked > limits::UNPACKED_BYTES.max(limits::UNPACK_RATIO * self.stored.load(Relaxed)) {
            return Err(io::Error::other(Explained(format!(
                "it unpacks to over {}, past the limit of {} times its size; if that is right, unpack it first",
                memory::size(unpacked as f64),
                limits::UNPACK_RATIO
            ))));
        }
        Ok(())
    }
}

/// The error of a decoder, in words for the user. One from an outer layer is passed on as it is.
pub fn damaged(format: &str, error: io::Error) -> io::Error {
    if error.kind() == ErrorKind::Interrupted || error.get_ref().is_some_and(|inner| inner.is::<Explained>())
    {
        return error;
    }
    let cause = nodekin_support::text::printable(&error.to_string()).into_owned();
    io::Error::other(Explained(format!(
        "the {format} data is cut off or damaged ({cause}); copy the file again"
    )))
}

#[derive(Debug)]
struct Explained(String);

impl std::fmt::Display for Explained {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Explained {}

struct Counted<R> {
    reader: R,
    budget: Budget,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.budget.stored.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}

struct Limited<R> {
    decoder: R,
    format: &'static str,
    unpacked: u64,
    budget: Budget,
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        interrupt::check();
        let count = self.decoder.read(buffer).map_err(|error| damaged(self.format, error))?;
        self.unpacked += count as u64;
        self.budget.check(self.unpacked)?;
        Ok(count)
    }
}
