//! The default method on model networks, whose right answers are known.

mod attributes;
mod edges;
mod reasons;
mod trust;

use nodekin_graph::{ClassId, Direction, EdgeChunk, Graph, Known, Node, Random};

use super::{Auto, Sources};
use crate::{Fit, TrainingSet, has_evidence, winners};

const BOTH: Sources = Sources { edges: true, attributes: true };

fn training(classes: usize, labels: impl IntoIterator<Item = (Node, u32)>) -> TrainingSet {
    TrainingSet {
        known: Known::new(classes, labels.into_iter().map(|(node, class)| (node, ClassId(class)))),
        seed: 1,
    }
}

/// Fits, and checks what holds for every fit.
fn fit(graph: &Graph, training: &TrainingSet) -> Fit {
    let fit = Auto::new(graph, BOTH).fit(training);
    for row in fit.scores.chunks_exact(training.known.classes()) {
        assert!(row.iter().all(|share| (0.0..=1.0).contains(share)), "{row:?}");
        assert!(!has_evidence(row) || (row.iter().sum::<f64>() - 1.0).abs() < 1e-9);
    }
    assert!(
        training.known.is_empty() || (fit.parts.iter().map(|part| part.1).sum::<f64>() - 1.0).abs() < 1e-9
    );
    assert!(fit.parts.is_sorted_by(|a, b| a.1 >= b.1));
    assert!(fit.estimate().is_none_or(|e| [0.0, e.low, e.accuracy, e.high, 1.0].is_sorted()));
    fit
}

fn best(fit: &Fit, node: Node) -> Vec<u32> {
    winners(fit.scores.row(node)).map(|class| class.0).collect()
}

fn path(nodes: u32) -> Graph {
    Graph::from_edges(nodes as usize, (1..nodes).map(|u| (u - 1, u)))
}

/// Random arrows among nodes of known classes.
struct Planted {
    truth: Vec<u32>,
    ends: Vec<[Node; 2]>,
}

impl Planted {
    /// Four arrows a node: a random pair becomes one with the probability `affinity` of its classes.
    fn new(seed: u64, sizes: &[usize], affinity: impl Fn(u32, u32) -> f64) -> Self {
        let mut random = Random::new(seed);
        let mut truth: Vec<_> = (0..).zip(sizes).flat_map(|(class, &size)| vec![class; size]).collect();
        random.shuffle(&mut truth);
        let mut ends = Vec::new();
        while ends.len() < 4 * truth.len() {
            let (from, to) = (random.below(truth.len()), random.below(truth.len()));
            if random.unit() < affinity(truth[from], truth[to]) {
                ends.push([from as Node, to as Node]);
            }
        }
        Self { truth, ends }
    }

    fn assortative(seed: u64, sizes: &[usize], across: f64) -> Self {
        Self::new(seed, sizes, |a, b| if a == b { 1.0 } else { across })
    }

    fn graph(&self) -> Graph {
        self.build(Direction::Ignored, Vec::new())
    }

    fn build(&self, direction: Direction, weights: Vec<f64>) -> Graph {
        let weighted = !weights.is_empty();
        Graph::build(
            self.truth.len(),
            vec![EdgeChunk { ends: self.ends.clone(), weights }],
            direction,
            weighted,
        )
        .0
    }

    /// The labels of the first nodes.
    fn training(&self, labels: Node) -> TrainingSet {
        training(*self.truth.iter().max().unwrap() as usize + 1, (0..labels).zip(self.truth.iter().copied()))
    }

    fn accuracy(&self, fit: &Fit, labels: Node) -> f64 {
        let rest = labels..self.truth.len() as Node;
        let credit = |node| {
            let best = best(fit, node);
            f64::from(best.contains(&self.truth[node as usize])) / best.len() as f64
        };
        rest.clone().map(credit).sum::<f64>() / rest.len() as f64
    }

    fn assert_learned(&self, graph: &Graph, labels: Node, least: f64) -> Fit {
        let fit = fit(graph, &self.training(labels));
        let accuracy = self.accuracy(&fit, labels);
        assert!(accuracy >= least, "{accuracy} from {:?}", fit.parts);
        fit
    }
}
