//! Matching and showing the text that users give.

use std::borrow::Cow;
use std::path::Path;

/// How unlike two words are, from 0 to 1, whatever their case.
pub fn unlikeness(a: &str, b: &str) -> f64 {
    1.0 - strsim::normalized_damerau_levenshtein(&a.to_lowercase(), &b.to_lowercase())
}

/// The candidate that `word` most looks like.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    candidates.into_iter().min_by(|a, b| unlikeness(word, a).total_cmp(&unlikeness(word, b)))
}

/// `did you mean X? `, if a candidate is so like `word` that it may be a slip; and otherwise nothing.
pub fn did_you_mean<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let close = nearest(word, candidates).filter(|guess| unlikeness(word, guess) <= 0.5);
    close.map(|guess| format!("did you mean {guess}? ")).unwrap_or_default()
}

/// The text with control characters spelt out, so that it cannot steer a terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers = |c: char| c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return text.into();
    }
    text.chars().map(|c| if steers(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// A user's value for a message: quoted, printable, and cut short if it is long.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((cut, _)) => format!("\"{}…\"", printable(&text[..cut])),
        None => format!("\"{}\"", printable(text)),
    }
}

/// A count and its noun: `1 edge`, `37,700 nodes`, `3 classes`.
pub fn counted(count: usize, noun: &str) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    let ending = match count {
        1 => "",
        _ if noun.ends_with("ss") => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", groups.join(","))
}

/// A path for a message.
pub fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy()).into_owned()
}
