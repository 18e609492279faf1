//! What an index says about itself.

use crate::abi;

/// An index's name, parameters and abilities.
#[derive(Clone, Copy, Debug)]
pub struct About {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) parameters: &'static [Parameter],
    pub(crate) flags: u64,
}

impl About {
    /// `name` is made of ASCII letters, digits, `-` and `_`. `summary` is one line, often the formula.
    pub const fn new(name: &'static str, summary: &'static str) -> Self {
        Self { name, summary, parameters: &[], flags: 0 }
    }

    pub const fn parameters(self, parameters: &'static [Parameter]) -> Self {
        Self { parameters, ..self }
    }

    /// The index has a form for weighted graphs. Without this, `--weighted` is refused.
    pub const fn weights(self) -> Self {
        self.flag(abi::WEIGHTS)
    }

    /// The index has a form for directed graphs, in which `S` is still symmetric.
    /// Without this or [`Self::one_way`], `--direction` is refused.
    pub const fn directions(self) -> Self {
        self.flag(abi::DIRECTIONS)
    }

    /// The index has a form for directed graphs, in which turning the arrows round transposes `S`.
    pub const fn one_way(self) -> Self {
        self.flag(abi::DIRECTIONS | abi::ONE_WAY)
    }

    /// The index copes with negative weights, and so gains the parameter `signed`.
    pub const fn signs(self) -> Self {
        self.flag(abi::SIGNS)
    }

    /// The index looks past two steps. Figures show such indices apart from the local ones.
    pub const fn global(self) -> Self {
        self.flag(abi::GLOBAL)
    }

    /// The index reads [`Graph::attributes`](crate::Graph::attributes). A graph without any is then refused.
    pub const fn attributes(self) -> Self {
        self.flag(abi::ATTRIBUTES)
    }

    const fn flag(self, flag: u64) -> Self {
        Self { flags: self.flags | flag, ..self }
    }
}

/// A parameter of an index. From this one declaration it is checked, listed and swept.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub(crate) name: &'static str,
    pub(crate) help: &'static str,
    pub(crate) kind: u32,
    pub(crate) open_ends: u32,
    pub(crate) min: f64,
    pub(crate) max: f64,
    pub(crate) default: f64,
}

impl Parameter {
    pub const fn real(name: &'static str, default: f64, help: &'static str) -> Self {
        Self {
            name,
            help,
            kind: abi::REAL,
            open_ends: 0,
            min: f64::NEG_INFINITY,
            max: f64::INFINITY,
            default,
        }
    }

    /// A real number that the index works out itself unless it is given; see [`Settings::optional`].
    pub const fn optional(name: &'static str, help: &'static str) -> Self {
        Self::real(name, f64::NAN, help)
    }

    pub const fn integer(name: &'static str, default: i64, help: &'static str) -> Self {
        Self { kind: abi::INTEGER, ..Self::real(name, default as f64, help) }
    }

    pub const fn flag(name: &'static str, default: bool, help: &'static str) -> Self {
        Self { kind: abi::FLAG, ..Self::real(name, default as u8 as f64, help) }
    }

    pub const fn at_least(self, min: f64) -> Self {
        Self { min, open_ends: self.open_ends & !abi::OPEN_MIN, ..self }
    }

    pub const fn at_most(self, max: f64) -> Self {
        Self { max, open_ends: self.open_ends & !abi::OPEN_MAX, ..self }
    }

    pub const fn above(self, min: f64) -> Self {
        Self { min, open_ends: self.open_ends | abi::OPEN_MIN, ..self }
    }

    pub const fn below(self, max: f64) -> Self {
        Self { max, open_ends: self.open_ends | abi::OPEN_MAX, ..self }
    }
}

/// A value for each parameter, already checked against its type and range.
///
/// Asking for a name that the index did not declare is a panic.
#[derive(Clone, Copy, Debug)]
pub struct Settings<'a> {
    pub(crate) parameters: &'a [Parameter],
    pub(crate) values: &'a [f64],
}

impl Settings<'_> {
    pub fn real(&self, name: &str) -> f64 {
        match self.parameters.iter().position(|parameter| parameter.name == name) {
            Some(at) => self.values[at],
            None => panic!("the index declares no parameter `{name}`"),
        }
    }

    pub fn optional(&self, name: &str) -> Option<f64> {
        Some(self.real(name)).filter(|value| !value.is_nan())
    }

    pub fn integer(&self, name: &str) -> i64 {
        self.real(name) as i64
    }

    pub fn flag(&self, name: &str) -> bool {
        self.real(name) != 0.0
    }
}
