//! Sørensen: the neighbours that two nodes share, out of their mean degree.
//!
//! - **Source:** Sørensen 1948; the paper's index 3.
//! - **Isolated nodes** score 0.
//! - **Weights:** the Bray–Curtis form, with Σ min of the two rows of weights for cn.
//! - **Directions:** the neighbours are the successors.
//! - **Cost:** as `jaccard`.
//! - **Example:** on the path a–b–c–d, s(a,c) = 2/3.

use nodekin_plugin::{About, Graph, Index, Local, Result, Settings};

pub struct Sorensen;

impl Index for Sorensen {
    const ABOUT: About = About::new("sorensen", "2·cn / (kx + ky)").weights().directions();

    fn prepare(_: Graph, _: &Settings) -> Result<Self> {
        Ok(Self)
    }
}

impl Local for Sorensen {
    fn score(&self, common: f64, kx: f64, ky: f64) -> f64 {
        2.0 * common / (kx + ky)
    }
}
