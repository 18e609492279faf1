//! The nodes' attributes, scaled so that a learner needs no tuning.
//!
//! Numbers become standard scores, by way of their ranks if they have a long tail. Words, list items and
//! sparse matrices of counts get tf-idf weights. The numbers together, the categories together, and each other column
//! then weigh the same, and a node's row has a length of about 1.

use nodekin_graph::{AttributeKind, Attributes, Node, SparseRows};
use nodekin_learn::svm::SparseFeatures;
use nodekin_learn::{Matrix, sparse};
use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, Normal};

/// Rows from which a column's distribution is judged.
const SAMPLE: usize = 10_000;
/// A column with a higher kurtosis than this has a long tail. The normal distribution's is 3.
const MAX_KURTOSIS: f64 = 5.0;
const QUANTILES: usize = 64;
const MAX_SCORE: f64 = 4.0;
/// Fewer numbers or categories than this weigh less, together, than a column of text.
const FULL_GROUP: usize = 4;

/// The same features as the attributes have, in the same order.
pub(crate) struct Encoded {
    dense: Matrix,
    sparse: SparseRows,
}

impl Encoded {
    pub fn new(attributes: &Attributes) -> Self {
        let (nodes, width) = (attributes.nodes(), attributes.dense.width);
        let sparse_columns = || attributes.columns.iter().filter(|column| column.features.start >= width);
        let categories = sparse_columns().filter(|column| column.kind == AttributeKind::Category).count();
        let share = |count: usize| count.min(FULL_GROUP) as f64 / FULL_GROUP as f64;
        let total = share(width) + share(categories) + (sparse_columns().count() - categories) as f64;
        let weight = |count: usize| (count.max(FULL_GROUP) as f64 * total).sqrt().recip();

        let scalers: Vec<_> =
            (0..width).into_par_iter().map(|column| Scaler::new(attributes, column)).collect();
        let dense = Matrix::from_rows(nodes, width, |node, row| {
            let weight = weight(width);
            for ((out, &x), scaler) in row.iter_mut().zip(attributes.dense.row(node as Node)).zip(&scalers) {
                *out = if x.is_nan() { 0.0 } else { (weight * scaler.score(x.into())) as f32 };
            }
        });
        Self { dense, sparse: tf_idf(attributes, weight(categories), total.sqrt().recip()) }
    }

    pub fn nodes(&self) -> usize {
        self.dense.rows()
    }

    /// The numbers that are kept.
    pub fn entries(&self) -> usize {
        self.dense.len() + self.sparse.values.len()
    }

    /// A node's features that may be other than 0.
    pub fn row(&self, node: Node) -> impl Iterator<Item = (usize, f32)> {
        let sparse = self.sparse.row(node).map(|(feature, x)| (self.dense.width() + feature, x));
        self.dense.row(node as usize).iter().copied().enumerate().chain(sparse)
    }

    /// `X·W`, where W has a row for each feature.
    pub fn times(&self, weights: &Matrix) -> Matrix {
        let width = self.dense.width();
        let first = Matrix::from_rows(width, weights.width(), |at, row| row.copy_from_slice(weights.row(at)));
        let mut product = self.dense.times(&first);
        sparse::add_product(&self.sparse, &weights[first.len()..], &mut product);
        product
    }

    /// `Xᵀ·Y`, where Y has a row for each node.
    pub fn transpose_times(&self, y: &Matrix) -> Matrix {
        let dense = Matrix::from(&self.dense.transpose_times(y));
        Matrix::concatenate(vec![dense, sparse::transpose_times(&self.sparse, y)])
    }

    /// The rows of at most `count` nodes, evenly spaced.
    pub fn sample(&self, count: usize) -> Self {
        let step = self.nodes().div_ceil(count).max(1);
        let rows = self.nodes().div_ceil(step);
        let dense = Matrix::from_rows(rows, self.dense.width(), |at, row| {
            row.copy_from_slice(self.dense.row(at * step))
        });
        let row = |at: usize| self.sparse.row((at * step) as Node).map(|(feature, x)| (feature as u32, x));
        Self { dense, sparse: SparseRows::from_rows(self.sparse.width, (0..rows).map(row)) }
    }

    /// Each feature's standard deviation.
    pub fn spreads(&self) -> Vec<f64> {
        let step = self.nodes().div_ceil(10 * SAMPLE).max(1);
        let rows = self.nodes().div_ceil(step) as f64;
        let mut moments = vec![(0.0, 0.0); self.width()];
        for (feature, x) in (0..self.nodes() as Node).step_by(step).flat_map(|node| self.row(node)) {
            moments[feature].0 += f64::from(x) / rows;
            moments[feature].1 += f64::from(x).powi(2) / rows;
        }
        moments.iter().map(|(mean, square)| (square - mean * mean).max(0.0).sqrt()).collect()
    }
}

