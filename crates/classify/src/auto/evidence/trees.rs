//! What no linear model can find: boosted trees on a node's leading attributes, their means one and two
//! steps away, the degrees, and the classes of the labels around it.

use nodekin_learn::boosting::Forest;
use nodekin_learn::{Features, Matrix};

use super::profile::Profiles;
use super::{Batch, Evidence, Output, Source, Task, Term};
use crate::auto::context::Context;
use crate::auto::features::Joined;

/// The dimensions of the attributes that are used.
const MAX_WIDTH: usize = 32;
/// With more classes than this, the labels around a node would crowd out its other features.
const MAX_PROFILED_CLASSES: usize = 10;
/// With fewer labels, trees find only chance patterns.
const MIN_LABELS: usize = 60;
const MAX_EXAMPLES: usize = 10_000;

pub(super) fn prepare(context: &Context) -> Option<Box<dyn Evidence>> {
    context.smoothed.as_ref()?;
    let with_edges = context.edges.is_some();
    Some(Box::new(Trees { alone: !with_edges || context.has_unrelated_sources(), with_edges }))
}

struct Trees {
    /// Whether to grow trees on a node's own attributes alone, as where the edges may be noise.
    alone: bool,
    with_edges: bool,
}

impl Evidence for Trees {
    fn terms(&self) -> Vec<Term> {
        let grown = [(self.alone, Source::Attributes), (self.with_edges, Source::Both)].into_iter();
        grown
            .filter(|(is_grown, _)| *is_grown)
            .map(|(_, source)| Term::new("attributes in combination", 0.1).of(source))
            .collect()
    }

    fn evaluate(&self, context: &Context, batch: &Batch, out: &mut Output) {
        let Some(smoothed) = &context.smoothed else { return };
        if batch.tasks.iter().any(|task| task.train.len() < MIN_LABELS) {
            return;
        }
        if self.alone {
            out.next(|| {
                batch.each_task(|_, task| logits(&Joined(vec![leading(&smoothed.own)]), task, batch))
            });
        }
        let (Some(edges), Some(around), Some(degrees)) = (&context.edges, &smoothed.around, &context.degrees)
        else {
            return;
        };
        out.next(|| {
            let profiles = (batch.classes() <= MAX_PROFILED_CLASSES).then(|| Profiles::new(edges, batch));
            batch.each_task(|at, task| {
                let profile = profiles.as_ref().map(|profiles| profiles.of(batch, at));
                let shared = [&smoothed.own, &around.one_step, &around.two_steps, &degrees.0].map(leading);
                let labels = profile.iter().map(|profile| (profile as _, profile.width()));
                logits(&Joined(shared.into_iter().chain(labels).collect()), task, batch)
            })
        });
    }
}

fn leading(columns: &Matrix) -> (&dyn Features, usize) {
    (columns, columns.width().min(MAX_WIDTH))
}

fn logits(features: &dyn Features, task: &Task, batch: &Batch) -> Matrix {
    let (nodes, targets) = task.examples(MAX_EXAMPLES, &batch.random);
    Forest::fit(&features.gather(&nodes), &targets, batch.random.clone()).predict(features, &task.asked)
}
