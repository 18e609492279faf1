//! The file behind checkpoints and shards.
//!
//! It opens with the line `nodekin journal VERSION`. Then come records, each a length, that many bytes,
//! and the first 8 bytes of their SHA-256. The first record is the [`Header`] in JSON. Each later one is a
//! unit's number and its [`Rows`]. Numbers are 8 bytes, little-endian. A crash can only tear the last record.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use nodekin_support::text::shown;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Shard, lock};
use crate::manifest::{FORMAT_VERSION, check_version};
use crate::plan::{Layout, take_counted};
use crate::{Error, Result, Rows};

const MAGIC: &str = "nodekin journal ";

#[derive(Deserialize, Serialize)]
pub(super) struct Header {
    pub shard: Option<Shard>,
    pub layout: Layout,
    /// The fingerprint of the results that were in the folder when the work began.
    pub replaces: Option<String>,
}

pub(super) enum Fault {
    Damaged,
    /// It may hold good work, so it must be left alone. The text says why, and what to do.
    Unreadable(String),
}

/// A journal, as far as it is intact.
pub(super) struct Contents {
    pub header: Header,
    pub done: BTreeMap<usize, Rows>,
    /// The bytes after the last intact record.
    pub torn: usize,
}

pub(super) struct Journal {
    path: PathBuf,
    file: File,
    /// The opening line and the header, until there is a unit to write after them.
    opening: Vec<u8>,
}

impl Journal {
    /// Opens or creates the journal, locked, and returns the units that it already holds.
    pub fn open(path: &Path, header: &Header) -> Result<(Self, BTreeMap<usize, Rows>)> {
        let failed = |error: io::Error| Error::cannot_write(path, &error);
        // Not for appending: Windows lets no such handle cut off a torn record.
        let file = File::options().read(true).write(true).create(true).truncate(false).open(path);
        let mut file = file.map_err(failed)?;
        lock::held(file.try_lock(), &format!("this shard in {}", shown(path.parent().unwrap_or(path))))?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(failed)?;
        let (length, opening, done) = match parse(&bytes) {
            Ok(old) if old.header.layout.merges_with(&header.layout) => {
                (bytes.len() - old.torn, Vec::new(), old.done)
            }
            Ok(_) => return Err(nodekin_report::Error::not_ours(path).into()),
            Err(Fault::Unreadable(reason)) => return Err(Error::Input(reason).at(&shown(path))),
            Err(Fault::Damaged) => {
                let header = serde_json::to_vec(header).map_err(|error| failed(error.into()))?;
                let line = format!("{MAGIC}{FORMAT_VERSION}\n");
                (0, [line.into_bytes(), record(&header)].concat(), BTreeMap::new())
            }
        };
        file.set_len(length as u64).and_then(|()| file.seek(SeekFrom::End(0))).map_err(failed)?;
        Ok((Self { path: path.to_owned(), file, opening }, done))
    }

    pub fn append(&mut self, unit: usize, rows: &Rows) -> Result<()> {
        let mut payload = (unit as u64).to_le_bytes().to_vec();
        rows.encode(&mut payload);
        self.write(&record(&payload))
    }

    /// Gives the finished journal its lasting name, once it is safely on the disk.
    pub fn seal(mut self, dir: &Path, name: &str) -> Result<()> {
        self.write(&[])?;
        let target = dir.join(name);
        // A copy of the handle is closed, so that the lock holds until the rename.
        self.file
            .try_clone()
            .and_then(nodekin_report::close)
            .and_then(|()| fs::rename(&self.path, &target))
            .and_then(|()| nodekin_report::sync_folder(dir))
            .map_err(|error| Error::cannot_write(&target, &error))
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let written = self.file.write_all(&self.opening).and_then(|()| self.file.write_all(bytes));
        written.map(|()| self.opening.clear()).map_err(|error| Error::cannot_write(&self.path, &error))
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        if !self.opening.is_empty() {
            _ = fs::remove_file(&self.path);
        }
    }
}

pub(super) fn read(path: &Path) -> Result<Contents, Fault> {
    parse(&fs::read(path).map_err(|error| Fault::Unreadable(format!("{error}; check its permissions")))?)
}

fn parse(bytes: &[u8]) -> Result<Contents, Fault> {
    let mut parts =
        bytes.strip_prefix(MAGIC.as_bytes()).ok_or(Fault::Damaged)?.splitn(2, |&byte| byte == b'\n');
    let version = parts.next().and_then(|version| str::from_utf8(version).ok()?.parse().ok());
    let version = version.ok_or(Fault::Damaged)?;
    check_version(version).map_err(Fault::Unreadable)?;
    parse_records(version, parts.next().unwrap_or_default()).ok_or(Fault::Damaged)
}

fn parse_records(version: i64, mut rest: &[u8]) -> Option<Contents> {
    let header: Header = serde_json::from_slice(take_record(&mut rest)?).ok()?;
    let mut done = BTreeMap::new();
    while let Some(payload) = take_record(&mut rest) {
        let (unit, mut bytes) = payload.split_first_chunk()?;
        let unit = u64::from_le_bytes(*unit) as usize;
        let rows = if version == 1 { Rows::from_values(bytes) } else { Rows::decode(&mut bytes)? };
        done.insert(unit, Some(rows).filter(|rows| header.layout.fits(unit, rows))?);
    }
    Some(Contents { header, done, torn: rest.len() })
}

fn record(payload: &[u8]) -> Vec<u8> {
    [&(payload.len() as u64).to_le_bytes(), payload, &Sha256::digest(payload)[..8]].concat()
}

fn take_record<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let mut after = *rest;
    let payload = take_counted(&mut after)?;
    *rest = after.strip_prefix(&Sha256::digest(payload)[..8])?;
    Some(payload)
}
