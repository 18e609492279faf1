//! What the model learns from: the evidence about known nodes while their labels are hidden.
//!
//! Sets of labels cannot be dealt so that every fold leaves the same class counts, and the counts that a fold
//! leaves tell what it hides. They move a term alike at all nodes, so each fold's evidence is measured from its
//! mean over a fixed [`Reference`] sample of the unlabelled nodes.

use nodekin_graph::{ClassId, LabelSets, Node, Random};
use nodekin_support::progress;

use super::source::Source;
use crate::Result;
use crate::auto::evidence::{Batch, Task};
use crate::auto::examples::batch_width;

/// Hiding one of fewer labels leaves a task unlike the real one.
const MIN_LABELS: usize = 8;
const MAX_EXAMPLES: usize = 3000;
const MIN_EXAMPLES: usize = 500;
/// Examples × classes. With many classes, fewer examples are enough for the shared weights.
const MAX_PAIRS: usize = 1 << 20;
/// Edges × classes, above which there are five folds and not ten.
const LARGE_FOLD: usize = 1 << 22;
const REFERENCE_NODES: usize = 500;

pub(super) struct Examples {
    terms: usize,
    nodes: Vec<Node>,
    sets: Vec<Vec<ClassId>>,
    /// For each class, the terms of one example after another.
    evidence: Vec<Vec<f32>>,
    memberships: Vec<Vec<bool>>,
    /// What was subtracted from each class's terms, to bring their means to 0.
    means: Vec<Vec<f32>>,
}

/// Unlabelled nodes that every fold is asked about.
pub(super) struct Reference(pub Vec<Node>);

impl Reference {
    pub fn draw(known: &LabelSets, nodes: usize, seed: u64) -> Self {
        let mut unlabelled: Vec<_> =
            (0..nodes as Node).filter(|&node| known.classes_of(node).is_none()).collect();
        Random::new(seed).with_text("reference").sample(&mut unlabelled, REFERENCE_NODES);
        unlabelled.truncate(REFERENCE_NODES);
        Self(unlabelled)
    }
}

/// The terms of some nodes: for each node and class, a number from each term.
pub(super) struct Readings {
    classes: usize,
    terms: usize,
    values: Vec<f32>,
}

impl Readings {
    pub fn zeros(nodes: usize, classes: usize, terms: usize) -> Self {
        Self { classes, terms, values: vec![0.0; nodes * classes * terms] }
    }

    /// Records one term's numbers for the node at `place`.
    pub fn put(&mut self, place: usize, term: usize, logits: &[f32]) {
        for (class, &logit) in logits[..self.classes].iter().enumerate() {
            self.values[(place * self.classes + class) * self.terms + term] = logit;
        }
    }

    pub fn get(&self, place: usize, class: usize) -> &[f32] {
        &self.values[(place * self.classes + class) * self.terms..][..self.terms]
    }

    /// For each class, the mean terms of the nodes at `places`.
    pub fn means(&self, places: impl Iterator<Item = usize> + Clone) -> Vec<Vec<f32>> {
        let rows = |class| places.clone().map(move |place| self.get(place, class));
        (0..self.classes).map(|class| mean(rows(class), self.terms)).collect()
    }
}

impl Examples {
    /// A hidden node without evidence is left out: the model is never asked about its like.
    pub fn gather(source: &dyn Source, known: &LabelSets, reference: &Reference, seed: u64) -> Result<Self> {
        let (classes, terms, nodes) = (known.classes(), source.terms().len(), source.graph().nodes());
        let folds = plan(known, source.graph().edges(), seed);
        let mut examples = Self::new(classes, terms);
        let together = (batch_width(nodes) / classes).max(1);
        for (done, hidden) in folds.chunks(together).enumerate() {
            progress("hiding labels", done * together, folds.len());
            let task = |hidden: &Vec<usize>| Task {
                train: known.select(|at| hidden.binary_search(&at).is_err()),
                asked: hidden
                    .iter()
                    .map(|&at| known.nodes()[at])
                    .chain(reference.0.iter().copied())
                    .collect(),
            };
            let batch = Batch::new(hidden.iter().map(task).collect(), nodes, seed);
            let asked = batch.tasks.iter().map(|task| task.asked.len()).sum();
            let mut readings = Readings::zeros(asked, classes, terms);
            let answer = source.evaluate(batch, &mut |term, values| {
                for place in 0..asked {
                    readings.put(place, term, values.logits.row(place));
                }
            })?;
            let mut first = 0;
            for hidden in hidden {
                let (middle, end) = (first + hidden.len(), first + hidden.len() + reference.0.len());
                let origins = readings.means((middle..end).filter(|&place| answer.has_evidence[place]));
                for (place, &at) in (first..).zip(hidden).filter(|&(place, _)| answer.has_evidence[place]) {
                    let row = examples.push(known.nodes()[at], known.set(at));
                    for (class, origin) in origins.iter().enumerate() {
                        let evidence = examples.evidence_mut(row, class);
                        evidence.copy_from_slice(readings.get(place, class));
                        subtract(evidence, origin);
                    }
                }
                first = end;
            }
        }
        examples.centre();
        Ok(examples)
    }

