//! Opens a plugin's library.

use std::collections::BTreeMap;
use std::error::Error as _;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use libloading::Library;
use nodekin_plugin::abi;
use nodekin_support::text::printable;
use sha2::{Digest, Sha256};

use super::definition::{LIBRARY_1_0, list, read_sized, text};
use crate::{Definition, Error, Plugin, Result};

pub(crate) fn load(path: &Path) -> Result<Vec<Definition>> {
    open(path).map_err(|cause| {
        Error::Refused(format!("cannot load the plugin {}: {cause}", printable(&path.to_string_lossy())))
    })
}

fn open(path: &Path) -> Result<Vec<Definition>, String> {
    let unreadable = |error| format!("{error}; name the built library, such as target/release/libmine.so");
    // The system would look for a bare file name along its own search path.
    let whole = path.canonicalize().map_err(unreadable)?;
    let bytes = fs::read(&whole).map_err(unreadable)?;
    let sha256 = format!("{:x}", Sha256::digest(&bytes));
    not_cut_short(&bytes)?;
    not_rebuilt(&whole, &sha256)?;

    // SAFETY: a plugin is trusted native code, loaded only because the user named it.
    let library = unsafe { open_library(&whole) }.map_err(|error| {
        let cause = error.source().map_or_else(|| error.to_string(), ToString::to_string);
        format!("it is not a library that this machine can load ({})", printable(&cause))
    })?;
    // Nothing is unloaded: the descriptors, and perhaps the plugin's threads, live on.
    let library: &Library = Box::leak(Box::new(library));
    // SAFETY: this is the entry point's type in every version of the ABI.
    let entry = unsafe { library.get::<unsafe extern "C" fn() -> *const abi::Library>(b"nodekin_plugin\0") };
    let entry =
        entry.map_err(|_| "it is no nodekin plugin: it does not export `nodekin_plugin`".to_owned())?;

    // SAFETY: only the prefix, which every version has, is read until it has shown that the rest is there.
    let (version, indices) = unsafe {
        let raw = entry();
        if raw.is_null() {
            return Err("its entry point returned a null pointer".to_owned());
        }
        let (major, size) = (raw.cast::<u32>().read(), raw.cast::<u64>().add(1).read());
        if major != abi::MAJOR {
            let own = abi::MAJOR;
            return Err(format!(
                "it was built for major version {major} of the plugin ABI, not {own}; rebuild it for this nodekin"
            ));
        }
        let raw = read_sized(raw, size, LIBRARY_1_0, "its descriptor")?;
        (text(raw.version)?, list(raw.indices, raw.index_count)?)
    };
    let plugin = Plugin { path: path.to_owned(), version, sha256 };
    let mut definitions: Vec<Definition> = Vec::new();
    for &raw in indices {
        // SAFETY: the library's descriptor lists it as an index.
        let definition = unsafe { Definition::read(raw, Some(plugin.clone())) }?;
        if definitions.iter().any(|earlier| earlier.name == definition.name) {
            return Err(format!("it offers two indices named {}", definition.name));
        }
        definitions.push(definition);
    }
    if definitions.is_empty() { Err("it offers no index".to_owned()) } else { Ok(definitions) }
}

/// Binds every symbol now, so that a missing one is an error here and not a crash in mid-run.
#[cfg(unix)]
unsafe fn open_library(path: &Path) -> Result<Library, libloading::Error> {
    use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
    // SAFETY: the caller's promise.
    unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) }.map(Into::into)
}

#[cfg(not(unix))]
unsafe fn open_library(path: &Path) -> Result<Library, libloading::Error> {
    // SAFETY: the caller's promise.
    unsafe { Library::new(path) }
}

/// The system maps a half-copied library and then crashes on it. An ELF file ends with its section table.
fn not_cut_short(bytes: &[u8]) -> Result<(), String> {
    let Some(header) = bytes.get(..64).filter(|header| header.starts_with(b"\x7fELF\x02\x01")) else {
        return Ok(());
    };
    let number = |at: usize, size: usize| {
        header[at..at + size].iter().rev().fold(0u128, |n, &byte| n << 8 | u128::from(byte))
    };
    let (table, entry_size, entries) = (number(0x28, 8), number(0x3A, 2), number(0x3C, 2));
    match table + entry_size * entries {
        end if end > bytes.len() as u128 => {
            Err(format!("it is cut short, at {} of {end} bytes; build or copy it again", bytes.len()))
        }
        _ => Ok(()),
    }
}

/// For a path that it has opened before, the system hands back the old code.
fn not_rebuilt(path: &Path, sha256: &str) -> Result<(), String> {
    static OPENED: Mutex<BTreeMap<PathBuf, String>> = Mutex::new(BTreeMap::new());
    let mut opened = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
    if opened.entry(path.to_owned()).or_insert_with(|| sha256.to_owned()) == sha256 {
        Ok(())
    } else {
        Err("it has changed since this process loaded it; restart the process, or copy it to a new name"
            .to_owned())
    }
}
