//! Attributes like the seeds': `Z Zᵀ y`, where `Z` has a centred row for each node (Rocchio's method).
//!
//! Sparse features are weighted by tf-idf and scaled to unit length. A dense one is replaced by its quantile, so
//! that neither its unit nor its outliers matter. A node of which nothing is known has a row of zeros.

use nodekin_graph::{Adjacency, Attributes, Node, SparseRows};
use rayon::prelude::*;

use super::{Context, Credits, Kind, Source, Sources};
use crate::rank::sparse::{FOLDS, NodeIndex, Row, SparseBlock, add_scaled};
use crate::sources::SIGNIFICANT_HOMOPHILY;

/// Added to a degree, so that the mean of one or two neighbours is drawn towards 0.
const PSEUDO_NEIGHBOURS: f64 = 2.0;
/// Nodes whose edges show whether linked nodes are alike, and the edges of each that are looked at.
const SAMPLE: (usize, usize) = (10_000, 10);

pub const OWN: Kind = Kind {
    name: "attributes",
    prior: 0.6,
    source: Source::Attributes,
    spread: |context, seeds, _| embedding(context).similarities(seeds),
    sources: |context, sources, node| embedding(context).sources(sources, [(node, 1.0)]),
};

/// The mean of [`OWN`] over a node's neighbours.
pub const NEIGHBOURS: Kind = Kind {
    name: "neighbours' attributes",
    prior: 0.4,
    source: Source::Both,
    spread: neighbours_mean,
    sources: |context, sources, node| {
        embedding(context).sources(sources, context.graph.forward().edges(node))
    },
};

fn embedding<'c>(context: &'c Context) -> &'c Embedding {
    context.embedding.as_ref().expect("these kinds are listed only for a graph with attributes")
}

fn neighbours_mean(context: &Context, seeds: &SparseBlock, scratch: &mut NodeIndex) -> SparseBlock {
    let embedding = embedding(context);
    let mut own = embedding.similarities(seeds);
    // A seed's likeness to itself would only repeat the edges to the seeds.
    for (seed, row) in seeds.iter() {
        add_scaled(&mut own.rows[seed as usize], -embedding.squared_length(seed), row);
    }
    own.pushed(context.graph.backward(), scratch).scaled(|node| {
        let count = context.graph.forward().neighbours(node).len() as f64;
        context.receiving(node).powi(2) * count / (count + PSEUDO_NEIGHBOURS)
    })
}

/// `Z`, as sparse rows and their mean, since subtracting it would make them dense.
pub struct Embedding {
    rows: SparseRows,
    mean: Vec<f64>,
    mean_squared_length: f64,
}

impl Embedding {
    pub fn new(attributes: &Attributes) -> Self {
        let (nodes, dense_width) = (attributes.nodes(), attributes.dense.width);
        let quantiles: Vec<_> =
            (0..dense_width).into_par_iter().map(|at| quantiles(attributes, at)).collect();
        // A quantile has the variance 1/12, so the dense features together have a length of about 1 too.
        let dense_scale = (12.0 / dense_width as f32).sqrt();
        let idf = inverse_document_frequencies(&attributes.sparse);
        let row = |node: Node| {
            let dense = quantiles.iter().map(|column| dense_scale * column[node as usize]);
            let weighted = attributes.sparse.row(node).map(|(at, value)| (at, f64::from(value) * idf[at]));
            let length = weighted.clone().map(|(_, value)| value * value).sum::<f64>().sqrt();
            let sparse = weighted.map(|(at, value)| ((dense_width + at) as u32, (value / length) as f32));
            (0..).zip(dense).chain(sparse).filter(|&(_, value)| value != 0.0).collect::<Vec<_>>()
        };
        let rows = SparseRows::from_rows(attributes.features(), (0..nodes as Node).map(row));

        let described = (0..nodes as Node).filter(|&node| rows.row(node).len() > 0).count();
        let mut mean = vec![0.0; rows.width];
        for (&feature, &value) in rows.indices.iter().zip(&rows.values) {
            mean[feature as usize] += f64::from(value) / described as f64;
        }
        let mean_squared_length = mean.iter().map(|value| value * value).sum();
        Self { rows, mean, mean_squared_length }
    }

