//! The file behind checkpoints and shards.
//!
//! It opens with the line `nodekin journal VERSION`. Then come records, each a length, that many bytes,
//! and the first 8 bytes of their SHA-256. The first record is the [`Header`] in JSON. Each later one is a
//! unit's number and its rows. Numbers are 8 bytes, little-endian. A crash can only tear the last record.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use nodekin_support::text::shown;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Shard, lock};
use crate::manifest::{FORMAT_VERSION, check_version};
use crate::plan::Layout;
use crate::{Error, Result, Rows};

const MAGIC: &str = "nodekin journal ";

#[derive(Deserialize, Serialize)]
pub(super) struct Header {
    pub shard: Option<Shard>,
    pub layout: Layout,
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
        let mut file = File::options().read(true).append(true).create(true).open(path).map_err(failed)?;
        lock::held(file.try_lock(), &format!("this shard in {}", shown(path.parent().unwrap_or(path))))?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(failed)?;
        let same_plan =
            |old: &Contents| old.header.layout.manifest.fingerprint == header.layout.manifest.fingerprint;
        let (length, opening, done) = match parse(&bytes).ok().filter(same_plan) {
            Some(old) => (bytes.len() - old.torn, Vec::new(), old.done),
            None => {
                let header = serde_json::to_vec(header).map_err(|error| failed(error.into()))?;
                (
                    0,
                    [format!("{MAGIC}{FORMAT_VERSION}\n").into_bytes(), record(&header)].concat(),
                    BTreeMap::new(),
                )
            }
        };
        file.set_len(length as u64).map_err(failed)?;
        Ok((Self { path: path.to_owned(), file, opening }, done))
    }

    pub fn append(&mut self, unit: usize, rows: &Rows) -> Result<()> {
        let numbers: Vec<u64> = [unit as u64]
            .into_iter()
            .chain(rows.as_flattened().iter().map(|value| value.to_bits()))
            .collect();
        self.write(&record(
            numbers.iter().map(|number| number.to_le_bytes()).collect::<Vec<_>>().as_flattened(),
        ))
    }

    /// Gives the finished journal its lasting name.
    pub fn seal(mut self, name: &Path) -> Result<()> {
        self.write(&[])?;
        self.file
            .sync_all()
            .and_then(|()| fs::rename(&self.path, name))
            .map_err(|error| Error::cannot_write(name, &error))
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

/// The error says what is wrong with the file.
pub(super) fn read(path: &Path) -> Result<Contents, String> {
    parse(&fs::read(path).map_err(|error| error.to_string())?)
}

fn parse(bytes: &[u8]) -> Result<Contents, String> {
    let damaged = || "it is damaged".to_owned();
    let mut parts =
        bytes.strip_prefix(MAGIC.as_bytes()).ok_or_else(damaged)?.splitn(2, |&byte| byte == b'\n');
    check_version(
        parts.next().and_then(|version| str::from_utf8(version).ok()?.parse().ok()).ok_or_else(damaged)?,
    )?;
    let mut rest = parts.next().unwrap_or_default();
    let header: Header =
        take_record(&mut rest).and_then(|json| serde_json::from_slice(json).ok()).ok_or_else(damaged)?;
    let mut done = BTreeMap::new();
    while let Some(payload) = take_record(&mut rest) {
        let (unit, values) = payload.split_first_chunk().ok_or_else(damaged)?;
        let (unit, values) = (u64::from_le_bytes(*unit) as usize, values.as_chunks::<8>().0);
        let rows: Rows = values.as_chunks::<4>().0.iter().map(|row| row.map(f64::from_le_bytes)).collect();
        header.layout.units.get(unit).filter(|planned| planned.rows() == rows.len()).ok_or_else(damaged)?;
        done.insert(unit, rows);
    }
    Ok(Contents { header, done, torn: rest.len() })
}

fn record(payload: &[u8]) -> Vec<u8> {
    [&(payload.len() as u64).to_le_bytes(), payload, &Sha256::digest(payload)[..8]].concat()
}

fn take_record<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let (length, after) = rest.split_first_chunk()?;
    let (payload, after) = after.split_at_checked(usize::try_from(u64::from_le_bytes(*length)).ok()?)?;
    *rest = after.strip_prefix(&Sha256::digest(payload)[..8])?;
    Some(payload)
}
