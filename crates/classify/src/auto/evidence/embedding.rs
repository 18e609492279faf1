//! Which class lies where in a spectral embedding of the graph: a linear model on a node's coordinates.

use nodekin_learn::Matrix;

use super::{Batch, Evidence, Output, Source, Term};
use crate::auto::context::Context;
use crate::auto::features::spectral;

const PENALTY: f64 = 1.5;

pub(super) fn prepare(context: &Context) -> Option<Box<dyn Evidence>> {
    Some(Box::new(Embedding(spectral::embedding(context.edges.as_ref()?)?)))
}

struct Embedding(Matrix);

impl Evidence for Embedding {
    fn terms(&self) -> Vec<Term> {
        vec![Term::new("place in the network", 0.5).of(Source::Edges)]
    }

    fn evaluate(&self, _: &Context, batch: &Batch, out: &mut Output) {
        out.next(|| batch.linear(&self.0, PENALTY, 1).0);
    }
}
