//! One value, or a list of them.

use std::borrow::Cow;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Clone, Debug)]
pub(crate) struct Sweep<T>(pub Vec<T>);

/// The value of a parameter, which the index that it belongs to will check.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(untagged, expecting = "expected a number, true, false or text")]
pub(crate) enum Scalar {
    Flag(bool),
    Integer(i64),
    Real(f64),
    Text(String),
}

/// Every way to pick one place from each of some lists, the last list changing fastest.
/// `None` if there are more than `most`.
pub(crate) fn combinations(lengths: &[usize], most: usize) -> Option<Vec<Vec<usize>>> {
    let count = lengths
        .iter()
        .try_fold(1usize, |count, &length| count.checked_mul(length))
        .filter(|&count| count <= most)?;
    let picks = |mut number: usize| {
        let mut picks = vec![0; lengths.len()];
        for (pick, length) in picks.iter_mut().zip(lengths).rev() {
            (*pick, number) = (number % length, number / length);
        }
        picks
    };
    Some((0..count).map(picks).collect())
}

impl<T> Default for Sweep<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Sweep<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = toml::Value::deserialize(deserializer)?;
        let one = value.clone().try_into().map(|one| vec![one]);
        let values = one.or_else(|error| if value.is_array() { value.try_into() } else { Err(error) });
        values.map(Self).map_err(|error: toml::de::Error| D::Error::custom(error.message()))
    }
}

impl<T: Serialize> Serialize for Sweep<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.as_slice() {
            [one] => one.serialize(serializer),
            all => all.serialize(serializer),
        }
    }
}

impl<T: JsonSchema> JsonSchema for Sweep<T> {
    fn schema_name() -> Cow<'static, str> {
        format!("Sweep_{}", T::schema_name()).into()
    }

    fn inline_schema() -> bool {
        true
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({ "anyOf": [generator.subschema_for::<T>(), generator.subschema_for::<Vec<T>>()] })
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Flag(flag) => flag.fmt(f),
            Self::Integer(number) => number.fmt(f),
            Self::Real(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}
