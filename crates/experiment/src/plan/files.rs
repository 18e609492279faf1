//! The files that a config names, and their checksums.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use nodekin_similarity::Plugin;
use nodekin_support::text::shown;

use crate::manifest::{Input, checksum};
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

    pub fn find(&self, written: &Path) -> PathBuf {
        self.moved.get(written).cloned().unwrap_or_else(|| self.base.join(written))
    }

    pub fn add_input(&mut self, written: &Path) -> Result<()> {
        let path = written.to_string_lossy().into_owned();
        if self.inputs.iter().all(|input| input.path != path) {
            self.inputs.push(Input { path, sha256: checksum(&self.find(written))?, version: None });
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
        let now = checksum(&self.find(written))?;
        if self.inputs.iter().any(|input| Path::new(&input.path) == written && input.sha256 == now) {
            return Ok(());
        }
        Err(Error::Input(format!("{} has changed since the run began; start the run again", shown(written))))
    }
}
