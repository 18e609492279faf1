//! The page for one labelling: how far to trust it, its classes, what to label next, and a picture.

use std::cmp::Reverse;

use minijinja::{Value, context};
use nodekin_classify::{Labelling, Outcome};
use nodekin_graph::{ClassId, Network, Node};
use nodekin_support::text::counted;

use super::{lines, render};
use crate::Error;
use crate::figure::{drawing, mixing};
use crate::overview::name;
use crate::words::thousands;

const MAX_CLASSES: usize = 40;
const MAX_DOUBTFUL: usize = 15;
/// Nodes without evidence are all equally uncertain, and would crowd out the close calls.
const MAX_WITHOUT_EVIDENCE: usize = 5;

pub struct LabellingPage<'a> {
    /// The graph's file name.
    pub title: &'a str,
    pub network: &'a Network,
    pub labelling: &'a Labelling,
    pub method: &'a str,
    /// What the method blended, with weights; may be empty.
    pub parts: &'a [(String, f64)],
    /// The estimated accuracy and the ends of its 95% interval; none with too few labels.
    pub estimate: Option<[f64; 3]>,
    /// The command that repeats the labelling.
    pub command: &'a str,
}

/// The whole HTML page.
pub fn labelling_page(page: &LabellingPage) -> Result<String, Error> {
    let _span = tracing::info_span!("page").entered();
    let LabellingPage { network, labelling, .. } = *page;
    let census = Counts::new(network, labelling);
    let by_size = census.by_size();
    let drawing = drawing(network, labelling, &by_size);
    let known: usize = census.known.iter().sum();
    let majority =
        census.known.iter().max().map(|&largest| largest as f64 / known as f64).filter(|it| it.is_finite());
    let (nodes, edges) = (network.graph.nodes(), network.graph.edges());
    let predicted = nodes - known - census.no_evidence;
    let doubtful = doubtful(network, labelling);

    let values = context! {
        title => page.title,
        version => env!("CARGO_PKG_VERSION"),
        scope => [counted(nodes, "node"), counted(edges, "edge"), counted(by_size.len(), "class")].join(" · "),
        method => page.method,
        parts => page.parts.iter().map(|(name, weight)| (name, format!("{weight:.2}"))).collect::<Vec<_>>(),
        estimate => page.estimate.map(|estimate| estimate.map(percent)),
        majority => majority.map(percent),
        beats_majority => page.estimate.zip(majority).is_none_or(|([_, low, _], majority)| low > majority),
        predicted_nodes => counted(predicted, "node"),
        known_labels => counted(known, "known label"),
        known => thousands(known),
        predicted => thousands(predicted - census.ties),
        ties => thousands(census.ties),
        no_evidence => thousands(census.no_evidence),
        fallbacks => census.fallbacks > 0,
        classes => census.rows(network, &by_size[..by_size.len().min(MAX_CLASSES)]),
        more_classes => by_size.len().saturating_sub(MAX_CLASSES),
        doubtful => doubtful.iter().map(|&node| doubtful_row(network, labelling, node)).collect::<Value>(),
        mixing => drawing.is_none().then(|| mixing(network, labelling, &by_size)),
        drawing,
        command => lines(page.command),
    };
    render("labelling.html", values)
}

/// How many nodes have each class and each status.
struct Counts {
    known: Vec<usize>,
    /// Ties and fallbacks too.
    predicted: Vec<usize>,
    ties: usize,
    no_evidence: usize,
    fallbacks: usize,
}

