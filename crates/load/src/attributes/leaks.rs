//! Attributes that give the label away. They are only named: the labels never shape the attributes.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use nodekin_graph::{AttributeColumn, AttributeKind, Attributes, ClassId, Labels, Node};

use crate::error::listed;

/// The labelled nodes that are looked at, at most.
const SAMPLE: usize = 2000;
/// The share of the errors of always guessing the largest class that a leak may leave.
const TOLERANCE: f64 = 0.03;

/// A warning that names the columns from which the known labels can be read off.
pub fn warning(attributes: &Attributes, labels: &Labels) -> Option<String> {
    let members: Vec<(Node, Vec<ClassId>)> = match &labels.sets {
        Some(sets) => (0..sets.len())
            .step_by(step(sets.len()))
            .map(|at| (sets.nodes()[at], sets.set(at).to_vec()))
            .collect(),
        None => Vec::new(),
    };
    let sample: Vec<(Node, ClassId)> = labels.known.iter().step_by(step(labels.known.len())).collect();
    let members: Vec<_> =
        members.into_iter().chain(sample.iter().map(|&(node, class)| (node, vec![class]))).collect();
    let mut sizes = vec![0; labels.classes.len()];
    for class in members.iter().flat_map(|member| &member.1) {
        sizes[class.index()] += 1;
    }
    let check = Check { attributes, labels, sample, members, sizes };
    let indicators = check.indicators();
    let mut leaks = Vec::new();
    for column in &attributes.columns {
        if column.kind == AttributeKind::Category && check.category_leaks(column) {
            leaks.push(column.name.as_str());
        } else {
            let is_dense = |feature| feature < attributes.dense.width;
            let leaking =
                |&feature: &usize| indicators[feature] || is_dense(feature) && check.number_leaks(feature);
            leaks
                .extend(column.features.clone().filter(leaking).map(|feature| attributes.names.get(feature)));
        }
    }
    (!leaks.is_empty()).then(|| {
        format!(
            "the known labels can be read off the attribute {}, which gives the label away; if it was made from \
             the labels, leave it out with --attribute-columns, or the estimate will be too high",
            listed(leaks)
        )
    })
}

fn step(labelled: usize) -> usize {
    labelled.div_ceil(SAMPLE).max(1)
}

struct Check<'a> {
    attributes: &'a Attributes,
    labels: &'a Labels,
    /// Empty where a node may have several labels.
    sample: Vec<(Node, ClassId)>,
    /// The same nodes with all of their classes, however many they may have.
    members: Vec<(Node, Vec<ClassId>)>,
    /// Of each class in the sample.
    sizes: Vec<usize>,
}

impl Check<'_> {
    fn category_leaks(&self, column: &AttributeColumn) -> bool {
        let category =
            |node| self.attributes.row(node).map(|entry| entry.0).find(|at| column.features.contains(at));
        let mut groups: BTreeMap<Option<usize>, Vec<ClassId>> = BTreeMap::new();
        for &(node, class) in &self.sample {
            groups.entry(category(node)).or_default().push(class);
        }
        // A category that is spelt as the label needs no statistics.
        let is_copy = |(feature, classes): (&Option<usize>, &Vec<ClassId>)| {
            let value = feature.map(|at| &self.attributes.names.get(at)[column.name.len() + ": ".len()..]);
            classes.iter().all(|class| Some(&*self.labels.classes[class.index()]) == value)
        };
        // A value that one labelled node has predicts nothing.
        let errors = groups.values().map(|group| if group.len() == 1 { 1 } else { majority(group).1 });
        groups.len() > 1 && groups.iter().all(is_copy) || self.is_telling(errors.sum(), groups.len())
    }

    /// Whether each value has one class, or each class one range of values.
    fn number_leaks(&self, feature: usize) -> bool {
        let value = |node| self.attributes.dense.row(node)[feature];
        let mut sorted: Vec<(f32, ClassId)> =
            self.sample.iter().map(|&(node, class)| (value(node), class)).collect();
        sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (mut errors, mut runs, mut previous) = (0, 0, None);
        for group in sorted.chunk_by(|a, b| a.0.total_cmp(&b.0).is_eq()) {
            let (class, others) = majority(&group.iter().map(|pair| pair.1).collect::<Vec<_>>());
            errors += others;
            runs += usize::from(previous.replace(class) != Some(class));
        }
        self.is_telling(errors + runs.saturating_sub(self.sizes.len()), runs)
    }

    /// Whether each feature marks the nodes of one class and no others, as a one-hot label does.
    fn indicators(&self) -> Vec<bool> {
        let mut totals = vec![0usize; self.attributes.features()];
        let mut by_class: HashMap<(usize, u32), usize> = HashMap::new();
        for (node, classes) in &self.members {
            for (feature, _) in self.attributes.row(*node) {
                totals[feature] += 1;
                for class in classes {
                    *by_class.entry((feature, class.0)).or_default() += 1;
                }
            }
        }
        let mut marks = vec![false; totals.len()];
        for ((feature, class), count) in by_class {
            let size = self.sizes[class as usize];
            let smaller = size.min(self.members.len() - size);
            let errors = (size - count) + (totals[feature] - count);
            marks[feature] |= smaller >= 2 * self.needed() && errors as f64 <= TOLERANCE * smaller as f64;
        }
        marks
    }

    /// Whether a rule with so many `parts`, each fitted to the labels, makes too few `errors` for chance.
    fn is_telling(&self, errors: usize, parts: usize) -> bool {
        let baseline = self.sample.len().saturating_sub(self.sizes.iter().copied().max().unwrap_or(0));
        baseline >= self.needed() + parts / 2 && errors as f64 <= TOLERANCE * baseline as f64
    }

    /// How many nodes outside the largest class make a perfect fit unlikely among so many features.
    fn needed(&self) -> usize {
        5 + self.attributes.features().max(1).ilog2() as usize / 2
    }
}

/// The commonest class, and how many have another.
fn majority(classes: &[ClassId]) -> (ClassId, usize) {
    let mut sorted = classes.to_vec();
    sorted.sort_unstable();
    let largest = sorted.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).unwrap_or(&[ClassId(0)]);
    (largest[0], classes.len().saturating_sub(largest.len()))
}
