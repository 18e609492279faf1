//! Why each of many nodes got its label, in brief.

use nodekin_graph::{Graph, Node};
use rayon::prelude::*;

use crate::AttributeEffect;
use crate::auto::edges::Edges;
use crate::auto::evidence::Term;
use crate::nearest::Walk;

/// Entries in each list of a reason.
pub(crate) const MAX_ITEMS: usize = 4;
/// The nodes at which a walk may stand after a step. It bounds the work for each node.
const BEAM: usize = 32;
/// Smaller changes of the log-odds are not worth naming.
const MIN_EFFECT: f64 = 0.005;

/// The few things that spoke most for or against one node's label. Each list has the strongest first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reason {
    pub node: Node,
    /// What each part of a blend adds to the log-odds of the node's label. Empty for other methods.
    pub parts: Vec<(&'static str, f64)>,
    /// Known nodes, each with its share of what all known nodes said about the node.
    pub voters: Vec<(Node, f64)>,
    /// Whether those are the method's own votes. If not, they are the known nodes that short random walks
    /// from the node meet most.
    pub are_votes: bool,
    /// The node's own attributes, by what they add to the logit of its label.
    pub attributes: Vec<AttributeEffect>,
}

impl Reason {
    /// For each of `nodes` that is not among the rising `known` ones, what holds under any method: the
    /// nearest of those. A fit then adds what is its own.
    pub fn of_nearest(graph: &Graph, known: &[Node], nodes: &[Node]) -> Vec<Self> {
        if nodes.is_empty() {
            return Vec::new();
        }
        let _span = tracing::info_span!("reasons").entered();
        let edges = Edges::new(graph);
        let of_piece = |nodes: &[Node]| {
            let mut walk = Walk::new(&edges, known, BEAM);
            let unknown = nodes.iter().filter(|node| known.binary_search(node).is_err());
            let reason = |&node| Self { node, voters: walk.nearest(node, MAX_ITEMS), ..Self::default() };
            unknown.map(reason).collect::<Vec<_>>()
        };
        nodes.par_chunks(nodes.len().div_ceil(16)).flat_map_iter(of_piece).collect()
    }

    /// Names the parts, given what each term adds to the log-odds.
    pub(crate) fn set_parts(&mut self, terms: &[Term], effects: &[f64]) {
        for (term, &effect) in terms.iter().zip(effects) {
            match self.parts.iter_mut().find(|(part, _)| *part == term.part) {
                Some((_, sum)) => *sum += effect,
                None => self.parts.push((term.part, effect)),
            }
        }
        self.parts.retain(|(_, effect)| effect.abs() >= MIN_EFFECT);
        self.parts.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        self.parts.truncate(MAX_ITEMS);
    }

    /// Keeps the first of the node's attributes that bear on `class`.
    pub(crate) fn set_attributes(&mut self, effects: Vec<AttributeEffect>, class: usize) {
        let own = effects.into_iter().filter(|it| it.class.index() == class && it.effect.abs() >= MIN_EFFECT);
        self.attributes = own.take(MAX_ITEMS).collect();
    }
}
