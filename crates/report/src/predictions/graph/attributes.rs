//! The predictions as attributes of the nodes.
//!
//! | labels | attributes |
//! |---|---|
//! | one a node | `prediction`, `status`, `p`, `p_<class>`… and perhaps `score_<class>`… |
//! | several | the same without `p`; `prediction` joins the labels by `\|` |
//! | the likeliest | `prediction`, `status`, `p` and perhaps `score`; then `rank2_prediction`, `rank2_p`… |
//!
//! The tables' `label` is `prediction` here. To Gephi `label` is the name to show, and networkx overwrites a
//! GEXF attribute of that title with the name.

use std::borrow::Cow;

use nodekin_classify::Predictions;
use nodekin_graph::{Block, ClassId, Network, Node};

use super::text::escaped;
use crate::predictions::{blocks, top};

/// The types have the same names in both formats.
const TEXT: &str = "string";
const NUMBER: &str = "double";

pub struct Attribute {
    pub id: String,
    /// Escaped.
    pub name: String,
    pub kind: &'static str,
}

pub struct NodeAttributes<'a> {
    pub declared: Vec<Attribute>,
    predictions: &'a Predictions,
    blocks: Vec<(&'static str, &'a Block)>,
    /// Escaped.
    classes: Vec<Cow<'a, str>>,
}

impl<'a> NodeAttributes<'a> {
    pub fn new(network: &'a Network, predictions: &'a Predictions) -> Self {
        let classes: Vec<_> = network.labels.classes.iter().map(|class| escaped(class)).collect();
        let blocks = blocks(predictions);
        let mut declared = Vec::new();
        // Not the usual `d0`, `d1`, …: Gephi takes `d3` for yEd's caption, whatever the key's name.
        let mut declare =
            |name, kind| declared.push(Attribute { id: format!("a{}", declared.len()), name, kind });
        declare("prediction".into(), TEXT);
        declare("status".into(), TEXT);
        match predictions {
            Predictions::Single(_) => declare("p".into(), NUMBER),
            Predictions::Multiple(_) => {}
            Predictions::Top(lists) => {
                let longest =
                    (0..network.ids.len() as Node).map(|node| lists.of(node).len()).fold(1, usize::max);
                for rank in 1..=longest {
                    let prefix = if rank == 1 { String::new() } else { format!("rank{rank}_") };
                    if rank > 1 {
                        declare(format!("{prefix}prediction"), TEXT);
                    }
                    declare(format!("{prefix}p"), NUMBER);
                    if lists.has_scores {
                        declare(format!("{prefix}score"), NUMBER);
                    }
                }
            }
        }
        for (prefix, _) in &blocks {
            for class in &classes {
                declare(format!("{prefix}{class}"), NUMBER);
            }
        }
        Self { declared, predictions, blocks, classes }
    }

    /// Visits the attributes that the node has, each with its escaped value.
    pub fn for_each_value(&self, node: Node, mut visit: impl FnMut(&Attribute, &str)) {
        let (mut declared, mut digits) = (self.declared.iter(), zmij::Buffer::new());
        let mut next = |value: Option<&str>| {
            if let Some((attribute, value)) = declared.next().zip(value) {
                visit(attribute, value);
            }
        };
        let name = |class: ClassId| &*self.classes[class.index()];
        match self.predictions {
            Predictions::Single(labelling) => {
                let outcome = labelling.outcomes[node as usize];
                next(outcome.class().map(name));
                next(Some(outcome.status()));
                next(outcome.class().map(|class| digits.format(labelling.shares.row(node)[class.index()])));
            }
            Predictions::Multiple(labelling) => {
                let names: Vec<_> = labelling.labels.set(node as usize).iter().copied().map(name).collect();
                next((!names.is_empty()).then(|| names.join("|")).as_deref());
                next(Some(labelling.statuses[node as usize].word()));
            }
            Predictions::Top(lists) => {
                for row in top::rows(lists, node) {
                    next(row.class.map(name));
                    if row.rank == 1 {
                        next(Some(row.status.word()));
                    }
                    next(row.p.map(|p| digits.format(p)));
                    if lists.has_scores {
                        next(row.score.map(|score| digits.format(score)));
                    }
                }
            }
        }
        for &number in self.blocks.iter().flat_map(|(_, block)| block.row(node)) {
            next(Some(digits.format(number)));
        }
    }
}