    /// Whether linked nodes are significantly more alike than others, or less.
    pub fn follows(&self, edges: Adjacency) -> bool {
        let (mut sum, mut squares, mut own) = (0.0, 0.0, vec![0.0; self.rows.width]);
        let at_mean = |node| self.rows.row(node).map(|(at, x)| f64::from(x) * self.mean[at]).sum::<f64>();
        let is_described = |node: &Node| self.rows.row(*node).len() > 0;
        for node in (0..edges.nodes() as Node).step_by(edges.nodes() / SAMPLE.0 + 1).filter(is_described) {
            for (at, x) in self.rows.row(node) {
                own[at] = f64::from(x);
            }
            let offset = self.mean_squared_length - at_mean(node);
            for other in edges.neighbours(node).iter().copied().filter(is_described).take(SAMPLE.1) {
                let product: f64 = self.rows.row(other).map(|(at, x)| own[at] * f64::from(x)).sum();
                let centred = product - at_mean(other) + offset;
                sum += centred;
                squares += centred * centred;
            }
            for (at, _) in self.rows.row(node) {
                own[at] = 0.0;
            }
        }
        // An edge may count at both of its ends, which doubles the variance of the sum.
        sum.abs() > SIGNIFICANT_HOMOPHILY * (2.0 * squares).sqrt()
    }

    /// `Z Zᵀ x`, with a row for every node in order.
    fn similarities(&self, x: &SparseBlock) -> SparseBlock {
        let profile = self.profile::<FOLDS>(x.iter().map(|(node, row)| (node, *row)));
        let nodes: Vec<Node> = (0..self.rows.rows() as Node).collect();
        let rows: Vec<Row> = nodes.iter().map(|&node| self.project(node, &profile)).collect();
        SparseBlock { nodes, rows }
    }

    /// Each seed's similarity to a weighted sum of nodes.
    fn sources(&self, sources: &Sources, nodes: impl IntoIterator<Item = (Node, f64)>) -> Credits {
        let profile = self.profile(nodes.into_iter().map(|(node, weight)| (node, [weight])));
        sources.seeds.iter().map(|&seed| (seed, self.project(seed, &profile)[0])).collect()
    }

    fn squared_length(&self, node: Node) -> f64 {
        let entries = self.rows.row(node).map(|(at, value)| (f64::from(value), self.mean[at]));
        match entries.len() {
            0 => 0.0,
            _ => self.mean_squared_length + entries.map(|(x, mean)| x * (x - 2.0 * mean)).sum::<f64>(),
        }
    }

    /// `Zᵀ x`
    fn profile<const N: usize>(&self, x: impl Iterator<Item = (Node, [f64; N])>) -> Profile<N> {
        let mut profile =
            Profile { sums: vec![[0.0; N]; self.rows.width], count: [0.0; N], at_mean: [0.0; N] };
        for (node, weights) in x.filter(|&(node, _)| self.rows.row(node).len() > 0) {
            let mut at_mean = -self.mean_squared_length;
            for (feature, value) in self.rows.row(node) {
                add_scaled(&mut profile.sums[feature], value.into(), &weights);
                at_mean += f64::from(value) * self.mean[feature];
            }
            add_scaled(&mut profile.count, 1.0, &weights);
            add_scaled(&mut profile.at_mean, at_mean, &weights);
        }
        profile
    }

    /// One row of `Z` times the profile.
    fn project<const N: usize>(&self, node: Node, profile: &Profile<N>) -> [f64; N] {
        let mut product = [0.0; N];
        if self.rows.row(node).len() > 0 {
            let mut at_mean = 0.0;
            for (feature, value) in self.rows.row(node) {
                add_scaled(&mut product, value.into(), &profile.sums[feature]);
                at_mean += f64::from(value) * self.mean[feature];
            }
            add_scaled(&mut product, -at_mean, &profile.count);
            add_scaled(&mut product, -1.0, &profile.at_mean);
        }
        // Equal rows cancel only up to rounding, which scaling would blow up into evidence.
        std::array::from_fn(|at| if product[at].abs() > 1e-9 * profile.count[at] { product[at] } else { 0.0 })
    }
}

/// Sums of centred rows, as `sums − count · mean`.
struct Profile<const N: usize> {
    sums: Vec<[f64; N]>,
    count: [f64; N],
    /// Their products with the mean.
    at_mean: [f64; N],
}

/// Each node's mid-rank quantile in one dense feature, less ½. A missing value gets 0, as the median does.
fn quantiles(attributes: &Attributes, feature: usize) -> Vec<f32> {
    let values = (0..attributes.nodes()).map(|node| (attributes.dense.row(node as Node)[feature], node));
    let mut known: Vec<_> = values.filter(|(value, _)| !value.is_nan()).collect();
    known.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut quantiles = vec![0.0; attributes.nodes()];
    let mut below = 0;
    for ties in known.chunk_by(|a, b| a.0 == b.0) {
        for &(_, node) in ties {
            quantiles[node] = ((below as f64 + ties.len() as f64 / 2.0) / known.len() as f64 - 0.5) as f32;
        }
        below += ties.len();
    }
    quantiles
}

fn inverse_document_frequencies(rows: &SparseRows) -> Vec<f64> {
    let mut counts = vec![0.0; rows.width];
    for &feature in &rows.indices {
        counts[feature as usize] += 1.0;
    }
    counts.into_iter().map(|count: f64| 1.0 + ((1.0 + rows.rows() as f64) / (1.0 + count)).ln()).collect()
}
