//! Model networks: a block model with uneven degrees, in which the consistency is chosen outright.
//!
//! Each node gets a log-normal propensity. Exactly `consistency` of the edges are drawn inside the classes
//! and the rest between them, with their ends in proportion to the propensities. Loops and repeats are
//! drawn again, so the count of edges and the consistency come out as asked.
//!
//! Attributes are a mixture of Gaussians with a centre for each class, as in the contextual block model
//! (Deshpande, Sen, Montanari and Mossel 2018).

mod attributes;

use std::ops::Range;

use nodekin_graph::{
    ClassId, Cleaning, Direction, EdgeChunk, Graph, Known, Labels, Network, Node, NodeIds, Random,
};
use nodekin_support::memory;
use nodekin_support::text::counted;
use rayon::prelude::*;

#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    pub nodes: usize,
    pub mean_degree: f64,
    /// The propensities' standard deviation over their mean: 0 gives Poisson degrees, 2 or more gives hubs.
    pub degree_spread: f64,
    /// The classes' relative sizes.
    pub proportions: Vec<f64>,
    /// The share of edges inside a class: from 0, disassortative, to 1, assortative.
    pub consistency: f64,
    /// The share of nodes whose label is given.
    pub label_density: f64,
    /// How many numbers each node has.
    pub attributes: usize,
    /// The distance between two classes' centres, in standard deviations of the noise.
    pub attribute_strength: f64,
    pub seed: u64,
}

impl Default for Model {
    fn default() -> Self {
        Self {
            nodes: 1000,
            mean_degree: 10.0,
            degree_spread: 0.5,
            proportions: vec![1.0; 2],
            consistency: 0.8,
            label_density: 1.0,
            attributes: 0,
            attribute_strength: 2.0,
            seed: 0,
        }
    }
}

impl Model {
    /// The network, with the labels that are given; and every node's true class.
    ///
    /// # Errors
    /// Why the model is impossible.
    pub fn generate(&self) -> Result<(Network, Known), String> {
        let [inside, between] = self.check()?;
        let random = Random::new(self.seed);
        let sampler = Sampler::new(self, random.clone().with(0));
        let mut ends = sampler.distinct_edges(inside, true, random.clone().with(1))?;
        ends.extend(sampler.distinct_edges(between, false, random.clone().with(2))?);

        // So far the nodes stand class by class; their ids must not give the class away.
        let mut id: Vec<Node> = (0..self.nodes as Node).collect();
        random.clone().with(3).shuffle(&mut id);
        let rename = |edges: &[u64]| EdgeChunk {
            ends: edges.iter().map(|edge| [id[(edge >> 32) as usize], id[*edge as Node as usize]]).collect(),
            weights: Vec::new(),
        };
        let chunks = ends.par_chunks(1 << 18).map(rename).collect();
        drop(ends);
        let mut graph = Graph::build(self.nodes, chunks, Direction::Ignored, false).0;

        let members = (0..)
            .zip(&sampler.classes)
            .flat_map(|(class, nodes)| id[nodes.clone()].iter().map(move |&id| (id, ClassId(class))));
        let truth = Known::new(sampler.classes.len(), members);
        if self.attributes > 0 {
            graph = graph.with_attributes(attributes::draw(self, &truth, random.clone().with(5)));
        }
        let given = ((self.label_density * self.nodes as f64).round() as usize).max(1);
        random.with(4).shuffle(&mut id);
        let known = truth.select(|node| (id[node] as usize) < given);
        let labels = Labels {
            classes: (0..truth.classes()).map(|class| class.to_string()).collect(),
            known,
            sets: None,
        };
        Ok((
            Network {
                graph,
                ids: NodeIds::counting(self.nodes),
                names: None,
                labels,
                cleaning: Cleaning::default(),
            },
            truth,
        ))
    }

