//! From bytes in any encoding to UTF-8.
//!
//! ASCII reads the same in UTF-8 and in every code page, so the choice between them waits for the first
//! piece of the file that is not ASCII. That lets a stream be decoded without being read twice.

use chardetng::EncodingDetector;
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use nodekin_support::text::quoted;

use crate::error::{Result, refuse};

/// What is known of a file's encoding before it is read.
#[derive(Clone, Copy, Default)]
pub struct Charset<'a> {
    pub given: Option<&'a str>,
    /// The flag that gives it, if there is one.
    pub flag: Option<&'static str>,
    /// The code page of a file that this one goes with: a better guess than a few names allow.
    pub likely: Option<&'static Encoding>,
}

pub struct Decoder {
    state: State,
    flag: Option<&'static str>,
    likely: Option<&'static Encoding>,
    guessed: bool,
}

enum State {
    Ascii,
    Utf8,
    Other(encoding_rs::Decoder),
}

impl Decoder {
    /// The decoder for a file that begins with `start`, and the length of its byte-order mark.
    pub fn new(start: &[u8], charset: Charset) -> Result<(Self, usize)> {
        let given = charset.given.map(|name| match named(name) {
            Some(encoding) => Ok(encoding),
            None => {
                refuse!("{} is not an encoding; try utf-8, utf-16, windows-1252 or shift_jis", quoted(name))
            }
        });
        let marked = Encoding::for_bom(start);
        let known = marked.map(|(encoding, _)| encoding).or(given.transpose()?);
        let state = match known.or_else(|| unmarked_utf16(start)).or_else(|| declared_by_xml(start)) {
            None => State::Ascii,
            Some(encoding) if encoding == UTF_8 => State::Utf8,
            Some(encoding) => State::Other(encoding.new_decoder_without_bom_handling()),
        };
        let decoder = Self { state, flag: charset.flag, likely: charset.likely, guessed: false };
        Ok((decoder, marked.map_or(0, |(_, length)| length)))
    }

    /// Appends the text of `bytes`, and returns how many it used: the rest begin a character that the
    /// next piece ends. After an error, `text` ends where the fault is.
    pub fn decode(&mut self, bytes: &[u8], last: bool, text: &mut String) -> Result<usize> {
        if let State::Other(decoder) = &mut self.state {
            text.reserve(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
            return match decoder.decode_to_string_without_replacement(bytes, text, last) {
                (DecoderResult::InputEmpty, used) => Ok(used),
                _ => refuse!("the text is not valid {}; {}", decoder.encoding().name(), remedy(self.flag)),
            };
        }
        let (valid, fault) = match str::from_utf8(bytes) {
            Ok(valid) => (valid, false),
            Err(error) => {
                let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                (valid, last || error.error_len().is_some())
            }
        };
        if matches!(self.state, State::Ascii) {
            if fault && !is_mostly_utf8(bytes) {
                let encoding = self.likely.unwrap_or_else(|| guess(bytes, last));
                (self.state, self.guessed) =
                    (State::Other(encoding.new_decoder_without_bom_handling()), true);
                return self.decode(bytes, last, text);
            } else if !valid.is_ascii() {
                self.state = State::Utf8;
            }
        }
        text.push_str(valid);
        if fault {
            let byte = bytes[valid.len()];
            refuse!("the byte {byte:#04X} is not UTF-8, as the rest is; retype it, or {}", remedy(self.flag));
        }
        Ok(valid.len())
    }

    /// The code page, if it had to be guessed.
    pub fn guess(&self) -> Option<&'static Encoding> {
        match &self.state {
            State::Other(decoder) if self.guessed => Some(decoder.encoding()),
            _ => None,
        }
    }

    pub fn note(&self) -> Option<String> {
        let name = self.guess()?.name();
        Some(format!("not UTF-8, so read as {name}; if letters look wrong, {}", remedy(self.flag)))
    }
}

fn remedy(flag: Option<&str>) -> String {
    flag.map_or("save the file as UTF-8".into(), |flag| format!("name the encoding with {flag}"))
}

/// Takes the names of the WHATWG standard, and the spellings that Python adds.
fn named(name: &str) -> Option<&'static Encoding> {
    let name = name.to_ascii_lowercase();
    let standard = match name.replace(['_', '-'], "").as_str() {
        "utf8sig" => "utf-8",
        "utf16" | "utf16le" => "utf-16le",
        "utf16be" => "utf-16be",
        "latin1" => "latin1",
        "macroman" => "macintosh",
        "cp874" => "windows-874",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        _ => &name,
    };
    let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    find(standard).or_else(|| find(&standard.replace('_', "-")))
}

/// Digits, marks and Latin letters have a zero for one of their two bytes.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let zeros = |first| start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let stands_out = |side: usize| zeros(side) > start.len() / 8 && zeros(side) > 8 * zeros(1 - side);
    [UTF_16BE, UTF_16LE].into_iter().enumerate().find(|&(side, _)| stands_out(side)).map(|found| found.1)
}

/// A declared UTF-8 is what we try first anyway, and a declaration that reads as ASCII is not UTF-16.
fn declared_by_xml(start: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(start.trim_ascii_start().strip_prefix(b"<?xml")?);
    let name = start.split_once("?>")?.0.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    named(name).filter(|&encoding| encoding != UTF_8 && encoding.is_ascii_compatible())
}

/// Tells UTF-8 with a stray byte from a code page, in which some bytes are UTF-8 by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        bad += chunk.invalid().len();
    }
    good >= bad
}

fn guess(bytes: &[u8], last: bool) -> &'static Encoding {
    let mut detector = EncodingDetector::new();
    detector.feed(bytes, last);
    detector.guess(None, false)
}
