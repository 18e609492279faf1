//! Label spreading: `S = (I − αŜ)⁻¹`, with `Ŝ = D^-½·A·D^-½`.
//!
//! - **Source:** Zhou, Bousquet, Lal, Weston and Schölkopf 2004, without their constant factor 1 − α.
//! - **Isolated nodes** score 0.
//! - **Weights:** A holds them.
//! - **Directions:** refused.
//! - **Cost:** a series.
//! - **Example:** the ends of a single edge have s = α / (1 − α²).

use nodekin_plugin::{About, Graph, Index, Parameter, Result, Settings, SparseColumns, SparseProduct};

use crate::host::adjacency;
use crate::solve::{Series, Sources};

pub struct Spreading {
    alpha: f64,
}

pub(super) const ALPHA: &[Parameter] =
    &[Parameter::real("alpha", 0.9, "how far labels spread").above(0.0).below(1.0)];

impl Index for Spreading {
    const ABOUT: About = About::new("spreading", "label spreading: (I − αŜ)⁻¹, Ŝ = D^-½ A D^-½")
        .parameters(ALPHA)
        .weights()
        .global();

    fn prepare(_: Graph, settings: &Settings) -> Result<Self> {
        Ok(Self { alpha: settings.real("alpha") })
    }
}

impl SparseProduct for Spreading {
    fn sparse_product(&self, graph: Graph, x: SparseColumns, out: &mut [f64]) -> Result<()> {
        spread(graph, self.alpha, false, x, out)
    }
}

/// `(I − αŜ)⁻¹·X`, or with `Ŝ²` if `squared`. Since `Ŝ = D^½·(D⁻¹A)·D^-½`, it is a walk between two scalings.
pub(super) fn spread(
    graph: Graph,
    alpha: f64,
    squared: bool,
    x: SparseColumns,
    out: &mut [f64],
) -> Result<()> {
    let rows = adjacency(graph);
    let damping = if squared { alpha.sqrt() } else { alpha };
    let (scale, roots) = (rows.map_degrees(|k| damping / k), rows.map_degrees(f64::sqrt));
    let series = Series { rows, scale: &scale, squared, symmetric: true, radius: alpha };
    let voters = x.rows().filter(|voter| roots[voter.0 as usize] > 0.0);
    Ok(series.add_sum(&Sources::new(voters, [x.width(), x.group()], 1.0, &[Some(&roots)]), out)?)
}
