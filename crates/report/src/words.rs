//! Numbers and lists as a reader wants them.

use nodekin_support::text::counted;

/// An accuracy or a share: `0.876`.
pub(crate) fn decimal(value: f64) -> String {
    format!("{value:.3}")
}

/// A difference, with the further digits that keep a small one from looking like zero.
pub(crate) fn difference(value: f64) -> String {
    let size = value.abs();
    let digits = [3, 4, 5].into_iter().find(|&digits| size >= 0.5 / 10_f64.powi(digits));
    match digits {
        Some(digits) => format!("{}{size:.*}", if value < 0.0 { "−" } else { "" }, digits as usize),
        None => "0.000".into(),
    }
}

pub(crate) fn interval([low, high]: [f64; 2]) -> String {
    format!("{} to {}", difference(low), difference(high))
}

/// A share to three significant digits: `5%`, `12.5%`, `0.0123%`.
pub(crate) fn percent(share: f64) -> String {
    format!("{}%", significant(100.0 * share, 3))
}

/// The number rounded to `digits` significant digits, without trailing zeros.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    let rounded = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if rounded != 0.0 && !(1e-4..1e7).contains(&rounded.abs()) {
        format!("{rounded:e}")
    } else {
        rounded.to_string()
    }
}

/// `37,700`.
pub(crate) fn thousands(count: usize) -> String {
    counted(count, "").trim_end_matches([' ', 's']).into()
}

/// `a`, `a and b`, `a, b and c`, `a, b, c and 4 more`.
pub(crate) fn listed(items: &[impl AsRef<str>], conjunction: &str) -> String {
    let mut items: Vec<_> = items.iter().map(|item| item.as_ref().to_owned()).collect();
    if items.len() > 4 {
        let rest = items.split_off(3).len();
        items.push(format!("{rest} more"));
    }
    match items.split_last() {
        Some((last, first)) if !first.is_empty() => format!("{} {conjunction} {last}", first.join(", ")),
        _ => items.concat(),
    }
}

/// Breaks text into lines no wider than `width`: at spaces, else after punctuation, else anywhere.
pub(crate) fn wrap(text: &str, width: f64, width_of: impl Fn(char) -> f64) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest = text.trim();
    loop {
        let mut used = 0.0;
        let overflow = rest.char_indices().find(|&(at, c)| {
            used += width_of(c);
            used > width && at > 0
        });
        let Some((end, next)) = overflow else { break };
        let fits = &rest[..end];
        let after_punctuation = || fits.rfind([':', ',', '/', '_', '-']).map(|at| at + 1);
        let cut = if next == ' ' { end } else { fits.rfind(' ').or_else(after_punctuation).unwrap_or(end) };
        lines.push(rest[..cut].trim_end().to_owned());
        rest = rest[cut..].trim_start();
    }
    lines.push(rest.to_owned());
    lines
}

/// At most `most` characters. The middle goes, since long names tend to differ at their ends.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    let letters: Vec<_> = text.chars().collect();
    if letters.len() <= most {
        return text.into();
    }
    let (head, tail) = (most / 2, (most - 1) / 2);
    letters[..head].iter().chain(&['…']).chain(&letters[letters.len() - tail..]).collect()
}

/// `A` to `Z`, and then `AA` onwards.
pub(crate) fn letters(n: usize) -> String {
    let last = char::from(b'A' + (n % 26) as u8);
    if n < 26 { last.into() } else { format!("{}{last}", letters(n / 26 - 1)) }
}

/// The names and values in `beta=0.01,signed=true`.
pub(crate) fn parameters(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split(',').filter_map(|pair| pair.split_once('='))
}

pub(crate) fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_the_digits_that_matter() {
        assert_eq!([0.0, 0.0214, -0.0003, 0.00002].map(difference), ["0.000", "0.021", "−0.0003", "0.00002"]);
        assert_eq!([0.05, 0.07, 0.125, 1.0, 0.000123].map(percent), ["5%", "7%", "12.5%", "100%", "0.0123%"]);
        assert_eq!([1, 37_700].map(thousands), ["1", "37,700"]);
    }

    #[test]
    fn lines_break_at_the_best_place_that_fits() {
        let lines = |text| wrap(text, 8.0, |_| 1.0);
        assert_eq!(lines("cn + top-k:k=5"), ["cn +", "top-k:", "k=5"]);
        assert_eq!(lines("abcdefghij"), ["abcdefgh", "ij"]);
        assert_eq!(lines(""), [""]);
    }
}
