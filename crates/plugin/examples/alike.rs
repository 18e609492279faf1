//! An index that reads the nodes' attributes: neighbours vote, each by the features that it shares.

use nodekin_plugin::{About, Graph, Index, Result, Row, Rows, Settings};

nodekin_plugin::export!(Alike: Rows);

struct Alike;

impl Index for Alike {
    const ABOUT: About = About::new("alike", "the features on which two neighbours agree").attributes();

    fn prepare(graph: Graph, _: &Settings) -> Result<Self> {
        let attributes = graph.attributes()?;
        let names: Vec<_> = (0..attributes.features()).take(3).map(|at| attributes.name(at)).collect();
        graph.note(&format!("comparing features such as {}", names.join(", ")));
        Ok(Self)
    }
}

impl Rows for Alike {
    fn row(&self, graph: Graph, node: u32, row: &mut Row) -> Result<()> {
        let attributes = graph.attributes()?;
        let own: Vec<_> = attributes.row(node).collect();
        for &other in graph.neighbours(node) {
            row.add(other, attributes.row(other).filter(|entry| own.contains(entry)).count() as f64);
        }
        Ok(())
    }
}

#[test]
fn neighbours_score_their_equal_values() {
    let features: [(&str, &[f32]); 2] = [("age", &[30.0, 30.0, 30.0]), ("floor", &[2.0, 2.0, f32::NAN])];
    let s = nodekin_plugin::testing::similarities_with_attributes(
        nodekin_plugin(),
        "alike",
        &[],
        &[(0, 1), (1, 2)],
        &features,
    );
    assert_eq!(s[1], [2.0, 0.0, 1.0]);
}
