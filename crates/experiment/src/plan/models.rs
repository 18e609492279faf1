//! A `[[graph]]`'s model, swept.

use nodekin_evaluate::Model;

use super::MAX_GRAPHS;
use crate::config::{self, Sweep, combinations};

/// Each combination of a model's values, with those that were swept as text.
pub(super) fn models(written: &config::Model) -> Option<Vec<(String, Option<Model>)>> {
    /// One parameter: its name, and for each value its text and how to set it.
    type Axis<'a> = (&'a str, Vec<(String, Box<dyn Fn(&mut Model) + 'a>)>);
    fn axis<'a, T: Clone>(
        name: &'a str,
        sweep: &'a Option<Sweep<T>>,
        show: fn(&T) -> String,
        field: fn(&mut Model) -> &mut T,
    ) -> Axis<'a> {
        let values = sweep.iter().flat_map(|sweep| &sweep.0);
        (
            name,
            values
                .map(|value| {
                    (show(value), Box::new(move |model: &mut Model| *field(model) = value.clone()) as _)
                })
                .collect(),
        )
    }
    let ratio = |shares: &Vec<f64>| shares.iter().map(f64::to_string).collect::<Vec<_>>().join("/");
    let mut axes = vec![
        axis("consistency", &written.consistency, f64::to_string, |model| &mut model.consistency),
        axis("proportions", &written.proportions, ratio, |model| &mut model.proportions),
        axis("nodes", &written.nodes, usize::to_string, |model| &mut model.nodes),
        axis("mean_degree", &written.mean_degree, f64::to_string, |model| &mut model.mean_degree),
        axis("degree_spread", &written.degree_spread, f64::to_string, |model| &mut model.degree_spread),
        axis("label_density", &written.label_density, f64::to_string, |model| &mut model.label_density),
        axis("attributes", &written.attributes, usize::to_string, |model| &mut model.attributes),
        axis("attribute_strength", &written.attribute_strength, f64::to_string, |model| {
            &mut model.attribute_strength
        }),
        axis("seed", &written.seed, u64::to_string, |model| &mut model.seed),
    ];
    axes.retain(|axis| !axis.1.is_empty());
    let variant = |picks: Vec<usize>| {
        let (mut model, mut swept) = (Model::default(), Vec::new());
        for ((name, values), pick) in axes.iter().zip(picks) {
            values[pick].1(&mut model);
            swept.extend((values.len() > 1).then(|| format!("{name}={}", values[pick].0)));
        }
        (swept.join(","), Some(model))
    };
    let lengths: Vec<usize> = axes.iter().map(|axis| axis.1.len()).collect();
    Some(combinations(&lengths, MAX_GRAPHS)?.into_iter().map(variant).collect())
}
