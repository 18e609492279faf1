//! JSON's values, as slices of the text. So a large integer id loses no digit, no tree of the whole file is
//! built, and each value knows its line.

use std::borrow::Cow;
use std::fmt;

use nodekin_support::text::printable;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::{Error, Result, refuse};
use crate::limits;
use crate::source::Lines;

/// Objects that only wrap the attributes of a node or an edge.
const WRAPPERS: [&str; 4] = ["attributes", "data", "metadata", "properties"];

/// What a file holds.
pub enum Root<'a> {
    /// One list, or a value on each line.
    List(Vec<&'a RawValue>),
    Object(Object<'a>),
}

impl<'a> Root<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let values: serde_json::Result<Vec<&RawValue>> =
            serde_json::Deserializer::from_str(text).into_iter().collect();
        let values = values.map_err(|fault| {
            let cause = fault.to_string();
            let message = format!(
                "the JSON is cut off or damaged ({}); correct it, or export it again",
                printable(&cause)
            );
            Error::new(message).at(fault.line() as u64)
        })?;
        match values[..] {
            [] => refuse!("there is nothing in this file; check that it is complete"),
            [value] => Ok(Self::of(value)),
            _ => Ok(Self::List(values)),
        }
    }

    pub fn of(value: &'a RawValue) -> Self {
        Object::of(value).map_or_else(|| Self::List(list(value).unwrap_or_default()), Self::Object)
    }
}

/// Replaces the `NaN` and `Infinity` that Python writes, and checks the nesting.
pub fn standard(text: String) -> Result<String> {
    let (bytes, mut mended) = (text.as_bytes(), String::new());
    let (mut at, mut copied, mut depth, mut in_string) = (0, 0, 0usize, false);
    while at < bytes.len() {
        match (in_string, bytes[at]) {
            (_, b'"') => in_string = !in_string,
            (true, b'\\') => at += 1,
            (false, b'{' | b'[') => {
                depth += 1;
                limits::nesting(depth).map_err(|error| error.at(Lines::new(&text, 1).at(at)))?;
            }
            (false, b'}' | b']') => depth = depth.saturating_sub(1),
            (false, b'N' | b'I') => {
                let words = [("NaN", "null"), ("Infinity", "1e999")];
                if let Some((word, standard)) = words.into_iter().find(|word| text[at..].starts_with(word.0))
                {
                    mended.extend([&text[copied..at], standard]);
                    copied = at + word.len();
                    at = copied - 1;
                }
            }
            _ => {}
        }
        at += 1;
    }
    Ok(if copied == 0 { text } else { mended + &text[copied..] })
}

pub fn list(value: &RawValue) -> Option<Vec<&RawValue>> {
    value.get().starts_with('[').then(|| serde_json::from_str(value.get()).ok())?
}

/// The text of a string, a number or a truth value.
pub fn scalar(value: &RawValue) -> Option<Cow<'_, str>> {
    match value.get() {
        raw if raw.starts_with('"') => {
            Some(serde_json::from_str::<Text>(raw).map_or(raw[1..raw.len() - 1].into(), |text| text.0))
        }
        raw if raw.starts_with(['[', '{', 'n']) => None,
        raw => Some(raw.into()),
    }
}

/// To JSON, 7.0 is 7. A list is a tuple of networkx, and is spelt as Python does.
pub fn id(value: &RawValue) -> Option<Cow<'_, str>> {
    match list(value) {
        Some(parts) => Some(
            format!(
                "({})",
                parts.iter().map(|part| part.get()).collect::<Vec<_>>().join(", ").replace('"', "'")
            )
            .into(),
        ),
        None => value.get().strip_suffix(".0").map(Cow::from).or_else(|| scalar(value)),
    }
}

/// A value as a table's cell. A list stays JSON, and a null is empty.
pub fn cell(value: &RawValue) -> Cow<'_, str> {
    match value.get() {
        raw if raw.starts_with(['[', '{']) => raw.into(),
        _ => id(value).unwrap_or_default(),
    }
}

/// An object's pairs, in their order.
pub struct Object<'a>(pub Vec<(Cow<'a, str>, &'a RawValue)>);

#[derive(serde::Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'a> Object<'a> {
    pub fn of(value: &'a RawValue) -> Option<Self> {
        value.get().starts_with('{').then(|| serde_json::from_str(value.get()).ok())?
    }

    /// The object with its wrapped attributes after its own.
    pub fn flat(value: &'a RawValue) -> Option<Self> {
        let (mut object, mut wrapped) = (Self::of(value)?, Vec::new());
        object.0.retain(|(key, value)| {
            let inner = WRAPPERS.contains(&&**key).then(|| Self::of(value)).flatten();
            inner.map(|inner| wrapped.extend(inner.0)).is_none()
        });
        object.0.append(&mut wrapped);
        Some(object)
    }

    /// As [`Self::flat`], with the pairs of any other object inside under names such as `address.city`.
    pub fn record(value: &'a RawValue) -> Option<Self> {
        let mut pairs = Vec::new();
        for (key, value) in Self::flat(value)?.0 {
            match Self::of(value).filter(|_| key.len() < 200) {
                Some(inner) => pairs
                    .extend(inner.0.into_iter().map(|(name, value)| (format!("{key}.{name}").into(), value))),
                None => pairs.push((key, value)),
            }
        }
        Some(Self(pairs))
    }

    pub fn has(&self, keys: &[&str]) -> bool {
        self.first(keys).is_some()
    }

    /// The value of the first of `keys` that the object has, in any letter case.
    pub fn first(&self, keys: &[&str]) -> Option<&'a RawValue> {
        let find = |key: &&str| {
            self.0
                .iter()
                .find(|pair| pair.0 == *key)
                .or_else(|| self.0.iter().find(|pair| pair.0.eq_ignore_ascii_case(key)))
        };
        keys.iter().find_map(find).map(|pair| pair.1)
    }
}

impl<'de> Deserialize<'de> for Object<'de> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        from.deserialize_map(Object(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Object<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some((Text(key), value)) = map.next_entry()? {
            self.0.push((key, value));
        }
        Ok(self)
    }
}
