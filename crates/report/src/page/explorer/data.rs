//! What the explorer's script reads. `network.js` is the other side of this format.
//!
//! To keep the page small, there is a list for each fact and not an object for each node, a name stands once
//! and is referred to by its place, and fractions are whole thousandths.

use nodekin_classify::{Predictions, Reason, Status};
use nodekin_graph::{ClassId, Node};
use nodekin_support::text::printable;
use rayon::prelude::*;
use serde::Serialize;

use super::labels::{labels, shares, status, tally};
use crate::Error;
use crate::figure::{Drawing, NodeSymbol, neighbours};
use crate::group::Distinct;
use crate::overview::name;
use crate::page::LabellingPage;
use crate::words::shortened;

/// Points are whole numbers, of which so many make the least distance between nodes.
pub(super) const SPACING: f32 = 10.0;
/// Longer than a name in a table, since ids are searched.
const MAX_ID: usize = 300;
const MAX_NEIGHBOUR_CLASSES: usize = 4;
const MAX_VOTERS: usize = 5;
const MAX_ATTRIBUTES: usize = 5;

/// A place in a list of names or nodes, and a number in thousandths.
type Scored = (usize, i32);

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Data {
    is_calibrated: bool,
    is_sample: bool,
    /// See [`Reason::are_votes`]. One method gives all its reasons alike.
    are_votes: bool,
    /// From which probability a class is one of a node's several labels.
    threshold: Option<i32>,
    max_neighbour_classes: usize,
    spacing: f32,
    pub size: [i32; 2],

    /// The largest first, as far as they have symbols of their own.
    pub classes: Vec<String>,
    /// The last is for all further classes.
    pub symbols: Vec<NodeSymbol>,
    parts: Vec<&'static str>,
    attributes: Vec<String>,

    // For the drawn nodes, and after them the voters that are not drawn.
    pub ids: Vec<String>,
    /// Empty where a node has none.
    names: Vec<String>,
    pub labels: Vec<Vec<usize>>,

    // For the drawn nodes.
    pub points: Vec<[i32; 2]>,
    /// Places in [`Status::ALL`].
    pub statuses: Vec<u8>,
    /// The later neighbours in the drawing, each as the step from the one before.
    edges: Vec<Vec<Node>>,
    shares: Vec<Vec<Scored>>,
    /// In the whole network.
    degrees: Vec<usize>,
    /// The commonest classes, each with its count of known neighbours and of predicted ones.
    neighbour_labels: Vec<Vec<[usize; 3]>>,
    /// Parts, voters and attributes.
    reasons: Vec<[Vec<Scored>; 3]>,
}

/// Numbers what the data refers to, so that only that is listed.
#[derive(Default)]
struct Places {
    classes: Distinct<ClassId>,
    nodes: Distinct<Node>,
    parts: Distinct<&'static str>,
    features: Distinct<usize>,
}

impl Data {
    pub fn new(page: &LabellingPage, drawing: &Drawing, by_size: &[ClassId]) -> Self {
        let network = page.network;
        let whole = |point: [f32; 2]| point.map(|it| (SPACING * it).round() as i32);
        let mut data = Self {
            is_calibrated: page.is_calibrated,
            is_sample: drawing.nodes.len() < network.graph.nodes(),
            are_votes: page.reasons.iter().all(|reason| reason.are_votes || reason.voters.is_empty()),
            threshold: match page.predictions {
                Predictions::Multiple(labelling) => Some(thousandths(labelling.threshold)),
                _ => None,
            },
            max_neighbour_classes: MAX_NEIGHBOUR_CLASSES,
            spacing: SPACING,
            size: whole(drawing.layout.size),
            symbols: (0..=by_size.len().min(NodeSymbol::DISTINCT)).map(NodeSymbol::nth).collect(),
            points: drawing.layout.points.iter().copied().map(whole).collect(),
            edges: (0..drawing.nodes.len() as Node).map(|node| edge_steps(drawing, node)).collect(),
            ..Self::default()
        };

        let mut places = Places::default();
        for &class in by_size.iter().take(NodeSymbol::DISTINCT) {
            places.classes.place(class);
        }
        for &node in &drawing.nodes {
            places.nodes.place(node);
        }
        data.add_predictions(page, &drawing.nodes, &mut places);
        data.add_neighbours(page, &drawing.nodes, &mut places);
        data.add_names(page, places);
        data
    }

