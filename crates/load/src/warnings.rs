//! Ids and labels that are read as they stand, but were probably not meant so.

use std::collections::HashMap;

use nodekin_graph::{NodeIds, NodeText};
use nodekin_support::text::quoted;

use crate::options::Options;

/// Slips of the hand are found in small files, so large ones are not searched to the end.
const SEARCHED: usize = 20_000;

pub fn about_ids(ids: &NodeIds) -> impl Iterator<Item = String> {
    let texts = ids.iter().filter_map(|id| if let NodeText::Text(text) = id { Some(text) } else { None });
    let twins = alike(texts.take(SEARCHED), "nodes", |folded| ids.find(folded).is_some());
    let gap = ["NA", "NaN", "nan", "NULL", "null", "None", "#N/A", "\\N"]
        .into_iter()
        .find(|id| ids.find(id).is_some());
    gap.map(|id| format!("{} is read as a node; if it marks a gap, delete its rows", quoted(id)))
        .into_iter()
        .chain(twins)
}

pub fn about_classes(classes: &[String], options: &Options) -> impl Iterator<Item = String> {
    const GAPS: [&str; 10] = ["?", "-", "na", "n/a", "#n/a", "nan", "null", "none", "unknown", "\\n"];
    // scikit-learn marks an unlabelled node with -1, but -1 and 1 are a usual pair of classes.
    let is_sign =
        matches!(classes, [a, b] if [a, b].iter().all(|class| class.parse::<f64>().map(f64::abs) == Ok(1.0)));
    let is_gap = |class: &&String| {
        GAPS.contains(&class.to_lowercase().as_str()) || class.parse() == Ok(-1.0) && !is_sign
    };
    let gap = classes.iter().find(is_gap);
    let gap = gap.filter(|_| options.unknown.is_empty()).map(|class| {
        format!(
            "{0} is read as a class; if it means that the label is unknown, give --unknown {0}",
            quoted(class)
        )
    });
    gap.into_iter().chain(alike(classes.iter().map(String::as_str), "classes", |_| false))
}

/// A note on the first two texts that look alike. `exists` tells of further texts.
fn alike<'a>(
    mut texts: impl Iterator<Item = &'a str>,
    noun: &str,
    exists: impl Fn(&str) -> bool,
) -> Option<String> {
    let mut seen = HashMap::new();
    texts.find_map(|text| {
        let folded = folded(text);
        let other = if folded != text && exists(&folded) {
            quoted(&folded)
        } else {
            quoted(seen.insert(folded, text)?)
        };
        Some(format!("{other} and {} are read as two {noun}; spell them alike if they are one", quoted(text)))
    })
}

/// The text without what a typist, a word processor or pandas may change, as when 7 becomes 7.0.
pub fn folded(text: &str) -> String {
    let plain = |c: char| match c {
        '！'..='～' => char::from_u32(c as u32 - 0xFEE0).unwrap_or(c),
        '\u{A0}' => ' ',
        '’' => '\'',
        '–' => '-',
        _ => c,
    };
    let text = text.trim_end_matches('.').chars().map(plain).collect::<String>().to_lowercase();
    let is_float = text.ends_with(".0") || text.contains("e+");
    text.parse::<f64>().ok().filter(|_| is_float).map_or(text, |number| number.to_string())
}
