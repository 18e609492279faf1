//! Which question a config asks, and the keys that do not go with it.

use nodekin_evaluate::Question;

use crate::Result;
use crate::config::{self, Config, Key, Source, Sweep};

const DEFAULT_TOP: usize = 100;

/// Also writes a ranking's default `top` into `config`.
pub(super) fn resolve(source: &Source, config: &mut Config) -> Result<Question> {
    let asks = |graph: &config::Graph| {
        let ranks = graph.seeds.is_some() || config.evaluation.top.is_some();
        (ranks, !ranks && graph.options.multi_label)
    };
    let (ranks, several) = asks(&config.graph[0]);
    for (number, graph) in config.graph.iter().enumerate() {
        let faults = [
            (
                "path",
                asks(graph) != (ranks, several),
                "the graphs of one experiment share their measures, so all or none have seeds, and likewise \
                 multi_label; split it into several configs",
            ),
            (
                "one_vs_rest",
                (ranks || several) && !graph.one_vs_rest.0.is_empty(),
                "each class already stands against the rest; leave it out",
            ),
            (
                "split",
                ranks && graph.split.is_some(),
                "a ranking splits each set on its own; use label_fractions or folds under [evaluation]",
            ),
        ];
        if let Some((key, _, reason)) = faults.into_iter().find(|fault| fault.1) {
            return source.refuse(Key("graph", number, key), reason);
        }
    }
    if ranks && !config.classifier.is_empty() {
        let reason = "a ranking has no classes for a rule to choose from; leave [[classifier]] out";
        return source.refuse(Key("classifier", 0, "rule"), reason);
    }

    let evaluation = &mut config.evaluation;
    let top = evaluation.top.clone().map_or(vec![DEFAULT_TOP], |top| top.0);
    let by_class = "it needs one class a node; use plain label_fractions, or folds";
    let faults = [
        ("stratified", several && evaluation.stratified, by_class),
        ("labels_per_class", several && evaluation.labels_per_class.is_some(), by_class),
        ("top", top.contains(&0), "it must be at least 1"),
        ("top", super::schemes::repeats(&top), "a value comes twice; keep one"),
    ];
    if let Some((key, _, reason)) = faults.into_iter().find(|fault| fault.1) {
        return source.refuse(Key("evaluation", 0, key), reason);
    }
    if ranks {
        evaluation.top = Some(Sweep(top.clone()));
        return Ok(Question::Ranking { top });
    }
    Ok(if several { Question::SeveralLabels } else { Question::OneLabel })
}
