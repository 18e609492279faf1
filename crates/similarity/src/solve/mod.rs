//! The linear algebra under the indices.
//!
//! Every iteration here applies one and the same linear map to all the classes of a vote. So classes that tie by
//! a symmetry of the graph still tie wherever the iteration stops.

mod conjugate;
mod laplacian;
mod radius;
mod series;
mod two_steps;

pub(crate) use laplacian::{PSEUDOINVERSE_PARAMETERS, Pseudoinverse};
pub use laplacian::{harmonic, pseudoinverse_times};
pub(crate) use radius::spectral_radius;
pub(crate) use series::{Scaling, Series, Sources};
pub(crate) use two_steps::two_steps;
