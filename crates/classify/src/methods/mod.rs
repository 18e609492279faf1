//! Methods that give class scores without a similarity: a method a file, and a line in [`STANDALONE`].
//! They are named where an index would be.

mod harmonic;
pub(crate) mod link;
mod majority;
mod poisson;

use nodekin_graph::{Block, Graph, Known};
use nodekin_similarity::Misuse;

use crate::Result;

/// The first is the default.
pub static STANDALONE: [Standalone; 5] = [
    Standalone {
        name: "auto",
        summary: "the default: blends methods by cross-validation on the known labels",
        family: "learned",
        takes_directions: true,
        scores: None,
    },
    Standalone {
        name: "harmonic",
        summary: "the harmonic function: each unknown node is the mean of its neighbours",
        family: "global",
        takes_directions: false,
        scores: Some(harmonic::scores),
    },
    Standalone {
        name: "poisson",
        summary: "Poisson learning: L⁺(Y − mean)",
        family: "global",
        takes_directions: false,
        scores: Some(|graph, known| Ok(poisson::scores(graph, known))),
    },
    Standalone {
        name: "link",
        summary: "LINK: logistic regression on a node's row of A",
        family: "learned",
        takes_directions: true,
        scores: Some(|graph, known| Ok(link::scores(graph, known))),
    },
    Standalone {
        name: "majority",
        summary: "the commonest known class, for every node",
        family: "baseline",
        takes_directions: true,
        scores: Some(|graph, known| Ok(majority::scores(graph, known))),
    },
];

#[derive(Debug)]
pub struct Standalone {
    pub name: &'static str,
    pub summary: &'static str,
    /// The methods that it is drawn with in figures.
    pub family: &'static str,
    pub takes_directions: bool,
    /// `None` for `auto`, which has a state of its own.
    pub(crate) scores: Option<Scores>,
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
        Ok(())
    }
}
