//! How to rank: the default, the degree baseline, or one index.

use std::fmt;

use nodekin_graph::Graph;
use nodekin_similarity::{Choice, Registry, Spec, Values};

use super::evidence;
use super::sparse::Row;
use crate::auto::Sources;
use crate::methods::Scorer;
use crate::{Error, Method, Result, Standalone};

#[derive(Clone, Debug)]
pub enum RankMethod {
    /// Several kinds of evidence, weighed for each set by its own hidden seeds.
    Auto,
    /// The baseline that ignores the seeds.
    Degree,
    /// The sum of a node's similarities to the seeds.
    Index(Choice),
}

impl RankMethod {
    pub fn choose(registry: &Registry, index: Option<&Spec>) -> Result<Self> {
        if let Some(spec) = index.filter(|spec| spec.name == "degree" && registry.find("degree").is_none()) {
            Values::check(spec, &[])?;
            return Ok(Self::Degree);
        }
        match Method::choose(registry, index, None)? {
            Method::Vote { index, .. } if index.is_signed() => Err(Error::Refused(
                "signed=true needs two classes, and a ranking has only seeds; leave it out".to_owned(),
            )),
            Method::Vote { index, .. } => Ok(Self::Index(index)),
            Method::Standalone(Standalone { scorer: Scorer::Blend(sources), .. }) => match sources {
                Sources { edges: true, attributes: true } => Ok(Self::Auto),
                _ => Err(Error::Refused(
                    "a ranking uses whatever the graph has; choose auto, with or without attributes, or cosine for \
                     the attributes alone"
                        .to_owned(),
                )),
            },
            method => Err(Error::Refused(format!(
                "{method} compares classes, and cannot rank from seeds alone; choose auto, or an index such as rwr"
            ))),
        }
    }

    /// Refuses, cheaply, a graph that does not suit.
    pub fn check(&self, graph: &Graph) -> Result<()> {
        match self {
            Self::Index(index) => index.check(graph),
            Self::Auto | Self::Degree => Ok(()),
        }
    }

    /// Roughly the bytes that one set needs if its evidence reaches every node.
    pub fn memory(&self, graph: &Graph) -> f64 {
        let blocks = match self {
            Self::Auto => evidence::kinds(graph).count() + 3,
            Self::Degree => 1,
            Self::Index(index) if index.definition.is_global() => 8,
            Self::Index(_) => 3,
        };
        (blocks * size_of::<Row>()) as f64 * graph.nodes() as f64
    }
}

impl fmt::Display for RankMethod {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::Degree => f.write_str("degree"),
            Self::Index(index) => f.write_str(&index.values.spec(&index.definition.name)),
        }
    }
}
