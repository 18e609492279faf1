//! The indices that can be asked for by name.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use nodekin_graph::Graph;
use nodekin_plugin::abi;
use nodekin_support::text::{did_you_mean, quoted};

use crate::host::{self, Prepared};
use crate::{Definition, Error, Misuse, Result, Similarity, Spec, Values, indices};

/// The built-in indices, and those of the plugins that were named.
///
/// A plugin's index hides a built-in one of the same name. So a later release's new index cannot change
/// what an existing plugin's name means.
#[derive(Clone, Debug)]
pub struct Registry {
    definitions: Vec<Arc<Definition>>,
}

impl Default for Registry {
    fn default() -> Self {
        static BUILT_IN: LazyLock<Vec<Arc<Definition>>> = LazyLock::new(|| {
            indices::all().into_iter().map(|raw| Arc::new(Definition::built_in(raw))).collect()
        });
        Self { definitions: BUILT_IN.clone() }
    }
}

impl Registry {
    /// Loads a library, for the rest of the process's life, and returns its indices.
    pub fn load(&mut self, library: &Path) -> Result<Vec<Arc<Definition>>> {
        let offered: Vec<_> = host::load(library)?.into_iter().map(Arc::new).collect();
        for new in &offered {
            let checksum =
                |definition: &Definition| definition.plugin.as_ref().map(|plugin| plugin.sha256.clone());
            if let Some(old) =
                self.find(&new.name).filter(|old| old.plugin.is_some() && checksum(old) != checksum(new))
            {
                return Err(Error::Refused(format!(
                    "{old} and {new} have the same name; load only one of the two"
                )));
            }
            self.definitions.retain(|old| old.name != new.name);
            self.definitions.push(new.clone());
        }
        Ok(offered)
    }

    pub fn definitions(&self) -> &[Arc<Definition>] {
        &self.definitions
    }

    pub fn find(&self, name: &str) -> Option<&Arc<Definition>> {
        self.definitions.iter().find(|definition| definition.name == name)
    }

    pub fn choose(&self, spec: &Spec) -> Result<Choice> {
        let definition = self.find(&spec.name).ok_or_else(|| self.unknown(&spec.name, &[]))?;
        Ok(Choice { values: Values::check(spec, &definition.parameters)?, definition: definition.clone() })
    }

    /// The error for a name that is neither here nor among `others`.
    pub fn unknown(&self, name: &str, others: &[&str]) -> Error {
        let names =
            self.definitions.iter().map(|definition| definition.name.as_str()).chain(others.iter().copied());
        let guess = did_you_mean(name, names);
        Error::Refused(format!("there is no index {}; {guess}`nodekin indices` lists them all", quoted(name)))
    }
}

/// An index with checked values for its parameters.
#[derive(Clone, Debug)]
pub struct Choice {
    pub definition: Arc<Definition>,
    pub values: Values,
}

impl Choice {
    /// Whether the index is to be prepared on [`Graph::signed`], anew for each set of known labels.
    pub fn is_signed(&self) -> bool {
        self.definition.has(abi::SIGNS) && self.values.get("signed") == Some(1.0)
    }

    /// Refuses, cheaply, a graph that does not suit.
    pub fn check(&self, graph: &Graph) -> Result<()> {
        self.supports(graph)?;
        host::check(self, graph)
    }

    pub fn prepare<'g>(&self, graph: &'g Graph) -> Result<Similarity<'g>> {
        let _span = tracing::info_span!("prepare", index = self.definition.name).entered();
        self.supports(graph)?;
        Ok(Similarity::new(Prepared::new(self, graph)?))
    }

    fn supports(&self, graph: &Graph) -> Result<()> {
        if graph.is_weighted() && !self.is_signed() && !self.definition.has(abi::WEIGHTS) {
            return Err(Misuse::NoWeightedForm(self.definition.to_string()).into());
        }
        if graph.is_directed() && !self.definition.has(abi::DIRECTIONS) {
            return Err(Misuse::NoDirectedForm(self.definition.to_string()).into());
        }
        if graph.attributes().is_none() && self.definition.needs_attributes() {
            return Err(Misuse::NeedsAttributes(self.definition.to_string()).into());
        }
        Ok(())
    }
}
