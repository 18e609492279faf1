//! Why an index or a method gave no scores.

use std::fmt;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// The call or the input is wrong, and the text says how to mend it.
    Refused(String),
    /// The remedy is an option, whose spelling only the caller knows.
    Misuse(Misuse),
    Failed(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Misuse {
    /// The named method was given a weighted graph.
    NoWeightedForm(String),
    /// The named method was given a directed graph.
    NoDirectedForm(String),
    /// The named method was given a graph without attributes.
    NeedsAttributes(String),
    /// The named method cannot reach its precision with these weights.
    WeightsTooFarApart(String),
    /// The named rule stands where an index belongs.
    RuleAsIndex(String),
}

impl fmt::Display for Misuse {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NoWeightedForm(method) => write!(f, "{method} has no weighted form"),
            Self::NoDirectedForm(method) => write!(f, "{method} has no directed form"),
            Self::NeedsAttributes(method) => write!(f, "{method} needs the nodes' attributes"),
            Self::WeightsTooFarApart(method) => {
                write!(f, "{method}: the weights are too far apart for a graph this large")
            }
            Self::RuleAsIndex(rule) => write!(f, "{rule} is a rule, not an index"),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Refused(text) | Self::Failed(text) => f.write_str(text),
            Self::Misuse(misuse) => misuse.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl From<Misuse> for Error {
    fn from(misuse: Misuse) -> Self {
        Self::Misuse(misuse)
    }
}

impl From<Error> for nodekin_plugin::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Refused(_) | Error::Misuse(_) => Self::Refused(error.to_string()),
            Error::Failed(text) => Self::Failed(text),
        }
    }
}
