//! How far labels agree along edges and two-step paths: the paper's Table 1.

use nodekin_graph::{Graph, Known, LabelSets, Node};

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
        Self::of_sets(graph, &known.into())
    }

    /// With several labels a node, a ratio is that of the labels at one end that the other end has too: the
    /// micro F1 of taking a neighbour's labels for one's own.
    pub fn of_sets(graph: &Graph, known: &LabelSets) -> Self {
        if graph.is_directed() {
            return Self::of_sets(&graph.undirected(), known);
        }
        let mut places = vec![None; graph.nodes()];
        for (place, &node) in (0u32..).zip(known.nodes()) {
            places[node as usize] = Some(place);
        }
        let set_of = |node: Node| places[node as usize].map(|place| known.set(place as usize));
        let mut classes = vec![ClassConsistency::default(); known.classes()];
        let (mut edge_labels, mut path_labels, mut shared_on_paths) = (0, 0, 0);
        let mut around = vec![0; known.classes()];
        for node in 0..graph.nodes() as Node {
            let neighbours = graph.forward().neighbours(node).iter();
            let labelled = neighbours.filter_map(|&other| Some((other, set_of(other)?)));
            // Each labelled neighbour makes a path through this node with each one before it.
            let mut labels_before = 0;
            for (before, (_, set)) in (0u128..).zip(labelled.clone()) {
                path_labels += before * set.len() as u128 + labels_before;
                labels_before += set.len() as u128;
                for class in set {
                    shared_on_paths += around[class.index()];
                    around[class.index()] += 1;
                }
            }
            for class in labelled.clone().flat_map(|(_, set)| set) {
                around[class.index()] = 0;
            }

            let Some(own) = set_of(node) else { continue };
            for class in own {
                classes[class.index()].nodes += 1;
            }
            for (_, set) in labelled.filter(|&(other, _)| other > node) {
                edge_labels += (own.len() + set.len()) as u128;
                for class in own {
                    classes[class.index()].edges_touching += 1;
                }
                for class in set {
                    let counts = &mut classes[class.index()];
                    *if own.contains(class) {
                        &mut counts.edges_within
                    } else {
                        &mut counts.edges_touching
                    } += 1;
                }
            }
        }
        let within: u128 = classes.iter().map(|class| u128::from(class.edges_within)).sum();
        Self {
            classes,
            one_step: ratio(2 * within, edge_labels),
            two_step: ratio(2 * shared_on_paths, path_labels),
        }
    }
}

fn ratio(part: u128, whole: u128) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}
