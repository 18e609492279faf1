//! Evidence from any method for one label: each class in turn, against the known nodes that lack it.
//!
//! Under the paper's vote a class's score is then its column of `S·Y`, whatever other ones `Y` has.

use nodekin_graph::{Block, ClassId, Graph, Known, LabelSets, Node};
use nodekin_learn::Matrix;
use nodekin_support::progress;

use super::source::{Answer, Source};
use crate::auto::evidence::{Batch, Task, Term, Values};
use crate::{Classifier, Result, TrainingSet, Voter};

/// Classes that are scored at once.
const BATCH: usize = 16;
const TERMS: usize = 3;
/// From a share to a logit, roughly. The model's prior expects weights near 1, and would hold back larger ones.
const SHARPNESS: f64 = 5.0;
/// Of a class's two columns, the one for its members.
const MEMBER: ClassId = ClassId(1);

pub(super) struct OneVsRest<'a> {
    pub classifier: &'a Classifier<'a>,
    pub seed: u64,
}

impl Source for OneVsRest<'_> {
    fn graph(&self) -> &Graph {
        self.classifier.graph()
    }

    fn terms(&self) -> Vec<Term> {
        vec![Term::new("scores", 0.4).presumed(); TERMS]
    }

    fn evaluate(&self, batch: Batch, visit: &mut dyn FnMut(usize, Values)) -> Result<Answer> {
        let (classes, asked) = (batch.classes(), batch.tasks.iter().map(|task| task.asked.len()).sum());
        let mut terms = [(); TERMS].map(|()| Matrix::zeros(asked, classes));
        let mut has_evidence = vec![false; asked];
        let mut scores = batch.asks_all().then(|| Block::zeros(asked, classes));
        let mut first_place = 0;
        for Task { train, asked } in &batch.tasks {
            let counts = train.counts();
            // A known node's vote for itself would set a unit that no fold has.
            let unknown: Vec<_> =
                asked.iter().copied().filter(|&node| train.classes_of(node).is_none()).collect();
            for first in (0..classes).step_by(BATCH) {
                progress("scoring classes", first, classes);
                let some = first..classes.min(first + BATCH);
                let sets: Vec<_> = some.clone().map(|class| self.against_rest(train, class)).collect();
                let block = self.classifier.scores(&sets)?;
                let pair = |node: Node, class: usize| block.row(node).as_chunks::<2>().0[class - first];
                let reader = |class| {
                    let rate = (counts[class] as f64 + 0.5) / (train.len() as f64 + 1.0);
                    Reader::new(rate, unknown.iter().map(|&node| pair(node, class)))
                };
                let readers: Vec<_> = some.clone().map(reader).collect();
                for (place, &node) in (first_place..).zip(asked) {
                    for (class, reader) in some.clone().zip(&readers) {
                        let pair = pair(node, class);
                        has_evidence[place] |= pair != [0.0; 2];
                        for (term, value) in terms.iter_mut().zip(reader.terms(pair)) {
                            term.row_mut(place)[class] = value as f32;
                        }
                        if let Some(scores) = &mut scores {
                            scores.row_mut(node)[class] = pair[MEMBER.index()];
                        }
                    }
                }
            }
            first_place += asked.len();
        }
        for (term, logits) in terms.into_iter().enumerate() {
            visit(term, logits.into());
        }
        Ok(Answer { has_evidence, scores })
    }
}

impl OneVsRest<'_> {
    /// The known nodes that vote for each of their classes at `node`, the largest vote first. There are none
    /// if the method is no vote.
    pub fn voters(&self, known: &LabelSets, node: Node) -> Result<Vec<Voter>> {
        let mut voters = Vec::new();
        for class in (0..known.classes()).filter(|_| self.classifier.has_voters()) {
            let all = self.classifier.explain(&self.against_rest(known, class), node)?.voters;
            let members = all.into_iter().filter(|voter| voter.class == MEMBER);
            voters.extend(members.map(|voter| Voter { class: ClassId(class as u32), ..voter }));
        }
        voters.sort_by(|a, b| b.vote.abs().total_cmp(&a.vote.abs()).then(a.node.cmp(&b.node)));
        Ok(voters)
    }

    fn against_rest(&self, known: &LabelSets, class: usize) -> TrainingSet {
        let side = |set: &[ClassId]| ClassId(set.contains(&ClassId(class as u32)).into());
        TrainingSet {
            known: Known::new(2, known.iter().map(|(node, set)| (node, side(set)))),
            seed: self.seed,
        }
    }
}

/// Turns a class's scores, `[against, for]`, into terms that do not depend on the unit of the index.
struct Reader {
    rate: f64,
    /// The mean size of [`Self::contrast`].
    unit: f64,
}

impl Reader {
    /// `rate` is the fraction of the known nodes that have the class.
    fn new(rate: f64, pairs: impl Iterator<Item = [f64; 2]>) -> Self {
        let reader = Self { rate, unit: 1.0 };
        let sizes = pairs.map(|pair| reader.contrast(pair).abs());
        let (count, sum) = sizes.fold((0.0, 0.0), |(count, sum), size| (count + 1.0, sum + size));
        Self { rate, unit: if sum > 0.0 { sum / count } else { 1.0 } }
    }

    /// How much more the class scores than its rate explains.
    fn contrast(&self, [against, own]: [f64; 2]) -> f64 {
        (1.0 - self.rate) * own - self.rate * against
    }

    /// The class's share of the scores, its root, and the contrast, which also tells much evidence from little.
    fn terms(&self, pair @ [against, own]: [f64; 2]) -> [f64; TERMS] {
        // Scores of opposite signs, as Poisson learning's are, would give a share that tells only the sign.
        let total = against.abs() + own.abs() + if against * own < 0.0 { 2.0 * self.unit } else { 0.0 };
        let share = if total > 0.0 { own / total } else { self.rate };
        let deviation = (self.rate * (1.0 - self.rate)).sqrt();
        let root = share.abs().sqrt().copysign(share) - self.rate.sqrt();
        [share - self.rate, deviation * root, deviation * (self.contrast(pair) / self.unit).asinh() / 2.0]
            .map(|x| SHARPNESS * x)
    }
}
