//! Which class usually has neighbours of these classes, whether or not they are its own: a linear model on
//! the classes of the labelled nodes one and two steps away (link-based classification, Lu and Getoor 2003).

use nodekin_learn::Features;
use nodekin_learn::least_squares::Linear;

use super::batch::MAX_EXAMPLES;
use super::profile::Profiles;
use super::{Batch, Evidence, Output, Source, Term};
use crate::auto::context::Context;

/// A table of which class links to which grows with the square of the classes, and its fit with the cube.
const MAX_CLASSES: usize = 100;
const PENALTY: f64 = 1.0;

pub(super) fn prepare(context: &Context) -> Option<Box<dyn Evidence>> {
    context.edges.as_ref().map(|_| Box::new(Mixing) as _)
}

struct Mixing;

impl Evidence for Mixing {
    fn terms(&self) -> Vec<Term> {
        vec![Term::new("links between classes", 0.2).of(Source::Edges)]
    }

    fn evaluate(&self, context: &Context, batch: &Batch, out: &mut Output) {
        let Some(edges) = context.edges.as_ref().filter(|_| batch.classes() <= MAX_CLASSES) else { return };
        let profiles = Profiles::new(edges, batch);
        out.next(|| {
            batch.each_task(|at, task| {
                let profile: &dyn Features = &profiles.of(batch, at);
                let (nodes, targets) = task.examples(MAX_EXAMPLES, &batch.random);
                Linear::fit(profile.gather(&nodes), &targets, PENALTY, 1).predict(profile, &task.asked)
            })
        });
    }
}
