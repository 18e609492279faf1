//! The order of ids and of classes.

use std::cmp::Ordering;

/// The value of a whole number written in the one plain way: up to 19 digits, no sign, no leading zero.
#[inline]
pub fn plain_number(text: &[u8]) -> Option<u64> {
    if text.is_empty() || text.len() > 19 || (text[0] == b'0' && text.len() > 1) {
        return None;
    }
    text.iter().try_fold(0, |value, &byte| byte.is_ascii_digit().then(|| value * 10 + u64::from(byte - b'0')))
}

/// The order of ids and of classes: plain numbers by value, and then all other text by its bytes.
pub fn natural_order(a: &str, b: &str) -> Ordering {
    let key = |text| plain_number(str::as_bytes(text)).ok_or(text);
    key(a).cmp(&key(b))
}
