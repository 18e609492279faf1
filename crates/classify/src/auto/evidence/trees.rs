//! What no linear model can find: boosted trees on a node's leading attributes, their means one and two
//! steps away, and the degrees.

use nodekin_learn::Features;
use nodekin_learn::boosting::Forest;

use super::{Batch, Emit, Evidence, Term};
use crate::auto::context::Context;
use crate::auto::features::Joined;

/// The dimensions of the attributes that are used.
const MAX_WIDTH: usize = 32;
/// With fewer labels, trees find only chance patterns.
const MIN_LABELS: usize = 60;
const MAX_EXAMPLES: usize = 10_000;

pub(super) fn prepare(context: &Context) -> Option<Box<dyn Evidence>> {
    context.smoothed.is_some().then(|| Box::new(Trees) as _)
}

struct Trees;

impl Evidence for Trees {
    fn terms(&self) -> Vec<Term> {
        vec![Term::new("attributes in combination", 0.1)]
    }

    fn evaluate(&self, context: &Context, batch: &Batch, emit: Emit) {
        if batch.tasks.iter().any(|task| task.train.len() < MIN_LABELS) {
            return;
        }
        let around = context
            .smoothed
            .iter()
            .flat_map(|s| &s.around)
            .flat_map(|around| [&around.one_step, &around.two_steps]);
        let matrices = context
            .smoothed
            .iter()
            .map(|s| &s.own)
            .chain(around)
            .chain(context.degrees.iter().map(|degrees| &degrees.0));
        let features: &dyn Features = &Joined(matrices.map(|x| (x, x.width().min(MAX_WIDTH))).collect());
        let logits = batch.each_task(|_, task| {
            let (nodes, targets) = task.examples(MAX_EXAMPLES, &batch.random);
            Forest::fit(&features.gather(&nodes), &targets, batch.random.clone())
                .predict(features, &task.asked)
        });
        emit(logits.into());
    }
}
