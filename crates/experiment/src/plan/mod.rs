//! From a config to a checked plan: every file read, every method checked against every graph, and the
//! work cut into units. The cuts depend on the config and its inputs alone, never on threads or shards,
//! so whoever does a unit gets the same numbers.

mod execute;
mod family;
mod files;
mod graphs;
mod layout;
mod methods;
mod models;
mod question;
mod reuse;
mod rows;
mod schemes;
mod sets;
mod survey;
mod trials;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use execute::Prepared;
use family::Family;
use files::Files;
pub(crate) use files::checksum;
use graphs::Dataset;
pub(crate) use layout::Layout;
use nodekin_evaluate::Question;
use nodekin_graph::Network;
use nodekin_support::text::shown;
pub use rows::Rows;
pub(crate) use rows::take_counted;

use crate::config::{Key, Source};
use crate::manifest::Manifest;
use crate::single::log;
use crate::{Error, Result};

/// Limits on a sweep, far above real use.
const MAX_GRAPHS: usize = 10_000;
const MAX_METHODS: usize = 10_000;
const MAX_CELLS: usize = 1_000_000;
const MAX_TRIALS: usize = 100_000_000;

pub struct Plan {
    pub(crate) layout: Layout,
    fingerprint: String,
    source: Source,
    path: PathBuf,
    files: Files,
    datasets: Vec<Dataset>,
    families: Vec<Family>,
    question: Question,
    seed: u64,
    /// Bytes for trials in progress.
    budget: f64,
    report_dir: Option<PathBuf>,
}

impl Plan {
    pub fn read(path: &Path) -> Result<Self> {
        let (text, notes) = nodekin_load::read_text(path)?;
        log(&notes);
        Self::new(path, text, BTreeMap::new())
    }

    /// The plan of the config `text`, which came from `path`. `moved` says where the files that it
    /// names are now, as on a worker that was sent copies.
    pub fn new(path: &Path, text: String, moved: BTreeMap<PathBuf, PathBuf>) -> Result<Self> {
        Self::with_networks(path, text, moved, &BTreeMap::new())
    }

    /// As [`Self::new`], with some networks already in memory, by their `path` as the config wrote it.
    /// Those files are checksummed but not read.
    pub fn with_networks(
        path: &Path,
        text: String,
        moved: BTreeMap<PathBuf, PathBuf>,
        networks: &BTreeMap<PathBuf, Arc<Network>>,
    ) -> Result<Self> {
        let _span = tracing::info_span!("plan").entered();
        let source = Source { file: shown(path), text };
        let mut config = source.parse()?;
        let mut files = Files::new(path.parent().unwrap_or(Path::new("")), moved);
        let question = question::resolve(&source, &mut config)?;
        let families = methods::families(&source, &mut config, &question, &mut files)?;
        schemes::resolve(&source, &mut config)?;
        let mut datasets = graphs::datasets(&source, &mut config, &mut files, networks)?;
        let budget = 1e6 * config.evaluation.memory_mb.unwrap_or_default() as f64;

        let methods: usize = families.iter().map(Family::len).sum();
        let tasks: usize = datasets.iter().map(|dataset| 1 + dataset.one_vs_rest.len()).sum();
        let (settings, trials) = schemes::size(&config.evaluation);
        let (cells, trials) = [settings, trials].map(|count| count * (methods * tasks) as f64).into();
        if cells > MAX_CELLS as f64 || trials > MAX_TRIALS as f64 {
            let reason = format!(
                "the sweep has {cells} cells with {trials} trials in all, and the limits are {MAX_CELLS} and {MAX_TRIALS}; \
                 split it into several configs"
            );
            return source.refuse(Key("evaluation", 0, "trials"), reason);
        }
        nodekin_support::memory::require(300.0 * trials, "holding the results").map_err(Error::Input)?;

        let resolved = toml::Table::try_from(&config)
            .map_err(|error| Error::Input(error.to_string()).at(&source.file))?;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let mut layout = Layout::new(
            Manifest::new(&name, resolved, files.inputs.clone(), files.plugins.clone()),
            &question,
            &families,
        );
        let mut held = 0.0;
        for dataset in &mut datasets {
            let network = dataset.survey(&source, &config.evaluation, &files, &families)?;
            dataset.hold(network, &mut held);
            layout.add(dataset, &families, budget);
        }
        let report_dir = config.report.dir.map(|dir| files.find(&dir));
        Ok(Self {
            fingerprint: layout.checksum(),
            layout,
            source,
            path: path.to_owned(),
            files,
            datasets,
            families,
            question,
            seed: config.evaluation.seed,
            budget,
            report_dir,
        })
    }

    /// The config's own folder for the results, or else `results/NAME`.
    pub fn default_dir(&self) -> PathBuf {
        self.report_dir
            .clone()
            .unwrap_or_else(|| Path::new("results").join(self.path.file_stem().unwrap_or_default()))
    }

    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// Two plans with the same fingerprint have the same units, and give the same numbers.
    pub fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    /// Each input and plugin: its path as the config wrote it, and where it is.
    pub fn files(&self) -> impl Iterator<Item = (&Path, PathBuf)> {
        let written = self.files.inputs.iter().chain(&self.files.plugins).map(|file| Path::new(&file.path));
        written.map(|written| (written, self.files.find(written)))
    }

    /// The files that must not be overwritten.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        self.files().map(|file| file.1).chain([self.path.clone()]).collect()
    }
}
