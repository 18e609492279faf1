//! A similarity index for nodekin. `cargo doc --open -p nodekin-plugin` shows what else an index can do.

use nodekin_plugin::{About, Graph, Index, Local, Parameter, Result, Settings};

struct MyIndex {
    alpha: f64,
}

impl Index for MyIndex {
    const ABOUT: About = About::new("{name}", "cn / (kx·ky)^alpha").parameters(&[
        Parameter::real("alpha", 0.5, "how much large degrees count against a pair")
            .at_least(0.0)
            .at_most(1.0),
    ]);

    fn prepare(_graph: Graph, settings: &Settings) -> Result<Self> {
        let alpha = settings.real("alpha");
        Ok(Self { alpha })
    }
}

// A local index is a function of two nodes' common neighbours and their degrees.
// For any other, implement `Rows` or `Product` instead, and name that in `export!`.
impl Local for MyIndex {
    fn score(&self, common: f64, kx: f64, ky: f64) -> f64 {
        common / (kx * ky).powf(self.alpha)
    }
}

nodekin_plugin::export!(MyIndex: Local);

#[cfg(test)]
mod tests {
    use nodekin_plugin::testing::similarities;

    #[test]
    fn scores_on_a_path() {
        let path = [(0, 1), (1, 2), (2, 3)];
        let s = similarities(super::nodekin_plugin(), "{name}", &[("alpha", 1.0)], &path);
        assert_eq!(s[0][2], 0.5);
        assert_eq!(s[0][1], 0.0);
    }
}
