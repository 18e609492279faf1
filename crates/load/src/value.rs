//! One id, label or weight, as files spell it.

use std::borrow::Cow;

use nodekin_support::text::quoted;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::error::{Result, refuse};
use crate::options::Decimal;

/// The text without what no one can see: space around it, and the two ways to store an accent.
#[inline]
pub fn clean(text: &str) -> Cow<'_, str> {
    let visible = |byte: Option<&u8>| byte.is_none_or(|&byte| byte > b' ');
    if visible(text.as_bytes().first()) && visible(text.as_bytes().last()) && text.is_ascii() {
        text.into()
    } else {
        normalised(text)
    }
}

fn normalised(text: &str) -> Cow<'_, str> {
    // Joined files leave byte-order marks, fixed-width exports NULs, and DOS a Ctrl-Z.
    let text = text
        .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\0' | '\x1A'));
    if is_nfc(text) { text.into() } else { text.nfc().collect::<String>().into() }
}

pub fn is_number(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
        && (text.parse::<f64>().is_ok() || ungrouped(text).replace([',', '.'], "").parse::<f64>().is_ok())
}

/// The text without the spaces or apostrophes that group its thousands, as in `1 250,5` and `1'250.5`.
fn ungrouped(text: &str) -> Cow<'_, str> {
    let whole = text.split([',', '.']).next().unwrap_or(text);
    let mark =
        whole.chars().find(|mark| matches!(mark, ' ' | '\u{A0}' | '\u{202F}' | '\u{2009}' | '\'' | '’'));
    mark.filter(|&mark| is_grouped(whole, mark)).map_or(text.into(), |mark| text.replace(mark, "").into())
}

/// The `7` of `7.0` or `7.000`.
pub fn whole_part(text: &str) -> Option<&str> {
    let (whole, fraction) = text.split_once('.')?;
    (!fraction.is_empty() && fraction.bytes().all(|byte| byte == b'0') && whole.parse::<i64>().is_ok())
        .then_some(whole)
}

/// Whether a cell is empty, or is what some tool writes for a missing value.
pub fn is_gap(cell: &str) -> bool {
    ["", "-", "?", "NA", "N/A", "NaN", "nan", "NULL", "null", "None", "#N/A", "\\N"].contains(&cell)
}

/// Whether a cell may stand in an adjacency matrix.
pub fn is_entry(cell: &str) -> bool {
    is_gap(cell)
        || is_number(cell)
        || ["true", "false", "x"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a cell is a date, a time of day, or a Unix time.
pub fn is_time(cell: &str) -> bool {
    if let Ok(number) = cell.parse::<f64>() {
        // From 1990 to 2040, in seconds or milliseconds.
        return [number, number / 1000.0].iter().any(|seconds| (6.3e8..2.2e9).contains(seconds));
    }
    let date = cell.split([' ', 'T']).next().unwrap_or(cell);
    let lengths = |mark: char| {
        let digits = |part: &str| if part.bytes().all(|byte| byte.is_ascii_digit()) { part.len() } else { 0 };
        date.split(mark).map(digits).collect::<Vec<_>>()
    };
    let is_date = |mark| matches!(lengths(mark)[..], [4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 4]);
    ['-', '/', '.'].into_iter().any(is_date) || matches!(lengths(':')[..], [1 | 2, 2] | [1 | 2, 2, 2])
}

/// A finite weight that is not negative. With no `decimal` mark, a comma is one unless it may group thousands.
#[inline]
pub fn weight(text: &str, decimal: Option<Decimal>) -> Result<f64> {
    let number = match text.parse() {
        Ok(number) if decimal != Some(Decimal::Comma) => Some(number),
        _ if let Cow::Owned(plain) = ungrouped(text) => {
            return weight(&plain, if plain.contains(',') { Some(Decimal::Comma) } else { None });
        }
        _ => match decimal {
            None if is_grouped(text, ',') => {
                refuse!(
                    "the comma in the weight {} may group thousands; give --decimal comma or point",
                    quoted(text)
                )
            }
            None => with_marks(text, ',', '.').or_else(|| with_marks(text, '.', ',')),
            Some(Decimal::Comma) => with_marks(text, ',', '.'),
            Some(Decimal::Point) => with_marks(text, '.', ','),
        },
    };
    match number {
        Some(number) => checked_weight(number),
        None if text.is_empty() => refuse!("the weight is empty; fill it in, or leave out --weighted"),
        None if is_number(text) => {
            refuse!(
                "the weight {} has another decimal mark than the rest; correct it, or give --decimal",
                quoted(text)
            )
        }
        None => refuse!("the weight {} is not a number; correct it, or leave out --weighted", quoted(text)),
    }
}

#[inline]
pub fn checked_weight(weight: f64) -> Result<f64> {
    if !(weight.is_finite() && weight >= 0.0) {
        let fault = if weight.is_finite() { "negative" } else { "not finite" };
        refuse!("the weight {weight} is {fault}; correct it, or leave out --weighted");
    }
    Ok(weight)
}

/// The decimal mark that a number shows beyond doubt.
pub fn decimal_mark(text: &str) -> Option<Decimal> {
    let last = text.chars().rfind(|c| ",.".contains(*c)).filter(|_| is_number(text))?;
    match (last, is_grouped(text, last)) {
        (_, true) => None,
        (',', _) => Some(Decimal::Comma),
        _ => Some(Decimal::Point),
    }
}

/// Whether the text is a whole number with `mark` between its thousands.
pub fn is_grouped(text: &str, mark: char) -> bool {
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once(mark).is_some_and(|(first, rest)| {
        (1..=3).contains(&first.len())
            && digits(first)
            && !first.starts_with('0')
            && rest.split(mark).all(|group| group.len() == 3 && digits(group))
    })
}

fn with_marks(text: &str, decimal: char, thousands: char) -> Option<f64> {
    let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    if whole.contains(thousands) && !is_grouped(whole, thousands) {
        return None;
    }
    let point = if text.contains(decimal) { "." } else { "" };
    [&whole.replace(thousands, ""), point, fraction].concat().parse().ok()
}

/// The text with `&#235;` and XML's five named entities resolved; any other `&` stands for itself.
pub fn without_entities(text: &str) -> Cow<'_, str> {
    let Some((first, rest)) = text.split_once('&') else { return text.into() };
    let mut plain = first.to_owned();
    for part in rest.split('&') {
        match part.split_once(';').and_then(|(name, after)| Some((entity(name)?, after))) {
            Some((letter, after)) => {
                plain.push(letter);
                plain.push_str(after);
            }
            None => plain.extend(["&", part]),
        }
    }
    plain.into()
}

/// GML names the characters of Latin-1 as HTML does. These are U+00A0 to U+00FF.
const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn \
    sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest \
    Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute \
    Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig \
    agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde \
    ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";

pub fn entity(name: &str) -> Option<char> {
    if let Some(number) = name.strip_prefix('#') {
        let (digits, radix) = number.strip_prefix(['x', 'X']).map_or((number, 10), |digits| (digits, 16));
        return char::from_u32(u32::from_str_radix(digits, radix).ok()?);
    }
    let markup = quick_xml::escape::resolve_xml_entity(name).and_then(|text| text.chars().next());
    markup
        .or_else(|| LATIN_1.split(' ').zip('\u{A0}'..).find(|&(known, _)| known == name).map(|found| found.1))
}
