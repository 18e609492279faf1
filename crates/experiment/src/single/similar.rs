//! The nodes most like one node.

use nodekin_classify::Method;
use nodekin_graph::Network;
use serde::Serialize;

use super::{Request, Shown, log, nodes};
use crate::{Error, Result};

#[derive(Clone, Debug, Serialize)]
pub struct Similar {
    #[serde(flatten)]
    pub subject: Shown,
    pub index: String,
    /// The most similar first. Nodes that score 0 are left out.
    pub similar: Vec<Alike>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Alike {
    #[serde(flatten)]
    pub other: Shown,
    pub similarity: f64,
}

pub fn similar(network: &Network, request: &Request, node: &str, top: usize) -> Result<Similar> {
    let Method::Vote { index, .. } = &request.method else {
        let method = &request.method;
        return Err(Error::Input(format!(
            "{method} gives class scores but no similarities; choose an index such as rwr"
        )));
    };
    let node = nodes::find(network, node)?;
    index.check(&network.graph)?;
    if index.is_signed() && network.labels.known.is_empty() {
        return Err(Error::Input(
            "signed=true needs labels; give them with --labels FILE or --label NAME".to_owned(),
        ));
    }
    let signed = index.is_signed().then(|| network.graph.signed(&network.labels.known));
    let similarity = index.prepare(signed.as_ref().unwrap_or(&network.graph))?;
    log(&similarity.notes());
    let mut row: Vec<_> =
        similarity.row(index, node)?.iter().filter(|&(other, score)| other != node && score != 0.0).collect();
    row.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    let similar = row
        .into_iter()
        .take(top)
        .map(|(other, similarity)| Alike { other: Shown::new(network, other), similarity });
    Ok(Similar {
        subject: Shown::new(network, node),
        index: request.method.to_string(),
        similar: similar.collect(),
    })
}
