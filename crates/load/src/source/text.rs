//! A file as UTF-8 text whose lines end in `\n` or `\r\n`, whole or in blocks.

use std::io::Read;
use std::mem;

use encoding_rs::Encoding;
use memchr::{memchr, memchr_iter};
use nodekin_support::interrupt;

use super::decode::{Charset, Decoder};
use super::{Form, Reader, Source, cannot_read};
use crate::error::{Result, refuse};
use crate::limits;

/// Small enough to stay in a core's cache from reading to parsing.
const PIECE: u64 = 256 << 10;

pub struct Text {
    reader: Reader,
    decoder: Decoder,
    /// Read, but not yet decoded.
    bytes: Vec<u8>,
    /// Decoded, but not yet handed out.
    pending: String,
    /// The line at which `pending` starts.
    line: u64,
    /// A `\r` ended the last piece, and waits to see whether a `\n` follows.
    after_return: bool,
    ended: bool,
    pub size: Option<u64>,
    /// That of the file inside any packing, in lower case.
    pub extension: String,
}

/// Whole rows of a file.
pub struct Block {
    pub text: String,
    pub first_line: u64,
}

impl Text {
    pub fn new(source: Source, charset: Charset) -> Result<Self> {
        if source.is_workbook() {
            refuse!("this is a workbook, not text; save the sheet as CSV");
        } else if matches!(source.form, Form::Npy | Form::Npz) {
            refuse!("this is a NumPy array, not text; save it as CSV");
        }
        let Source { start, body, size, extension, .. } = source;
        let mut reader = body.into_reader();
        let (decoder, mark) = Decoder::new(&start, charset)?;
        reader.read_exact(&mut [0; 3][..mark]).map_err(cannot_read)?;
        let (bytes, pending) = Default::default();
        let mut text = Self {
            reader,
            decoder,
            bytes,
            pending,
            line: 1,
            after_return: false,
            ended: false,
            size,
            extension,
        };
        let filled = text.fill();
        let start = String::from_utf8_lossy(&start);
        let start = if filled.is_ok() || mark > 0 { &text.pending } else { &*start };
        let controls = start.bytes().take(4096).filter(|byte| matches!(byte, 0..=8 | 14..=25)).count();
        if controls > 4 + start.len().min(4096) / 50 {
            refuse!(
                "this is binary data, not text; save it as CSV, Parquet or a graph format such as GraphML"
            );
        }
        filled.map(|()| text)
    }

    /// The text that is read and not yet handed out.
    pub fn head(&self) -> &str {
        &self.pending
    }

    /// As [`Self::head`], without a last line that is still incomplete.
    pub fn head_lines(&self) -> &str {
        let end =
            if self.ended { self.pending.len() } else { self.pending.rfind('\n').map_or(0, |at| at + 1) };
        &self.pending[..end]
    }

    /// Whether the head is all that is left.
    pub fn has_ended(&self) -> bool {
        self.ended
    }

    /// The line at which the head starts.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Makes the head about twice as long, unless the file has ended.
    pub fn grow(&mut self) -> Result<bool> {
        let (before, ended) = (self.pending.len(), self.ended);
        if before > limits::LINE_BYTES {
            refuse!(
                at self.line,
                "no row ends within the limit of {} MiB; close any open quote, or check that this is a table",
                limits::LINE_BYTES >> 20
            );
        }
        while !self.ended && self.pending.len() <= (2 * before).min(limits::LINE_BYTES) {
            self.fill()?;
        }
        Ok(!ended)
    }

    /// Drops the first `bytes` of the head.
    pub fn advance(&mut self, bytes: usize) {
        self.line += line_ends(&self.pending[..bytes]);
        self.pending.drain(..bytes);
    }

    /// The next block. `whole_rows` tells how many bytes at the start of a text are complete rows.
    pub fn block(&mut self, whole_rows: impl Fn(&str) -> usize) -> Result<Option<Block>> {
        self.fill()?;
        let end = loop {
            match if self.ended { self.pending.len() } else { whole_rows(&self.pending) } {
                0 if self.ended => return Ok(None),
                0 => self.grow()?,
                end => break end,
            };
        };
        let rest = self.pending.split_off(end);
        let block = Block { text: mem::replace(&mut self.pending, rest), first_line: self.line };
        self.line += line_ends(&block.text);
        Ok(Some(block))
    }

    /// All that is left, or `None` if that is more than `most` bytes.
    pub fn up_to(&mut self, most: usize) -> Result<Option<String>> {
        // The nodes and edges that are made from a text take about as much room again.
        let mut checked = self.size.unwrap_or(0).min(most as u64) as usize;
        limits::room(2 * checked, "reading this file")?;
        while !self.ended && self.pending.len() <= most {
            self.fill()?;
            if self.pending.len() > checked + checked / 4 {
                checked = self.pending.len();
                limits::room(checked + checked / 2, "reading this file")?;
            }
        }
        Ok((self.pending.len() <= most).then(|| mem::take(&mut self.pending)))
    }

    pub fn whole(&mut self) -> Result<String> {
        self.up_to(usize::MAX).map(Option::unwrap_or_default)
    }

    /// The code page, if it had to be guessed.
    pub fn code_page(&self) -> Option<&'static Encoding> {
        self.decoder.guess()
    }

    pub fn note(&self) -> Option<String> {
        self.decoder.note()
    }

    fn fill(&mut self) -> Result<()> {
        if self.ended {
            return Ok(());
        }
        interrupt::check();
        let read = self.reader.by_ref().take(PIECE).read_to_end(&mut self.bytes).map_err(cannot_read)?;
        self.ended = (read as u64) < PIECE;
        let start = self.pending.len();
        if self.after_return {
            self.pending.push('\r');
        }
        let decoded = self.decoder.decode(&self.bytes, self.ended, &mut self.pending);
        self.after_return = !self.ended && self.pending[start..].ends_with('\r');
        self.pending.truncate(self.pending.len() - usize::from(self.after_return));
        if has_lone_return(&self.pending.as_bytes()[start..]) {
            let piece = self.pending.split_off(start);
            self.pending.push_str(&piece.replace("\r\n", "\n").replace('\r', "\n"));
        }
        let used = decoded.map_err(|error| error.at(self.line + line_ends(&self.pending)))?;
        self.bytes.drain(..used);
        Ok(())
    }
}

fn has_lone_return(bytes: &[u8]) -> bool {
    let Some(first) = memchr(b'\r', bytes) else { return false };
    // No early exit, so that the loop is vectorised.
    let pairs = bytes[first..].iter().zip(&bytes[first + 1..]);
    pairs.fold(bytes.ends_with(b"\r"), |found, (&byte, &next)| found | ((byte == b'\r') & (next != b'\n')))
}

fn line_ends(text: &str) -> u64 {
    memchr_iter(b'\n', text.as_bytes()).count() as u64
}

/// Turns offsets in a text into line numbers, in linear time if they come nearly in order.
pub struct Lines<'a> {
    text: &'a [u8],
    offset: usize,
    line: u64,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str, first_line: u64) -> Self {
        Self { text: text.as_bytes(), offset: 0, line: first_line }
    }

    pub fn at(&mut self, offset: usize) -> u64 {
        let offset = offset.min(self.text.len());
        let between =
            memchr_iter(b'\n', &self.text[offset.min(self.offset)..offset.max(self.offset)]).count();
        self.line =
            if offset < self.offset { self.line - between as u64 } else { self.line + between as u64 };
        self.offset = offset;
        self.line
    }
}
