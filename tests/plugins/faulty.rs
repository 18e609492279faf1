//! Indices that go wrong in the ways that safe Rust allows.

use nodekin_plugin::{About, Columns, Error, Graph, Index, Local, Product, Result, Row, Rows, Settings};

nodekin_plugin::export!(Panics: Local, Fails: Product, NotANumber: Product, Infinite: Local, Strays: Rows, Lopsided: Local, Numbered: Rows);

macro_rules! indices {
    ($($index:ident $name:literal),*) => {$(
        struct $index;

        impl Index for $index {
            const ABOUT: About = About::new($name, "a fault");

            fn prepare(_: Graph, _: &Settings) -> Result<Self> {
                Ok(Self)
            }
        }
    )*};
}

indices!(Panics "panics", Fails "fails", NotANumber "nan", Infinite "infinite", Strays "strays", Lopsided "lopsided", Numbered "numbered");

impl Local for Panics {
    fn score(&self, _: f64, _: f64, _: f64) -> f64 {
        panic!("the formula broke")
    }
}

impl Product for Fails {
    fn product(&self, _: Graph, _: Columns, _: &mut [f64]) -> Result<()> {
        Err(Error::Failed("the solver gave up".to_owned()))
    }
}

impl Product for NotANumber {
    fn product(&self, _: Graph, _: Columns, out: &mut [f64]) -> Result<()> {
        for score in out.last_mut().into_iter() {
            *score = f64::NAN;
        }
        Ok(())
    }
}

impl Local for Infinite {
    fn score(&self, common: f64, _: f64, _: f64) -> f64 {
        common / 0.0
    }
}

impl Rows for Strays {
    fn row(&self, graph: Graph, _: u32, row: &mut Row) -> Result<()> {
        row.add(graph.nodes(), 1.0);
        Ok(())
    }
}

impl Local for Lopsided {
    fn score(&self, common: f64, kx: f64, _: f64) -> f64 {
        common / kx
    }
}

impl Rows for Numbered {
    fn row(&self, graph: Graph, node: u32, row: &mut Row) -> Result<()> {
        for &other in graph.neighbours(node).iter() {
            row.add(other, f64::from(node + other));
        }
        Ok(())
    }
}
