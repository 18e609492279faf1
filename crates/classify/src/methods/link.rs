//! LINK (Zheleva and Getoor 2009): logistic regression on a node's row of the adjacency matrix.
//!
//! Each node is a feature, "is a neighbour of this node", so the method learns whom each class links to and
//! assumes nothing about whether neighbours agree. The regression is scikit-learn's default. Weights are the
//! features' values, and with a direction the row holds the nodes that a walk can step to. A node in a
//! component without a known node has no evidence. The cost is that of the known nodes' edges for each step
//! of the fit, and one pass over the graph.

use nodekin_graph::{Block, Components, Graph, Known, Node};

use crate::logistic::Logistic;

/// Each node's probability of each class.
pub(crate) fn scores(graph: &Graph, known: &Known) -> Block {
    let adjacency = graph.forward();
    // Only the known nodes' neighbours can get a weight, so only they are numbered as features.
    let (mut place, mut features) = (vec![None; graph.nodes()], 0);
    for &neighbour in known.iter().flat_map(|(node, _)| adjacency.neighbours(node)) {
        if place[neighbour as usize].is_none() {
            place[neighbour as usize] = Some(features as Node);
            features += 1;
        }
    }
    let row = |node| adjacency.edges(node).filter_map(|(to, x)| Some((place[to as usize]? as usize, x)));
    let examples: Vec<_> = known.iter().map(|(node, class)| (row(node).collect(), class)).collect();
    let model = Logistic::fit(&examples, features);

    let components = Components::new(adjacency);
    let mut reached = vec![false; components.sizes.len()];
    for (node, _) in known.iter() {
        reached[components.of[node as usize] as usize] = true;
    }
    Block::from_rows(graph.nodes(), known.classes(), |node, scores| {
        if reached[components.of[node] as usize] {
            model.predict(row(node as Node), scores);
        }
    })
}

#[cfg(test)]
mod tests {
    use nodekin_graph::ClassId;

    use super::*;

    fn link(classes: usize, labels: &[(Node, u32)]) -> Block {
        let edges = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5), (5, 6), (6, 7), (1, 7)];
        let known = Known::new(classes, labels.iter().map(|&(node, class)| (node, ClassId(class))));
        scores(&Graph::from_edges(9, edges), &known)
    }

    fn assert_close(got: &[f64], expected: &[f64]) {
        assert!(got.iter().zip(expected).all(|(a, b)| (a - b).abs() < 2e-5), "{got:?} is not {expected:?}");
    }

    /// The values are those of `LogisticRegression(tol=1e-12).predict_proba`.
    #[test]
    fn agrees_with_scikit_learn() {
        let two = link(2, &[(0, 0), (1, 0), (4, 1), (6, 1)]);
        assert_close(two.row(2), &[0.564342, 0.435658]);
        assert_close(two.row(3), &[0.482014, 0.517986]);
        let three = link(3, &[(0, 0), (1, 0), (4, 1), (5, 1), (7, 2)]);
        assert_close(three.row(2), &[0.391855, 0.396409, 0.211736]);
        assert_close(three.row(3), &[0.448369, 0.446058, 0.105572]);
    }

    #[test]
    fn a_class_without_a_label_gets_nothing_and_changes_nothing() {
        let two = link(2, &[(0, 0), (1, 0), (4, 1), (6, 1)]);
        let four = link(4, &[(0, 1), (1, 1), (4, 3), (6, 3)]);
        assert_eq!(four.row(3), [0.0, two.row(3)[0], 0.0, two.row(3)[1]]);
        assert_eq!(link(2, &[(0, 1)]).row(5), [0.0, 1.0]);
    }

    #[test]
    fn a_node_that_no_label_reaches_has_no_evidence() {
        assert_eq!(link(2, &[(0, 0), (4, 1)]).row(8), [0.0, 0.0]);
        assert!(link(2, &[]).iter().all(|&score| score == 0.0));
    }
}