impl SparseFeatures for Encoded {
    fn width(&self) -> usize {
        self.dense.width() + self.sparse.width
    }

    fn push(&self, node: Node, entries: &mut Vec<(u32, f32)>) {
        entries.extend(self.row(node).map(|(feature, x)| (feature as u32, x)));
    }
}

/// Turns a number into its standard score.
enum Scaler {
    Linear {
        mean: f64,
        scale: f64,
    },
    /// Some values in rising order, each with the normal quantile of its rank.
    Ranks(Vec<(f64, f64)>),
}

impl Scaler {
    fn new(attributes: &Attributes, column: usize) -> Self {
        let values = |step: usize| {
            let all =
                (0..attributes.nodes() as Node).step_by(step).map(|node| attributes.dense.row(node)[column]);
            all.filter(|x| !x.is_nan()).map(f64::from).collect::<Vec<_>>()
        };
        let mut sample = values(attributes.nodes() / SAMPLE + 1);
        if sample.iter().all(|&x| x == sample[0]) {
            sample = values(1);
        }
        let count = sample.len().max(1) as f64;
        let mean = sample.iter().sum::<f64>() / count;
        let moment = |power| sample.iter().map(|x| (x - mean).powi(power)).sum::<f64>() / count;
        let (variance, fourth) = (moment(2), moment(4));
        if variance <= 1e-20 * mean * mean {
            return Self::Linear { mean, scale: 0.0 };
        }
        if fourth <= MAX_KURTOSIS * variance * variance {
            return Self::Linear { mean, scale: variance.sqrt().recip() };
        }
        sample.sort_unstable_by(f64::total_cmp);
        let knot = |at: usize| {
            let value = sample[at * (sample.len() - 1) / QUANTILES];
            let rank = sample.partition_point(|&x| x < value) + sample.partition_point(|&x| x <= value);
            (value, Normal::standard().inverse_cdf(rank as f64 / 2.0 / count))
        };
        let mut knots: Vec<_> = (0..=QUANTILES).map(knot).collect();
        knots.dedup();
        Self::Ranks(knots)
    }

    #[inline]
    fn score(&self, x: f64) -> f64 {
        match self {
            Self::Linear { mean, scale } => ((x - mean) * scale).clamp(-MAX_SCORE, MAX_SCORE),
            Self::Ranks(knots) => {
                let above = knots.partition_point(|knot| knot.0 < x).clamp(1, knots.len() - 1);
                let ((low, from), (high, to)) = (knots[above - 1], knots[above]);
                from + (to - from) * ((x - low) / (high - low)).clamp(0.0, 1.0)
            }
        }
    }
}

/// The sparse features, with each column's part of a row at a fixed length: one for categories, one for the rest.
fn tf_idf(attributes: &Attributes, category_length: f64, other_length: f64) -> SparseRows {
    let (mut sparse, first) = (attributes.sparse.clone(), attributes.dense.width);
    let mut column_of = vec![0; attributes.features()];
    for (at, column) in attributes.columns.iter().enumerate() {
        column_of[column.features.clone()].fill(at);
    }
    let column_of = |feature: &u32| column_of[first + *feature as usize];
    let (mut frequencies, mut holds_counts) =
        (vec![0_u32; sparse.width], vec![true; attributes.columns.len()]);
    for (feature, x) in sparse.indices.iter().zip(&sparse.values) {
        frequencies[*feature as usize] += 1;
        holds_counts[column_of(feature)] &= *x == (*x as u32) as f32;
    }
    // A matrix of fractions has been weighted already.
    let idf = |(feature, count): (u32, u32)| match holds_counts[column_of(&feature)] {
        true => 1.0 + ((1 + attributes.nodes()) as f64 / f64::from(1 + count)).ln(),
        false => 1.0,
    };
    let idfs: Vec<_> = (0..).zip(frequencies).map(idf).collect();

    let mut values = &mut sparse.values[..];
    let mut weighted = Vec::new();
    for span in sparse.offsets.windows(2) {
        let row = &sparse.indices[span[0] as usize..span[1] as usize];
        for features in row.chunk_by(|a, b| column_of(a) == column_of(b)) {
            let (part, rest) = values.split_at_mut(features.len());
            values = rest;
            let kind = attributes.columns[column_of(&features[0])].kind;
            // A word's second occurrence says less than its first.
            let frequency = |x: f64| if kind == AttributeKind::Text && x > 1.0 { 1.0 + x.ln() } else { x };
            weighted.clear();
            weighted
                .extend(part.iter().zip(features).map(|(&x, &at)| frequency(x.into()) * idfs[at as usize]));
            let length = if kind == AttributeKind::Category { category_length } else { other_length };
            let scale = length / weighted.iter().map(|x| x * x).sum::<f64>().sqrt();
            for (out, x) in part.iter_mut().zip(&weighted) {
                *out = (scale * x) as f32;
            }
        }
    }
    sparse
}
