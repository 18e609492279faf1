//! `[[graph]]`: each network, and how it is read.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use nodekin_evaluate::{Model, Scheme};
use nodekin_graph::{ClassId, Graph, Known, Labels, Network};
use nodekin_load::{Labelled, Options, SeedSet};
use nodekin_support::text::quoted;

use super::layout::{Setting, Task};
use super::models::models;
use super::{Files, MAX_GRAPHS};
use crate::config::{Config, Key, Source};
use crate::{Error, Result};

/// Networks are kept from the check to the run up to this many bytes, and past that read again.
const MAX_HELD: f64 = 1e9;

/// One network of the experiment. [`Dataset::survey`] fills in the fields from `nodes` on.
#[derive(Default)]
pub(super) struct Dataset {
    pub section: usize,
    pub name: String,
    /// A model's swept parameters.
    pub swept: String,
    pub one_vs_rest: Vec<String>,
    model: Option<Model>,
    path: PathBuf,
    options: Options,
    pub split: Option<PathBuf>,
    pub seeds: Option<PathBuf>,
    held: Option<Arc<Network>>,
    pub nodes: usize,
    /// Those of a ranking that are large enough to split.
    pub sets: Vec<SeedSet>,
    pub tasks: Vec<Task>,
    pub schemes: Vec<Scheme>,
    pub settings: Vec<Setting>,
    /// What one trial needs, by family and task.
    pub trial_bytes: Vec<Vec<f64>>,
}

/// Also writes the default names into `config`.
pub(super) fn datasets(
    source: &Source,
    config: &mut Config,
    files: &mut Files,
    networks: &BTreeMap<PathBuf, Arc<Network>>,
) -> Result<Vec<Dataset>> {
    let (mut datasets, mut names) = (Vec::new(), BTreeSet::new());
    for (section, graph) in config.graph.iter_mut().enumerate() {
        let key = |key| Key("graph", section, key);
        if graph.path.is_some() == graph.model.is_some() {
            return source.refuse(key("path"), "a [[graph]] needs either path = \"FILE\" or model = { … }");
        }
        if graph.model.is_some() && graph.options != Options::default() {
            return source.refuse(
                key("model"),
                "a model brings its own edges and labels; leave out the keys that describe files",
            );
        }
        let others = [("split", &graph.split), ("seeds", &graph.seeds)];
        let others = others.into_iter().filter_map(|(name, file)| Some((name, file.as_ref()?)));
        for (name, file) in network_files(graph.path.as_ref(), &graph.options).chain(others) {
            files.add_input(file).map_err(|error| source.error(key(name), error))?;
        }
        let stem =
            graph.path.as_deref().and_then(Path::file_prefix).map(|stem| stem.to_string_lossy().into_owned());
        let name = graph.name.get_or_insert(stem.unwrap_or_else(|| "model".to_owned())).clone();
        let variants = match graph.model.as_ref().map(models) {
            None => vec![(String::new(), None)],
            Some(Some(models)) if datasets.len() + models.len() <= MAX_GRAPHS => models,
            _ => {
                return source.refuse(
                    key("model"),
                    format!("the sweep has more than {MAX_GRAPHS} networks; use fewer values"),
                );
            }
        };
        for (swept, model) in variants {
            model
                .iter()
                .try_for_each(|model| model.check().map(drop))
                .or_else(|reason| source.refuse(key("model"), reason))?;
            if name.trim().is_empty() {
                return source.refuse(key("name"), "the name is empty; give one, or leave the key out");
            }
            let name = if swept.is_empty() { name.clone() } else { format!("{name}:{swept}") };
            if !names.insert(name.clone()) {
                return source.refuse(
                    key("name"),
                    format!(
                        "two graphs are called {}; give each its own name, and sweep no value twice",
                        quoted(&name)
                    ),
                );
            }
            let one_vs_rest = graph.one_vs_rest.0.iter().map(ToString::to_string).collect();
            let (path, options, split) =
                (graph.path.clone().unwrap_or_default(), graph.options.clone(), graph.split.clone());
            datasets.push(Dataset {
                section,
                name,
                swept,
                one_vs_rest,
                model,
                held: networks.get(&path).cloned(),
                path,
                options,
                split,
                seeds: graph.seeds.clone(),
                ..Dataset::default()
            });
        }
    }
    Ok(datasets)
}

/// The files that a network is read from, each with its key.
fn network_files<'a>(
    path: Option<&'a PathBuf>,
    options: &'a Options,
) -> impl Iterator<Item = (&'static str, &'a PathBuf)> {
    let labels = options.labels.iter().map(|file| ("labels", file));
    let attributes = options.attributes.iter().map(|file| ("attributes", file));
    path.map(|file| ("path", file)).into_iter().chain(labels).chain(attributes)
}

impl Dataset {
    /// The network as it is first read, with its notes.
    pub fn first_reading(&self, files: &Files) -> Result<Arc<Network>> {
        self.held.clone().map_or_else(|| self.read(files, true).map(Arc::new), Ok)
    }

    /// Keeps the network for the run, if it is the first or the `held` bytes allow it.
    pub fn hold(&mut self, network: Arc<Network>, held: &mut f64) {
        let is_first = *held == 0.0;
        *held += bytes(&network.graph);
        if is_first || *held < MAX_HELD {
            self.held = Some(network);
        }
    }

    pub fn network(&self, files: &Files) -> Result<Arc<Network>> {
        if let Some(network) = &self.held {
            return Ok(network.clone());
        }
        let network = self.read(files, false)?;
        for (_, file) in network_files(self.model.is_none().then_some(&self.path), &self.options) {
            files.unchanged(file)?;
        }
        Ok(Arc::new(network))
    }

    /// A task's name and labels: the one-vs-rest tasks come first, and then `all`.
    pub fn task(&self, labels: &Labels, task: usize) -> (String, Labels) {
        let Some(class) = self.one_vs_rest.get(task) else { return ("all".to_owned(), labels.clone()) };
        let pairs = labels
            .known
            .iter()
            .map(|(node, own)| (node, ClassId((labels.classes[own.index()] != *class).into())));
        let rest = if class == "rest" { "not rest" } else { "rest" };
        (
            format!("{class}-vs-rest"),
            Labels { classes: vec![class.clone(), rest.to_owned()], known: Known::new(2, pairs), sets: None },
        )
    }

    fn read(&self, files: &Files, log: bool) -> Result<Network> {
        if let Some(model) = &self.model {
            return Ok(model.generate().map_err(Error::Input)?.0);
        }
        let options = Options {
            labels: self.options.labels.as_ref().map(|file| files.find(file)),
            attributes: self.options.attributes.iter().map(|file| files.find(file)).collect(),
            ..self.options.clone()
        };
        let labelled = if self.seeds.is_some() { Labelled::No } else { Labelled::Required };
        let loaded = nodekin_load::load(&files.find(&self.path), &options, labelled)?;
        Ok(if log { crate::single::log_notes(loaded) } else { loaded.network })
    }
}

/// Roughly what a graph holds.
fn bytes(graph: &Graph) -> f64 {
    let attributes =
        graph.attributes().map_or(0, |all| 4 * all.dense.values.len() + 8 * all.sparse.values.len());
    (16 * (graph.edges() + graph.nodes()) + attributes) as f64
}