    /// The counts of edges inside and between the classes, if the model is possible.
    pub fn check(&self) -> Result<[usize; 2], String> {
        let Self { nodes, mean_degree, degree_spread, consistency, label_density, .. } = *self;
        let ranges = [
            ("nodes", nodes as f64, (2..=1 << 31).contains(&nodes), "from 2 to 2147483648"),
            (
                "mean_degree",
                mean_degree,
                mean_degree > 0.0 && mean_degree <= nodes as f64 - 1.0,
                "above 0, and under the count of nodes",
            ),
            ("degree_spread", degree_spread, (0.0..=100.0).contains(&degree_spread), "from 0 to 100"),
            ("attributes", self.attributes as f64, self.attributes <= 1000, "from 0 to 1000"),
            (
                "attribute_strength",
                self.attribute_strength,
                (0.0..=100.0).contains(&self.attribute_strength),
                "from 0 to 100",
            ),
            ("consistency", consistency, (0.0..=1.0).contains(&consistency), "from 0 to 1"),
            (
                "label_density",
                label_density,
                label_density > 0.0 && label_density <= 1.0,
                "above 0, and at most 1",
            ),
        ];
        if let Some((name, value, _, range)) = ranges.into_iter().find(|range| !range.2) {
            return Err(format!("the model's {name} is {value}, but must be {range}"));
        }
        if self.proportions.len() < 2
            || !self.proportions.iter().all(|share| *share > 0.0 && share.is_finite())
        {
            return Err(format!(
                "the model's proportions are {:?}, but must be two or more numbers above 0",
                self.proportions
            ));
        }
        let sizes: Vec<usize> = self.classes().iter().map(Range::len).collect();
        if let Some(empty) = sizes.iter().position(|&size| size == 0) {
            return Err(format!(
                "class {empty} of the model would have no node; use more nodes or more even proportions"
            ));
        }
        let edges = (nodes as f64 * mean_degree / 2.0).round();
        memory::require(
            40.0 * (edges + nodes as f64) + 4.0 * (nodes * self.attributes) as f64,
            "the model network",
        )?;
        let inside = (consistency * edges).round() as usize;
        let pairs = |nodes: usize| nodes * (nodes - 1) / 2;
        let room_inside: usize = sizes.iter().map(|&size| pairs(size)).sum();
        let wanted = [inside, edges as usize - inside];
        for (wanted, room, place) in
            [(wanted[0], room_inside, "inside"), (wanted[1], pairs(nodes) - room_inside, "between")]
        {
            if wanted > room {
                return Err(format!(
                    "the model is impossible: it needs {} {place} the classes, where there is room for {room}; \
                     lower mean_degree, or change consistency",
                    counted(wanted, "edge")
                ));
            }
        }
        Ok(wanted)
    }

    fn classes(&self) -> Vec<Range<usize>> {
        let (total, mut passed): (f64, _) = (self.proportions.iter().sum(), 0.0);
        let place = |passed: f64| (passed / total * self.nodes as f64).round() as usize;
        let range = |share: &f64| {
            let start = place(passed);
            passed += share;
            start..place(passed)
        };
        self.proportions.iter().map(range).collect()
    }
}

/// Draws nodes in proportion to their propensities.
struct Sampler {
    classes: Vec<Range<usize>>,
    /// The propensities of the nodes before each node, summed.
    before: Vec<f64>,
}

impl Sampler {
    fn new(model: &Model, mut random: Random) -> Self {
        let sigma = model.degree_spread.powi(2).ln_1p().sqrt();
        let mut before = vec![0.0];
        for node in 0..model.nodes {
            before.push(before[node] + (sigma * normal(&mut random)).exp());
        }
        Self { classes: model.classes(), before }
    }

    /// Each edge has its smaller end in the high half of a number.
    fn distinct_edges(&self, count: usize, inside: bool, random: Random) -> Result<Vec<u64>, String> {
        let (mut edges, mut draws) = (Vec::new(), 0);
        for round in 0.. {
            let missing = count - edges.len();
            if missing == 0 {
                break;
            }
            draws += missing.max(count / 64);
            if draws > 100 * count + 100_000 {
                return Err("the model is too dense for its hubs to find distinct neighbours; lower mean_degree or degree_spread".to_owned());
            }
            let random = random.clone().with(round);
            let mut fresh: Vec<u64> = (0..missing)
                .into_par_iter()
                .filter_map(|at| self.edge(inside, &mut random.clone().with(at as u64)))
                .collect();
            fresh.par_sort_unstable();
            edges.append(&mut fresh);
            // The stable sort merges the two sorted runs in one pass.
            edges.sort();
            edges.dedup();
        }
        Ok(edges)
    }

    fn edge(&self, inside: bool, random: &mut Random) -> Option<u64> {
        let total = self.before[self.before.len() - 1];
        let node_at = |mass: f64| self.before[1..self.before.len() - 1].partition_point(|&sum| sum <= mass);
        let class_of = |node| self.classes.partition_point(|class| class.end <= node);
        let from = node_at(random.unit() * total);
        let own = &self.classes[class_of(from)];
        let (start, mass) = (self.before[own.start], self.before[own.end] - self.before[own.start]);
        let aim = random.unit() * if inside { mass } else { total - mass };
        let to = node_at(if inside {
            start + aim
        } else if aim < start {
            aim
        } else {
            aim + mass
        });
        (from != to && own.contains(&to) == inside)
            .then_some((from.min(to) as u64) << 32 | from.max(to) as u64)
    }
}

/// A standard normal number, by Box and Muller's transform.
fn normal(random: &mut Random) -> f64 {
    (-2.0 * (1.0 - random.unit()).ln()).sqrt() * (std::f64::consts::TAU * random.unit()).cos()
}
