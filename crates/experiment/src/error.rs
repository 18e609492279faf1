//! Whose fault it was.

use std::fmt;
use std::io::ErrorKind;
use std::path::Path;

use nodekin_similarity::Misuse;
use nodekin_support::text::shown;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// A wrong call, config or input: exit code 2.
    Input(String),
    /// Anything else: exit code 1.
    Failed(String),
}

impl Error {
    /// The same error, with `place: ` before it.
    pub fn at(self, place: &str) -> Self {
        match self {
            Self::Input(text) => Self::Input(format!("{place}: {text}")),
            Self::Failed(text) => Self::Failed(format!("{place}: {text}")),
        }
    }

    pub fn cannot_write(path: &Path, cause: &std::io::Error) -> Self {
        let remedy = match cause.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
                "free some space, or choose"
            }
            _ => "choose",
        };
        Self::Failed(format!("cannot write {}: {cause}; {remedy} another folder with -o", shown(path)))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (Self::Input(text) | Self::Failed(text)) = self;
        f.write_str(text)
    }
}

impl std::error::Error for Error {}

impl From<nodekin_similarity::Error> for Error {
    fn from(error: nodekin_similarity::Error) -> Self {
        match error {
            nodekin_similarity::Error::Refused(text) => Self::Input(text),
            nodekin_similarity::Error::Misuse(misuse) => {
                Self::Input(format!("{misuse}; {}", remedy(&misuse)))
            }
            nodekin_similarity::Error::Failed(text) => Self::Failed(text),
        }
    }
}

fn remedy(misuse: &Misuse) -> &'static str {
    match misuse {
        Misuse::NoWeightedForm(_) => "leave out --weighted, or choose another index",
        Misuse::NoDirectedForm(_) => "leave out --direction, or choose another index",
        Misuse::NeedsAttributes(_) => "give them with --attributes FILE or --attribute-columns",
        Misuse::WeightsTooFarApart(_) => "drop the weakest edges, or leave out --weighted",
        Misuse::RuleAsIndex(_) => "give it with --rule, or under [[classifier]]",
    }
}

impl From<nodekin_load::Error> for Error {
    fn from(error: nodekin_load::Error) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<nodekin_report::Error> for Error {
    fn from(error: nodekin_report::Error) -> Self {
        match error {
            nodekin_report::Error::Input(text) => Self::Input(text),
            nodekin_report::Error::Output(text) => Self::Failed(text),
        }
    }
}
