//! The traits that an index implements.

use std::fmt;

use crate::export::{self, Form};
use crate::{About, Columns, Graph, Row, Settings, SparseColumns};

/// A similarity index, prepared for one graph. Its scores `s(x, y)` make up the matrix `S`.
///
/// The prepared index is shared between threads, and does not change. On an undirected graph `S` must
/// be symmetric. The diagonal `s(x, x)` never decides a label, but must be finite.
pub trait Index: Sized + Send + Sync + 'static {
    const ABOUT: About;

    /// Does the work that depends on the graph alone. Called once for each graph.
    fn prepare(graph: Graph, settings: &Settings) -> Result<Self>;

    /// Refuses, cheaply, what [`Self::prepare`] would refuse, so that an experiment stops before it starts.
    fn check(_graph: Graph, _settings: &Settings) -> Result<()> {
        Ok(())
    }
}

/// An index that is a function of two nodes' common neighbours and degrees.
pub trait Local: Index {
    /// Called only where `common` is above zero; all other pairs score 0.
    ///
    /// With weights, `common` is Σ min(w(x,z), w(y,z)) and a degree is a sum of weights.
    /// With directions, the neighbours are the successors.
    fn score(&self, common: f64, kx: f64, ky: f64) -> f64;

    #[doc(hidden)]
    const FORM: Form = Form::Local(Some(export::local::<Self>));
}

/// An index that gives `S` one node at a time. It suits indices under which most pairs score 0.
pub trait Rows: Index {
    /// Adds `s(x, node)` to `row` for every x where it is not 0.
    fn row(&self, graph: Graph, node: u32, row: &mut Row) -> Result<()>;

    #[doc(hidden)]
    const FORM: Form = Form::Rows(Some(export::row::<Self>));
}

/// An index that multiplies by `S` without forming it. It suits indices made of walks.
pub trait Product: Index {
    /// Writes `S·X` into `out`, which has the shape of `x` and is zero at first.
    fn product(&self, graph: Graph, x: Columns, out: &mut [f64]) -> Result<()>;

    #[doc(hidden)]
    const FORM: Form = Form::Product(Some(export::product::<Self>));
}

/// As [`Product`], for an index that has no use for the rows of `X` that are zero. It saves a block of memory.
pub trait SparseProduct: Index {
    /// Writes `S·X` into `out`, which has a row of `x.width()` numbers for each node and is zero at first.
    fn sparse_product(&self, graph: Graph, x: SparseColumns, out: &mut [f64]) -> Result<()>;

    #[doc(hidden)]
    const FORM: Form = Form::SparseProduct(Some(export::sparse_product::<Self>));
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an index gave no answer. The text is shown to the user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The graph or a setting does not suit the index; say what would.
    Refused(String),
    /// Anything else.
    Failed(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (Self::Refused(text) | Self::Failed(text)) = self;
        f.write_str(text)
    }
}

impl std::error::Error for Error {}
