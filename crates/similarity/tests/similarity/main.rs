mod closed_forms;
mod far_nodes;
mod graphs;
mod laplacian;
mod laws;
mod oracle;

use nalgebra::DMatrix;
use nodekin_graph::{Block, Graph, Node};
use nodekin_similarity::{Choice, Registry};

fn choose(spec: &str) -> Choice {
    Registry::default().choose(&spec.parse().unwrap()).unwrap()
}

/// S, from the index's columns.
fn matrix(spec: &str, graph: &Graph) -> DMatrix<f64> {
    let mut s = DMatrix::zeros(graph.nodes(), graph.nodes());
    let all: Vec<Node> = (0..graph.nodes() as Node).collect();
    let similarity = choose(spec).prepare(graph).unwrap();
    similarity
        .columns(&all, |y, column| {
            for (x, score) in column.iter() {
                s[(x as usize, y)] = score;
            }
        })
        .unwrap();
    s
}

/// S·Y
fn product(spec: &str, graph: &Graph, y: &DMatrix<f64>) -> DMatrix<f64> {
    let block = Block::from_rows(y.nrows(), y.ncols(), |node, row| {
        for c in 0..row.len() {
            row[c] = y[(node, c)];
        }
    });
    DMatrix::from_row_slice(
        y.nrows(),
        y.ncols(),
        &choose(spec).prepare(graph).unwrap().product(&block, y.ncols()).unwrap(),
    )
}

/// Each row is within 1e-5 of its own largest entry, or within `floor`.
fn assert_rows_agree(got: &DMatrix<f64>, expected: &DMatrix<f64>, floor: f64, what: &str) {
    for (node, (got, expected)) in got.row_iter().zip(expected.row_iter()).enumerate() {
        assert!(
            (got - expected).amax() <= 1e-5 * expected.amax() + floor,
            "{what}, node {node}: {got} is not {expected}"
        );
    }
}

/// The block that `work` makes, which must be the same to the bit on one thread and on three.
fn on_any_threads(work: impl Fn() -> Block + Sync) -> Block {
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let [one, three] = [1, 3].map(|threads| pool(threads).install(&work));
    assert!(*one == *three, "the threads change the result");
    one
}
