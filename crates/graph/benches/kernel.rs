//! `cargo bench -p nodekin-graph`: the sparse × block kernel beside a plain loop, and the building of rows.

use std::sync::LazyLock;

use divan::Bencher;
use nodekin_graph::{Block, Direction, EdgeChunk, Graph, Node, Random};
use nodekin_support::allocator::HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages { exhausted: || () };

const NODES: usize = 1_000_000;
const WIDTHS: [usize; 4] = [1, 2, 8, 32];

static GRAPH: LazyLock<Graph> = LazyLock::new(|| Graph::build(NODES, edges(), Direction::Ignored, false).0);

fn main() {
    divan::main();
}

/// Ten edges a node.
fn edges() -> Vec<EdgeChunk> {
    let mut random = Random::new(0);
    let mut edge = || [(); 2].map(|()| random.below(NODES) as Node);
    (0..100)
        .map(|_| EdgeChunk { ends: (0..NODES / 10).map(|_| edge()).collect(), weights: Vec::new() })
        .collect()
}

fn blocks(width: usize) -> [Block; 2] {
    LazyLock::force(&GRAPH);
    [(); 2].map(|()| Block::from_rows(NODES, width, |node, row| row.fill(node as f64)))
}

#[divan::bench(args = WIDTHS, sample_count = 5)]
fn tuned(bencher: Bencher, width: usize) {
    let [x, mut out] = blocks(width);
    bencher.bench_local(|| GRAPH.forward().multiply(&x, width, &mut out));
}

#[divan::bench(args = WIDTHS, sample_count = 5)]
fn plain(bencher: Bencher, width: usize) {
    let [x, mut out] = blocks(width);
    bencher.bench_local(|| {
        out.update_rows(|node, row| {
            row.fill(0.0);
            for &other in GRAPH.forward().neighbours(node as Node) {
                for (sum, x) in row.iter_mut().zip(x.row(other)) {
                    *sum += x;
                }
            }
        });
    });
}

#[divan::bench(sample_count = 5)]
fn build(bencher: Bencher) {
    bencher.with_inputs(edges).bench_values(|edges| Graph::build(NODES, edges, Direction::Ignored, false));
}
