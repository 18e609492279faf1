//! A model that was fitted on hidden labels, and its use on the evidence from all of them.

use nodekin_graph::{Block, LabelSets, Node};
use nodekin_learn::Matrix;

use super::decision::Decision;
use super::examples::{Examples, Readings, Reference};
use super::fit::SetFit;
use super::model::{Model, sigmoid};
use super::source::Source;
use super::validation;
use crate::auto::AttributeSlopes;
use crate::auto::evidence::{BASE_PART, Batch, Slopes, Task, Term};
use crate::estimate::MIN_LABELS;
use crate::vectors::argmax;
use crate::{Contribution, Explanation, Reason, Result};

pub(super) struct Learner<'a> {
    source: &'a dyn Source,
    known: &'a LabelSets,
    seed: u64,
    terms: Vec<Term>,
    reference: Reference,
    examples: Examples,
    model: Model,
}

impl<'a> Learner<'a> {
    pub fn new(source: &'a dyn Source, known: &'a LabelSets, seed: u64) -> Result<Self> {
        let (terms, reference) = (source.terms(), Reference::draw(known, source.graph().nodes(), seed));
        let mut examples = Examples::gather(source, known, &reference, seed)?;
        let can_check = examples.len() >= MIN_LABELS;
        let mut prior: Vec<_> =
            terms.iter().map(|term| if term.is_presumed || can_check { term.prior } else { 0.0 }).collect();
        if source.has_unrelated_sources() {
            let scores: Vec<_> = (0..terms.len()).map(|term| examples.z_score(term)).collect();
            for (term, support) in Term::supports(&terms, &scores).into_iter().enumerate() {
                prior[term] *= support;
                if support == 0.0 {
                    examples.erase(term);
                }
            }
        }
        let rows: Vec<_> = (0..examples.len()).collect();
        let model = Model::new(&prior, &known.counts(), known.len()).fit(&examples, &rows);
        Ok(Self { source, known, seed, terms, reference, examples, model })
    }

    /// The fit; the parts of the log-odds of `explained`, if it has evidence; and the attributes' slopes.
    /// It also gives `reasons` their parts.
    pub fn apply(
        &self,
        explained: Option<Node>,
        reasons: &mut [Reason],
    ) -> Result<(SetFit, Explanation, AttributeSlopes)> {
        let (nodes, classes) = (self.source.graph().nodes(), self.known.classes());
        let watched: Vec<_> = self.reference.0.iter().copied().chain(explained).collect();
        let mut readings = Readings::zeros(watched.len(), classes, self.terms.len());
        let (mut log_odds, mut slopes) = (Block::zeros(nodes, classes), AttributeSlopes::default());
        let batch = Batch::of_all(self.known.clone(), nodes, self.seed);
        let answer = self.source.evaluate(batch, &mut |term, values| {
            let weights: Vec<_> = (0..classes).map(|class| self.model.weight(class, term)).collect();
            log_odds.update_rows(|node, row| {
                for ((sum, weight), &x) in row.iter_mut().zip(&weights).zip(values.logits.row(node)) {
                    *sum += weight * f64::from(x);
                }
            });
            for (place, &node) in watched.iter().enumerate() {
                readings.put(place, term, values.logits.row(node as usize));
            }
            match &values.slopes {
                Some(Slopes::Own(matrix)) => slopes.add(1.0, &Slopes::Own(scaled(matrix, &weights))),
                Some(Slopes::Around(matrix)) => slopes.add(1.0, &Slopes::Around(scaled(matrix, &weights))),
                None => {}
            }
        })?;

        let has_evidence = answer.has_evidence;
        let origins = self.origins(&readings, &has_evidence);
        let at_zero = |(class, origin): (usize, &Vec<f32>)| {
            self.model.log_odds(class, &origin.iter().map(|x| -x).collect::<Vec<_>>())
        };
        let offsets: Vec<_> = origins.iter().enumerate().map(at_zero).collect();
        let unmoved: Vec<_> = self.model.rates().iter().map(|rate| (rate / (1.0 - rate)).ln()).collect();
        log_odds.update_rows(|node, row| match has_evidence[node] {
            true => crate::vectors::add(row, 1.0, &offsets),
            false => row.copy_from_slice(&unmoved),
        });
        let probabilities = Block::from_rows(nodes, classes, |node, row| {
            for (p, &log_odds) in row.iter_mut().zip(log_odds.row(node as Node)) {
                *p = sigmoid(log_odds);
            }
        });
        let mut parts = match explained {
            Some(node) if has_evidence[node as usize] => self.contributions(|class, term| {
                readings.get(watched.len() - 1, class)[term] - origins[class][term]
            }),
            _ => vec![Contribution { part: BASE_PART.to_owned(), scores: unmoved }],
        };
        parts.retain(|part| part.part == BASE_PART || part.scores.iter().any(|&score| score != 0.0));

        self.name_parts(&probabilities, &origins, &has_evidence, reasons)?;

        let trials = validation::held_out(&self.model, self.known, &self.examples);
        let is_predicted =
            |&node: &Node| has_evidence[node as usize] && self.known.classes_of(node).is_none();
        let fit = SetFit {
            probabilities,
            scores: answer.scores.unwrap_or(log_odds),
            parts: self.parts(),
            attributes: Vec::new(),
            validation: validation::validate(
                self.known,
                self.examples.nodes(),
                &trials,
                (0..nodes as Node).filter(is_predicted).count(),
            ),
            decision: Decision::choose(self.known, trials.iter()),
            has_evidence,
        };
        Ok((fit, Explanation::from_parts(classes, parts), slopes))
    }

