//! Which class has such a degree, and such degrees around it. It counts where classes are roles.

use super::{Batch, Evidence, Output, Source, Term};
use crate::auto::context::Context;

const PENALTY: f64 = 4.0;

pub(super) fn prepare(context: &Context) -> Option<Box<dyn Evidence>> {
    context.degrees.as_ref().map(|_| Box::new(Roles) as _)
}

struct Roles;

impl Evidence for Roles {
    fn terms(&self) -> Vec<Term> {
        vec![Term::new("degrees", 0.2).of(Source::Edges)]
    }

    fn evaluate(&self, context: &Context, batch: &Batch, out: &mut Output) {
        if let Some(degrees) = &context.degrees {
            out.next(|| batch.linear(degrees, PENALTY, 1).0);
        }
    }
}
