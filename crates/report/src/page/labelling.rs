//! The page for one labelling: how far to trust it, its classes, what to label next, and a picture.

use std::cmp::Reverse;

use minijinja::{Value, context};
use nodekin_classify::{AttributeEffect, Outcome, Predictions, Reason, Status, Validation};
use nodekin_graph::{ClassId, Network};
use nodekin_support::text::counted;

use super::{diagnosis, doubtful, explorer, lines, render};
use crate::Error;
use crate::overview::name;
use crate::words::thousands;

const MAX_CLASSES: usize = 40;
/// Attributes that are named on each side of a class.
const MAX_ATTRIBUTES: usize = 6;

pub struct LabellingPage<'a> {
    /// The graph's file name.
    pub title: &'a str,
    pub network: &'a Network,
    pub predictions: &'a Predictions,
    pub method: &'a str,
    /// What the method blended, with weights; may be empty.
    pub parts: &'a [(String, f64)],
    /// For each class, the features of the graph's attributes that counted most; may be empty.
    pub attributes: &'a [AttributeEffect],
    /// For some of the drawn nodes, in their order.
    pub reasons: &'a [Reason],
    /// None with too few labels.
    pub validation: Option<&'a Validation>,
    /// Whether the shares are probabilities.
    pub is_calibrated: bool,
    /// The command that repeats the labelling.
    pub command: &'a str,
}

/// The whole HTML page.
pub fn labelling_page(page: &LabellingPage) -> Result<String, Error> {
    let _span = tracing::info_span!("page").entered();
    let LabellingPage { network, predictions, .. } = *page;
    let outcomes = predictions.outcomes();
    let counts = Counts::new(network, predictions, &outcomes);
    let by_size = counts.by_size();
    let [known, predicted, ties, no_evidence] = counts.statuses;
    let threshold = match predictions {
        Predictions::Multiple(labelling) => Some(percent(labelling.threshold)),
        _ => None,
    };
    let shown = &by_size[..by_size.len().min(MAX_CLASSES)];
    let (nodes, edges) = (network.graph.nodes(), network.graph.edges());
    let estimate = page.validation.map(|validation| validation.estimate);
    let is_one_class = by_size.len() == 1 && counts.known[0] == known;

    let values = context! {
        title => page.title,
        version => env!("CARGO_PKG_VERSION"),
        scope => [counted(nodes, "node"), counted(edges, "edge"), counted(by_size.len(), "class")].join(" · "),
        method => page.method,
        parts => page.parts.iter().map(|(name, weight)| (name, format!("{weight:.2}"))).collect::<Vec<_>>(),
        estimate => estimate.map(|it| [it.accuracy, it.low, it.high, it.guessing].map(percent)),
        beats_guessing => estimate.is_some_and(|estimate| estimate.beats_guessing),
        is_calibrated => page.is_calibrated,
        is_one_class,
        diagnosis => page.validation.filter(|_| !is_one_class).map(|it| diagnosis::values(page, it, shown)),
        threshold,
        attributes => attribute_rows(network, page.attributes, shown),
        predicted_nodes => counted(predicted + ties, "node"),
        known_labels => counted(counts.known.iter().sum(), "known label"),
        known => thousands(known),
        predicted => thousands(predicted),
        ties => thousands(ties),
        no_evidence => thousands(no_evidence),
        fallbacks => counts.has_fallbacks,
        classes => counts.rows(network, shown),
        more_classes => by_size.len().saturating_sub(MAX_CLASSES),
        doubtful => doubtful::rows(network, predictions, &outcomes),
        explorer => explorer::section(page, &outcomes, &by_size)?,
        command => lines(page.command),
    };
    render("labelling.html", values)
}

/// For each of `classes` that has any, the attributes that speak most for it, and those most against it.
fn attribute_rows(network: &Network, effects: &[AttributeEffect], classes: &[ClassId]) -> Vec<Value> {
    let Some(attributes) = network.graph.attributes() else { return Vec::new() };
    let row = |&class: &ClassId| {
        let sides = [1.0, -1.0].map(|sign| {
            let side = effects.iter().filter(|it| it.class == class && sign * it.effect > 0.0);
            side.take(MAX_ATTRIBUTES).map(|it| name(attributes.names.get(it.feature))).collect::<Vec<_>>()
        });
        let has_any = sides.iter().any(|side| !side.is_empty());
        has_any.then(|| context! { name => name(&network.labels.classes[class.index()]), sides })
    };
    classes.iter().filter_map(row).collect()
}

/// How many nodes have each class and each status.
struct Counts {
    known: Vec<usize>,
    /// Ties and fallbacks too.
    predicted: Vec<usize>,
    statuses: [usize; Status::ALL.len()],
    has_fallbacks: bool,
}

impl Counts {
    fn new(network: &Network, predictions: &Predictions, outcomes: &[Outcome]) -> Self {
        let zeros = vec![0; network.labels.classes.len()];
        let mut counts = Self {
            known: zeros.clone(),
            predicted: zeros,
            statuses: Default::default(),
            has_fallbacks: false,
        };
        if let Predictions::Multiple(labelling) = predictions {
            for (&status, (_, labels)) in labelling.statuses.iter().zip(labelling.labels.iter()) {
                counts.add(status, labels);
            }
        } else {
            for &outcome in outcomes {
                counts.add(outcome.into(), outcome.class().as_slice());
            }
        }
        counts
    }

    fn add(&mut self, status: Status, labels: &[ClassId]) {
        self.statuses[status as usize] += 1;
        self.has_fallbacks |= status == Status::NoEvidence && !labels.is_empty();
        let sizes = if status == Status::Known { &mut self.known } else { &mut self.predicted };
        for class in labels {
            sizes[class.index()] += 1;
        }
    }

    fn size(&self, class: ClassId) -> usize {
        self.known[class.index()] + self.predicted[class.index()]
    }

    fn by_size(&self) -> Vec<ClassId> {
        let mut classes: Vec<_> = (0..self.known.len() as u32).map(ClassId).collect();
        classes.sort_by_key(|&class| Reverse(self.size(class)));
        classes
    }

    fn rows(&self, network: &Network, by_size: &[ClassId]) -> Value {
        let largest = by_size.first().map_or(1, |&class| self.size(class).max(1));
        let row = |&class: &ClassId| {
            let counts = [self.known[class.index()], self.predicted[class.index()]];
            context! {
                name => name(&network.labels.classes[class.index()]),
                counts => [counts[0], counts[1], self.size(class)].map(thousands),
                bars => counts.map(|count| format!("{:.1}", 100.0 * count as f64 / largest as f64)),
            }
        };
        by_size.iter().map(row).collect()
    }
}

/// With a decimal, so that 99.6% is not shown as certainty.
pub(super) fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}
