//! `[evaluation]`, checked.

use nodekin_evaluate::Scheme;

use crate::Result;
use crate::config::{Config, Evaluation, Key, Source, Sweep};

/// Checks the section, and writes its defaults into it.
pub(super) fn resolve(source: &Source, config: &mut Config) -> Result<()> {
    let evaluation = &mut config.evaluation;
    let refuse = |key, reason: &str| source.refuse(Key("evaluation", 0, key), reason);
    let (fractions, counts, folds) = (
        values(&evaluation.label_fractions),
        values(&evaluation.labels_per_class),
        values(&evaluation.folds),
    );
    let given = [fractions.len(), counts.len(), folds.len()].into_iter().filter(|&length| length > 0).count();
    if given > 1 {
        let key = if folds.is_empty() { "labels_per_class" } else { "folds" };
        return refuse(key, "give only one of label_fractions, labels_per_class and folds");
    }
    if let Some(number) = config.graph.iter().position(|graph| graph.split.is_some() == (given == 1)) {
        return match given {
            0 => {
                refuse("", "say how to split the labels: add label_fractions = [0.1, 0.5] under [evaluation]")
            }
            _ => source.refuse(
                Key("graph", number, "split"),
                "[evaluation] asks for random splits too; keep one of the two",
            ),
        };
    }
    if let Some(bad) = fractions.iter().find(|&&fraction| !(fraction > 0.0 && fraction < 1.0)) {
        return refuse("label_fractions", &format!("{bad} is no fraction between 0 and 1; write 5% as 0.05"));
    }
    let faults = [
        ("label_fractions", repeats(fractions), "a value comes twice; keep one"),
        ("labels_per_class", repeats(counts), "a value comes twice; keep one"),
        ("folds", repeats(folds), "a value comes twice; keep one"),
        ("labels_per_class", counts.contains(&0), "it must be at least 1"),
        ("folds", folds.iter().any(|&folds| folds < 2), "there must be at least 2 folds"),
        (
            "stratified",
            evaluation.stratified && fractions.is_empty(),
            "it goes with label_fractions; leave it out",
        ),
        ("trials", evaluation.trials == Some(0), "there must be at least 1 trial"),
        (
            "trials",
            given == 0 && evaluation.trials.is_some_and(|trials| trials > 1),
            "a fixed split is one trial, and repeats would pass for certainty; leave trials out",
        ),
        ("memory_mb", evaluation.memory_mb == Some(0), "it must be at least 1"),
    ];
    if let Some((key, _, reason)) = faults.into_iter().find(|fault| fault.1) {
        return refuse(key, reason);
    }
    let trials = if given == 0 || !folds.is_empty() { 1 } else { 100 };
    evaluation.trials.get_or_insert(trials);
    evaluation.memory_mb.get_or_insert(1024);
    Ok(())
}

/// The schemes that are drawn at random; none if the graphs bring their own splits.
pub(super) fn drawn(evaluation: &Evaluation) -> Vec<Scheme> {
    let by_fraction = if evaluation.stratified { Scheme::Stratified } else { Scheme::Random };
    let fractions = values(&evaluation.label_fractions).iter().copied().map(by_fraction);
    let counts = values(&evaluation.labels_per_class).iter().copied().map(Scheme::PerClass);
    fractions.chain(counts).chain(values(&evaluation.folds).iter().copied().map(Scheme::Folds)).collect()
}

/// Each fold of each repeat is a trial.
pub(super) fn trials(evaluation: &Evaluation, scheme: Option<&Scheme>) -> usize {
    evaluation.trials.unwrap_or(1).saturating_mul(if let Some(&Scheme::Folds(folds)) = scheme {
        folds
    } else {
        1
    })
}

/// The cells and the trials of one method on one task.
pub(super) fn size(evaluation: &Evaluation) -> (f64, f64) {
    match drawn(evaluation).as_slice() {
        [] => (1.0, trials(evaluation, None) as f64),
        all => (all.len() as f64, all.iter().map(|scheme| trials(evaluation, Some(scheme)) as f64).sum()),
    }
}

/// The text in the `split` column.
pub(super) fn name(scheme: &Scheme) -> String {
    match scheme {
        Scheme::Random(_) => "random".to_owned(),
        Scheme::Stratified(_) => "stratified".to_owned(),
        Scheme::PerClass(count) => format!("per-class:count={count}"),
        Scheme::Folds(folds) => format!("k-fold:k={folds}"),
        Scheme::Fixed { .. } => "fixed".to_owned(),
    }
}

fn values<T>(sweep: &Option<Sweep<T>>) -> &[T] {
    sweep.as_ref().map_or(&[], |sweep| &sweep.0)
}

pub(super) fn repeats<T: PartialOrd + Clone>(values: &[T]) -> bool {
    let mut sorted = values.to_vec();
    sorted.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    sorted.windows(2).any(|pair| pair[0] == pair[1])
}
