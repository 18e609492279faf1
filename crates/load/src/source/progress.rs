//! A file that reports how much of it has been read, which gives every format its progress bar.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

const STEP: u64 = 1 << 20;

pub struct Reporting {
    file: File,
    size: u64,
    position: u64,
}

impl Reporting {
    pub fn new(file: File, size: u64) -> Self {
        Self { file, size, position: 0 }
    }
}

impl Read for Reporting {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (count, before) = (self.file.read(buffer)?, self.position);
        self.position += count as u64;
        let (done, total) = (self.position / STEP, self.size / STEP);
        if done > before / STEP {
            nodekin_support::progress("reading", done.min(total) as usize, total as usize);
        }
        Ok(count)
    }
}

impl Seek for Reporting {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = self.file.seek(to)?;
        Ok(self.position)
    }
}
