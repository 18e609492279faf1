//! The part of a labelling's page that shows the network: a plain picture, and a script that replaces it by
//! one to pan, zoom, search and click.

mod data;
mod labels;
mod plain;

use base64::prelude::{BASE64_STANDARD, Engine};
use minijinja::{Value, context};
use nodekin_classify::Outcome;
use nodekin_graph::ClassId;
use sha2::{Digest, Sha256};

use self::data::Data;
use super::LabellingPage;
use crate::Error;
use crate::figure::{Drawing, mixing};
use crate::words::thousands;

/// The files share one scope, and the last one starts the rest.
const SCRIPT: &str = concat!(
    "\"use strict\";\n",
    include_str!("../../../templates/explorer/network.js"),
    include_str!("../../../templates/explorer/view.js"),
    include_str!("../../../templates/explorer/painter.js"),
    include_str!("../../../templates/explorer/gestures.js"),
    include_str!("../../../templates/explorer/elements.js"),
    include_str!("../../../templates/explorer/search.js"),
    include_str!("../../../templates/explorer/panel.js"),
    include_str!("../../../templates/explorer/main.js"),
);

/// The values of `explorer/section.html`. `by_size` lists the classes, the largest first.
pub(super) fn section(
    page: &LabellingPage,
    outcomes: &[Outcome],
    by_size: &[ClassId],
) -> Result<Value, Error> {
    let network = page.network;
    let drawing = Drawing::new(network);
    let data = Data::new(page, &drawing, by_size);
    let is_sample = drawing.nodes.len() < network.graph.nodes();
    // A browser hashes the script with its line ends normalised, and a checkout may have changed them.
    let script = SCRIPT.replace('\r', "");
    Ok(context! {
        plain => plain::picture(&data, drawing.graph.forward()),
        legend => plain::legend(&data, by_size.len()),
        data => data.to_json()?,
        script_hash => format!("sha256-{}", BASE64_STANDARD.encode(Sha256::digest(&script))),
        script,
        sample => is_sample.then(|| [drawing.nodes.len(), network.graph.nodes()].map(thousands)),
        edges => thousands(drawing.graph.edges()),
        edges_per_node => drawing.edges_per_node,
        is_weighted => network.graph.is_weighted(),
        is_directed => network.graph.is_directed(),
        mixing => is_sample.then(|| mixing(network, outcomes, by_size)),
    })
}
