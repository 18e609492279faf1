//! A model's attributes: the centre of a node's class, plus standard normal noise.

use nodekin_graph::{AttributeColumn, AttributeKind, Attributes, DenseRows, Known, Random, SparseRows};
use rayon::prelude::*;

use super::{Model, normal};

/// Values are rounded to four decimals, so that a file holds the very same ones.
const STEPS: f64 = 1e4;

pub(super) fn draw(model: &Model, truth: &Known, random: Random) -> Attributes {
    let width = model.attributes;
    let centres = centres(truth.classes(), width, model.attribute_strength, random.clone().with(0));
    let random = random.with(1);
    let mut values = vec![0.0; model.nodes * width];
    values.par_chunks_mut(width).zip(truth.pairs()).for_each(|(row, &(node, class))| {
        let mut random = random.clone().with(node.into());
        for (value, centre) in row.iter_mut().zip(&centres[class.index()]) {
            *value = (((centre + normal(&mut random)) * STEPS).round() / STEPS) as f32;
        }
    });
    let names: Vec<String> = (1..=width).map(|number| format!("x{number}")).collect();
    let column = |(at, name): (usize, &String)| AttributeColumn {
        name: name.clone(),
        kind: AttributeKind::Number,
        features: at..at + 1,
    };
    Attributes {
        columns: names.iter().enumerate().map(column).collect(),
        names: names.iter().map(String::as_str).collect(),
        dense: DenseRows { width, values },
        sparse: SparseRows::empty(model.nodes),
    }
}

/// Random points about the origin, scaled so that the root mean square distance of two is `distance`.
fn centres(classes: usize, width: usize, distance: f64, mut random: Random) -> Vec<Vec<f64>> {
    let mut centres: Vec<Vec<f64>> =
        (0..classes).map(|_| (0..width).map(|_| normal(&mut random)).collect()).collect();
    for column in 0..width {
        let mean = crate::mean(centres.iter().map(|centre| centre[column]));
        for centre in &mut centres {
            centre[column] -= mean;
        }
    }
    // The mean squared distance over all pairs is twice the sample variance.
    let squares: f64 = centres.iter().flatten().map(|value| value * value).sum();
    let scale = distance / (2.0 * squares / (classes - 1) as f64).sqrt();
    for value in centres.iter_mut().flatten() {
        *value *= scale;
    }
    centres
}
