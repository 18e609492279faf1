//! The part of a labelling's page that shows the network.

use minijinja::{Value, context};
use nodekin_classify::Outcome;
use nodekin_graph::ClassId;

use super::LabellingPage;
use crate::Error;
use crate::figure::{drawing, mixing};

/// The values of `explorer/section.html`. `by_size` lists the classes, the largest first.
pub(super) fn section(
    page: &LabellingPage,
    outcomes: &[Outcome],
    by_size: &[ClassId],
) -> Result<Value, Error> {
    let drawing = drawing(page.network, outcomes, by_size);
    Ok(context! { mixing => drawing.is_none().then(|| mixing(page.network, outcomes, by_size)), drawing })
}
