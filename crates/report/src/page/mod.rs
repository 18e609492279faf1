//! HTML pages: one file each, with nothing to fetch.

mod diagnosis;
mod doubtful;
mod experiment;
mod explorer;
mod labelling;
mod ranking;

use minijinja::{Environment, Output, State, UndefinedBehavior, Value};
use nodekin_support::text::printable;
use serde::Serialize;

pub(crate) use self::experiment::experiment_page;
pub use self::labelling::{LabellingPage, labelling_page};
pub use self::ranking::RankingPage;
use crate::Error;

/// Names that end in `.html` turn escaping on.
const TEMPLATES: &[(&str, &str)] = &[
    ("base.html", include_str!("../../templates/base.html")),
    ("style.css", include_str!("../../templates/style.css")),
    ("diagnosis.html", include_str!("../../templates/diagnosis.html")),
    ("experiment.html", include_str!("../../templates/experiment.html")),
    ("explorer/section.html", include_str!("../../templates/explorer/section.html")),
    ("explorer/plain.html", include_str!("../../templates/explorer/plain.html")),
    ("explorer/style.css", include_str!("../../templates/explorer/style.css")),
    ("labelling.html", include_str!("../../templates/labelling.html")),
    ("ranking.html", include_str!("../../templates/ranking.html")),
];

fn render(template: &str, values: impl Serialize) -> Result<String, Error> {
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.set_formatter(spell_out_controls);
    let added = TEMPLATES.iter().try_for_each(|(name, source)| environment.add_template(name, source));
    let page = added.and_then(|()| environment.get_template(template)?.render(values));
    page.map_err(|cause| Error::making("the page", cause))
}

/// Escaping leaves control characters, which could hide or reorder the text around them.
fn spell_out_controls(out: &mut Output, state: &State, value: &Value) -> Result<(), minijinja::Error> {
    match value.as_str().filter(|_| !value.is_safe()) {
        Some(text) => minijinja::escape_formatter(out, state, &Value::from(printable(text))),
        None => minijinja::escape_formatter(out, state, value),
    }
}

/// The lines of a preformatted text, whose line ends and tabs are not to be spelt out.
fn lines(text: &str) -> Vec<String> {
    text.lines().map(|line| line.replace('\t', "    ")).collect()
}
