//! `nodekin explain`

use std::collections::BTreeMap;

use nodekin_experiment::Result;
use nodekin_experiment::single::{self, Explained};
use nodekin_load::Labelled;
use nodekin_support::text::{counted, printable};

use crate::arguments::Explain;
use crate::output::{self, node_row, number, percent, table};

pub fn run(Explain { question, method, input }: &Explain) -> Result<()> {
    let request = super::request(method)?;
    let network = super::load(&question.graph, input, Labelled::Required)?;
    let explained = single::explain(&network, &request, &question.node)?;
    if question.json {
        return output::print_json(&explained);
    }
    let mut classes: Vec<&str> = explained.scores.keys().map(String::as_str).collect();
    let likelihoods = if explained.threshold.is_some() { &explained.shares } else { &explained.scores };
    classes.sort_by(|a, b| likelihoods[*b].total_cmp(&likelihoods[*a]));
    let rows = classes.iter().map(|&class| {
        vec![class.to_owned(), number(explained.scores[class]), percent(explained.shares[class])]
    });
    let share = if explained.threshold.is_some() { "probability" } else { "share" };
    let mut paragraphs =
        vec![verdict(&explained) + &caveats(&explained), table(&["class", "score", share], 1, rows)];
    if !explained.voters.is_empty() {
        paragraphs.push(voters(&explained, question.top as usize));
    }
    if !explained.parts.is_empty() {
        paragraphs.push(parts(&explained, &classes[..classes.len().min(6)]));
    }
    if !explained.influences.is_empty() {
        paragraphs.push(influences(&explained, question.top as usize));
    }
    if !explained.attributes.is_empty() {
        let count = explained.labels.as_ref().map_or(1, Vec::len).max(1);
        paragraphs.push(attributes(&explained, &classes[..count], question.top as usize));
    }
    output::print(&paragraphs.join("\n"))
}

fn verdict(Explained { subject, status, method, .. }: &Explained) -> String {
    let (node, label) = (output::title(subject), subject.label.as_deref().map(printable));
    match (*status, label) {
        ("known", Some(label)) => {
            format!("{node} is known to be {label}, whatever its scores by {method}.\n")
        }
        ("predicted", Some(label)) => format!("{node} is predicted to be {label} by {method}.\n"),
        ("known", None) => format!("{node} is known to have no label, whatever its scores by {method}.\n"),
        ("predicted", None) => format!("{node} is predicted to have no label by {method}.\n"),
        ("tie", Some(label)) => format!("{node} is a tie by {method}; {label} was drawn.\n"),
        (_, Some(label)) => format!("{node} has no evidence by {method}, and falls back on {label}.\n"),
        (_, None) => format!("{node} has no evidence by {method}, and so no label.\n"),
    }
}

fn caveats(explained: &Explained) -> String {
    let threshold = explained.threshold.map(|it| format!("A class is a label from {} up.\n", percent(it)));
    let chance = "On this network the labels say no more than guessing would.\n";
    threshold.unwrap_or_default() + if explained.beats_guessing == Some(false) { chance } else { "" }
}

/// The known nodes without whose labels the likeliest class would lose or gain most.
fn influences(explained: &Explained, top: usize) -> String {
    let rows = explained
        .influences
        .iter()
        .take(top)
        .map(|it| node_row(&it.known, [side(it.effect, &it.class), number(it.effect)]));
    table(&["known node", "name", "label", "speaks", "log-odds"], 4, rows)
}

fn side(effect: f64, class: &str) -> String {
    format!("{} {class}", if effect > 0.0 { "for" } else { "against" })
}

/// The node's own attributes that speak most for or against each of `classes`.
fn attributes(explained: &Explained, classes: &[&str], top: usize) -> String {
    let of_class = |&class: &&str| {
        explained.attributes.iter().filter(|it| it.class == class).take(top).collect::<Vec<_>>()
    };
    let rows = classes
        .iter()
        .flat_map(of_class)
        .map(|it| vec![it.attribute.clone(), side(it.effect, &it.class), number(it.effect)]);
    table(&["attribute", "speaks", "logit"], 2, rows)
}

/// The largest votes, and then the rest of each class in one row, so that the column still adds up.
fn voters(explained: &Explained, top: usize) -> String {
    let (largest, others) = explained.voters.split_at(top.min(explained.voters.len()));
    let mut rest = BTreeMap::new();
    for vote in others {
        let (count, score, share) =
            rest.entry(vote.voter.label.clone().unwrap_or_default()).or_insert((0, 0.0, 0.0));
        (*count, *score, *share) = (*count + 1, *score + vote.score, *share + vote.share);
    }
    let rows = largest.iter().map(|vote| {
        node_row(&vote.voter, [number(vote.similarity), number(vote.score), percent(vote.share)])
    });
    let rest = rest.into_iter().map(|(label, (count, score, share))| {
        vec![counted(count, "other"), String::new(), label, String::new(), number(score), percent(share)]
    });
    table(&["voter", "name", "label", "similarity", "score", "share"], 3, rows.chain(rest))
}

fn parts(explained: &Explained, classes: &[&str]) -> String {
    let rows = explained.parts.iter().map(|part| {
        [part.part.clone()]
            .into_iter()
            .chain(classes.iter().map(|&class| number(part.scores[class])))
            .collect()
    });
    table(&[&["part"], classes].concat(), 1, rows)
}
