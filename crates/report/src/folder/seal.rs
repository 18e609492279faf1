//! A format version and a checksum in the footer of each result file.
//!
//! Polars neither notices a changed number nor survives every damaged page, so a file is checked before
//! it is parsed. The CRC-32 is that of the whole file, with its own digits as zeros.

use memchr::memmem;
use polars_parquet::write::KeyValue;

pub(super) const FORMAT_KEY: &str = "nodekin_format";
pub(super) const FORMAT: &str = "2";
/// Format 1 has no baseline, sizes or approximations.
pub(super) const READABLE: [&str; 2] = ["1", FORMAT];
const CHECKSUM_KEY: &str = "nodekin_checksum";
const PREFIX: &str = "crc32:";
const BLANK: &str = "00000000";

/// The footer's entries, with room for [`seal`] to fill in.
pub(super) fn footer() -> Vec<KeyValue> {
    let entries = [(FORMAT_KEY, FORMAT.to_owned()), (CHECKSUM_KEY, format!("{PREFIX}{BLANK}"))];
    entries.map(|(key, value)| KeyValue::new(key.into(), value)).into()
}

pub(super) fn seal(file: &mut [u8]) {
    let at = digits_at(file).expect("the file was written with our footer");
    let checksum = checksum(file, at);
    file[at..][..BLANK.len()].copy_from_slice(checksum.as_bytes());
}

/// A file that another program saved again has no checksum, and passes.
pub(super) fn is_broken(file: &[u8]) -> bool {
    digits_at(file).is_some_and(|at| !file[at..].starts_with(checksum(file, at).as_bytes()))
}

/// Whether nodekin wrote this file, and nothing has changed it since.
pub(super) fn is_intact(file: &[u8]) -> bool {
    digits_at(file).is_some() && !is_broken(file)
}

/// In the footer a value follows its key after two bytes: its field's tag and its length.
fn digits_at(file: &[u8]) -> Option<usize> {
    let value = memmem::rfind(file, CHECKSUM_KEY.as_bytes())? + CHECKSUM_KEY.len() + 2;
    let found = file.get(value..value + PREFIX.len() + BLANK.len())?;
    found.starts_with(PREFIX.as_bytes()).then_some(value + PREFIX.len())
}

fn checksum(file: &[u8], digits_at: usize) -> String {
    let mut crc = flate2::Crc::new();
    for part in [&file[..digits_at], BLANK.as_bytes(), &file[digits_at + BLANK.len()..]] {
        crc.update(part);
    }
    format!("{:08x}", crc.sum())
}
