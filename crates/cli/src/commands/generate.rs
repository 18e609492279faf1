//! `nodekin generate`

use nodekin_evaluate::Model;
use nodekin_experiment::Result;

use crate::arguments::Generate;

pub fn run(arguments: Generate) -> Result<()> {
    let model = Model {
        nodes: arguments.nodes,
        mean_degree: arguments.mean_degree,
        degree_spread: arguments.degree_spread,
        proportions: arguments.proportions,
        consistency: arguments.consistency,
        label_density: arguments.label_density,
        attributes: arguments.attributes,
        attribute_strength: arguments.attribute_strength,
        seed: arguments.seed,
    };
    nodekin_experiment::generate(&model, &arguments.output)
}