    /// JSON that is safe inside a script element: without `<`, nothing can close it or open a comment.
    pub fn to_json(&self) -> Result<String, Error> {
        let json = serde_json::to_string(self).map_err(|cause| Error::making("the page", cause))?;
        Ok(json.replace('<', "\\u003c"))
    }

    pub fn status(&self, node: usize) -> Status {
        Status::ALL[usize::from(self.statuses[node])]
    }

    fn add_predictions(&mut self, page: &LabellingPage, nodes: &[Node], places: &mut Places) {
        for &node in nodes {
            self.statuses.push(status(page, node) as u8);
            self.shares.push(scored(shares(page, node), &mut places.classes));
            let reason = page.reasons.binary_search_by_key(&node, |reason| reason.node);
            self.reasons.push(reason.map(|at| places.of_reason(&page.reasons[at])).unwrap_or_default());
        }
    }

    fn add_neighbours(&mut self, page: &LabellingPage, nodes: &[Node], places: &mut Places) {
        let count = |&node: &Node| {
            let neighbours = neighbours(&page.network.graph, node);
            let classes = tally(page, neighbours.iter().map(|edge| edge.0));
            (neighbours.len(), classes[..classes.len().min(MAX_NEIGHBOUR_CLASSES)].to_vec())
        };
        for (degree, classes) in nodes.par_iter().map(count).collect::<Vec<_>>() {
            let row =
                |(class, [known, predicted]): (_, [_; 2])| [places.classes.place(class), known, predicted];
            self.degrees.push(degree);
            self.neighbour_labels.push(classes.into_iter().map(row).collect());
        }
    }

    fn add_names(&mut self, page: &LabellingPage, mut places: Places) {
        let network = page.network;
        let text = |text: &str| shortened(&printable(text), MAX_ID);
        for node in places.nodes.into_vec() {
            let id = network.ids.get(node).to_string();
            self.names.push(network.name(node).filter(|&name| name != id).map(text).unwrap_or_default());
            self.ids.push(text(&id));
            self.labels.push(labels(page, node).into_iter().map(|it| places.classes.place(it)).collect());
        }
        let class_name = |class: ClassId| name(&network.labels.classes[class.index()]);
        self.classes = places.classes.into_vec().into_iter().map(class_name).collect();
        self.parts = places.parts.into_vec();
        if let Some(attributes) = network.graph.attributes() {
            let features = places.features.into_vec().into_iter();
            self.attributes = features.map(|feature| name(attributes.names.get(feature))).collect();
        }
    }
}

impl Places {
    fn of_reason(&mut self, reason: &Reason) -> [Vec<Scored>; 3] {
        let effects = reason.attributes.iter().take(MAX_ATTRIBUTES).map(|it| (it.feature, it.effect));
        [
            scored(reason.parts.iter().copied(), &mut self.parts),
            scored(reason.voters.iter().copied().take(MAX_VOTERS), &mut self.nodes),
            scored(effects, &mut self.features),
        ]
    }
}

fn scored<T: Clone + Eq + std::hash::Hash>(
    items: impl IntoIterator<Item = (T, f64)>,
    places: &mut Distinct<T>,
) -> Vec<Scored> {
    items.into_iter().map(|(item, value)| (places.place(item), thousandths(value))).collect()
}

fn thousandths(value: f64) -> i32 {
    (1000.0 * value).round() as i32
}

fn edge_steps(drawing: &Drawing, node: Node) -> Vec<Node> {
    let later = drawing.graph.forward().neighbours(node).iter().filter(|&&other| other > node);
    later.scan(node, |last, &other| Some(other - std::mem::replace(last, other))).collect()
}
