//! A method, prepared for one graph.

use std::sync::Arc;

use nodekin_graph::{Block, Graph, Node};
use nodekin_similarity::Values;

use crate::auto::Auto;
use crate::methods::{Scorer, Scores};
use crate::side_by_side::side_by_side;
use crate::votes::Votes;
use crate::{
    Contribution, Explanation, Fit, Method, Reason, Result, Rule, TrainingSet, Validation, cross_validation,
};

pub struct Classifier<'g> {
    graph: &'g Graph,
    engine: Engine<'g>,
}

enum Engine<'g> {
    Vote { votes: Arc<Votes<'g>>, rule: &'static Rule, values: Values },
    Auto(Box<Auto<'g>>),
    Plain(&'static str, Scores),
}

impl<'g> Classifier<'g> {
    /// `training_sets` is about how many sets of labels will follow.
    pub fn new(method: &Method, graph: &'g Graph, training_sets: usize) -> Result<Self> {
        Ok(Self::family(std::slice::from_ref(method), graph, training_sets)?.remove(0))
    }

    /// A classifier for each of some methods that differ only in their rule: the index is prepared once.
    pub fn family(methods: &[Method], graph: &'g Graph, training_sets: usize) -> Result<Vec<Self>> {
        let reads_columns =
            methods.iter().any(|method| matches!(method, Method::Vote { rule, .. } if rule.reads_columns));
        let mut shared = None;
        let mut engine = |method: &Method| match method {
            Method::Vote { index, rule, values } => {
                let votes = match shared.take() {
                    Some(votes) => votes,
                    None => Arc::new(Votes::new(index, graph, training_sets, reads_columns)?),
                };
                Ok(Engine::Vote { votes: Arc::clone(shared.insert(votes)), rule, values: values.clone() })
            }
            Method::Standalone(method) => method.check(graph).map(|()| match method.scorer {
                Scorer::Function(scores) => Engine::Plain(method.name, scores),
                Scorer::Blend(sources) => Engine::Auto(Box::new(Auto::new(graph, sources))),
            }),
        };
        methods.iter().map(|method| Ok(Self { graph, engine: engine(method)? })).collect()
    }

    pub(crate) fn graph(&self) -> &'g Graph {
        self.graph
    }

    pub(crate) fn auto(&self) -> Option<&Auto<'g>> {
        match &self.engine {
            Engine::Auto(auto) => Some(auto),
            _ => None,
        }
    }

    /// Whether its explanations list voters.
    pub(crate) fn has_voters(&self) -> bool {
        matches!(self.engine, Engine::Vote { rule, .. } if rule.weights.is_some())
    }

    /// What the index had to tell.
    pub fn notes(&self) -> Vec<String> {
        match &self.engine {
            Engine::Vote { votes, .. } => votes.notes(),
            _ => Vec::new(),
        }
    }

    /// Why the scores are approximate, if they are. It is also among the notes.
    pub fn approximation(&self) -> Option<&str> {
        match &self.engine {
            Engine::Vote { votes, .. } => votes.approximation(),
            _ => None,
        }
    }

    /// The class scores of each training set, side by side. The sets have the same classes.
    pub fn scores(&self, training_sets: &[TrainingSet]) -> Result<Block> {
        match &self.engine {
            Engine::Vote { votes, rule, values } => (rule.scores)(votes, values, training_sets),
            Engine::Auto(auto) => side_by_side(training_sets, |training| Ok(auto.fit(training).scores)),
            Engine::Plain(_, scores) => {
                side_by_side(training_sets, |training| scores(self.graph, &training.known))
            }
        }
    }

    /// The scores of one training set; from `auto` also what it blended, and how accurate it expects to be.
    pub fn fit(&self, training: &TrainingSet) -> Result<Fit> {
        self.fit_with_reasons(training, &mut [])
    }

    /// The same, and adds to `reasons` what the method can say of their nodes.
    pub fn fit_with_reasons(&self, training: &TrainingSet, reasons: &mut [Reason]) -> Result<Fit> {
        let _span = tracing::info_span!("score").entered();
        match &self.engine {
            Engine::Auto(auto) => return Ok(auto.fit_with_reasons(training, reasons)),
            Engine::Vote { votes, rule, values } if !reasons.is_empty() => {
                if let Some(weights) = rule.fixed_weights(values, &training.known) {
                    votes.name_voters(&training.known, &weights, reasons)?;
                }
            }
            _ => {}
        }
        Ok(self.scores(std::slice::from_ref(training))?.into())
    }

    /// The accuracy to expect, by cross-validation on the known labels. `None` if they are too few.
    pub fn cross_validate(&self, training: &TrainingSet) -> Result<Option<Validation>> {
        cross_validation::validate(training, &|sets| {
            self.scores(
                &sets
                    .iter()
                    .map(|known| TrainingSet { known: known.clone(), seed: training.seed })
                    .collect::<Vec<_>>(),
            )
        })
    }

    /// Where one node's scores come from.
    pub fn explain(&self, training: &TrainingSet, node: Node) -> Result<Explanation> {
        let whole = |part: &str| {
            let scores = self.fit(training)?.scores.row(node).to_vec();
            Ok(Explanation::from_parts(
                training.known.classes(),
                vec![Contribution { part: part.to_owned(), scores }],
            ))
        };
        match &self.engine {
            Engine::Vote { votes, rule, values } => match rule.weights {
                Some(weights) => {
                    let similarities = votes.of_known(&training.known, node)?;
                    Ok(Explanation::from_voters(
                        training,
                        &similarities,
                        &weights(values, &training.known, &similarities),
                    ))
                }
                None => whole(rule.name),
            },
            Engine::Auto(auto) => Ok(auto.explain(training, node)),
            Engine::Plain(name, _) => whole(name),
        }
    }
}
