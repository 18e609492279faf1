//! `manifest.toml`: where a folder's results came from.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use nodekin_report::Provenance;
use nodekin_support::text::shown;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{Error, Result};

/// The version of the result folder, its shards and its checkpoints.
pub(crate) const FORMAT_VERSION: u32 = 1;
/// Raised whenever a release gives other numbers for the same config, or cuts a plan into other units.
/// Releases with the same revision resume and merge each other's work.
const REVISION: u32 = 1;
pub(crate) const FILE: &str = "manifest.toml";

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Manifest {
    pub format_version: u32,
    pub program_version: String,
    /// The config's file name.
    pub source: String,
    /// A checksum of all that the numbers depend on. Work with another fingerprint is never mixed in.
    pub fingerprint: String,
    #[serde(default, rename = "input", skip_serializing_if = "Vec::is_empty")]
    pub inputs: Vec<Input>,
    #[serde(default, rename = "plugin", skip_serializing_if = "Vec::is_empty")]
    pub plugins: Vec<Input>,
    pub config: toml::Table,
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(crate) struct Input {
    /// As the config wrote it.
    pub path: String,
    pub sha256: String,
    /// A plugin's own version.
    pub version: Option<String>,
}

impl Manifest {
    pub fn new(source: &str, config: toml::Table, inputs: Vec<Input>, plugins: Vec<Input>) -> Self {
        let files = inputs.iter().chain(&plugins).map(|file| file.sha256.as_str());
        let fingerprint = Sha256::digest(format!("{REVISION}\n{config}\n{}", files.collect::<String>()));
        Self {
            format_version: FORMAT_VERSION,
            program_version: env!("CARGO_PKG_VERSION").to_owned(),
            source: source.to_owned(),
            fingerprint: format!("{fingerprint:x}"),
            inputs,
            plugins,
            config,
        }
    }

    pub fn read(dir: &Path) -> Result<Self> {
        let path = dir.join(FILE);
        let refuse = |reason: String| Error::Input(reason).at(&shown(&path));
        let text = fs::read_to_string(&path).map_err(|error| {
            refuse(format!("{error}; name a folder that `nodekin run` or `nodekin merge` has finished"))
        })?;
        let damaged = |error: toml::de::Error| {
            refuse(format!("it is damaged ({}); run the experiment again", error.message()))
        };
        let table: toml::Table = text.parse().map_err(damaged)?;
        check_version(table.get("format_version").and_then(toml::Value::as_integer).unwrap_or(0))
            .map_err(refuse)?;
        table.try_into().map_err(damaged)
    }

    pub fn text(&self) -> String {
        toml::to_string(self).unwrap_or_default()
    }

    pub fn provenance(&self) -> Provenance {
        Provenance {
            title: Path::new(&self.source).file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            version: self.program_version.clone(),
            command: format!("nodekin run {}", self.source),
            config: self.config.to_string(),
            inputs: self
                .inputs
                .iter()
                .chain(&self.plugins)
                .map(|file| (file.path.clone(), file.sha256.clone()))
                .collect(),
        }
    }

    /// What differs from `other`, in words.
    pub fn change_from(&self, other: &Self) -> String {
        let files =
            |manifest: &'_ Self| manifest.inputs.iter().chain(&manifest.plugins).cloned().collect::<Vec<_>>();
        match files(self).into_iter().find(|file| !files(other).contains(file)) {
            _ if self.config != other.config => "another config".to_owned(),
            Some(file) => format!("another {}", shown(Path::new(&file.path))),
            None => "another version of nodekin".to_owned(),
        }
    }
}

pub(crate) fn check_version(found: i64) -> Result<(), String> {
    if found > FORMAT_VERSION.into() {
        return Err(format!(
            "it has format version {found}, and this nodekin reads up to {FORMAT_VERSION}; upgrade nodekin"
        ));
    }
    Ok(())
}

pub(crate) fn checksum(path: &Path) -> Result<String> {
    nodekin_load::check_input(path)?;
    let refuse = |reason: String| Error::Input(reason).at(&shown(path));
    if !path.is_file() {
        return Err(refuse(
            "an experiment reads its inputs more than once, so this must be an ordinary file".to_owned(),
        ));
    }
    let mut hasher = Sha256::new();
    File::open(path)
        .and_then(|mut file| io::copy(&mut file, &mut hasher))
        .map_err(|error| refuse(error.to_string()))?;
    Ok(format!("{:x}", hasher.finalize()))
}
