//! One label a node. The trials are scored at once, as the columns of one product.

use nodekin_classify::Classifier;
use nodekin_evaluate::measures::one_label::{baseline, measure};
use nodekin_evaluate::{Scheme, Split};
use nodekin_graph::{ClassId, Network, Node};

use crate::Result;
use crate::plan::Dataset;
use crate::plan::layout::Unit;

pub struct Trials {
    truth: Vec<Option<ClassId>>,
    /// Of the nodes that any trial of the setting may test.
    class_sizes: Vec<usize>,
    splits: Vec<Split>,
}

impl Trials {
    pub fn new(dataset: &Dataset, network: &Network, unit: &Unit, seed: u64) -> Self {
        let labels = dataset.task(&network.labels, unit.task).1.known;
        let scheme = &dataset.schemes[unit.setting];
        let class_sizes = match scheme {
            Scheme::Fixed { test, .. } => {
                labels.select(|at| test.binary_search(&labels.pairs()[at].0).is_ok()).counts()
            }
            _ => labels.counts(),
        };
        let splits = unit.trials.clone().map(|trial| scheme.split(&network.labels.known, seed, trial));
        Self { truth: labels.by_node(dataset.nodes), class_sizes, splits: splits.collect() }
    }

    pub fn rows(&self, classifiers: &[Classifier]) -> Result<Vec<f64>> {
        let classes = self.class_sizes.len();
        let training: Vec<_> = self.splits.iter().map(|split| split.training(&self.truth, classes)).collect();
        let (baselines, mut rows) = (self.baselines(), Vec::new());
        for classifier in classifiers {
            let scores = classifier.scores(&training)?;
            for (at, split) in self.splits.iter().enumerate() {
                let scored = |(node, class)| (class, &scores.row(node)[at * classes..][..classes]);
                rows.extend(measure(classes, self.test(split).map(scored)));
                rows.push(baselines[at]);
            }
        }
        Ok(rows)
    }

    pub fn baselines(&self) -> Vec<f64> {
        let guess = |split| baseline(&self.class_sizes, self.test(split).map(|(_, class)| class));
        self.splits.iter().map(guess).collect()
    }

    fn test<'a>(&'a self, split: &'a Split) -> impl Iterator<Item = (Node, ClassId)> + 'a {
        split.test.iter().filter_map(|&node| Some((node, self.truth[node as usize]?)))
    }
}
