//! Which class has such a degree, and such degrees around it. It counts where classes are roles.

use super::{Batch, Emit, Evidence, Term};
use crate::auto::context::Context;

const PENALTY: f64 = 4.0;

pub(super) fn prepare(context: &Context) -> Option<Box<dyn Evidence>> {
    context.degrees.as_ref().map(|_| Box::new(Roles) as _)
}

struct Roles;

impl Evidence for Roles {
    fn terms(&self) -> Vec<Term> {
        vec![Term::new("degrees", 0.2)]
    }

    fn evaluate(&self, context: &Context, batch: &Batch, emit: Emit) {
        if let Some(degrees) = &context.degrees {
            emit(batch.linear(degrees, PENALTY, 1).0.into());
        }
    }
}
