//! What is wrong with an input, and where.

use std::fmt;

/// A fault in the user's input. It names the file, the line, the value and the remedy where there is one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: Option<String>,
    line: Option<u64>,
    message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Returns an [`Error`], from a format string that may follow `at LINE,`.
macro_rules! refuse {
    (at $line:expr, $($message:tt)*) => {
        return Err($crate::Error::new(format!($($message)*)).at($line))
    };
    ($($message:tt)*) => {
        return Err($crate::Error::new(format!($($message)*)))
    };
}
pub(crate) use refuse;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { file: None, line: None, message: message.into() }
    }

    /// Names the line, unless the error already has its place.
    pub(crate) fn at(mut self, line: impl Into<Option<u64>>) -> Self {
        if self.file.is_none() {
            self.line = self.line.or(line.into());
        }
        self
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.file.get_or_insert_with(|| file.to_owned());
        self
    }

    /// As [`Self::in_file`], for an input that may be in memory.
    pub(crate) fn located(self, file: Option<&str>) -> Self {
        file.into_iter().fold(self, Self::in_file)
    }

    pub(crate) fn line(&self) -> Option<u64> {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, _) => {}
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Some names for a message, quoted, and cut short if they are many.
pub(crate) fn listed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> =
        names.by_ref().take(12).map(|name| nodekin_support::text::quoted(name.as_ref())).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
