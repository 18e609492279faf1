//! How far labels agree along edges and two-step paths: the paper's Table 1.

use nodekin_graph::{Graph, Known, Node};

/// Edges and paths with an unknown end are left out, and weights and arrows are ignored.
/// A ratio is `None` where there is nothing to count.
#[derive(Clone, Debug, PartialEq)]
pub struct Consistency {
    pub classes: Vec<ClassConsistency>,
    /// C: the share of edges whose ends agree.
    pub one_step: Option<f64>,
    /// C₂: the share of paths x–z–y, x ≠ y, whose ends agree.
    pub two_step: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ClassConsistency {
    pub nodes: u64,
    /// E(x)
    pub edges_touching: u64,
    /// M(x)
    pub edges_within: u64,
}

impl ClassConsistency {
    /// C(x) = M(x)/E(x)
    pub fn ratio(&self) -> Option<f64> {
        ratio(self.edges_within.into(), self.edges_touching.into())
    }
}

impl Consistency {
    pub fn of(graph: &Graph, known: &Known) -> Self {
        if graph.is_directed() {
            return Self::of(&graph.undirected(), known);
        }
        let class_of = known.by_node(graph.nodes());
        let mut classes = vec![ClassConsistency::default(); known.classes()];
        let (mut edges, mut paths, mut agreeing_paths) = (0, 0, 0);
        let mut around = vec![0; known.classes()];
        for node in 0..graph.nodes() as Node {
            let neighbours = graph.forward().neighbours(node).iter();
            let labelled = neighbours.filter_map(|&other| Some((other, class_of[other as usize]?.index())));
            // Each labelled neighbour makes a path through this node with each one before it.
            for (before, (_, class)) in (0u128..).zip(labelled.clone()) {
                paths += before;
                agreeing_paths += around[class];
                around[class] += 1;
            }
            for (_, class) in labelled.clone() {
                around[class] = 0;
            }

            let Some(own) = class_of[node as usize].map(|class| class.index()) else { continue };
            classes[own].nodes += 1;
            for (_, class) in labelled.filter(|&(other, _)| other > node) {
                edges += 1;
                classes[own].edges_touching += 1;
                classes[own].edges_within += u64::from(class == own);
                classes[class].edges_touching += u64::from(class != own);
            }
        }
        let within = classes.iter().map(|class| u128::from(class.edges_within)).sum();
        Self { classes, one_step: ratio(within, edges), two_step: ratio(agreeing_paths, paths) }
    }
}

fn ratio(part: u128, whole: u128) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}
