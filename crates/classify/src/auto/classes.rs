//! The classes that have a label, in an order that owes nothing to their names.

use nodekin_graph::{Block, ClassId, Known, Node};

use crate::{AttributeEffect, TrainingSet, Validation};

/// Classes numbered by their first labelled node. So renaming them changes no sum's order, and no bit.
pub(crate) struct Renumbered {
    pub training: TrainingSet,
    /// Each class's number in the task.
    original: Vec<ClassId>,
    classes: usize,
}

impl Renumbered {
    pub fn new(training: &TrainingSet) -> Self {
        let classes = training.known.classes();
        let (mut original, mut numbers) = (Vec::new(), vec![None; classes]);
        let mut renumber = |class: ClassId| {
            *numbers[class.index()].get_or_insert_with(|| {
                original.push(class);
                ClassId(original.len() as u32 - 1)
            })
        };
        let pairs: Vec<_> = training.known.iter().map(|(node, class)| (node, renumber(class))).collect();
        let training = TrainingSet { known: Known::new(original.len(), pairs), seed: training.seed };
        Self { training, original, classes }
    }

    /// A row of scores in the task's order; a class without a label has 0.
    pub fn restore_row(&self, scores: &[f64]) -> Vec<f64> {
        let mut row = vec![0.0; self.classes];
        self.write(scores, &mut row);
        row
    }

    pub fn restore(&self, scores: &Block) -> Block {
        Block::from_rows(scores.rows(), self.classes, |node, row| self.write(scores.row(node as Node), row))
    }

    pub fn restore_effects(&self, mut effects: Vec<AttributeEffect>) -> Vec<AttributeEffect> {
        for effect in &mut effects {
            effect.class = self.original[effect.class.index()];
        }
        effects.sort_by_key(|effect| effect.class);
        effects
    }

    pub fn restore_validation(&self, mut validation: Validation) -> Validation {
        for held_out in &mut validation.held_out {
            for class in held_out.labels.iter_mut().chain(held_out.predicted.iter_mut().map(|it| &mut it.0)) {
                *class = self.original[class.index()];
            }
        }
        validation
    }

    pub fn original(&self, class: usize) -> ClassId {
        self.original[class]
    }

    fn write(&self, scores: &[f64], row: &mut [f64]) {
        for (class, &score) in self.original.iter().zip(scores) {
            row[class.index()] = score;
        }
    }
}
