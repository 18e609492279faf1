//! How the votes of similar nodes are counted: a rule a file, and a line in [`RULES`].

mod balanced;
mod learned;
mod top_k;
mod vote;

use nodekin_graph::{Block, Known};
use nodekin_similarity::{Parameter, Spec, Values};
use nodekin_support::text::{did_you_mean, quoted};

use crate::votes::Votes;
use crate::{Error, Result, Standalone, TrainingSet};

pub static RULES: [Rule; 4] = [vote::RULE, top_k::RULE, balanced::RULE, LEARNED];

#[derive(Debug)]
pub struct Rule {
    pub name: &'static str,
    pub summary: &'static str,
    pub(crate) parameters: &'static [nodekin_plugin::Parameter],
    /// The class scores of each case, side by side.
    pub(crate) scores: fn(&Votes, &Values, &[TrainingSet]) -> Result<Block>,
    pub(crate) weights: Option<Weights>,
    /// Whether it needs single similarities, and not only their sums.
    pub(crate) reads_columns: bool,
    /// About how many numbers a node it holds, given the counts of known nodes and classes.
    pub(crate) columns: fn(&Values, usize, usize) -> usize,
}

/// For a rule that is a weighted vote: each known node's weight, given its similarity to the node in question.
type Weights = fn(&Values, &Known, &[f64]) -> Vec<f64>;

const LEARNED: Rule = Rule {
    name: "learned",
    summary: "logistic regression on out-of-fold class scores; with even-rwr, ghost edges",
    scores: |votes, _, training_sets| {
        crate::side_by_side::side_by_side(training_sets, |training| {
            learned::scores(training, &|sets| votes.sums(sets))
        })
    },
    weights: None,
    columns: |_, _, classes| 12 * classes,
    ..vote::RULE
};

impl Rule {
    pub fn parameters(&self) -> Vec<Parameter> {
        self.parameters.iter().map(|&parameter| parameter.into()).collect()
    }

    /// The weight of each known node's vote, if it is the same at every node.
    pub(crate) fn fixed_weights(&self, values: &Values, known: &Known) -> Option<Vec<f64>> {
        self.weights.filter(|_| !self.reads_columns).map(|weights| weights(values, known, &[]))
    }

    pub fn choose(spec: &Spec) -> Result<(&'static Self, Values)> {
        if let Some(rule) = RULES.iter().find(|rule| rule.name == spec.name) {
            return Ok((rule, Values::check(spec, &rule.parameters())?));
        }
        let names = RULES.each_ref().map(|rule| rule.name);
        let remedy = match Standalone::find(&spec.name) {
            Some(method) => format!("{} is a whole method, and is named as the index; ", method.name),
            None => did_you_mean(&spec.name, names),
        };
        Err(Error::Refused(format!(
            "there is no rule {}; {remedy}the rules are {}",
            quoted(&spec.name),
            names.join(", ")
        )))
    }
}
