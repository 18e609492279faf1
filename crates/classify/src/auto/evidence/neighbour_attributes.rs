//! Which class has such attributes and such neighbours: a linear model on a node's own attributes, their mean
//! one step away and their mean two steps away, side by side. Kept apart, they also serve where linked nodes
//! differ (Zhu et al. 2020).

use nodekin_learn::{Matrix, add_scaled};

use super::{Batch, Evidence, Output, Slopes, Source, Term, Values};
use crate::auto::context::Context;
use crate::auto::features::Joined;

const PENALTY: f64 = 2.0;
const ROUNDS: usize = 4;

pub(super) fn prepare(context: &Context) -> Option<Box<dyn Evidence>> {
    context.smoothed.as_ref()?.around.as_ref().map(|_| Box::new(NeighbourAttributes) as _)
}

struct NeighbourAttributes;

impl Evidence for NeighbourAttributes {
    fn terms(&self) -> Vec<Term> {
        vec![Term::new("neighbours' attributes", 1.0).of(Source::Both)]
    }

    fn evaluate(&self, context: &Context, batch: &Batch, out: &mut Output) {
        let Some(smoothed) = &context.smoothed else { return };
        let Some(around) = &smoothed.around else { return };
        let width = smoothed.own.width();
        let features =
            Joined([&smoothed.own, &around.one_step, &around.two_steps].map(|x| (x as _, width)).into());
        let (logits, slopes) = batch.linear(&features, PENALTY, ROUNDS);
        // An attribute's slope if a node and all around it had it.
        let summed = Matrix::from_rows(width, slopes.width(), |at, row| {
            for block in 0..3 {
                add_scaled(row, 1.0, slopes.row(block * width + at));
            }
        });
        out.next(|| Values {
            logits,
            slopes: batch.asks_all().then(|| Slopes::Around(smoothed.axes.times(&summed))),
        });
    }
}
