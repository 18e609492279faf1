//! What was asked for: an index and a rule, checked.

use std::fmt;

use nodekin_graph::{Graph, Known};
use nodekin_similarity::{Choice, Misuse, Registry, Spec, Values};

use crate::auto::context::Context;
use crate::auto::{Auto, sparse};
use crate::methods::Scorer;
use crate::{Error, RULES, Result, Rule, STANDALONE, Standalone};

#[derive(Clone, Debug)]
pub enum Method {
    /// Similar nodes vote, and the rule counts their votes.
    Vote {
        index: Choice,
        rule: &'static Rule,
        values: Values,
    },
    Standalone(&'static Standalone),
}

impl Method {
    /// With neither an index nor a rule the method is `auto`. An index alone gets the paper's vote, and a
    /// rule alone gets `rwr`.
    pub fn choose(registry: &Registry, index: Option<&Spec>, rule: Option<&Spec>) -> Result<Self> {
        let bare = |name: &str| Spec { name: name.to_owned(), settings: Vec::new() };
        let index = match (index, rule) {
            // A plugin hides a built-in name, but does not become the default by it.
            (None, None) => return Ok(Self::Standalone(&STANDALONE[0])),
            (None, Some(_)) => bare("rwr"),
            (Some(index), _) => index.clone(),
        };
        let (chosen_rule, values) = Rule::choose(rule.unwrap_or(&bare("vote")))?;
        if registry.find(&index.name).is_some() {
            return Ok(Self::Vote { index: registry.choose(&index)?, rule: chosen_rule, values });
        }
        if let Some(rule) = RULES.iter().find(|rule| rule.name == index.name) {
            return Err(Misuse::RuleAsIndex(rule.name.to_owned()).into());
        }
        let names = STANDALONE.each_ref().map(|method| method.name);
        let method = Standalone::find(&index.name).ok_or_else(|| registry.unknown(&index.name, &names))?;
        Values::check(&index, &[])?;
        if chosen_rule.name != "vote" {
            return Err(Error::Refused(format!(
                "{} gives class scores but no similarities, so it cannot serve the rule {}; \
                 leave the rule out, or choose an index such as rwr",
                method.name, chosen_rule.name
            )));
        }
        Ok(Self::Standalone(method))
    }

    /// Refuses, cheaply, a graph that does not suit.
    pub fn check(&self, graph: &Graph) -> Result<()> {
        match self {
            Self::Vote { index, .. } => index.check(graph),
            Self::Standalone(method) => method.check(graph),
        }
    }

    /// Whether it blends kinds of evidence. Its scores are then probabilities, and it estimates its own accuracy.
    pub fn is_blend(&self) -> bool {
        matches!(self, Self::Standalone(Standalone { scorer: Scorer::Blend(_), .. }))
    }

    /// Roughly the bytes that one training set needs at its peak.
    pub fn memory(&self, nodes: usize, known: usize, classes: usize) -> f64 {
        let blocks = |count: usize, width: usize| 8.0 * nodes as f64 * (count * width) as f64;
        match self {
            Self::Vote { index, rule, values } => {
                let solver = blocks(if index.definition.is_global() { 4 } else { 1 }, classes.min(48));
                solver + blocks(1, (rule.columns)(values, known, classes))
            }
            _ if self.is_blend() => Auto::memory(nodes, known, classes),
            Self::Standalone(_) => blocks(6, classes),
        }
    }

    /// The bytes that it keeps for a graph, beside those of each training set.
    pub fn prepared_memory(&self, graph: &Graph) -> f64 {
        match self {
            Self::Standalone(Standalone { scorer: Scorer::Blend(sources), .. }) => {
                Context::memory(graph, *sources)
            }
            _ => 0.0,
        }
    }

    /// As [`Self::memory`] where the graph is at hand, which decides the form that `auto` takes.
    pub fn memory_on(&self, graph: &Graph, known: &Known) -> f64 {
        let (nodes, classes) = (graph.nodes(), known.classes());
        if self.is_sparse_blend(graph, classes) {
            return sparse::memory(nodes) + 16.0 * nodes as f64 * classes as f64;
        }
        self.memory(nodes, known.len(), classes)
    }

    /// The same for sets of labels. Any method but a blend scores a few classes at a time.
    pub fn memory_for_sets(&self, nodes: usize, known: usize, classes: usize) -> f64 {
        let scoring = if self.is_blend() {
            self.memory(nodes, known, classes + 1)
        } else {
            16.0 * self.memory(nodes, known, 2)
        };
        scoring + 32.0 * nodes as f64 * classes as f64
    }

    pub(crate) fn is_sparse_blend(&self, graph: &Graph, classes: usize) -> bool {
        matches!(self, Self::Standalone(Standalone { scorer: Scorer::Blend(sources), .. }) if sparse::suits(graph, *sources, classes))
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Vote { index, rule, values } => {
                f.write_str(&index.values.spec(&index.definition.name))?;
                if rule.name == "vote" { Ok(()) } else { write!(f, " + {}", values.spec(rule.name)) }
            }
            Self::Standalone(method) => f.write_str(method.name),
        }
    }
}
