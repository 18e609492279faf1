//! `[[graph]]`: each network, with its tasks and its splits.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use nodekin_evaluate::{Consistency, Model, Scheme};
use nodekin_graph::{ClassId, Graph, Known, Labels, Network, Node};
use nodekin_load::{Labelled, Options};
use nodekin_support::memory;
use nodekin_support::text::{counted, nearest, printable, quoted};

use super::layout::{Setting, Task};
use super::models::models;
use super::{Family, Files, MAX_GRAPHS, schemes};
use crate::config::{Config, Evaluation, Key, Source};
use crate::single::ClassStats;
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
    split: Option<PathBuf>,
    held: Option<Arc<Network>>,
    pub nodes: usize,
    pub labelled: usize,
    pub tasks: Vec<Task>,
    pub schemes: Vec<Scheme>,
    pub settings: Vec<Setting>,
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
        for (name, file) in network_files(graph.path.as_ref(), &graph.options)
            .chain(graph.split.iter().map(|file| ("split", file)))
        {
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
    /// Reads the network, and checks the tasks, the splits and every method against it.
    pub fn survey(
        &mut self,
        source: &Source,
        evaluation: &Evaluation,
        files: &Files,
        families: &[Family],
        held: &mut f64,
    ) -> Result<()> {
        let section = self.section;
        let at = |key| move |error| source.error(Key("graph", section, key), error);
        let network = match &self.held {
            Some(given) => given.clone(),
            None => Arc::new(self.read(files, true).map_err(at("path"))?),
        };
        let (graph, labels) = (&network.graph, &network.labels);
        (self.nodes, self.labelled) = (graph.nodes(), labels.known.len());
        if labels.known.counts().iter().filter(|&&count| count > 0).count() < 2 {
            let reason =
                "an experiment needs labelled nodes of at least two classes; label more nodes".to_owned();
            return Err(at("labels")(Error::Input(reason)));
        }
        self.check_tasks(labels).map_err(at("one_vs_rest"))?;
        for task in 0..=self.one_vs_rest.len() {
            let (name, labels) = self.task(labels, task);
            let counts = Consistency::of(graph, &labels.known);
            let classes = ClassStats::list(&labels.classes, &counts);
            self.tasks.push(Task {
                name,
                classes,
                consistency: counts.one_step,
                two_step_consistency: counts.two_step,
            });
        }

        self.schemes = schemes::drawn(evaluation);
        if let Some(file) = &self.split {
            self.schemes.push(fixed_split(&files.find(file), &network).map_err(at("split"))?);
        }
        for scheme in &self.schemes {
            let fraction = scheme.fraction(&labels.known);
            if fraction == 0.0 || matches!(*scheme, Scheme::Folds(folds) if folds > self.labelled) {
                let (nodes, split) = (counted(self.labelled, "node"), schemes::name(scheme));
                let reason = format!(
                    "the labels of {nodes} are too few for {split}; label more, or split in another way"
                );
                return Err(at("labels")(Error::Input(reason)));
            }
            let sizes = scheme.sizes(&labels.known);
            self.settings.push(Setting {
                nodes: Some([sizes.nodes, sizes.test]),
                split: schemes::name(scheme),
                fraction,
                trials: schemes::trials(evaluation, Some(scheme)),
            });
        }

        for family in families {
            let on_this_graph = |error: Error| {
                source.error(Key("similarity", family.section, "index"), error.at(&printable(&self.name)))
            };
            family.methods[0].check(graph).map_err(|error| on_this_graph(error.into()))?;
            memory::require(
                self.memory(family, labels.classes.len()),
                &format!("one trial of {}", family.index),
            )
            .map_err(|reason| on_this_graph(Error::Input(reason)))?;
        }
        let is_first = *held == 0.0;
        *held += bytes(graph);
        if is_first || *held < MAX_HELD {
            self.held = Some(network);
        }
        Ok(())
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

    /// The bytes that one trial of the family needs.
    pub fn memory(&self, family: &Family, classes: usize) -> f64 {
        family
            .methods
            .iter()
            .map(|method| method.memory(self.nodes, self.labelled, classes))
            .fold(0.0, f64::max)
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
        let loaded = nodekin_load::load(&files.find(&self.path), &options, Labelled::Required)?;
        Ok(if log { crate::single::log_notes(loaded) } else { loaded.network })
    }

    fn check_tasks(&self, labels: &Labels) -> Result<()> {
        for (at, class) in self.one_vs_rest.iter().enumerate() {
            if !labels.classes.contains(class) {
                let guess =
                    quoted(nearest(class, labels.classes.iter().map(String::as_str)).unwrap_or_default());
                return Err(Error::Input(format!(
                    "no node has the class {}; did you mean {guess}?",
                    quoted(class)
                )));
            }
            if self.one_vs_rest[..at].contains(class) {
                return Err(Error::Input(format!("{} comes twice; keep one", quoted(class))));
            }
        }
        Ok(())
    }
}

/// Roughly what a graph holds.
fn bytes(graph: &Graph) -> f64 {
    let attributes =
        graph.attributes().map_or(0, |all| 4 * all.dense.values.len() + 8 * all.sparse.values.len());
    (16 * (graph.edges() + graph.nodes()) + attributes) as f64
}

fn fixed_split(file: &Path, network: &Network) -> Result<Scheme> {
    let split = nodekin_load::read_split(file, &network.ids)?;
    let labelled = |side: &str, mut nodes: Vec<Node>| {
        let listed = nodes.len();
        nodes.retain(|&node| network.labels.known.class_of(node).is_some());
        nodes.sort_unstable();
        if nodes.is_empty() {
            return Err(Error::Input(format!(
                "the split has no {side} node with a label; mark some as {side}"
            )));
        }
        if nodes.len() < listed {
            tracing::info!(
                "left {} without a label out of the split",
                counted(listed - nodes.len(), &format!("{side} node"))
            );
        }
        Ok(nodes)
    };
    Ok(Scheme::Fixed { train: labelled("train", split.train)?, test: labelled("test", split.test)? })
}
