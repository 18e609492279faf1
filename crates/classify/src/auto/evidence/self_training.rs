//! Which class has such attributes, after the unlabelled nodes have had a say: a linear model is fitted again
//! and again to its own predictions for a sample of all nodes (self-training). With few labels this moves the
//! classes' borders into the gaps between clusters. It is done on a node's own attributes, and on their means.

use nodekin_graph::Node;
use nodekin_learn::least_squares::{Linear, Ridge};
use nodekin_learn::{Features, Matrix, add_scaled};

use super::batch::to_probabilities;
use super::{Batch, Evidence, Output, Source, Task, Term};
use crate::auto::context::Context;

/// The nodes that get a pseudo-label.
const SAMPLE: usize = 3000;
const ROUNDS: usize = 3;
/// A label counts as much as this many pseudo-labels.
const LABEL_WEIGHT: f32 = 9.0;
/// From a margin to a pseudo-label's logit.
const SHARPNESS: f32 = 8.0;
/// The penalties of the first fit, and of those with pseudo-labels.
const PENALTIES: (f64, f64) = (3.0, 30.0);

pub(super) fn prepare(context: &Context) -> Option<Box<dyn Evidence>> {
    let around = context.smoothed.as_ref()?.around.as_ref();
    Some(Box::new(SelfTraining { trust_in_smoothing: around.map(|around| around.trust()) }))
}

struct SelfTraining {
    /// `None` without edges.
    trust_in_smoothing: Option<f64>,
}

impl Evidence for SelfTraining {
    fn terms(&self) -> Vec<Term> {
        let own = Term::new("own attributes", 1.0).of(Source::Attributes);
        let around =
            self.trust_in_smoothing.map(|trust| Term::new("attributes nearby", 2.0 * trust).of(Source::Both));
        [own].into_iter().chain(around).collect()
    }

    fn evaluate(&self, context: &Context, batch: &Batch, out: &mut Output) {
        let Some(smoothed) = &context.smoothed else { return };
        let sample: Vec<_> = (0..batch.nodes as Node).step_by(batch.nodes / SAMPLE + 1).collect();
        for features in
            [&smoothed.own].into_iter().chain(smoothed.around.iter().map(|around| &around.diffused))
        {
            out.next(|| {
                batch.each_task(|_, task| fit(features, &sample, task, batch).predict(features, &task.asked))
            });
        }
    }
}

fn fit(features: &dyn Features, sample: &[Node], task: &Task, batch: &Batch) -> Linear {
    let (nodes, mut targets) = task.examples(SAMPLE, &batch.random);
    let (mut labelled, mut unlabelled) = (features.gather(&nodes), features.gather(sample));
    let mut model = Linear::fit(labelled.clone(), &targets, PENALTIES.0, 1);
    // In least squares, scaling a centred example by √w gives it the weight w.
    for matrix in [&mut labelled, &mut targets] {
        matrix.centre();
        matrix.scale(LABEL_WEIGHT.sqrt());
    }
    let means = unlabelled.centre();
    let mut all = Matrix::concatenate(vec![unlabelled, labelled]);
    all.update_rows(|_, row| add_scaled(row, 1.0, &means));
    let ridge = Ridge::new(all, PENALTIES.1);
    for _ in 0..ROUNDS {
        let mut pseudo_labels = model.predict(features, sample);
        pseudo_labels.update_rows(|_, row| to_probabilities(row, SHARPNESS));
        // As targets they run from −1 to 1.
        pseudo_labels.scale(2.0);
        pseudo_labels.centre();
        model = ridge.fit(&Matrix::concatenate(vec![pseudo_labels, targets.clone()]));
    }
    model
}
