//! Several values in one cell.

use crate::value::{clean, is_number};

/// The items of a list as JSON, Python, NumPy, R or PostgreSQL writes it: `["a", "b"]`, `['a' 'b']`,
/// `c("a", "b")` or `{a,b}`.
pub fn bracketed(cell: &str) -> Option<Vec<String>> {
    let brackets = [("[", "]"), ("{", "}"), ("c(", ")"), ("character(0", ")"), ("set(", ")")];
    // Round brackets make a list only around quoted items, as in a Python tuple.
    let mut brackets = brackets.into_iter().chain(cell.starts_with("('").then_some(("(", ")")));
    let inside = brackets.find_map(|(open, close)| cell.strip_prefix(open)?.strip_suffix(close))?;
    let items = serde_json::from_str::<Vec<String>>(cell).unwrap_or_else(|_| items(inside));
    Some(items.iter().map(|item| clean(item).into_owned()).filter(|item| !item.is_empty()).collect())
}

fn items(mut rest: &str) -> Vec<String> {
    let are_numbers = rest.split_whitespace().all(|word| word.parse::<f64>().is_ok());
    let mut items = Vec::new();
    loop {
        rest = rest.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
        let Some(first) = rest.chars().next() else { return items };
        let quoted = matches!(first, '\'' | '"').then(|| rest[1..].split_once(first)).flatten();
        let ends_item = |c: char| c == ',' || are_numbers && c.is_whitespace();
        let item;
        (item, rest) = quoted.or_else(|| rest.split_once(ends_item)).unwrap_or((rest, ""));
        items.push(item.to_owned());
    }
}

/// The mark between the values in a column's cells, if some have one. A comma counts only if `commas`, since
/// names hold commas too.
pub fn separator<'a>(cells: impl Iterator<Item = &'a str> + Clone, commas: bool) -> Option<char> {
    let plain = || cells.clone().filter(|cell| bracketed(cell).is_none());
    let marks = ['|', ';'].into_iter().chain(commas.then_some(','));
    let are_numbers =
        || plain().any(|cell| cell.contains(' ')) && plain().flat_map(str::split_whitespace).all(is_number);
    marks
        .into_iter()
        .find(|&mark| plain().any(|cell| cell.contains(mark)))
        .or_else(|| are_numbers().then_some(' '))
}

/// The values in a cell, which may be a bracketed list.
pub fn split(cell: &str, separator: Option<char>) -> Vec<String> {
    bracketed(cell).unwrap_or_else(|| {
        let items = cell.split(|c| Some(c) == separator);
        items.map(|item| clean(item).into_owned()).filter(|item| !item.is_empty()).collect()
    })
}

/// What a cell says in a column that marks the members of a class.
pub fn indicator(cell: &str) -> Option<bool> {
    let number = cell.replace(',', ".").parse::<f64>();
    match cell.to_ascii_lowercase().as_str() {
        _ if number == Ok(0.0) || number == Ok(1.0) => Some(number == Ok(1.0)),
        "true" | "yes" | "x" => Some(true),
        "false" | "no" => Some(false),
        _ => None,
    }
}
