//! Six classic indices that the paper leaves out, as one plugin.
//!
//! `cargo build --release -p nodekin-plugin --example classic` builds `target/release/examples/libclassic.so`.

use nodekin_plugin::{About, Columns, Graph, Index, Local, Parameter, Product, Result, Row, Rows, Settings};

nodekin_plugin::export!(
    Salton: Local,
    HubPromoted: Local,
    HubDepressed: Local,
    LeichtHolmeNewman: Local,
    PreferentialAttachment: Product,
    LocalPath: Rows,
);

/// The first four differ only in what they divide the common neighbours by.
macro_rules! local_index {
    ($index:ident, $name:literal, $summary:literal, |$kx:ident, $ky:ident| $divisor:expr) => {
        struct $index;

        impl Index for $index {
            const ABOUT: About = About::new($name, $summary).directions();

            fn prepare(_: Graph, _: &Settings) -> Result<Self> {
                Ok(Self)
            }
        }

        impl Local for $index {
            fn score(&self, common: f64, $kx: f64, $ky: f64) -> f64 {
                common / $divisor
            }
        }
    };
}

local_index!(Salton, "salton", "cn / √(kx·ky)", |kx, ky| (kx * ky).sqrt());
local_index!(HubPromoted, "hub-promoted", "cn / min(kx, ky)", |kx, ky| kx.min(ky));
local_index!(HubDepressed, "hub-depressed", "cn / max(kx, ky)", |kx, ky| kx.max(ky));
local_index!(LeichtHolmeNewman, "leicht-holme-newman", "cn / (kx·ky)", |kx, ky| (kx * ky));

/// `S = k·kᵀ` is dense, but its product is not dear: `S·X = k·(kᵀ·X)`.
struct PreferentialAttachment;

impl Index for PreferentialAttachment {
    const ABOUT: About = About::new("preferential-attachment", "kx·ky").weights();

    fn prepare(_: Graph, _: &Settings) -> Result<Self> {
        Ok(Self)
    }
}

impl Product for PreferentialAttachment {
    fn product(&self, graph: Graph, x: Columns, out: &mut [f64]) -> Result<()> {
        let mut totals = vec![0.0; x.width()];
        for node in 0..graph.nodes() {
            for (total, x) in totals.iter_mut().zip(x.row(node)) {
                *total += graph.degree(node) * x;
            }
        }
        for (node, row) in (0..).zip(out.chunks_exact_mut(x.width())) {
            for (score, total) in row.iter_mut().zip(&totals) {
                *score = graph.degree(node) * total;
            }
        }
        Ok(())
    }
}

/// Given row by row, to show that form. As three products it would be faster.
struct LocalPath {
    epsilon: f64,
}

impl Index for LocalPath {
    const ABOUT: About = About::new("local-path", "A² + ε·A³").parameters(&[Parameter::real(
        "epsilon",
        0.01,
        "the worth of a walk of three steps",
    )
    .at_least(0.0)]);

    fn prepare(_: Graph, settings: &Settings) -> Result<Self> {
        Ok(Self { epsilon: settings.real("epsilon") })
    }
}

impl Rows for LocalPath {
    fn row(&self, graph: Graph, node: u32, row: &mut Row) -> Result<()> {
        for &first in graph.neighbours(node) {
            for &second in graph.neighbours(first) {
                row.add(second, 1.0);
                for &third in graph.neighbours(second).iter() {
                    row.add(third, self.epsilon);
                }
            }
        }
        Ok(())
    }
}
