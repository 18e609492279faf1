//! All that the author of a nodekin similarity index needs.
//!
//! An index implements [`Index`], and gives its scores in whichever form is most natural:
//! [`Local`], [`Rows`], [`Product`] or [`SparseProduct`]. nodekin derives the others. The built-in indices are
//! written against the same traits.
//!
//! ```
//! use nodekin_plugin::{About, Graph, Index, Local, Result, Settings};
//!
//! struct Salton;
//!
//! impl Index for Salton {
//!     const ABOUT: About = About::new("salton", "cn / √(kx·ky)");
//!
//!     fn prepare(_: Graph, _: &Settings) -> Result<Self> {
//!         Ok(Self)
//!     }
//! }
//!
//! impl Local for Salton {
//!     fn score(&self, common: f64, kx: f64, ky: f64) -> f64 {
//!         common / (kx * ky).sqrt()
//!     }
//! }
//!
//! nodekin_plugin::export!(Salton: Local);
//! ```

#[doc(hidden)]
pub mod abi;
mod about;
mod attributes;
#[doc(hidden)]
pub mod export;
mod graph;
mod index;
pub mod testing;

pub use about::{About, Parameter, Settings};
pub use attributes::Attributes;
pub use graph::{Block, Columns, Graph, Row, SparseColumns};
pub use index::{Error, Index, Local, Product, Result, Rows, SparseProduct};
