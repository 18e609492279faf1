//! `manifest.toml`: where a folder's results came from.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use nodekin_report::Provenance;
use nodekin_support::text::{printable, shown};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{Error, Result};

/// The version of the result folder, its shards and its checkpoints.
pub(crate) const FORMAT_VERSION: u32 = 2;
pub(crate) const FILE: &str = "manifest.toml";

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Manifest {
    pub format_version: u32,
    pub program_version: String,
    /// The config's file name.
    pub source: String,
    /// A checksum of the config, the inputs and the plugins. Work with another fingerprint is never mixed in.
    pub fingerprint: String,
    /// The revision of each method, by its label, where that is above 1.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub revisions: BTreeMap<String, u32>,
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
        // The recipe is that of format 1, so that its checkpoints are found.
        let fingerprint = Sha256::digest(format!("1\n{config}\n{}", files.collect::<String>()));
        Self {
            format_version: FORMAT_VERSION,
            program_version: env!("CARGO_PKG_VERSION").to_owned(),
            source: source.to_owned(),
            fingerprint: format!("{fingerprint:x}"),
            revisions: BTreeMap::new(),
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
            refuse(format!("it is damaged ({}); remove it, and run the experiment again", error.message()))
        };
        let table: toml::Table = text.parse().map_err(damaged)?;
        check_version(table.get("format_version").and_then(toml::Value::as_integer).unwrap_or(0))
            .map_err(refuse)?;
        table.try_into().map_err(damaged)
    }

    /// Refuses a folder whose `manifest.toml` is a user's own file, or that of a later release.
    pub fn check_replaceable(dir: &Path) -> Result<()> {
        let path = dir.join(FILE);
        if !path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0) {
            return Ok(());
        }
        let table = fs::read_to_string(&path).ok().and_then(|text| text.parse::<toml::Table>().ok());
        let keys = ["format_version", "program_version", "fingerprint"];
        match table.filter(|table| keys.iter().all(|&key| table.contains_key(key))) {
            Some(table) => check_version(table["format_version"].as_integer().unwrap_or(0))
                .map_err(|reason| Error::Input(reason).at(&shown(&path))),
            None => Err(nodekin_report::Error::not_ours(&path).into()),
        }
    }

    /// For results that are written now, whatever the format of the shards that they come from.
    pub fn text(&self) -> String {
        toml::to_string(&Self { format_version: FORMAT_VERSION, ..self.clone() }).unwrap_or_default()
    }

    pub fn revision(&self, method: &str) -> u32 {
        self.revisions.get(method).copied().unwrap_or(1)
    }

    /// A method that has a later revision here than in `other`.
    pub fn ahead_of(&self, other: &Self) -> Option<&str> {
        let mut methods = self.revisions.keys().map(String::as_str);
        methods.find(|method| self.revision(method) > other.revision(method))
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
            None => match self.ahead_of(other).or(other.ahead_of(self)) {
                Some(method) => format!("another revision of {}", printable(method)),
                None => "another version of nodekin".to_owned(),
            },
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