impl Counts {
    fn new(network: &Network, labelling: &Labelling) -> Self {
        let zeros = vec![0; network.labels.classes.len()];
        let mut census =
            Self { known: zeros.clone(), predicted: zeros, ties: 0, no_evidence: 0, fallbacks: 0 };
        for &outcome in &labelling.outcomes {
            match (outcome, outcome.class()) {
                (Outcome::Known(class), _) => census.known[class.index()] += 1,
                (_, Some(class)) => census.predicted[class.index()] += 1,
                (_, None) => {}
            }
            census.ties += usize::from(matches!(outcome, Outcome::Tie(_)));
            census.no_evidence += usize::from(matches!(outcome, Outcome::NoEvidence(_)));
            census.fallbacks += usize::from(matches!(outcome, Outcome::NoEvidence(Some(_))));
        }
        census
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

/// The closest calls, and then some nodes without evidence. Among equals, those with more edges come
/// first: their labels would tell the most about others.
fn doubtful(network: &Network, labelling: &Labelling) -> Vec<Node> {
    // The shares of signed scores say little about how close a call was, so there the scores are used.
    let signed = labelling.scores.as_ref().filter(|scores| scores.iter().any(|&score| score < 0.0));
    let unit = signed.map_or(1.0, |scores| scores.iter().fold(0.0, |unit, score| score.abs().max(unit)));
    let (mut close, mut without_evidence) = (Vec::new(), Vec::new());
    for (node, outcome) in (0..).zip(&labelling.outcomes) {
        let edges = edges_of(network, node);
        match outcome {
            Outcome::Predicted(_) | Outcome::Tie(_) => {
                let [first, second] = two_largest(signed.unwrap_or(&labelling.shares).row(node))
                    .map(|it| it.map_or(0.0, |it| it.1 / unit));
                // Rounding keeps the last bits of a tie from deciding the order.
                keep_least(
                    &mut close,
                    MAX_DOUBTFUL,
                    ((1e6 * (first - second)).round() as u32, Reverse(edges), node),
                );
            }
            Outcome::NoEvidence(_) if edges > 0 => {
                keep_least(&mut without_evidence, MAX_WITHOUT_EVIDENCE, (0, Reverse(edges), node));
            }
            _ => {}
        }
    }
    close.into_iter().chain(without_evidence).map(|(.., node)| node).collect()
}

fn keep_least<T: Ord>(least: &mut Vec<T>, count: usize, item: T) {
    if least.len() < count || least.last().is_some_and(|last| item < *last) {
        least.insert(least.partition_point(|kept| *kept < item), item);
        least.truncate(count);
    }
}

/// The places and values of the two largest shares.
fn two_largest(shares: &[f64]) -> [Option<(usize, f64)>; 2] {
    shares.iter().copied().enumerate().fold([None, None], |[first, second], next| {
        let beats = |other: Option<(usize, f64)>| other.is_none_or(|other| next.1 > other.1);
        if beats(first) {
            [Some(next), first]
        } else if beats(second) {
            [first, Some(next)]
        } else {
            [first, second]
        }
    })
}

fn edges_of(network: &Network, node: Node) -> usize {
    let graph = &network.graph;
    graph.forward().neighbours(node).len()
        + if graph.is_directed() { graph.backward().neighbours(node).len() } else { 0 }
}

fn doubtful_row(network: &Network, labelling: &Labelling, node: Node) -> Value {
    let (outcome, shares) = (labelling.outcomes[node as usize], labelling.shares.row(node));
    let label = outcome.class().filter(|_| !matches!(outcome, Outcome::NoEvidence(_))).map(ClassId::index);
    let rival =
        two_largest(shares).into_iter().flatten().find(|&(class, share)| Some(class) != label && share > 0.0);
    let vote = |class: usize| (name(&network.labels.classes[class]), percent(shares[class]));
    let id = network.ids.get(node).to_string();
    context! {
        id => name(&id),
        name => network.name(node).filter(|&it| it != id).map(name),
        label => label.map(vote),
        rival => label.and(rival).map(|(class, _)| vote(class)),
        tie => matches!(outcome, Outcome::Tie(_)),
        edges => thousands(edges_of(network, node)),
    }
}

/// With a decimal, so that 99.6% is not shown as certainty.
fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}
