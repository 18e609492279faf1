//! Users' text in XML 1.0, which has no way to write most control characters, not even as references.

use std::borrow::Cow;
use std::collections::HashSet;

use nodekin_graph::{Network, Node, NodeText};
use nodekin_support::text::quoted;
use quick_xml::events::attributes::Attribute;

use crate::Error;

/// The text as it may stand in an element or between an attribute's quotes.
pub fn escaped(text: &str) -> Cow<'_, str> {
    // Unlike the library's `escape`, this covers tabs and line feeds, which a reader would turn into spaces.
    Attribute::from(("", spelt_out(text))).value
}

/// Tells of text that has to be spelt out, and refuses it if two ids or two classes would become one.
pub fn check_text(network: &Network) -> Result<(), Error> {
    let nodes = 0..network.ids.len() as Node;
    let ids = nodes.clone().filter_map(|node| match network.ids.get(node) {
        NodeText::Text(text) => Some(text),
        NodeText::Number(_) => None,
    });
    let classes = network.labels.classes.iter().map(String::as_str);
    check_distinct("ids", ids.clone(), |id| network.ids.find(id).is_some())?;
    check_distinct("classes", classes.clone(), |class| classes.clone().any(|other| other == class))?;
    let names = nodes.filter_map(|node| network.name(node));
    if let Some(text) = ids.chain(classes).chain(names).find(|text| text.contains(is_forbidden)) {
        tracing::info!("characters that XML cannot hold are spelt out, as in {}", quoted(&spelt_out(text)));
    }
    Ok(())
}

fn check_distinct<'a>(
    what: &str,
    texts: impl Iterator<Item = &'a str>,
    exists: impl Fn(&str) -> bool,
) -> Result<(), Error> {
    let mut changed = HashSet::new();
    for text in texts.filter(|text| text.contains(is_forbidden)).map(spelt_out) {
        if exists(&text) || !changed.insert(text.clone()) {
            return Err(Error::Input(format!(
                "two {what} would both be written as {}, since XML cannot hold a character of one of them; \
                 rename it, or write .csv or .parquet",
                quoted(&text)
            )));
        }
    }
    Ok(())
}

/// The text with `\u{1b}` and the like for the forbidden characters.
fn spelt_out(text: &str) -> Cow<'_, str> {
    if !text.contains(is_forbidden) {
        return text.into();
    }
    text.chars().map(|c| if is_forbidden(c) { c.escape_unicode().to_string() } else { c.into() }).collect()
}

/// What the production `Char` of XML 1.0 leaves out, apart from the surrogates, which no `char` is.
fn is_forbidden(c: char) -> bool {
    matches!(c, '\0'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x1F' | '\u{FFFE}' | '\u{FFFF}')
}
