//! Which class has such attributes: a support vector machine on a node's own. Its predictions, with the
//! labels put in, are then averaged over the node's surroundings, as in Correct and Smooth (Huang et al. 2021).

use nodekin_learn::{Matrix, svm};

use super::batch::{root_shares, to_probabilities};
use super::{Batch, Evidence, Output, Slopes, Source, Term, Values};
use crate::auto::context::Context;

const PENALTY: f32 = 0.5;
/// From a margin to a logit, roughly.
const SHARPNESS: f32 = 4.0;
/// The chance that a walk goes on.
const DAMPING: f32 = 0.8;

pub(super) fn prepare(context: &Context) -> Option<Box<dyn Evidence>> {
    let around = &context.smoothed.as_ref()?.around;
    Some(Box::new(OwnAttributes { trust_in_smoothing: around.as_ref().map(|around| around.trust()) }))
}

struct OwnAttributes {
    /// `None` without edges.
    trust_in_smoothing: Option<f64>,
}

impl Evidence for OwnAttributes {
    fn terms(&self) -> Vec<Term> {
        let mut terms = vec![Term::new("own attributes", 2.0).of(Source::Attributes).presumed()];
        if let Some(trust) = self.trust_in_smoothing {
            terms.extend(
                [0.2, 1.0].map(|prior| Term::new("attributes nearby", trust * prior).of(Source::Both)),
            );
        }
        terms
    }

    fn evaluate(&self, context: &Context, batch: &Batch, out: &mut Output) {
        let Some(attributes) = &context.attributes else { return };
        let (nodes, targets) = batch.targets();
        let weights = svm::fit(attributes, &nodes, &targets, PENALTY, &batch.random);
        let margins = attributes.times(&weights);
        out.next(|| Values {
            logits: batch.pick(&margins),
            slopes: batch.asks_all().then_some(Slopes::Own(weights)),
        });

        let Some(edges) = context.edges.as_ref().filter(|_| out.wants_more()) else { return };
        let mut x = predictions(batch, margins);
        let mut old = Matrix::zeros(x.rows(), x.width());
        edges.step(&mut x, &mut old);
        let mut diffused = batch.pick(&x);
        out.next(|| root_shares(diffused.clone()));
        for step in 1..=edges.walk_length() / 4 {
            edges.step(&mut x, &mut old);
            diffused.add(DAMPING.powi(step as i32), &batch.pick(&x));
        }
        out.next(|| root_shares(diffused));
    }
}

/// Each node's probabilities from its margins; a labelled node's are its label.
fn predictions(batch: &Batch, mut margins: Matrix) -> Matrix {
    margins.update_rows(|_, row| {
        for row in row.chunks_exact_mut(batch.classes()) {
            to_probabilities(row, SHARPNESS);
        }
    });
    batch.put_labels(&mut margins, |_| 1.0);
    margins
}
