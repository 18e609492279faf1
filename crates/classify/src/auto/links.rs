//! Evidence from whom a node links to: a linear classifier on its row of the adjacency matrix.
//!
//! This is the idea of LINK, with a support vector machine for each class against the rest (squared hinge
//! loss) in place of the regression. Coordinate descent on the dual (Hsieh et al. 2008) needs only a few
//! passes over the known nodes' edges, and one pass serves all classes of all folds.

use nodekin_graph::{Adjacency, Block, Known, Node, Random};
use nodekin_support::interrupt;

use super::context::scaled_product;
use crate::TrainingSet;
use crate::logistic::add;

/// The features that a classifier makes of an adjacency matrix: its rows and columns, scaled.
pub(super) struct Scaling {
    rows: Block,
    columns: Block,
    penalty: f64,
}

impl Scaling {
    /// The rows as they are, so that many links are more evidence than few; the mean weight is 1.
    pub fn plain(edges: Adjacency) -> Self {
        let total: f64 = edges.parts().2.unwrap_or_default().iter().sum();
        let unit = if total > 0.0 { edges.entries() as f64 / total } else { 1.0 };
        let all = |scale| Block::from_rows(edges.nodes(), 1, |_, row| row[0] = scale);
        Self { rows: all(unit), columns: all(1.0), penalty: 10.0 }
    }

    /// As tf-idf does for a text: a link to a hub counts less, and a row has the length 1.
    pub fn cosine(edges: Adjacency) -> Self {
        let nodes = edges.nodes();
        let columns = Block::from_rows(nodes, 1, |node, rarity| {
            rarity[0] = (nodes as f64 / edges.neighbours(node as Node).len().max(1) as f64).ln_1p();
        });
        let rows = Block::from_rows(nodes, 1, |node, scale| {
            let square: f64 =
                edges.edges(node as Node).map(|(to, x)| (x * columns[to as usize]).powi(2)).sum();
            scale[0] = if square > 0.0 { square.sqrt().recip() } else { 0.0 };
        });
        Self { rows, columns, penalty: 0.5 }
    }
}

/// Writes over `out` each node's margin for each class of each set, less the intercept. The sets are parts
/// of the case's labels, and `scratch` is a block of the same size.
pub(super) fn margins(
    (edges, scaling): (Adjacency, &Scaling),
    training: &TrainingSet,
    sets: &[Known],
    scratch: &mut Block,
    out: &mut Block,
) {
    scratch.update_rows(|_, row| row.fill(0.0));
    train(edges, scaling, training, sets, scratch);
    scratch.update_rows(|node, row| {
        for x in row.iter_mut() {
            *x *= scaling.columns[node];
        }
    });
    scaled_product(edges, &scaling.rows, scratch, out);
}

/// Moves W from 0 to the minimum of `Σ max(0, 1 − y(xW + b))² + penalty·(W² + b²)` in each column; y is ±1.
fn train(edges: Adjacency, scaling: &Scaling, training: &TrainingSet, sets: &[Known], weights: &mut Block) {
    let (penalty, columns) = (scaling.penalty, &*scaling.columns);
    let (pairs, classes) = (training.known.pairs(), training.known.classes());
    let width = sets.len() * classes;
    // The target 0 keeps a node out of the sets that hide it.
    let targets = Block::from_rows(pairs.len(), width, |at, row| {
        for (row, set) in row.chunks_exact_mut(classes).zip(sets) {
            if let Some(class) = set.class_of(pairs[at].0) {
                row.fill(-1.0);
                row[class.index()] = 1.0;
            }
        }
    });
    let mut duals = Block::zeros(pairs.len(), width);
    let (mut intercepts, mut steps) = (vec![0.0; width], vec![0.0; width]);

    let entries: usize = pairs.iter().map(|&(node, _)| 1 + edges.neighbours(node).len()).sum();
    let mut order: Vec<_> = (0..pairs.len() as Node).collect();
    let mut random = Random::new(training.seed).with_text("links");
    for _ in 0..passes(entries, classes, sets.len()) {
        interrupt::check();
        random.shuffle(&mut order);
        let mut moved = false;
        for &at in &order {
            let node = pairs[at as usize].0;
            let scale = scaling.rows[node as usize];
            let row = || edges.edges(node).map(|(to, x)| (to, scale * x * columns[to as usize]));
            let mut hessian = penalty + 1.0;
            steps.copy_from_slice(&intercepts);
            for (to, x) in row() {
                add(&mut steps, x, weights.row(to));
                hessian += x * x;
            }
            for ((step, dual), target) in steps.iter_mut().zip(duals.row_mut(at)).zip(targets.row(at)) {
                let free = *dual + (target - *step - penalty * *dual) / hessian;
                *step = if free * target > 0.0 { free - *dual } else { -*dual };
                *dual += *step;
            }
            moved |= steps.iter().any(|step| step.abs() > 1e-13);
            add(&mut intercepts, 1.0, &steps);
            for (to, x) in row() {
                add(weights.row_mut(to), x, &steps);
            }
        }
        if !moved {
            break;
        }
    }
}

/// Sixteen as a rule. A tiny problem is solved to the last digits, so that symmetric nodes tie. A huge
/// one has so many examples that a few passes come close.
fn passes(entries: usize, classes: usize, sets: usize) -> usize {
    let affordable = (1 << 27) / (entries * classes.max(8));
    affordable.clamp(2, 16).max((1 << 18) / (entries * classes * sets))
}

#[cfg(test)]
mod tests {
    use nodekin_graph::{ClassId, Graph};

    use super::*;

    /// The primal's gradient, written from the formula, vanishes in the column of a set that hides nodes.
    #[test]
    fn the_weights_minimise_the_squared_hinge_loss_of_their_own_set() {
        let mut random = Random::new(4);
        let graph =
            Graph::from_edges(20, (0..50).map(|_| (random.below(20) as Node, random.below(20) as Node)));
        let training = TrainingSet { known: Known::new(2, (0..14).map(|u| (u, ClassId(u % 2)))), seed: 0 };
        let sets = [training.known.clone(), training.known.select(|at| at > 3)];
        let (edges, mut weights) = (graph.forward(), Block::zeros(20, 4));
        let scaling = Scaling::plain(edges);
        train(edges, &scaling, &training, &sets, &mut weights);

        let margins = edges.times(&weights);
        let slack = |intercept: f64, (node, class): (Node, ClassId)| {
            let y = if class.index() == 1 { 1.0 } else { -1.0 };
            y * (1.0 - y * (margins.row(node)[3] + intercept)).max(0.0) / scaling.penalty
        };
        let gradient = |b: f64| sets[1].iter().map(|pair| slack(b, pair)).sum::<f64>() - b;
        let intercept = (0..200).fold(0.0, |b, _| b + gradient(b) / 5.0);
        for to in 0..20 {
            let linked = sets[1].iter().filter(|(node, _)| edges.neighbours(*node).contains(&to));
            let expected: f64 = linked.map(|pair| slack(intercept, pair)).sum();
            assert!((weights.row(to)[3] - expected).abs() < 1e-9);
        }
    }
}
