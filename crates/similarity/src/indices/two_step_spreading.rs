//! Two-step label spreading: `S = (I − αŜ²)⁻¹`, for networks in which neighbours differ but neighbours'
//! neighbours agree.
//!
//! - **Source:** Peel 2017.
//! - **Isolated nodes** score 0.
//! - **Weights** and **directions:** as `spreading`.
//! - **Cost:** a series, with two products a step.
//! - **Example:** on the path a–b–c, s(a,c) = α / (2 − 2α) and s(a,b) = 0.

use nodekin_plugin::{About, Graph, Index, Result, Settings, SparseColumns, SparseProduct};

use super::spreading::{ALPHA, spread};

pub struct TwoStepSpreading {
    alpha: f64,
}

impl Index for TwoStepSpreading {
    const ABOUT: About =
        About::new("two-step-spreading", "label spreading, two steps at a time: (I − αŜ²)⁻¹")
            .parameters(ALPHA)
            .weights()
            .global();

    fn prepare(_: Graph, settings: &Settings) -> Result<Self> {
        Ok(Self { alpha: settings.real("alpha") })
    }
}

impl SparseProduct for TwoStepSpreading {
    fn sparse_product(&self, graph: Graph, x: SparseColumns, out: &mut [f64]) -> Result<()> {
        spread(graph, self.alpha, true, x, out)
    }
}
