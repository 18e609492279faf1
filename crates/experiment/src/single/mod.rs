//! Questions about one network: its labels, the reason for one of them, a node's likes, and its counts.

mod classify;
mod explain;
mod nodes;
mod rank;
mod similar;
mod stats;

use std::num::NonZeroUsize;
use std::path::PathBuf;

pub use classify::{Classified, classify};
pub use explain::{Attribute, Explained, Influence, Part, Vote, explain};
use nodekin_classify::{Classifier, Decisions, Method, Shortlister, TrainingSet};
use nodekin_graph::{LabelSets, Network};
use nodekin_load::Loaded;
use nodekin_similarity::Registry;
use nodekin_support::memory;
pub use nodes::Shown;
pub use rank::{RankRequest, Rankings, read_seeds};
pub use similar::{Alike, Similar, similar};
pub use stats::{ClassStats, Stats, stats};

use crate::{Error, Result};

/// How to label a network, checked before any file is read.
#[derive(Clone, Debug)]
pub struct Request {
    pub method: Method,
    pub seed: u64,
    /// Whether a node without evidence gets the commonest known class.
    pub fall_back_on_majority: bool,
    /// How many of its likeliest classes each node lists, in place of a column for each class.
    pub top: Option<NonZeroUsize>,
}

impl Request {
    pub fn new(index: Option<&str>, rule: Option<&str>, plugins: &[PathBuf]) -> Result<Self> {
        let (index, rule) = (index.map(str::parse).transpose()?, rule.map(str::parse).transpose()?);
        let method = Method::choose(&registry(plugins)?, index.as_ref(), rule.as_ref())?;
        Ok(Self { method, seed: 0, fall_back_on_majority: false, top: None })
    }

    /// The method, prepared for the network once it is clear that it has labels and that the memory will do.
    fn prepare<'n>(&self, network: &'n Network) -> Result<Classifier<'n>> {
        let (graph, labels) = (&network.graph, &network.labels);
        let classes = labels.classes.len();
        let bytes = match &labels.sets {
            _ if classes == 0
                || labels.sets.as_ref().map_or(labels.known.is_empty(), LabelSets::is_empty) =>
            {
                return Err(Error::Input("no node has a label; give some with --labels FILE".to_owned()));
            }
            Some(sets) => self.method.memory_for_sets(graph.nodes(), sets.len(), classes),
            None => self.method.memory_on(graph, &labels.known),
        };
        let bytes = bytes + self.method.prepared_memory(graph);
        let could_list = self.top.is_none()
            && labels.sets.is_none()
            && Shortlister::new(&self.method, graph, classes).is_some();
        let remedy = if could_list {
            ", or list only each node's likeliest classes with classify --top K"
        } else {
            ""
        };
        memory::require(bytes, &format!("{} with {classes} classes on this graph", self.method))
            .map_err(|refusal| Error::Input(refusal + remedy))?;
        let classifier = Classifier::new(&self.method, graph, 1)?;
        log(&classifier.notes());
        Ok(classifier)
    }

    fn log_unused_attributes(&self, network: &Network) {
        let uses_them = match &self.method {
            Method::Vote { index, .. } => index.definition.needs_attributes(),
            Method::Standalone(_) => self.method.is_blend(),
        };
        if !uses_them {
            log_unused_attributes(network, &self.method.to_string());
        }
    }

    fn training(&self, network: &Network) -> TrainingSet {
        TrainingSet { known: network.labels.known.clone(), seed: self.seed }
    }

    fn decisions<'n>(&self, network: &'n Network) -> Decisions<'n> {
        Decisions::new(&network.ids, &network.labels.known, self.seed, self.fall_back_on_majority)
    }
}

/// The built-in indices and those of the plugins.
pub fn registry(plugins: &[PathBuf]) -> Result<Registry> {
    let mut registry = Registry::default();
    for library in plugins {
        for index in registry.load(library)? {
            if Registry::default().find(&index.name).is_some()
                || nodekin_classify::Standalone::find(&index.name).is_some()
            {
                tracing::info!("where it is named, {index} takes the place of the built-in {}", index.name);
            }
        }
    }
    Ok(registry)
}

/// The network, once the loader's notes have been told.
pub fn log_notes(loaded: Loaded) -> Network {
    log(&loaded.notes);
    loaded.network
}

fn log_unused_attributes(network: &Network, method: &str) {
    if network.graph.attributes().is_some() {
        tracing::info!("{method} does not use the attributes; auto, auto-attributes and cosine do");
    }
}

pub(crate) fn log(notes: &[String]) {
    for note in notes.iter() {
        tracing::info!("{note}");
    }
}
