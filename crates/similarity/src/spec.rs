//! `name:key=value,…`, as typed, and the checked values that it means.

use std::fmt;
use std::str::FromStr;

use nodekin_plugin::abi;
use nodekin_support::text::{did_you_mean, quoted};

use crate::{Error, Result};

/// A name with optional parameters, not yet checked: `cn`, `katz:beta=0.01,signed=true`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spec {
    pub name: String,
    pub settings: Vec<(String, String)>,
}

impl FromStr for Spec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, rest) = text.split_once(':').unwrap_or((text, ""));
        let settings = rest.split([',', ':']).filter(|part| !part.trim().is_empty()).map(|part| {
            let (key, value) = part.split_once('=').ok_or_else(|| {
                let (part, text) = (quoted(part), quoted(text));
                Error::Refused(format!(
                    "{part} in {text} is not key=value; write parameters as in katz:beta=0.01"
                ))
            })?;
            Ok((key.trim().to_owned(), value.trim().to_owned()))
        });
        Ok(Self { name: name.trim().to_owned(), settings: settings.collect::<Result<_>>()? })
    }
}

/// A parameter of an index or a rule, as the host sees it.
#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    pub help: String,
    pub(crate) kind: u32,
    pub(crate) open_ends: u32,
    pub(crate) min: f64,
    pub(crate) max: f64,
    pub(crate) default: f64,
}

/// Whole numbers up to here are exact as `f64`, in which they cross the ABI.
const LARGEST_INTEGER: f64 = (1u64 << 53) as f64;

impl Parameter {
    /// What the parameter accepts, in words: `a number in (0, 1)`.
    pub fn accepts(&self) -> String {
        let noun = match self.kind {
            abi::FLAG => return "true or false".to_owned(),
            abi::INTEGER => "a whole number",
            _ => "a number",
        };
        let (open_min, open_max) = self.open();
        match (self.min.is_finite(), self.max.is_finite()) {
            (true, true) => {
                let (left, right) = (if open_min { '(' } else { '[' }, if open_max { ')' } else { ']' });
                format!("{noun} in {left}{}, {}{right}", self.min, self.max)
            }
            (true, false) => format!("{noun} {} {}", if open_min { "above" } else { "from" }, self.min),
            (false, true) => format!("{noun} {} {}", if open_max { "below" } else { "up to" }, self.max),
            (false, false) => noun.to_owned(),
        }
    }

    /// `None` if the index works a value out itself.
    pub fn default_text(&self) -> Option<String> {
        self.show(self.default)
    }

    pub(crate) fn allows(&self, value: f64) -> bool {
        let (open_min, open_max) = self.open();
        let fits_kind = match self.kind {
            abi::FLAG => value == 0.0 || value == 1.0,
            abi::INTEGER => value.fract() == 0.0 && value.abs() < LARGEST_INTEGER,
            _ => value.is_finite(),
        };
        fits_kind
            && (value > self.min || (value == self.min && !open_min))
            && (value < self.max || (value == self.max && !open_max))
    }

    fn open(&self) -> (bool, bool) {
        (self.open_ends & abi::OPEN_MIN != 0, self.open_ends & abi::OPEN_MAX != 0)
    }

    fn parse(&self, text: &str) -> Option<f64> {
        let value = match self.kind {
            abi::FLAG => text.to_lowercase().parse::<bool>().ok().map(f64::from),
            _ => text.parse().ok(),
        };
        value.filter(|&value| self.allows(value))
    }

    fn show(&self, value: f64) -> Option<String> {
        (!value.is_nan())
            .then(|| if self.kind == abi::FLAG { (value != 0.0).to_string() } else { value.to_string() })
    }
}

/// A checked value for each parameter. It displays as those that were given: `beta=0.01,signed=true`.
#[derive(Clone, Debug)]
pub struct Values {
    pub(crate) numbers: Vec<f64>,
    parameters: Vec<Parameter>,
    given: Vec<bool>,
}

impl Values {
    pub fn check(spec: &Spec, parameters: &[Parameter]) -> Result<Self> {
        let owner = &spec.name;
        let mut numbers: Vec<f64> = parameters.iter().map(|parameter| parameter.default).collect();
        let mut given = vec![false; parameters.len()];
        let names = || parameters.iter().map(|parameter| parameter.name.as_str());
        for (key, text) in &spec.settings {
            let Some(at) = names().position(|name| name == key) else {
                let taken = if parameters.is_empty() {
                    "none".to_owned()
                } else {
                    names().collect::<Vec<_>>().join(", ")
                };
                let remedy = format!("{}{owner} takes {taken}", did_you_mean(key, names()));
                return Err(Error::Refused(format!("{owner} has no parameter {}; {remedy}", quoted(key))));
            };
            if std::mem::replace(&mut given[at], true) {
                return Err(Error::Refused(format!("{owner}: {key} is given twice; keep one value")));
            }
            numbers[at] = parameters[at].parse(text).ok_or_else(|| {
                Error::Refused(format!(
                    "{owner}: {key} is {}, but must be {}",
                    quoted(text),
                    parameters[at].accepts()
                ))
            })?;
        }
        Ok(Self { numbers, parameters: parameters.to_vec(), given })
    }

    pub fn get(&self, name: &str) -> Option<f64> {
        self.parameters.iter().position(|parameter| parameter.name == name).map(|at| self.numbers[at])
    }

    /// `name`, or `name:` and the values that were given.
    pub fn spec(&self, name: &str) -> String {
        if self.given.contains(&true) { format!("{name}:{self}") } else { name.to_owned() }
    }
}

impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let given = self.parameters.iter().zip(&self.numbers).zip(&self.given).filter(|(_, given)| **given);
        let pairs = given.filter_map(|((parameter, &value), _)| {
            Some(format!("{}={}", parameter.name, parameter.show(value)?))
        });
        f.write_str(&pairs.collect::<Vec<_>>().join(","))
    }
}