    pub fn new(classes: usize, terms: usize) -> Self {
        let (evidence, memberships) = (vec![Vec::new(); classes], vec![Vec::new(); classes]);
        Self {
            terms,
            nodes: Vec::new(),
            sets: Vec::new(),
            evidence,
            memberships,
            means: vec![vec![0.0; terms]; classes],
        }
    }

    /// Adds an example whose evidence is all 0, and gives its row.
    pub fn push(&mut self, node: Node, set: &[ClassId]) -> usize {
        for (class, (evidence, memberships)) in (0..).zip(self.evidence.iter_mut().zip(&mut self.memberships))
        {
            evidence.resize(evidence.len() + self.terms, 0.0);
            memberships.push(set.contains(&ClassId(class)));
        }
        self.nodes.push(node);
        self.sets.push(set.to_vec());
        self.sets.len() - 1
    }

    pub fn len(&self) -> usize {
        self.sets.len()
    }

    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn set(&self, row: usize) -> &[ClassId] {
        &self.sets[row]
    }

    pub fn is_member(&self, row: usize, class: usize) -> bool {
        self.memberships[class][row]
    }

    pub fn evidence(&self, row: usize, class: usize) -> &[f32] {
        &self.evidence[class][row * self.terms..][..self.terms]
    }

    pub fn evidence_mut(&mut self, row: usize, class: usize) -> &mut [f32] {
        &mut self.evidence[class][row * self.terms..][..self.terms]
    }

    pub fn means(&self, class: usize) -> &[f32] {
        &self.means[class]
    }

    /// The score test of a term's weight, summed over the classes: about standard normal if the term is noise.
    /// `None` if the term is the same for every example.
    pub fn z_score(&self, term: usize) -> Option<f64> {
        let (mut score, mut variance) = (0.0, 0.0);
        for (class, members) in self.memberships.iter().enumerate() {
            let rate = members.iter().filter(|&&is_member| is_member).count() as f64 / self.len() as f64;
            for (row, &is_member) in members.iter().enumerate() {
                let x = f64::from(self.evidence(row, class)[term]);
                score += (f64::from(is_member) - rate) * x;
                variance += rate * (1.0 - rate) * x * x;
            }
        }
        (variance > 1e-9).then(|| score / variance.sqrt())
    }

    /// Sets a term to 0 in every example, so that nothing is learned of it.
    pub fn erase(&mut self, term: usize) {
        for row in self.evidence.iter_mut().flat_map(|evidence| evidence.chunks_exact_mut(self.terms)) {
            row[term] = 0.0;
        }
    }

    /// So that a class's bias is about the logit of its rate, however the labelled nodes differ from the rest.
    fn centre(&mut self) {
        for (evidence, means) in self.evidence.iter_mut().zip(&mut self.means) {
            *means = mean(evidence.chunks_exact(self.terms), self.terms);
            for row in evidence.chunks_exact_mut(self.terms) {
                subtract(row, means);
            }
        }
    }
}

/// The places in `known` that each fold hides, rising. The folds are drawn without a look at the labels.
fn plan(known: &LabelSets, edges: usize, seed: u64) -> Vec<Vec<usize>> {
    if known.len() < MIN_LABELS {
        return Vec::new();
    }
    let wanted = (MAX_PAIRS / known.classes()).clamp(MIN_EXAMPLES, MAX_EXAMPLES);
    let count = if edges * known.classes() > LARGE_FOLD { 5 } else { 10 };
    let count = count.max(known.len() / wanted).min(known.len());
    let mut places: Vec<_> = (0..known.len()).collect();
    Random::new(seed).with_text("folds").shuffle(&mut places);
    let fold = |fold: usize| {
        let mut hidden: Vec<_> = places.iter().copied().skip(fold).step_by(count).collect();
        hidden.sort_unstable();
        hidden
    };
    (0..count.min((wanted * count).div_ceil(known.len()))).map(fold).collect()
}

/// Zeros if there are no rows.
fn mean<'a>(rows: impl Iterator<Item = &'a [f32]>, width: usize) -> Vec<f32> {
    let (mut sums, mut count) = (vec![0.0; width], 0.0);
    for row in rows {
        count += 1.0;
        for (sum, &x) in sums.iter_mut().zip(row) {
            *sum += f64::from(x);
        }
    }
    sums.iter().map(|sum| (sum / f64::max(count, 1.0)) as f32).collect()
}

fn subtract(row: &mut [f32], origin: &[f32]) {
    for (x, origin) in row.iter_mut().zip(origin) {
        *x -= origin;
    }
}