    /// What one class's terms add to its log-odds. `terms` has a number for each class from each term.
    pub fn evidence_for(&self, class: usize, terms: &[f32]) -> f64 {
        let by_term = terms.chunks_exact(terms.len() / self.terms.len()).enumerate();
        by_term.map(|(term, logits)| self.model.weight(class, term) * f64::from(logits[class])).sum()
    }

    /// By what each part adds to the log-odds of the node's likeliest class.
    fn name_parts(
        &self,
        probabilities: &Block,
        origins: &[Vec<f32>],
        has_evidence: &[bool],
        reasons: &mut [Reason],
    ) -> Result<()> {
        let mut reasons: Vec<_> = reasons.iter_mut().filter(|it| has_evidence[it.node as usize]).collect();
        if reasons.is_empty() {
            return Ok(());
        }
        let asked: Vec<_> = reasons.iter().map(|reason| reason.node).collect();
        let classes: Vec<_> = asked.iter().map(|&node| argmax(probabilities.row(node))).collect();
        let mut readings = vec![vec![0.0; self.terms.len()]; asked.len()];
        let task = Task { train: self.known.clone(), asked };
        self.source.evaluate(
            Batch::new(vec![task], probabilities.rows(), self.seed),
            &mut |term, values| {
                for (place, (readings, &class)) in readings.iter_mut().zip(&classes).enumerate() {
                    readings[term] = values.logits.row(place)[class];
                }
            },
        )?;
        for ((reason, readings), class) in reasons.iter_mut().zip(readings).zip(classes) {
            let effect =
                |term| self.model.weight(class, term) * f64::from(readings[term] - origins[class][term]);
            reason.set_parts(&self.terms, &(0..self.terms.len()).map(effect).collect::<Vec<_>>());
        }
        Ok(())
    }

    /// For each class, the terms that say nothing of it: they are measured as the examples' were.
    fn origins(&self, readings: &Readings, has_evidence: &[bool]) -> Vec<Vec<f32>> {
        let reference = if self.examples.len() > 0 { &self.reference.0[..] } else { &[] };
        let mut origins =
            readings.means((0..reference.len()).filter(|&at| has_evidence[reference[at] as usize]));
        for (class, origin) in origins.iter_mut().enumerate() {
            for (x, mean) in origin.iter_mut().zip(self.examples.means(class)) {
                *x += mean;
            }
        }
        origins
    }

    /// What each part adds to the log-odds of a node with the terms `evidence(class, term)`. The first part is
    /// the biases.
    fn contributions(&self, evidence: impl Fn(usize, usize) -> f32) -> Vec<Contribution> {
        let classes = 0..self.known.classes();
        let biases = classes.clone().map(|class| self.model.bias(class)).collect();
        let mut parts = vec![Contribution { part: BASE_PART.to_owned(), scores: biases }];
        for (term, Term { part, .. }) in self.terms.iter().enumerate() {
            let at = parts.iter().position(|other| other.part == *part).unwrap_or_else(|| {
                parts.push(Contribution { part: (*part).to_owned(), scores: vec![0.0; classes.len()] });
                parts.len() - 1
            });
            for (class, score) in parts[at].scores.iter_mut().enumerate() {
                *score += self.model.weight(class, term) * f64::from(evidence(class, term));
            }
        }
        parts
    }

    /// Each part's share of how far the evidence moves the examples' probabilities, to first order. Without
    /// examples, the weights stand in for that.
    fn parts(&self) -> Vec<(String, f64)> {
        let rows = (0..self.examples.len())
            .map(|row| self.contributions(|class, term| self.examples.evidence(row, class)[term]));
        let typical = self.contributions(|_, _| 1.0);
        let mut sizes: Vec<_> = typical.iter().map(|part| (part.part.clone(), 0.0)).collect();
        for parts in rows.chain((self.examples.len() == 0).then_some(typical)) {
            for ((_, size), part) in sizes.iter_mut().zip(parts).skip(1) {
                let moves =
                    part.scores.iter().zip(self.model.rates()).map(|(x, rate)| x.abs() * rate * (1.0 - rate));
                *size += moves.sum::<f64>();
            }
        }
        sizes.retain(|&(_, size)| size > 1e-4);
        if sizes.is_empty() {
            sizes.push((BASE_PART.to_owned(), 1.0));
        }
        sizes.sort_by(|a, b| b.1.total_cmp(&a.1));
        let total: f64 = sizes.iter().map(|(_, size)| size).sum();
        sizes.into_iter().map(|(name, size)| (name, size / total)).collect()
    }
}

/// The first columns of a matrix, each times its weight.
fn scaled(matrix: &Matrix, weights: &[f64]) -> Matrix {
    Matrix::from_rows(matrix.rows(), weights.len(), |at, row| {
        for ((out, &weight), x) in row.iter_mut().zip(weights).zip(matrix.row(at)) {
            *out = weight as f32 * x;
        }
    })
}
