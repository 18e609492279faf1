//! Parsing the lines of a large file on all threads, a block at a time.

use std::sync::{Mutex, PoisonError};

use nodekin_graph::EdgeChunk;
use rayon::prelude::*;

use crate::draft::CHUNK;
use crate::error::{Error, Result};
use crate::limits;
use crate::options::Options;
use crate::source::{Block, Text};

/// The file, which the threads take turns to read.
struct Shared<'a> {
    text: &'a mut Text,
    bytes: u64,
    next_check: u64,
    fault: Option<Error>,
}

/// Calls `parse` on every block, with a chunk to append its edges to, and returns all that it made.
///
/// Blocks are taken in order and each is finished, so the fault that is reported is the file's first.
pub fn parse<T: Send>(
    text: &mut Text,
    options: &Options,
    whole_rows: impl Fn(&str) -> usize + Sync,
    parse: impl Fn(&Block, &mut EdgeChunk) -> Result<T> + Sync,
) -> Result<(Vec<EdgeChunk>, Vec<T>)> {
    let shared = Mutex::new(Shared { text, bytes: 0, next_check: 0, fault: None });
    let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
    let work = |_| {
        let (mut chunks, mut results, mut chunk) = (Vec::new(), Vec::new(), EdgeChunk::default());
        loop {
            let Some(block) = lock().next(&whole_rows, options) else { break };
            let before = chunk.ends.len();
            match parse(&block, &mut chunk) {
                Ok(result) => results.push(result),
                Err(fault) => lock().fail(fault),
            }
            // A file of many blocks gets chunks that are allocated once, and filled nearly to the brim.
            let (added, weighted) = (chunk.ends.len() - before, options.weighted);
            if chunk.ends.len() + 2 * added > chunk.ends.capacity() && results.len() > 3 {
                let weights = Vec::with_capacity(if weighted { CHUNK } else { 0 });
                chunks.push(std::mem::replace(
                    &mut chunk,
                    EdgeChunk { ends: Vec::with_capacity(CHUNK), weights },
                ));
            }
        }
        chunks.push(chunk);
        (chunks, results)
    };
    let threads = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1);
    let (chunks, results): (Vec<_>, Vec<_>) = threads.map(work).unzip();
    match lock().fault.take() {
        Some(fault) => Err(fault),
        None => Ok((chunks.into_iter().flatten().collect(), results.into_iter().flatten().collect())),
    }
}

impl Shared<'_> {
    fn next(&mut self, whole_rows: impl Fn(&str) -> usize, options: &Options) -> Option<Block> {
        if self.fault.is_some() {
            return None;
        }
        self.read(whole_rows, options).unwrap_or_else(|fault| {
            self.fail(fault);
            None
        })
    }

    fn read(&mut self, whole_rows: impl Fn(&str) -> usize, options: &Options) -> Result<Option<Block>> {
        let block = self.text.block(whole_rows)?;
        self.bytes += block.as_ref().map_or(0, |block| block.text.len() as u64);
        if self.bytes > self.next_check {
            self.next_check = self.bytes + self.bytes.min(256 << 20);
            // A sorted file begins with its shortest rows, so the rest is counted at half.
            let rows = self.text.line() as f64;
            let to_come = self
                .text
                .size
                .map_or(0.0, |size| rows * size.saturating_sub(self.bytes) as f64 / self.bytes as f64 / 2.0);
            limits::room_for_graph(0, (rows + to_come) as usize, rows as usize, options)?;
        }
        Ok(block)
    }

    fn fail(&mut self, fault: Error) {
        let line = |fault: &Error| fault.line().unwrap_or(u64::MAX);
        if self.fault.as_ref().is_none_or(|first| line(&fault) < line(first)) {
            self.fault = Some(fault);
        }
    }
}
