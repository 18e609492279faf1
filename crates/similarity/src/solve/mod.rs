//! The linear algebra under the global indices.
//!
//! Every iteration here applies one and the same polynomial in the matrix to all columns of a block. So
//! classes that tie by a symmetry of the graph still tie, to rounding, wherever the iteration stops.

mod chebyshev;
mod coarse;
mod conjugate;
mod dense;
mod elimination;
mod laplacian;
mod radius;
mod series;
mod sources;
mod two_steps;

pub(crate) use laplacian::{PSEUDOINVERSE_PARAMETERS, Pseudoinverse};
pub use laplacian::{harmonic, pseudoinverse_times};
pub(crate) use radius::spectral_radius;
pub(crate) use series::Series;
pub(crate) use sources::Sources;
pub(crate) use two_steps::two_steps;
