//! Numbers and gaps, as people and spreadsheets spell them.

use std::borrow::Cow;

use crate::options::Decimal;

/// What programs write for a missing value.
const GAPS: [&str; 11] = ["NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "\\N", "<NA>", "?"];
/// These may be categories too, so they are gaps only among numbers and dates.
const NUMBER_GAPS: [&str; 12] =
    ["-", "–", "—", "--", ".", "..", "na", "n.a.", "nat", "none", "unknown", "missing"];
const UNITS: [char; 8] = ['$', '€', '£', '¥', '₹', '₩', '₽', '%'];
/// Marks between thousands that are never decimal marks.
const SPACERS: [char; 6] = [' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’'];

pub fn is_gap(text: &str) -> bool {
    text.len() <= 4 && GAPS.contains(&text)
}

pub fn is_number_gap(text: &str) -> bool {
    NUMBER_GAPS.iter().any(|gap| gap.eq_ignore_ascii_case(text))
}

/// The number in a cell. A truth value is 0 or 1, and a currency or a percent sign is dropped.
#[inline]
pub fn parse(text: &str, decimal: Decimal) -> Option<f64> {
    match text.parse::<f64>() {
        Ok(number) if decimal == Decimal::Point || !text.contains('.') => Some(number),
        _ => truth(text).or_else(|| formatted(text, decimal)),
    }
}

/// The decimal mark that the cells show beyond doubt: `1,5` does, and `1,500` does not.
pub fn decimal_mark<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Decimal> {
    let mut votes = 0isize;
    for text in cells.filter(|text| text.contains([',', '.'])) {
        let [point, comma] = [Decimal::Point, Decimal::Comma].map(|mark| parse(text, mark).is_some());
        votes += isize::from(point) - isize::from(comma);
    }
    (votes != 0).then_some(if votes > 0 { Decimal::Point } else { Decimal::Comma })
}

/// Whether the text is a code that a number would not spell so, as the postcode `02139` is.
pub fn is_padded(text: &str) -> bool {
    text.len() > 2 && text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// East Asian keyboards type digits and marks in full width.
fn narrow(c: char) -> char {
    if ('！'..='～').contains(&c) { char::from_u32(c as u32 - 0xFEE0).unwrap_or(c) } else { c }
}

fn truth(text: &str) -> Option<f64> {
    let is = |words: [&str; 2]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    if is(["true", "yes"]) { Some(1.0) } else { is(["false", "no"]).then_some(0.0) }
}

fn formatted(text: &str, decimal: Decimal) -> Option<f64> {
    fn bare(text: &str) -> &str {
        text.trim_matches(|c: char| c.is_whitespace() || UNITS.contains(&c))
    }
    if text.len() > 64 {
        return None;
    }
    let text: Cow<str> = if text.is_ascii() { text.into() } else { text.chars().map(narrow).collect() };
    let text = bare(&text);
    let in_brackets = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let negative = in_brackets.or(text.strip_prefix(['-', '−'])).or(text.strip_suffix('-'));
    let digits = bare(negative.or(text.strip_prefix('+')).unwrap_or(text));
    let (point, thousands) = if decimal == Decimal::Comma { (',', '.') } else { ('.', ',') };
    let (whole, fraction) = digits.split_once(point).unwrap_or((digits, ""));
    let groups: Vec<&str> = whole.split(|c| c == thousands || SPACERS.contains(&c)).collect();
    let is_grouped = match groups[..] {
        // India puts two digits in each group but the last.
        [first, ref middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && middle.iter().all(|group| (2..=3).contains(&group.len()))
                && last.len() == 3
        }
        _ => true,
    };
    if !is_grouped || !digits.starts_with(|c: char| c.is_ascii_digit() || c == point) {
        return None;
    }
    let point = if digits.contains(point) { "." } else { "" };
    let number: f64 = [&groups.concat(), point, fraction].concat().parse().ok()?;
    Some(if negative.is_some() { -number } else { number })
}
