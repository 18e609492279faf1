//! Jaccard: the neighbours that two nodes share, out of all that either has.
//!
//! - **Source:** Jaccard 1901; the paper's index 2.
//! - **Isolated nodes** score 0.
//! - **Weights:** Ružička's form, Σ min / Σ max of the two rows of weights.
//! - **Directions:** the neighbours are the successors.
//! - **Cost:** the two-step walks out of the known nodes; those through hubs are summed in bulk.
//! - **Example:** on the path a–b–c–d, s(a,c) = 1/2.

use nodekin_plugin::{About, Graph, Index, Local, Result, Settings};

pub struct Jaccard;

impl Index for Jaccard {
    const ABOUT: About = About::new("jaccard", "cn / (kx + ky − cn)").weights().directions();

    fn prepare(_: Graph, _: &Settings) -> Result<Self> {
        Ok(Self)
    }
}

impl Local for Jaccard {
    fn score(&self, common: f64, kx: f64, ky: f64) -> f64 {
        common / (kx + ky - common)
    }
}
