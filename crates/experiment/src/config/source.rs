//! The config's text: parsing it, and pointing into it.

use nodekin_support::text::{nearest, printable, quoted};
use schemars::JsonSchema;
use serde::Deserialize;
use toml::de::{DeTable, DeValue, Deserializer};

use super::{Config, Evaluation, Graph, Model, Report};
use crate::{Error, Result};

pub(crate) struct Source {
    /// The file, as messages name it.
    pub file: String,
    pub text: String,
}

/// A place in the config: a section, which one of that name, and a key in it, dotted if need be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Key<'a>(pub &'a str, pub usize, pub &'a str);

impl Source {
    pub fn parse(&self) -> Result<Config> {
        let malformed = |error: toml::de::Error| {
            let at = error.span().map_or(0, |span| span.start);
            let hint = syntax_hint(self.line(at).1);
            self.error_at(at, Error::Input(format!("{}{hint}", plain_words(&error))))
        };
        let root = DeTable::parse(&self.text).map_err(malformed)?;
        self.check_keys::<Config>(root.get_ref(), "the config")?;
        for (name, value) in root.get_ref() {
            let (name, at) = (name.get_ref().as_ref(), name.span().start);
            let is_list = matches!(name, "graph" | "similarity" | "classifier");
            let heading = if is_list { format!("[[{name}]]") } else { format!("[{name}]") };
            if is_list != value.get_ref().is_array() {
                return Err(
                    self.error_at(at, Error::Input(format!("write this section's heading as {heading}")))
                );
            }
            for section in sections(value.get_ref()) {
                match name {
                    "graph" => self.check_graph(section)?,
                    "evaluation" => self.check_keys::<Evaluation>(section, &heading)?,
                    "report" => self.check_keys::<Report>(section, &heading)?,
                    _ => self.check_method(section, name)?,
                }
            }
        }
        for (needed, example) in [("graph", "path = \"edges.csv\""), ("similarity", "index = \"cn\"")] {
            if root.get_ref().get(needed).is_none_or(|value| sections(value.get_ref()).is_empty()) {
                return Err(Error::Input(format!(
                    "{}: there is no [[{needed}]]; add one, with {example}",
                    self.file
                )));
            }
        }
        Config::deserialize(Deserializer::from(root)).map_err(malformed)
    }

    /// The error, with the file and the line of `key`; or of its section, if the key is not written.
    pub fn error(&self, Key(section, number, key): Key, error: Error) -> Error {
        let root = DeTable::parse(&self.text).ok();
        let Some(mut value) = root.as_ref().and_then(|root| root.get_ref().get(section)) else {
            return error.at(&self.file);
        };
        value = value.get_ref().get(number).unwrap_or(value);
        for part in key.split('.') {
            value = value.get_ref().get(part).unwrap_or(value);
        }
        self.error_at(value.span().start, error)
    }

    pub fn refuse<T>(&self, key: Key, reason: impl Into<String>) -> Result<T> {
        Err(self.error(key, Error::Input(reason.into())))
    }

    fn check_graph(&self, section: &DeTable) -> Result<()> {
        self.check_keys::<Graph>(section, "[[graph]]")?;
        if let Some(model) = section.get("model").and_then(|model| model.get_ref().as_table()) {
            self.check_keys::<Model>(model, "a model")?;
        }
        // Serde loses the place of a flattened key, so each is tried alone.
        for (key, value) in section {
            let alone = toml::Spanned::new(key.span(), DeTable::from_iter([(key.clone(), value.clone())]));
            if let Err(error) = Graph::deserialize(Deserializer::from(alone)) {
                let at = error.span().filter(|_| value.get_ref().is_table()).unwrap_or(key.span()).start;
                return Err(self.error_at(at, Error::Input(plain_words(&error))));
            }
        }
        Ok(())
    }

    /// Any other key is a parameter, which its index checks. But one that belongs elsewhere is told where.
    fn check_method(&self, section: &DeTable, name: &str) -> Result<()> {
        let homes = [("rule", "[[classifier]]"), ("weighted", "[[graph]]"), ("direction", "[[graph]]")];
        let is_built_in = name == "similarity" && !section.contains_key("plugin");
        for (key, home) in homes.into_iter().filter(|_| is_built_in) {
            if let Some(value) = section.get(key) {
                return Err(
                    self.error_at(value.span().start, Error::Input(format!("{key} belongs under {home}")))
                );
            }
        }
        self.check_values(section)
    }

