//! A column of a table, and what the user says of it.

use nodekin_support::text::quoted;

use crate::error::{Result, refuse};
use crate::nodes::Column;

/// What a user can say that a column is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Kind {
    Number,
    Category,
    Date,
    List,
    Text,
    Ignore,
}

#[derive(Clone, Copy)]
pub struct RawColumn<'a> {
    pub name: &'a str,
    pub values: &'a Column,
    pub kind: Option<Kind>,
    /// The user asked for it by name, so it is not taken for a column of ids.
    pub is_named: bool,
}

impl<'a> RawColumn<'a> {
    pub fn of(column: &'a Column) -> Self {
        Self { name: &column.name, values: column, kind: None, is_named: false }
    }
}

impl Kind {
    /// Reads `COLUMN=KIND`.
    pub fn parse(setting: &str) -> Result<(&str, Self)> {
        let parsed = setting
            .rsplit_once('=')
            .map(|(name, kind)| (name.trim(), clap::ValueEnum::from_str(kind.trim(), true)));
        let Some((name, Ok(kind))) = parsed else {
            refuse!(
                "--attribute-kind takes COLUMN=KIND, where the kind is number, category, date, list, text or ignore, not {}",
                quoted(setting)
            )
        };
        Ok((name, kind))
    }
}
