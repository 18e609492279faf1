//! Which columns are attributes: what the user asked for, and never the labels.

use nodekin_support::text::{nearest, quoted};

use super::kind::Kind;
use super::table::Table;
use crate::error::{Result, listed, refuse};
use crate::options::Options;
use crate::value::clean;

/// Drops the columns that are not wanted, and sets the kinds that the user gave.
///
/// `has_files` says that attributes were given apart from the graph and its labels.
pub fn apply(tables: &mut [Table], has_files: bool, options: &Options) -> Result<()> {
    for setting in split(tables, &options.attribute_kind, |part| part.contains('=')) {
        let (name, kind) = Kind::parse(setting)?;
        for (table, at) in find(tables, name, "--attribute-kind")? {
            tables[table].columns[at].kind = Some(kind);
        }
    }
    let names = split(tables, &options.attribute_columns, |_| true);
    let takes_all = names.is_empty() || names == ["all"];
    for name in names.iter().filter(|_| !takes_all) {
        for (table, at) in find(tables, name, "--attribute-columns")? {
            tables[table].columns[at].is_named = true;
        }
    }
    for table in tables {
        let by_default = takes_all && !(table.is_own && has_files);
        table.columns.retain(|column| column.is_named || by_default);
        if !takes_all || table.is_own {
            table.labels.clear();
        }
    }
    Ok(())
}

/// The settings split at their commas, unless a column's name holds one or a part would not be `whole`.
fn split<'a>(tables: &[Table], settings: &'a [String], whole: impl Fn(&str) -> bool) -> Vec<&'a str> {
    let is_column =
        |name: &str| tables.iter().flat_map(|table| &table.columns).any(|column| column.name == name);
    let parts = |setting: &'a String| match is_column(setting) || !setting.split(',').all(&whole) {
        true => vec![setting.as_str()],
        false => setting.split(',').map(str::trim).filter(|part| !part.is_empty()).collect(),
    };
    settings.iter().flat_map(parts).collect()
}

/// The table and the place of each column of this name. Attribute files go before the graph and its labels.
fn find(tables: &[Table], wanted: &str, flag: &str) -> Result<Vec<(usize, usize)>> {
    let (wanted, lower) = (clean(wanted), clean(wanted).to_lowercase());
    let columns = || {
        let places = tables
            .iter()
            .enumerate()
            .flat_map(|(at, table)| (0..table.columns.len()).map(move |column| (at, column)));
        places.map(|(table, at)| ((table, at), tables[table].columns[at].name))
    };
    for (is_own, exactly) in [(false, true), (false, false), (true, true), (true, false)] {
        let fits = |name: &str| if exactly { name == wanted } else { name.to_lowercase() == lower };
        let found = columns().filter(|&((table, _), name)| tables[table].is_own == is_own && fits(name));
        let found: Vec<_> = found.map(|column| column.0).collect();
        if !found.is_empty() {
            return Ok(found);
        }
    }
    if tables.iter().flat_map(|table| &table.labels).any(|name| name.to_lowercase() == lower) {
        refuse!("{} holds the labels, so it cannot be an attribute; leave it out of {flag}", quoted(&wanted));
    }
    let names = || columns().map(|column| column.1);
    match nearest(&wanted, names().filter(|name| name.len() < 200)) {
        Some(near) => refuse!(
            "there is no column {} for {flag}; the nearest is {}, of {}",
            quoted(&wanted),
            quoted(near),
            listed(names())
        ),
        None => refuse!(
            "there is no column {} for {flag}, nor any other; give a table with --attributes",
            quoted(&wanted)
        ),
    }
}
