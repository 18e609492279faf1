//! Label spreading: `S = (I − αŜ)⁻¹`, with `Ŝ = D^-½·A·D^-½`.
//!
//! - **Source:** Zhou, Bousquet, Lal, Weston and Schölkopf 2004, without their constant factor 1 − α.
//! - **Isolated nodes** score 0.
//! - **Weights:** A holds them.
//! - **Directions:** refused.
//! - **Cost:** a series.
//! - **Example:** the ends of a single edge have s = α / (1 − α²).

use nodekin_graph::Block;
use nodekin_plugin::{About, Columns, Graph, Index, Parameter, Product, Result, Settings};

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

impl Product for Spreading {
    fn product(&self, graph: Graph, x: Columns, out: &mut [f64]) -> Result<()> {
        spread(graph, self.alpha, false, x, out)
    }
}

/// `(I − αŜ)⁻¹·X`, or with `Ŝ²` if `squared`. Since `Ŝ = D^½·(D⁻¹A)·D^-½`, it is a walk between two scalings.
pub(super) fn spread(graph: Graph, alpha: f64, squared: bool, x: Columns, out: &mut [f64]) -> Result<()> {
    let rows = adjacency(graph);
    let damping = if squared { alpha.sqrt() } else { alpha };
    let (scale, inverse_roots) = (rows.map_degrees(|k| damping / k), rows.map_degrees(|k| 1.0 / k.sqrt()));
    let series = Series { rows, scale: &scale, squared, symmetric: true, radius: alpha };
    let sum = series.sum(&Sources::new(&x, x.width(), |node| inverse_roots[node]), x.group())?;
    Block::update_slice(out, x.width(), |node, row| {
        let root = rows.degree(node as u32).sqrt();
        for (out, sum) in row.iter_mut().zip(sum.row(node as u32)) {
            *out = root * sum;
        }
    });
    Ok(())
}