    fn check_keys<T: JsonSchema>(&self, section: &DeTable, place: &str) -> Result<()> {
        let schema = schemars::schema_for!(T);
        let valid = || {
            schema
                .get("properties")
                .and_then(|keys| keys.as_object())
                .into_iter()
                .flat_map(|keys| keys.keys())
        };
        let unknown = section.keys().filter(|key| valid().all(|valid| valid != key.get_ref()));
        if let Some(key) = unknown.min_by_key(|key| key.span().start) {
            let guess = nearest(key.get_ref(), valid().map(String::as_str)).unwrap_or_default();
            let reason = format!("{place} has no key {}; did you mean {guess}?", quoted(key.get_ref()));
            return Err(self.error_at(key.span().start, Error::Input(reason)));
        }
        self.check_values(section)
    }

    /// An empty sweep would quietly leave out all that it multiplies.
    fn check_values(&self, section: &DeTable) -> Result<()> {
        let may_be_empty =
            |key: &str| matches!(key, "one_vs_rest" | "unknown" | "graph" | "similarity" | "classifier");
        let mut lists = section.iter().filter_map(|(key, value)| Some((key, value.get_ref().as_array()?)));
        match lists.find(|(key, list)| list.is_empty() && !may_be_empty(key.get_ref())) {
            Some((key, _)) => Err(self.error_at(
                key.span().start,
                Error::Input("the list is empty; give at least one value".to_owned()),
            )),
            None => Ok(()),
        }
    }

    fn error_at(&self, byte: usize, error: Error) -> Error {
        let (number, line) = self.line(byte);
        let line: String = printable(line.trim()).chars().take(160).collect();
        let shown = |text| format!("{}, line {number}: {text}\n  {number} | {line}", self.file);
        match error {
            Error::Input(text) => Error::Input(shown(text)),
            Error::Failed(text) => Error::Failed(shown(text)),
        }
    }

    fn line(&self, byte: usize) -> (usize, &str) {
        let before = self.text.bytes().take(byte).filter(|&byte| byte == b'\n').count();
        (before + 1, self.text.lines().nth(before).unwrap_or(""))
    }
}

/// The likely cause of a syntax error in this line, where it is hard to see.
fn syntax_hint(line: &str) -> String {
    let is_invisible =
        |c: &char| !c.is_ascii() && c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{feff}');
    if let Some(invisible) = line.chars().find(is_invisible) {
        let name = if invisible == '\u{a0}' { "a no-break space" } else { "an invisible character" };
        format!(
            "; the line holds {name} (U+{:04X}), so type it again with plain spaces",
            u32::from(invisible)
        )
    } else if line.contains(['“', '”', '‘', '’']) {
        "; write straight quotes in place of the curly ones".to_owned()
    } else if line.contains('\\') {
        "; write a Windows path with / or in 'single quotes'".to_owned()
    } else {
        String::new()
    }
}

/// Serde's message, without the names of Rust's types.
fn plain_words(error: &toml::de::Error) -> String {
    let whole = "expected a whole number from 0";
    let words = [
        ("expected usize", whole),
        ("expected u64", whole),
        ("expected f64", "expected a number"),
        ("expected a boolean", "expected true or false"),
        ("type: sequence", "type: a list"),
    ];
    words
        .iter()
        .fold(printable(error.message().trim()).into_owned(), |text, (rust, plain)| text.replace(rust, plain))
}

/// The tables under one heading.
fn sections<'a, 'i>(value: &'a DeValue<'i>) -> Vec<&'a DeTable<'i>> {
    match value.as_array() {
        Some(list) => list.iter().filter_map(|item| item.get_ref().as_table()).collect(),
        None => value.as_table().into_iter().collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_that_was_pasted_in_is_named() {
        assert!(syntax_hint("name =\u{a0}\"club\"").contains("no-break space (U+00A0)"));
        assert!(syntax_hint("\u{200b}name = 1").contains("invisible character (U+200B)"));
        assert!(syntax_hint("name = “club”").contains("straight quotes"));
        assert_eq!(syntax_hint("name = café"), "");
    }
}
