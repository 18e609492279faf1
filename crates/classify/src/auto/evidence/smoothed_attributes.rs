//! Which class has such attributes around it: a linear model on their means by personalised PageRank, as in
//! a simplified graph convolution (Wu et al. 2019). It counts most where labels are few and linked nodes agree.

use super::{Batch, Evidence, Output, Slopes, Source, Term, Values};
use crate::auto::context::Context;

const PENALTY: f64 = 3.0;
const ROUNDS: usize = 4;

pub(super) fn prepare(context: &Context) -> Option<Box<dyn Evidence>> {
    Some(Box::new(SmoothedAttributes { trust: context.smoothed.as_ref()?.around.as_ref()?.trust() }))
}

struct SmoothedAttributes {
    trust: f64,
}

impl Evidence for SmoothedAttributes {
    fn terms(&self) -> Vec<Term> {
        vec![Term::new("attributes nearby", 2.0 * self.trust).of(Source::Both).presumed()]
    }

    fn evaluate(&self, context: &Context, batch: &Batch, out: &mut Output) {
        let Some(smoothed) = &context.smoothed else { return };
        let Some(around) = &smoothed.around else { return };
        let (logits, slopes) = batch.linear(&around.diffused, PENALTY, ROUNDS);
        out.next(|| Values {
            logits,
            slopes: batch.asks_all().then(|| Slopes::Around(smoothed.axes.times(&slopes))),
        });
    }
}
