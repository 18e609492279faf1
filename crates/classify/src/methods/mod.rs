//! Methods that give class scores without a similarity: a method a file, and a line in [`STANDALONE`].
//! They are named where an index would be.

mod harmonic;
pub(crate) mod link;
mod majority;
mod poisson;

use nodekin_graph::{Block, Graph, Known};
use nodekin_similarity::Misuse;

use crate::Result;
use crate::auto::Sources;

/// The first is the default.
pub static STANDALONE: [Standalone; 7] = [
    Standalone {
        name: "auto",
        summary: "the default: blends methods by cross-validation on the known labels",
        family: "learned",
        takes_directions: true,
        scorer: Scorer::Blend(Sources { edges: true, attributes: true }),
    },
    Standalone {
        name: "auto-edges",
        summary: "auto, without the nodes' attributes",
        family: "learned",
        takes_directions: true,
        scorer: Scorer::Blend(Sources { edges: true, attributes: false }),
    },
    Standalone {
        name: "auto-attributes",
        summary: "auto, without the edges",
        family: "learned",
        takes_directions: true,
        scorer: Scorer::Blend(Sources { edges: false, attributes: true }),
    },
    Standalone {
        name: "harmonic",
        summary: "the harmonic function: each unknown node is the mean of its neighbours",
        family: "global",
        takes_directions: false,
        scorer: Scorer::Function(harmonic::scores),
    },
    Standalone {
        name: "poisson",
        summary: "Poisson learning: L⁺(Y − mean)",
        family: "global",
        takes_directions: false,
        scorer: Scorer::Function(poisson::scores),
    },
    Standalone {
        name: "link",
        summary: "LINK: logistic regression on a node's row of A",
        family: "learned",
        takes_directions: true,
        scorer: Scorer::Function(|graph, known| Ok(link::scores(graph, known))),
    },
    Standalone {
        name: "majority",
        summary: "the commonest known class, for every node",
        family: "baseline",
        takes_directions: true,
        scorer: Scorer::Function(|graph, known| Ok(majority::scores(graph, known))),
    },
];

#[derive(Debug)]
pub struct Standalone {
    pub name: &'static str,
    pub summary: &'static str,
    /// The methods that it is drawn with in figures.
    pub family: &'static str,
    pub takes_directions: bool,
    pub(crate) scorer: Scorer,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Scorer {
    Function(Scores),
    /// The kinds of evidence that these sources allow, in one stack.
    Blend(Sources),
}

pub(crate) type Scores = fn(&Graph, &Known) -> Result<Block>;

impl Standalone {
    pub fn find(name: &str) -> Option<&'static Self> {
        STANDALONE.iter().find(|method| method.name == name)
    }

    pub(crate) fn check(&self, graph: &Graph) -> Result<()> {
        if graph.is_directed() && !self.takes_directions {
            return Err(Misuse::NoDirectedForm(self.name.to_owned()).into());
        }
        if matches!(self.scorer, Scorer::Blend(Sources { edges: false, .. })) && graph.attributes().is_none()
        {
            return Err(Misuse::NeedsAttributes(self.name.to_owned()).into());
        }
        Ok(())
    }
}
