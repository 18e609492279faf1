//! Checking one network before any work: its tasks, its splits, and every method against it.

use std::path::Path;
use std::sync::Arc;

use nodekin_classify::Method;
use nodekin_evaluate::{Consistency, Scheme, SplitSizes};
use nodekin_graph::{ClassId, Known, LabelSets, Labels, Network, Node};
use nodekin_support::memory;
use nodekin_support::text::{counted, nearest, printable, quoted};

use super::family::Methods;
use super::layout::{Setting, Task};
use super::sets::{classes_as_sets, read_sets, splittable};
use super::trials::as_one_class;
use super::{Dataset, Family, Files, schemes};
use crate::config::{Evaluation, Key, Source};
use crate::single::ClassStats;
use crate::{Error, Result};

impl Dataset {
    /// Reads the network, and fills in what depends on it.
    pub(super) fn survey(
        &mut self,
        source: &Source,
        evaluation: &Evaluation,
        files: &Files,
        families: &[Family],
    ) -> Result<Arc<Network>> {
        let section = self.section;
        let at = |key| move |error| source.error(Key("graph", section, key), error);
        let network = self.first_reading(files).map_err(at("path"))?;
        self.nodes = network.graph.nodes();
        self.schemes = schemes::drawn(evaluation);
        if evaluation.top.is_some() {
            let sets = match &self.seeds {
                Some(file) => read_sets(&files.find(file), &network).map_err(at("seeds"))?,
                None => classes_as_sets(&network.labels),
            };
            self.sets = splittable(sets, &self.schemes).map_err(at("seeds"))?;
            self.survey_sets(&network, evaluation);
        } else {
            let labelled = labelled(&network.labels).map_err(at("labels"))?;
            self.check_tasks(&network.labels).map_err(at("one_vs_rest"))?;
            if let Some(file) = &self.split {
                self.schemes.push(fixed_split(&files.find(file), &network, &labelled).map_err(at("split"))?);
            }
            self.survey_labels(&network, &labelled, evaluation).map_err(at("labels"))?;
        }
        for family in families {
            let bytes = self.check_family(family, &network).map_err(|error| {
                source.error(Key("similarity", family.section, "index"), error.at(&printable(&self.name)))
            })?;
            self.trial_bytes.push(bytes);
        }
        Ok(network)
    }

    fn survey_labels(&mut self, network: &Network, labelled: &Known, evaluation: &Evaluation) -> Result<()> {
        for number in 0..=self.one_vs_rest.len() {
            let (name, labels) = self.task(&network.labels, number);
            let sets = labels.sets.unwrap_or_else(|| LabelSets::from(&labels.known));
            self.tasks.push(task(name, &labels.classes, &Consistency::of_sets(&network.graph, &sets)));
        }
        for scheme in &self.schemes {
            let fraction = scheme.fraction(labelled);
            if fraction == 0.0 || matches!(*scheme, Scheme::Folds(folds) if folds > labelled.len()) {
                let (nodes, split) = (counted(labelled.len(), "node"), schemes::name(scheme));
                return Err(Error::Input(format!(
                    "the labels of {nodes} are too few for {split}; label more, or split in another way"
                )));
            }
            self.settings.push(setting(scheme, fraction, scheme.sizes(labelled), evaluation));
        }
        Ok(())
    }

    /// In a ranking every node is known to be in a set or not, so none is left out of the consistency.
    fn survey_sets(&mut self, network: &Network, evaluation: &Evaluation) {
        let mut memberships = vec![Vec::new(); self.nodes];
        for (class, set) in (0..).zip(&self.sets) {
            for &node in &set.nodes {
                memberships[node as usize].push(ClassId(class));
            }
        }
        let distinct = memberships.iter().filter(|sets| !sets.is_empty()).count();
        let labels = LabelSets::new(self.sets.len(), (0..).zip(memberships));
        let names: Vec<_> = self.sets.iter().map(|set| set.name.clone()).collect();
        self.tasks.push(task("all".to_owned(), &names, &Consistency::of_sets(&network.graph, &labels)));

        let members: Vec<_> = self.sets.iter().map(|set| as_one_class(&set.nodes)).collect();
        for scheme in &self.schemes {
            let fraction = match scheme {
                Scheme::PerClass(_) => nodekin_evaluate::mean(members.iter().map(|set| scheme.fraction(set))),
                _ => scheme.fraction(&members[0]),
            };
            let sizes: Vec<_> = members.iter().map(|set| scheme.sizes(set)).collect();
            self.settings.push(setting(scheme, fraction, SplitSizes::of_sets(&sizes, distinct), evaluation));
        }
    }

    /// The bytes that one trial needs, for each task.
    fn check_family(&self, family: &Family, network: &Network) -> Result<Vec<f64>> {
        let Network { graph, labels, .. } = network;
        let bytes: Vec<f64> = match &family.methods {
            Methods::Rank { method, .. } => {
                method.check(graph)?;
                vec![method.memory(graph)]
            }
            Methods::Classify(methods) => {
                methods[0].check(graph)?;
                let needs = |method: &Method, classes| match &labels.sets {
                    Some(sets) => method.memory_for_sets(self.nodes, sets.len(), classes),
                    None => method.memory(self.nodes, labels.known.len(), classes),
                };
                let most = |task: &Task| {
                    methods.iter().map(|method| needs(method, task.classes.len())).fold(0.0, f64::max)
                };
                self.tasks.iter().map(most).collect()
            }
        };
        let job = format!("one trial of {}", family.index);
        let prepared = match &family.methods {
            Methods::Classify(methods) => methods[0].prepared_memory(graph),
            Methods::Rank { .. } => 0.0,
        };
        memory::require(prepared + bytes.iter().copied().fold(0.0, f64::max), &job).map_err(Error::Input)?;
        Ok(bytes)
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

/// The nodes that the splits draw on.
fn labelled(labels: &Labels) -> Result<Known> {
    let refuse = |needed| Err(Error::Input(format!("an experiment needs {needed}; label more nodes")));
    match &labels.sets {
        Some(sets) if sets.len() < 2 || sets.classes() == 0 => refuse("at least two labelled nodes"),
        Some(sets) => Ok(as_one_class(sets.nodes())),
        None if labels.known.counts().iter().filter(|&&count| count > 0).count() < 2 => {
            refuse("labelled nodes of at least two classes")
        }
        None => Ok(labels.known.clone()),
    }
}

fn task(name: String, classes: &[String], counts: &Consistency) -> Task {
    Task {
        name,
        classes: ClassStats::list(classes, counts),
        consistency: counts.one_step,
        two_step_consistency: counts.two_step,
    }
}

fn setting(scheme: &Scheme, fraction: f64, sizes: SplitSizes, evaluation: &Evaluation) -> Setting {
    Setting {
        split: schemes::name(scheme),
        fraction,
        trials: schemes::trials(evaluation, Some(scheme)),
        nodes: Some([sizes.nodes, sizes.test]),
    }
}

fn fixed_split(file: &Path, network: &Network, known: &Known) -> Result<Scheme> {
    let split = nodekin_load::read_split(file, &network.ids)?;
    let labelled = |side: &str, mut nodes: Vec<Node>| {
        let listed = nodes.len();
        nodes.retain(|&node| known.class_of(node).is_some());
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
