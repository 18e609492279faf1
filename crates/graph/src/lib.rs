//! The network in memory: an immutable CSR graph, its node ids and labels, and the sparse × block
//! product that nearly every index is made of. This crate knows nothing of files or indices.

mod adjacency;
mod attributes;
mod block;
mod build;
mod components;
mod graph;
mod ids;
mod kernel;
mod label_sets;
mod labels;
mod network;
mod order;
mod random;
mod renumbering;
mod sort;

pub use adjacency::Adjacency;
pub use attributes::{AttributeColumn, AttributeKind, Attributes, DenseRows, SparseRows};
pub use block::Block;
pub use build::{Cleaning, EdgeChunk};
pub use components::Components;
pub use graph::{Direction, Graph};
pub use ids::{NodeIds, NodeText, TextList};
pub use kernel::prefetch;
pub use label_sets::LabelSets;
pub use labels::{ClassId, Known, Labels};
pub use network::Network;
pub use order::{natural_order, plain_number};
pub use random::Random;
pub use renumbering::Renumbering;

/// A node's number: its rank among the network's [`NodeIds`].
pub type Node = u32;
