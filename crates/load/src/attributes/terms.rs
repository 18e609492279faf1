//! The terms of a cell: a text's words, or a list's items.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_segmentation::UnicodeSegmentation;

/// Calls `visit` with each word, in lower case, as Unicode's annex 29 bounds them.
///
/// Scripts without spaces come out a character at a time, since their words need a dictionary. Each pair of
/// neighbouring characters is then a term too, as in the usual bigram index of a search engine.
pub fn words(text: &str, mut visit: impl FnMut(&str)) {
    let folded = match text.is_ascii() {
        true => text.to_ascii_lowercase(),
        false => text.nfkc().collect::<String>().to_lowercase(),
    };
    let folded = folded.replace('_', " ");
    let mut previous = None;
    for (start, word) in folded.unicode_word_indices() {
        visit(word);
        let span = word.starts_with(is_unspaced).then_some((start, start + word.len()));
        if let (Some((first, end)), Some((_, last))) = (previous, span)
            && end == start
        {
            visit(&folded[first..last]);
        }
        previous = span;
    }
}

/// Thai, Lao, Tibetan, Myanmar, Khmer, kana and Han.
pub fn is_unspaced(c: char) -> bool {
    matches!(c, '\u{E00}'..='\u{109F}' | '\u{1780}'..='\u{17FF}' | '\u{3040}'..='\u{30FF}' | '\u{3400}'..='\u{9FFF}' | '\u{20000}'..='\u{3FFFF}')
}

/// What separates the items of a list, from the surest mark to the least sure.
pub const SEPARATORS: [char; 7] = ['|', ';', '；', ',', '、', '，', '\n'];

/// What stands in the brackets of a list as Python, JSON, R or PostgreSQL prints it.
pub fn in_brackets(text: &str) -> Option<&str> {
    let brackets = [("[", "]"), ("{", "}"), ("(", ")"), ("c(", ")")];
    brackets.iter().find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close))
}

/// The items of a list, without brackets and quotes.
pub fn items(text: &str, separator: char) -> impl Iterator<Item = Cow<'_, str>> {
    let mut rest = in_brackets(text).unwrap_or(text);
    let is_separator = move |c: char| c == separator || separator == ' ' && c.is_whitespace();
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|c: char| c == separator || c.is_whitespace());
        let quote = rest.chars().next().filter(|c| matches!(c, '"' | '\''));
        let quoted = quote.and_then(|quote| rest[1..].split_once(quote));
        let item;
        (item, rest) = match quoted {
            Some((item, after)) if after.is_empty() || after.starts_with(is_separator) => (item, after),
            _ if rest.is_empty() => return None,
            _ => rest.split_once(is_separator).unwrap_or((rest, "")),
        };
        Some(crate::value::clean(item))
    })
    .filter(|item| !item.is_empty())
}
