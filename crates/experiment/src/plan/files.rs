//! The files that a config names, and their checksums.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use nodekin_similarity::Plugin;
use nodekin_support::text::shown;
use sha2::{Digest, Sha256};

use crate::manifest::Input;
use crate::{Error, Result};

pub(super) struct Files {
    base: PathBuf,
    moved: BTreeMap<PathBuf, PathBuf>,
    pub inputs: Vec<Input>,
    pub plugins: Vec<Input>,
}

impl Files {
    pub fn new(base: &Path, moved: BTreeMap<PathBuf, PathBuf>) -> Self {
        Self { base: base.to_owned(), moved, inputs: Vec::new(), plugins: Vec::new() }
    }

    /// Where a path of the config leads. It may go on into an archive that has moved.
    pub fn find(&self, written: &Path) -> PathBuf {
        let moved = written.ancestors().find_map(|stored| {
            let mut found = self.moved.get(stored)?.clone();
            found.extend(written.strip_prefix(stored).ok()?);
            Some(found)
        });
        moved.unwrap_or_else(|| self.base.join(written))
    }

    pub fn add_input(&mut self, written: &Path) -> Result<()> {
        nodekin_load::check_input(&self.find(written))?;
        let stored = self.stored(written);
        let path = stored.to_string_lossy().into_owned();
        if self.inputs.iter().all(|input| input.path != path) {
            self.inputs.push(Input { path, sha256: checksum(&self.find(stored))?, version: None });
        }
        Ok(())
    }

    pub fn add_plugin(&mut self, written: &Path, plugin: &Plugin) {
        let path = written.to_string_lossy().into_owned();
        let entry = Input { path, sha256: plugin.sha256.clone(), version: Some(plugin.version.clone()) };
        if !self.plugins.contains(&entry) {
            self.plugins.push(entry);
        }
    }

    /// Refuses a file that is no longer the one that the manifest describes.
    pub fn unchanged(&self, written: &Path) -> Result<()> {
        let stored = self.stored(written);
        let now = checksum(&self.find(stored))?;
        if self.inputs.iter().any(|input| Path::new(&input.path) == stored && input.sha256 == now) {
            return Ok(());
        }
        Err(Error::Input(format!("{} has changed since the run began; start the run again", shown(stored))))
    }

    /// The path as far as it is on the disk: `data.zip` for `data.zip/edges.csv`.
    fn stored<'a>(&self, written: &'a Path) -> &'a Path {
        written.ancestors().find(|path| self.find(path).is_file()).unwrap_or(written)
    }
}

/// The SHA-256 of a file, or of the names and checksums of the parts in a folder.
pub(crate) fn checksum(path: &Path) -> Result<String> {
    let refuse = |reason: &dyn ToString| Error::Input(reason.to_string()).at(&shown(path));
    let mut hasher = Sha256::new();
    if path.is_dir() {
        let names =
            fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
        let mut names: Vec<_> = names.map_err(|error| refuse(&error))?;
        names.sort();
        for name in names {
            let (part, name) = (path.join(&name), name.to_string_lossy());
            // Spark leaves marks such as `_SUCCESS` beside the parts, and names a partition `COLUMN=VALUE`.
            let is_read = if part.is_dir() { name.contains('=') } else { !name.starts_with(['.', '_']) };
            if is_read {
                hasher.update(format!("{}  {name}\n", checksum(&part)?));
            }
        }
    } else if path.metadata().map_err(|error| refuse(&error))?.is_file() {
        let copied = File::open(path).and_then(|mut file| io::copy(&mut file, &mut hasher));
        copied.map_err(|error| refuse(&error))?;
    } else {
        return Err(refuse(
            &"an experiment reads its inputs more than once, so this must be an ordinary file",
        ));
    }
    Ok(format!("{:x}", hasher.finalize()))
}
