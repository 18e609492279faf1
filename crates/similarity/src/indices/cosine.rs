//! Attribute similarity: `s(x,y) = ⟨a(x), a(y)⟩ / (‖a(x)‖·‖a(y)‖)`, the cosine of two nodes' features. Its
//! scores are signed where the features are.
//!
//! - **Source:** Salton and McGill 1983. A missing value counts as 0. With `standardize`, each dense feature is
//!   first given the mean 0 and the variance 1, so that a missing value counts as the mean.
//! - **Isolated nodes** score like any others. A node without attributes scores 0.
//! - **Weights** and **directions:** the edges play no part.
//! - **Cost:** the known nodes' features are summed by class, and each node's are multiplied by those sums.
//! - **Example:** the features (1, 1, 0) and (0, 1, 1) have s = 1/2.

use nodekin_graph::{Block, Node};
use nodekin_plugin::{
    About, Attributes, Graph, Index, Parameter, Result, Settings, SparseColumns, SparseProduct,
};
use nodekin_support::text::quoted;

pub struct Cosine {
    /// The mean and the standard deviation of each dense feature; empty unless they are standardised.
    moments: Vec<(f64, f64)>,
}

/// A feature with this share of all the squared values leaves the others no say.
const DOMINANT: f64 = 0.99;

impl Index for Cosine {
    const ABOUT: About = About::new("cosine", "the cosine of two nodes' attributes; the edges play no part")
        .parameters(&[Parameter::flag(
            "standardize",
            false,
            "give each number the mean 0 and the variance 1",
        )])
        .attributes()
        .weights()
        .directions();

    fn prepare(graph: Graph, settings: &Settings) -> Result<Self> {
        let attributes = graph.attributes()?;
        if settings.flag("standardize") {
            return Ok(Self { moments: moments(attributes, graph.nodes()) });
        }
        if let Some(feature) = dominant_number(attributes, graph.nodes()) {
            let name = quoted(attributes.name(feature));
            graph.note(&format!("{name} outweighs all other attributes; standardize=true evens them out"));
        }
        Ok(Self { moments: Vec::new() })
    }
}

impl SparseProduct for Cosine {
    fn sparse_product(&self, graph: Graph, x: SparseColumns, out: &mut [f64]) -> Result<()> {
        let attributes = graph.attributes()?;
        let mut sums = Block::zeros(attributes.features(), x.width());
        for (voter, votes) in x.rows() {
            for (feature, value) in self.unit_vector(attributes, voter) {
                for (sum, vote) in sums.row_mut(feature as u32).iter_mut().zip(votes) {
                    *sum += value * vote;
                }
            }
        }
        Block::update_slice(out, x.width(), |node, scores| {
            for (feature, value) in self.unit_vector(attributes, node as Node) {
                for (score, sum) in scores.iter_mut().zip(sums.row(feature as u32)) {
                    *score += value * sum;
                }
            }
        });
        Ok(())
    }
}

impl Cosine {
    fn unit_vector(&self, attributes: Attributes, node: Node) -> impl Iterator<Item = (usize, f64)> {
        let length = self.vector(attributes, node).map(|(_, value)| value * value).sum::<f64>().sqrt();
        let scale = length.recip();
        self.vector(attributes, node).map(move |(feature, value)| (feature, scale * value))
    }

    /// A node's features that are not zero.
    fn vector(&self, attributes: Attributes, node: Node) -> impl Iterator<Item = (usize, f64)> {
        let standardised = (attributes.dense(node).iter().zip(&self.moments))
            .map(|(&value, (mean, deviation))| (f64::from(value) - mean) / deviation)
            .enumerate()
            .filter(|(_, value)| value.is_normal());
        standardised.chain(attributes.row(node).skip_while(|entry| entry.0 < self.moments.len()))
    }
}

/// Of each dense feature, over the nodes that have it, by Welford's updates.
fn moments(attributes: Attributes, nodes: Node) -> Vec<(f64, f64)> {
    let mut running = Vec::new();
    for node in 0..nodes {
        running.resize(attributes.dense(node).len(), (0.0, 0.0, 0.0));
        for (&value, (count, mean, squares)) in attributes.dense(node).iter().zip(&mut running) {
            if !value.is_nan() {
                let step = f64::from(value) - *mean;
                *count += 1.0;
                *mean += step / *count;
                *squares += step * (f64::from(value) - *mean);
            }
        }
    }
    running.into_iter().map(|(count, mean, squares)| (mean, (squares / count).sqrt())).collect()
}

/// The dense feature whose unit swamps all others, as a year's or an income's does.
fn dominant_number(attributes: Attributes, nodes: Node) -> Option<usize> {
    let mut squares = vec![0.0; attributes.features()];
    for (feature, value) in (0..nodes).flat_map(|node| attributes.row(node)) {
        squares[feature] += value * value;
    }
    let total: f64 = squares.iter().sum();
    let feature = squares.iter().position(|&own| own > DOMINANT * total && own < total)?;
    (feature < attributes.dense(0).len()).then_some(feature)
}
