//! `[[similarity]]` × `[[classifier]]`, swept and checked.

use std::collections::{BTreeMap, BTreeSet};

use nodekin_classify::rank::RankMethod;
use nodekin_classify::{Method, Rule};
use nodekin_evaluate::Question;
use nodekin_similarity::{Registry, Spec};
use nodekin_support::text::quoted;

use super::family::{Family, Methods};
use super::{Files, MAX_METHODS};
use crate::config::{self, Config, Key, Scalar, Source, Sweep, combinations};
use crate::{Error, Result};

/// Also writes the default rule into `config`.
pub(super) fn families(
    source: &Source,
    config: &mut Config,
    question: &Question,
    files: &mut Files,
) -> Result<Vec<Family>> {
    if config.classifier.is_empty() && !matches!(question, Question::Ranking { .. }) {
        config
            .classifier
            .push(config::Classifier { rule: Sweep(vec!["vote".to_owned()]), parameters: BTreeMap::new() });
    }
    let (mut rules, mut seen) = (Vec::new(), BTreeSet::new());
    for (number, section) in config.classifier.iter().enumerate() {
        let key = Key("classifier", number, "rule");
        for spec in specs(source, key, &section.rule, &section.parameters)? {
            let (rule, values) = checked(source, key, &spec, Rule::choose)?;
            if !seen.insert(values.spec(rule.name)) {
                return source
                    .refuse(key, format!("{} is asked for twice; keep one", values.spec(rule.name)));
            }
            rules.push(spec);
        }
    }

    let mut families: Vec<Family> = Vec::new();
    for (number, section) in config.similarity.iter().enumerate() {
        let key = Key("similarity", number, "index");
        let (registry, offered) =
            registry(section, files).map_err(|error| source.error(Key(key.0, number, "plugin"), error))?;
        for spec in specs(source, key, &section.index, &section.parameters)? {
            if let Some(offered) = offered.as_ref().filter(|offered| !offered.contains(&spec.name)) {
                let reason = format!(
                    "the plugin has no index {}; it offers {}",
                    quoted(&spec.name),
                    offered.join(", ")
                );
                return source.refuse(key, reason);
            }
            let methods = checked(source, key, &spec, |spec| choose(&registry, spec, &rules, question))?;
            families.push(Family { section: number, index: spec.name, methods });
            if families.len() * rules.len().max(1) > MAX_METHODS {
                return source.refuse(
                    key,
                    format!("the sweep has more than {MAX_METHODS} methods; split it into several configs"),
                );
            }
        }
    }
    tell_apart(source, config, &mut families)?;
    Ok(families)
}

/// An index under each rule. A whole method and a ranking take none.
fn choose(
    registry: &Registry,
    index: &Spec,
    rules: &[Spec],
    question: &Question,
) -> nodekin_similarity::Result<Methods> {
    if let Question::Ranking { top } = question {
        return Ok(Methods::Rank { method: RankMethod::choose(registry, Some(index))?, top: top.clone() });
    }
    let methods = match Method::choose(registry, Some(index), None)? {
        Method::Vote { .. } => {
            rules.iter().map(|rule| Method::choose(registry, Some(index), Some(rule))).collect()
        }
        standalone => Ok(vec![standalone]),
    };
    methods.map(Methods::Classify)
}

/// The indices that a section may name: all the built-in ones, or those listed, from its plugin.
fn registry(section: &config::Similarity, files: &mut Files) -> Result<(Registry, Option<Vec<String>>)> {
    let mut registry = Registry::default();
    let Some(written) = &section.plugin else { return Ok((registry, None)) };
    let offered = registry.load(&files.find(written))?;
    for plugin in offered.iter().filter_map(|index| index.plugin.as_ref()) {
        files.add_plugin(written, plugin);
    }
    Ok((registry, Some(offered.iter().map(|index| index.name.clone()).collect())))
}

/// Each name with each combination of the parameters' values.
fn specs(
    source: &Source,
    key: Key,
    names: &Sweep<String>,
    parameters: &BTreeMap<String, Sweep<Scalar>>,
) -> Result<Vec<Spec>> {
    let lengths: Vec<usize> =
        [names.0.len()].into_iter().chain(parameters.values().map(|values| values.0.len())).collect();
    let Some(combinations) = combinations(&lengths, MAX_METHODS) else {
        return source
            .refuse(key, format!("the sweep has more than {MAX_METHODS} combinations; use fewer values"));
    };
    let spec = |picks: Vec<usize>| {
        let mut spec: Spec =
            names.0[picks[0]].parse().map_err(|error| source.error(key, Error::from(error)))?;
        let chosen = parameters
            .iter()
            .zip(&picks[1..])
            .map(|((name, values), &pick)| (name.clone(), values.0[pick].to_string()));
        spec.settings.extend(chosen);
        Ok(spec)
    };
    combinations.into_iter().map(spec).collect()
}

/// `choose(spec)`, with an error at the line of the first setting that is wrong by itself.
fn checked<T>(
    source: &Source,
    key: Key,
    spec: &Spec,
    choose: impl Fn(&Spec) -> nodekin_similarity::Result<T>,
) -> Result<T> {
    let with = |settings: &[(String, String)]| {
        choose(&Spec { name: spec.name.clone(), settings: settings.to_vec() })
    };
    choose(spec).map_err(|error| {
        let culprit = spec.settings.chunks(1).find(|setting| with(&[]).is_ok() && with(setting).is_err());
        source.error(culprit.map_or(key, |setting| Key(key.0, key.1, &setting[0].0)), error.into())
    })
}

/// Where one name means two indices, a plugin's becomes `name@library`. Then no two methods may be the same.
fn tell_apart(source: &Source, config: &Config, families: &mut [Family]) -> Result<()> {
    let library = |family: &Family| config.similarity[family.section].plugin.as_deref();
    let mut origins: BTreeMap<String, BTreeSet<_>> = BTreeMap::new();
    for family in families.iter() {
        _ = origins.entry(family.index.clone()).or_default().insert(library(family));
    }
    let mut seen = BTreeSet::new();
    for family in families {
        if let Some(library) = library(family).filter(|_| origins[&family.index].len() > 1) {
            family.index = format!("{}@{}", family.index, library.display());
        }
        let label = family.listed()[0].0.label();
        if !seen.insert(label.clone()) {
            return source.refuse(
                Key("similarity", family.section, "index"),
                format!("{label} is asked for twice; keep one"),
            );
        }
    }
    Ok(())
}
