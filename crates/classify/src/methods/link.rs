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
    known.iter().for_each(|(node, _)| reached[components.of[node as usize] as usize] = true);
    Block::from_rows(graph.nodes(), known.classes(), |node, scores| {
        if reached[components.of[node] as usize] {
            model.predict(row(node as Node), scores);
        }
    })
}
