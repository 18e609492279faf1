//! Which classes are common.

use super::{BASE_PART, Batch, Evidence, Output, Term};
use crate::auto::context::Context;

pub(super) fn prepare(_: &Context) -> Option<Box<dyn Evidence>> {
    Some(Box::new(ClassSizes))
}

struct ClassSizes;

impl Evidence for ClassSizes {
    fn terms(&self) -> Vec<Term> {
        vec![Term::new(BASE_PART, 0.7).presumed()]
    }

    fn evaluate(&self, _: &Context, batch: &Batch, out: &mut Output) {
        let counts = batch.tasks.iter().flat_map(|task| task.train.counts());
        let mut logs: Vec<_> = counts.map(|count| (count as f32).ln_1p()).collect();
        for logs in logs.chunks_exact_mut(batch.classes()) {
            let mean = logs.iter().sum::<f32>() / logs.len() as f32;
            for log in logs {
                *log -= mean;
            }
        }
        out.next(|| batch.each_node(|task, _, row| row.copy_from_slice(&logs[batch.columns(task)])));
    }
}
