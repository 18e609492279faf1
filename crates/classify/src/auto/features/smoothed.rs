//! The attributes in a few dense dimensions, and their means over each node's surroundings.

use nodekin_graph::Node;
use nodekin_learn::svm::SparseFeatures;
use nodekin_learn::{Matrix, subspace};

use super::Encoded;
use crate::auto::edges::Edges;
use crate::sources::SIGNIFICANT_HOMOPHILY;

/// Budget for one product with the edges, in multiply-adds. A larger graph gets fewer dimensions.
const WORK: usize = 500_000_000;
const MAX_RANK: usize = 128;
const MIN_RANK: usize = 32;
/// The principal axes are found from at most this many rows, and fewer if they hold more than this many entries.
const SAMPLE: usize = 20_000;
const SAMPLE_ENTRIES: usize = 500_000;
const ITERATIONS: usize = 2;
/// The chance that a walk goes on, in personalised PageRank.
const DAMPING: f32 = 0.85;
const MAX_STEPS: usize = 10;
/// From this homophily on, smoothing is trusted in full.
const STRONG_HOMOPHILY: f64 = 0.15;
const MIN_TRUST: f64 = 0.1;

pub(crate) struct Smoothed {
    /// A row for each feature of the attributes, and a column for each dimension.
    pub axes: Matrix,
    /// The leading principal components, the first first; or the features themselves, if they are few.
    pub own: Matrix,
    /// `None` without edges.
    pub around: Option<Around>,
}

pub(crate) struct Around {
    pub one_step: Matrix,
    pub two_steps: Matrix,
    /// The mean by personalised PageRank, at the length 1.
    pub diffused: Matrix,
    /// How alike the attributes of linked nodes are: their correlation, 0 where edges ignore them.
    homophily: f64,
    /// Whether that is significantly other than 0. If so, neither the attributes nor the edges are mere noise.
    pub follow_edges: bool,
}

impl Smoothed {
    pub fn new(encoded: &Encoded, edges: Option<&Edges>) -> Self {
        let entries = edges.map_or(0, |edges| edges.rows().entries());
        let (size, rank) = size_and_rank(encoded.nodes(), encoded.width(), entries);
        let mut axes = if encoded.width() <= MIN_RANK {
            Matrix::from_rows(encoded.width(), encoded.width(), |feature, row| row[feature] = 1.0)
        } else {
            let affordable = SAMPLE_ENTRIES * encoded.nodes() / encoded.entries().max(1);
            principal_axes(&encoded.sample(affordable.clamp(SAMPLE / 4, SAMPLE)), rank)
        };
        let mut own = encoded.times(&axes);
        own.centre();
        // With the mean length 1, one penalty suits all attributes.
        let squares: f64 = own.iter().map(|&x| f64::from(x * x)).sum();
        let scale = if squares > 1e-9 { (own.rows() as f64 / squares).sqrt() as f32 } else { 0.0 };
        own.scale(scale);
        axes.scale(scale);
        let steps = (4 * WORK / (size * own.width()).max(1)).clamp(2, MAX_STEPS);
        Self { around: edges.map(|edges| Around::new(&own, edges, steps)), own, axes }
    }

    /// The peak of bytes, for so many features and entries of the adjacency matrix.
    pub fn memory(nodes: usize, features: usize, entries: usize) -> f64 {
        let (width, matrices) =
            (size_and_rank(nodes, features, entries).1.min(features), if entries > 0 { 6 } else { 1 });
        4.0 * width as f64 * (matrices * nodes + 3 * features) as f64
    }
}

/// The multiply-adds that each dimension costs, and the dimensions that the budget allows.
fn size_and_rank(nodes: usize, features: usize, entries: usize) -> (usize, usize) {
    let size = 8 * (nodes + features) + entries;
    (size, (WORK / size.max(1) / MIN_RANK * MIN_RANK).clamp(MIN_RANK, MAX_RANK))
}

fn principal_axes(x: &Encoded, rank: usize) -> Matrix {
    let project = |axes: &Matrix| {
        let mut components = x.times(axes);
        components.centre();
        components
    };
    let basis =
        subspace::leading_basis(x.width(), rank, ITERATIONS, &|axes| x.transpose_times(&project(axes)));
    basis.times(&subspace::scaled_axes(&project(&basis), 0.0))
}

impl Around {
    fn new(own: &Matrix, edges: &Edges, steps: usize) -> Self {
        let one_step = edges.mean(own);
        let two_steps = edges.mean(&one_step);
        let mut diffused = own.clone();
        diffused.add(DAMPING, &one_step);
        diffused.add(DAMPING.powi(2), &two_steps);
        let steps = steps.min(edges.walk_length() / 4);
        if steps > 2 {
            let (mut x, mut old) = (two_steps.clone(), Matrix::zeros(own.rows(), own.width()));
            for step in 3..=steps {
                edges.step(&mut x, &mut old);
                diffused.add(DAMPING.powi(step as i32), &x);
            }
        }
        diffused.normalise_rows();

        let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| f64::from(a * b)).sum::<f64>();
        let sample = (0..own.rows()).step_by(own.rows() / SAMPLE + 1);
        let (mut covariance, mut variance, mut squares) = (0.0, f64::MIN_POSITIVE, f64::MIN_POSITIVE);
        for node in sample.filter(|&node| edges.inverse_degree(node as Node) > 0.0) {
            let product = dot(own.row(node), one_step.row(node));
            covariance += product;
            variance += dot(own.row(node), own.row(node));
            squares += product * product;
        }
        // An edge counts at both of its ends, which doubles the variance of the sum.
        let follow_edges = covariance.abs() > SIGNIFICANT_HOMOPHILY * (2.0 * squares).sqrt();
        Self { one_step, two_steps, diffused, homophily: covariance / variance, follow_edges }
    }

    /// How far smoothing is to be trusted before the labels are looked at, between 0 and 1.
    pub fn trust(&self) -> f64 {
        (self.homophily / STRONG_HOMOPHILY).clamp(MIN_TRUST, 1.0)
    }
}
