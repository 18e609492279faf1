//! Keeping runs out of each other's way, and away from their own inputs.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use nodekin_support::text::shown;

use crate::{Error, Result};

/// Holds a folder until the file is dropped or the process dies. Shards share it; anything else needs it alone.
pub(super) fn folder(dir: &Path, alone: bool) -> Result<File> {
    let path = dir.join(".lock");
    let file = File::options().read(true).append(true).create(true).open(&path);
    let file = file.map_err(|error| Error::cannot_write(dir, &error))?;
    held(
        if alone { file.try_lock() } else { file.try_lock_shared() },
        &format!("the folder {}", shown(dir)),
    )?;
    Ok(file)
}

/// Some cluster file systems have no locks. The run goes on there: the checksums still expose a clash.
pub(super) fn held(attempt: Result<(), TryLockError>, what: &str) -> Result<()> {
    match attempt {
        Err(TryLockError::WouldBlock) => Err(Error::Input(format!(
            "another nodekin is working on {what}; wait for it, or choose another folder with -o"
        ))),
        _ => Ok(()),
    }
}

/// Refuses outputs, each given with its flag, that would replace an input or each other.
pub fn check_outputs(outputs: &[(&str, &Path)], inputs: &[PathBuf]) -> Result<()> {
    for (at, &(flag, output)) in outputs.iter().enumerate() {
        refuse_to_overwrite(output, inputs)?;
        let is_same = |other: &Path| other == output || nodekin_report::same_target(other, output);
        if let Some((other, _)) = outputs[..at].iter().find(|(_, other)| is_same(other)) {
            return Err(Error::Input(format!(
                "{other} and {flag} name the same file, {}; give each its own",
                shown(output)
            )));
        }
    }
    Ok(())
}

/// Refuses an output that is one of the inputs, by whatever path or link.
pub fn refuse_to_overwrite(output: &Path, inputs: &[PathBuf]) -> Result<()> {
    match identity(output).and_then(|own| inputs.iter().find(|input| identity(input).as_ref() == Some(&own)))
    {
        Some(input) => Err(Error::Input(format!(
            "writing {} would overwrite the input {}; choose another name",
            shown(output),
            shown(input)
        ))),
        None => Ok(()),
    }
}

#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    let path = if path == Path::new("-") { Path::new("/dev/stdin") } else { path };
    path.metadata().ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}
