//! Two built-in indices again, as an author would write them, so that `cargo xtask bench` can time the boundary.

use nodekin_plugin::{About, Columns, Graph, Index, Local, Product, Result, Settings};

nodekin_plugin::export!(CommonNeighbours: Product, Jaccard: Local);

struct CommonNeighbours;

impl Index for CommonNeighbours {
    const ABOUT: About = About::new("cn", "A²");

    fn prepare(_: Graph, _: &Settings) -> Result<Self> {
        Ok(Self)
    }
}

impl Product for CommonNeighbours {
    fn product(&self, graph: Graph, x: Columns, out: &mut [f64]) -> Result<()> {
        graph.multiply(&graph.times(&x), out);
        Ok(())
    }
}

struct Jaccard;

impl Index for Jaccard {
    const ABOUT: About = About::new("jaccard", "cn / (kx + ky − cn)");

    fn prepare(_: Graph, _: &Settings) -> Result<Self> {
        Ok(Self)
    }
}

impl Local for Jaccard {
    fn score(&self, common: f64, kx: f64, ky: f64) -> f64 {
        common / (kx + ky - common)
    }
}
